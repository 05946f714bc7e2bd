"""The enumeration: a depth-first search over patterns, for small docks that are no line."""
