"""Grids of cells and their numbers, in files and frames. Nothing here knows of docks."""
