"""`colgen generate`."""

import argparse

import attrs

from colgen.cli import arguments as declare
from colgen.cli import shared
from colgen.dock.infeasibility import obvious_obstacle
from colgen.dock.numbered import Dock
from colgen.model.generator import generate
from colgen.model.option_names import naming_flags
from colgen.model.shapes import SHAPES

SUMMARY = "make a seeded instance in the paper's family, or shaped like a real dock"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    pair = declare.separated(int, "x", "20x20")
    add("--trucks", type=pair, metavar="INxOUT", help="(default 20x20)")
    add("--doors", type=pair, metavar="INxOUT", help="(default 10x10)")
    add("--slack", type=float, metavar="PERCENT", help="spare capacity (default 5)")
    add(
        "--density",
        type=float,
        metavar="SHARE",
        help="of truck pairs with freight (default 0.25)",
    )
    add("--shape", metavar="NAME", help=f"in place of the four above: {', '.join(SHAPES)}")
    add("--seed", type=int, default=1, metavar="N", help="(default 1)")
    declare.add_instance_output(parser)
    declare.add_crew_options(parser)


def run(arguments: argparse.Namespace) -> int:
    options = shared.crew_options(arguments)
    with naming_flags():
        drawn = generate(
            arguments.trucks,
            arguments.doors,
            slack=arguments.slack,
            density=arguments.density,
            shape=arguments.shape,
            seed=arguments.seed,
        )
    inbound, outbound = options.sides_of(drawn)
    workers = drawn.workers if options.workers is None else options.workers
    with naming_flags():
        instance = attrs.evolve(
            drawn,
            inbound=inbound,
            outbound=outbound,
            workers=workers,
            time_unit=arguments.time_unit,
        )
    shared.emit_instance(instance, arguments.output)
    if reason := obvious_obstacle(Dock.of(instance)):
        shared.notify(f"colgen: note: this instance has no plan: {reason}")
    return 0
