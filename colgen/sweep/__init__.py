"""The sweep: an exact method for docks that are lines. No SCIP here.

A plan is a path from the left end of the dock to the right, which adds one door's pattern at each
step. A set of trucks is a bit mask. "Level k" of a side is the boundary after its first k doors.
docs/algorithms.md explains the stages; `passes` drives them.
"""
