"""Bounds on a day, by propagation the doors and the times that each job can still have."""
