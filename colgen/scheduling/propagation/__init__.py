"""Bounds on a day, by narrowing the doors and the times that each truck can still have."""
