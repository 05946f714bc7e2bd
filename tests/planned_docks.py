"""Docks with a plan made by hand, for testing what is shown without waiting for a solver."""

import attrs
import numpy as np

import colgen
from colgen import Door, DoorPlan, Instance, Plan, Result, Side

TOWNS = ("Chicago", "St. Louis", "Århus", "Grand Rapids", "Omaha")


def dock(n_doors, inbound, outbound, **limits):
    """Doors are named by number, and each inbound truck has freight for a third of the others."""
    sides = [
        Side(trucks, [Door(str(first + n), **limits) for n in range(n_doors)], [6, 4])
        for first, trucks in ((1, inbound), (1 + n_doors, outbound))
    ]
    rows, columns = np.indices((len(inbound), len(outbound)))
    return Instance(
        name="Monday",
        time_unit="min",
        inbound=sides[0],
        outbound=sides[1],
        flows=((rows + columns) % 3 == 0) * (1 + rows + 2 * columns),
        transfer=1 + abs(np.subtract.outer(range(n_doors), range(n_doors))),
        workers=4 * n_doors,
    )


def terminal(n_doors, n_trucks, **limits):
    trailers = [f"TRL-{530_000 + n}" for n in range(n_trucks)]
    towns = [f"{TOWNS[n % len(TOWNS)]} {1 + n // len(TOWNS)}" for n in range(n_trucks)]
    return dock(n_doors, trailers, towns, **limits)


def placed(instance, spots):
    spot = iter(spots)

    def side(old):
        doors = [
            attrs.evolve(door, **dict(zip("xy", next(spot), strict=True))) for door in old.doors
        ]
        return attrs.evolve(old, doors=doors)

    return attrs.evolve(instance, inbound=side(instance.inbound), outbound=side(instance.outbound))


def dealt(instance, n_used=None, crew=2):
    """The plan that deals the trucks round the first doors, listing both backwards."""

    def side(side):
        doors, trucks = side.doors[:n_used], [truck.name for truck in side.trucks]
        return [
            DoorPlan(door.name, crew, trucks[n :: len(doors)][::-1])
            for n, door in enumerate(doors[: len(trucks)])
        ][::-1]

    return Plan(side(instance.inbound), side(instance.outbound))


def result_of(instance, plan, bound_share=1, **fields):
    verdict = colgen.check(instance, plan, objective=fields.get("minimised", "total"))
    fields |= {"times": verdict.times, "timetable": verdict.timetable}
    status = "optimal" if bound_share == 1 else "feasible"
    return Result(status=status, plan=plan, bound=verdict.objective * bound_share, **fields)
