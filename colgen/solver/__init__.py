"""Solving: the calls that start a run, and the scheduler that shares it among the engines."""
