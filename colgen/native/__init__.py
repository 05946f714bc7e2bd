"""Hot loops, compiled by numba off the clock, and cached on disk.

A kernel's annotations are its signature, so it can be compiled before it is called. Kernels
allocate nothing, and the long ones return after a slice of work, which lets their callers keep time
and memory limits.
"""

from colgen.native.marking import helper, kernel

__all__ = ["helper", "kernel"]
