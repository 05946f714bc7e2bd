"""What the sweep and the enumeration both start from: every pattern, a wage, and packing tables.

Both give one door its pattern at each step. "Level k" of a side is the boundary after its first k
doors. The trucks that are not placed by then are "waiting", and a set of trucks is a bit mask.
"""
