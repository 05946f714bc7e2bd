"""Grids of cells and their numbers, out of and into CSV and XLSX. Nothing here knows of docks."""
