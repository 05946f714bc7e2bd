"""Where the sweep, the enumeration and side columns start: every pattern, a wage, and tables.

They give one door its pattern at each step. "Level k" of a side is the boundary after its first k
doors. The trucks that are not placed by then are "waiting", and a set of trucks is a bit mask.
"""
