"""The tree sweep: the exact method for docks with forks, such as a T or a cross.

It goes from the end of each arm to the middle, and the section LP's duals prune its labels.
"""
