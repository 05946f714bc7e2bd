"""Planners' questions, each answered by several solves."""
