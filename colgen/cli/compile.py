"""`colgen compile`."""

import argparse
import sys

from colgen.cli.live import live_display
from colgen.report.terminal import Terminal
from colgen.system.resources import usable_cores

SUMMARY = "compile every kernel now, so that no solve waits for one"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(arguments: argparse.Namespace) -> int:
    from colgen.native.compiling import compile_kernels
    from colgen.solver.portfolio import ALL_KERNELS

    if missing := [kernel for kernel in ALL_KERNELS if not kernel.load()]:
        with live_display(Terminal(sys.stderr)) as display, display.compiling() as show:
            compile_kernels(missing, usable_cores(), show)
    Terminal().line(f"All {len(ALL_KERNELS)} kernels are ready.")
    return 0
