"""Docks on which each truck's transfer time depends on its own door alone, as with a side fixed.

`costs` recognises them, and `assignment` proves those that need no search. The others go to the
model in `colgen/scip/linear.py`. No SCIP here.
"""
