"""The heuristic for a day: annealing on doors, crews and order together."""
