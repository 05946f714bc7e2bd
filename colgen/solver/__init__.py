"""Solving: the calls that start a run, and the strategy that says which parts run when."""
