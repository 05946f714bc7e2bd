"""The sweep: a shortest path along a line of doors.

`assignment/exact/beam_search.py` solves a dock with it, and branch-and-price closes nodes with it.
docs/algorithms.md takes a small dock through it, and `patterns` explains levels and masks.
"""
