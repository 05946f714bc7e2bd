"""Docks on which each truck's transfer time depends on its own door alone, as with a side fixed.

`costs` recognises them, and `assignment` proves those that need no search. Where doors fill by
load, `passes` drives the knapsack search. The rest go to the model in `scip/linear.py`,
and `divisible` bounds those too large for either.
"""
