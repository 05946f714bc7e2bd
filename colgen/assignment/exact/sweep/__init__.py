"""The sweep: a shortest path along a line of doors. `beam_search` drives it.

docs/algorithms.md takes a small dock through it, and `patterns` explains levels and masks.
"""
