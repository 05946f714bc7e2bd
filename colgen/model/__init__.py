"""The problem as data: instances, plans and results, and the one check of a plan."""
