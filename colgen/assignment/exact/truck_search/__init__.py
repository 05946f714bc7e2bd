"""The truck search: an exact method for docks with few doors, whose patterns are too many to list.

With every door's crew fixed, handling is linear. A depth-first search then gives one truck after
another its door, on both sides at once. `branch_and_bound` drives it.
"""
