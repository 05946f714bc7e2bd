"""Exact searches over listed patterns: the sweep for lines, the enumeration for other docks.

Both give one door its pattern at each step. "Level k" of a side is the boundary after its first k
doors. The trucks that are not placed by then are "waiting", and a set of trucks is a bit mask.
docs/algorithms.md explains the stages; `passes` and `enumeration` drive them. No SCIP here.
"""
