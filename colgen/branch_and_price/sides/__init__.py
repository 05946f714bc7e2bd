"""Side columns: one side's whole plan, priced as a shortest path along a line of doors.

A path goes through the sets of trucks that still wait, and its arcs are door patterns. The inbound
side is *joined* with the sections: at each of them, its path also chooses the outbound trucks that
wait there, its *partners*, and pays for the freight that crosses.

Trucks are numbered as in `patterns/chain.py`, and costs are in units of time. Nothing here knows of
SCIP, and docs/branch-and-price.md has the equations.
"""
