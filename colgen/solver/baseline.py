"""Earlier plans in a request: one to keep, and a baseline, which is filled in if it is partial."""

import math
from collections.abc import Callable

import attrs

from colgen.model import validation as valid
from colgen.model.checking import CAPACITY_MARGIN
from colgen.model.fixings import Fixings, Places, places
from colgen.model.instance import SIDE_NAMES, Door, Instance, Side
from colgen.model.plan import DoorPlan, Plan
from colgen.model.result import Result, Status
from colgen.model.timetable import time_at_door
from colgen.model.validation import InputError, located
from colgen.model.workload import Change, costed
from colgen.run.options import Options
from colgen.run.request import Request

_FILLING_SHARE = 0.2  # of the time limit
_FILLING_SECONDS = 10


def tied(request: Request, keep: Plan | None, baseline: Plan | None, max_moves: object) -> Request:
    """Both plans name only today's trucks."""
    with located("max_moves"):
        most = valid.optional(valid.count())(max_moves)
        if most is not None and baseline is None:
            raise InputError("it needs a plan to count the moves from")
    fixings = Fixings(kept=places(keep), homes=places(baseline), max_moves=most)
    return attrs.evolve(request, fixings=fixings)


@attrs.frozen
class Baseline:
    request: Request  # which starts from it
    whole: Plan | None  # `None` if no plan has its trucks at their doors
    filled_with: str | None = None

    @classmethod
    def of(cls, request: Request, plan: Plan, solve: Callable[[Request], Result]) -> "Baseline":
        instance, options, fixings = request.instance, request.options, request.fixings
        entries = [entry for entry in plan.inbound + plan.outbound if entry.trucks]
        if len(fixings.homes) == sum(instance.flows.shape) and all(e.workers for e in entries):
            costed(instance, plan)
            return cls(attrs.evolve(request, starts=[plan]), plan)

        seconds = min(_FILLING_SHARE * options.time_limit, _FILLING_SECONDS)
        filling = Request(
            _with_room_for(fixings.homes, instance),
            Options(
                objective=options.objective,
                time_limit=seconds,
                threads=options.threads,
                seed=options.seed,
                iterations=options.iterations,
                memory_limit=options.memory_limit,
                rules=options.rules,
            ),
            request.stop,
            fixings=Fixings(kept=fixings.kept | fixings.homes),
            seeks_diagnosis=False,
            constraints=request.constraints,
        )
        filled = solve(filling)
        starts = [filled.plan] if filled.plan else []
        how = "at their best" if filled.status is Status.OPTIMAL else "at the best that was found"
        return cls(
            attrs.evolve(request, starts=starts, seconds_spent=filled.seconds), filled.plan, how
        )

    def change_to(self, plan: Plan) -> Change:
        instance, options = self.request.instance, self.request.options
        homes = self.request.fixings.homes
        before = self.whole or _put_back(homes, plan)
        change = Change.between(instance, before, plan, options.rules, options.objective)
        broken = self.request.constraints.violations(before)
        change = attrs.evolve(change, violations=(*change.violations, *broken))
        if self.filled_with is None:
            return change
        n_trucks = sum(instance.flows.shape)
        rest = "the crews" if len(homes) == n_trucks else "the other trucks and all crews"
        how = self.filled_with if self.whole else "as in the new plan"
        moves = tuple(move for move in change.moves if (move.side, move.truck) in homes)
        return attrs.evolve(
            change,
            moves=moves,
            trucks_moved=len(moves),
            compared_on=f"The baseline was costed on its doors for {len(homes)} of the {n_trucks} "
            f"trucks, with {rest} {how}.",
        )


def _with_room_for(homes: Places, instance: Instance) -> Instance:
    """A baseline may break limits. Its doors then take its trucks all the same, but no others."""
    sides = {}
    for axis, label in enumerate(SIDE_NAMES):
        side: Side = getattr(instance, label)
        loads: dict[str | None, list[tuple[float, float]]] = {}
        for truck, load in zip(side.trucks, instance.flows.sum(axis=1 - axis), strict=True):
            loads.setdefault(homes.get((label, truck.name)), []).append(
                (load, side.setup_of(truck))
            )
        trucks = [
            attrs.evolve(t, doors=None) if (label, t.name) in homes else t for t in side.trucks
        ]
        doors = [_taking(loads.get(door.name, []), door, side) for door in side.doors]
        sides[label] = attrs.evolve(side, trucks=trucks, doors=doors)
    return attrs.evolve(instance, inbound=sides["inbound"], outbound=sides["outbound"])


def _taking(loads: list[tuple[float, float]], door: Door, side: Side) -> Door:
    """Each load comes with its truck's setup."""
    rates, load = side.rates_at(door), math.fsum(load for load, _ in loads)
    crew = min(door.workers, len(rates)) if door.workers else None  # a closed door's may be any
    setups = math.fsum(setup for _, setup in loads)
    time = time_at_door(setups, load, rates[crew - 1] if crew else min(rates))
    used = ((len(loads), door.max_trucks), (load, door.capacity), (time, door.max_time))
    is_over = any(most is not None and amount > most * CAPACITY_MARGIN for amount, most in used)
    if loads and (is_over or door.closed):
        return Door(door.name, max_trucks=len(loads), rates=door.rates, workers=crew)
    return door


def _put_back(homes: Places, plan: Plan) -> Plan:
    """The plan with the baseline's trucks at their doors. An unused door gets one worker."""
    sides = []
    for label in SIDE_NAMES:
        crews = {entry.door: entry.workers for entry in getattr(plan, label)}
        trucks: dict[str, list[str]] = {}
        for (side, truck), door in (places(plan) | homes).items():
            if side == label:
                trucks.setdefault(door, []).append(truck)
        sides.append([DoorPlan(door, crews.get(door, 1), at) for door, at in trucks.items()])
    return Plan(*sides)
