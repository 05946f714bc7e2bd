"""Docks on which each truck's transfer time depends on its own door alone, as with a side fixed.

`linear_transfer` recognises them, and `assignment` proves those that need no search. Where doors
fill by load, `knapsack_search` does. The rest go to SCIP in `mip`, and `transport_bound` bounds
those too large for either.
"""
