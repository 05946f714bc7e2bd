"""What a planner adds to a dock: a time at each door, a limit on moves, and door rules."""

from typing import Any

import attrs
import numpy as np

import colgen
from bench import cases, public_sets, rules
from bench.cases import Case
from bench.harness import Bench
from bench.public_sets import PAPER
from bench.wording import share
from colgen.model.workload import door_work
from colgen.report.markdown import table

_SHARE_OF_BUSIEST = 0.9
_MOVES = 5
_SAMPLE = "60x60-20x20-slack10-seed2"
_SAME_AS_FIELDS = {rules.three_trucks: {"max_trucks": 3}, rules.light_doors: {"capacity": 1400}}


def planning_day(bench: Bench) -> None:
    """proofs under a door time and a limit on moves, and rules against the same limit as a field"""
    parts = [_door_times(bench)] if public_sets.are_available() else []
    bench.report("planning_day", "# A planner's limits", *parts, _moves(bench), _rules(bench))


def _door_times(bench: Bench) -> str:
    limited = []
    for name in bench.chosen(name for name in PAPER if name.startswith("20x10")):
        instance = cases.public(name).instance
        plan = colgen.solve(instance).plan
        assert plan is not None
        time = _SHARE_OF_BUSIEST * max(door.time for door in door_work(instance, plan))
        limited.append(Case(name, "timed", _with_door_fields(instance, {"max_time": time})))
    rows = bench.run(bench.trial(case) for case in limited)
    for row in rows:
        bench.target(f"{row}: seconds to a proof", row.proof_seconds, 10)
    lines = [(row.instance, row.status, row.objective, row.proof_seconds) for row in rows]
    return table(("Instance", "Status", "Plan", "Seconds"), lines, n_left=2)


def _moves(bench: Bench) -> str:
    """The baseline is the best plan for other flows. These run here, as a trial has no plan."""
    lines = []
    for shape in bench.chosen(["inbound-fixed", "inbound-fixed-shared"]):
        for seed in (3, 4, 5):
            instance = colgen.generate(shape=shape, seed=seed)
            other_flows = np.random.default_rng(seed).permuted(instance.flows, axis=0)
            earlier = attrs.evolve(instance, flows=other_flows)
            start = colgen.solve(earlier, method="heuristic", iterations=1000, threads=1).plan
            result = colgen.solve(instance, start=start, max_moves=_MOVES, **bench.limits())
            seconds = result.seconds if result.status == "optimal" else float("inf")
            bench.target(f"{shape}, seed {seed}: seconds to a proof", seconds, 5)
            lines.append((shape, seed, result.objective, seconds))
    return table(("Shape", "Seed", f"Plan within {_MOVES} moves", "Seconds"), lines)


def _rules(bench: Bench) -> str:
    case, lines = cases.from_file(cases.INSTANCES / f"{_SAMPLE}.json", "sb"), []
    for rule, fields in _SAME_AS_FIELDS.items() if bench.chosen([_SAMPLE]) else ():
        limited = Case(_SAMPLE, rule.__name__, _with_door_fields(case.instance, fields))
        ruled = attrs.evolve(bench.trial(case, seconds=10), rules=(rule,))
        by_field, by_rule = bench.run([bench.trial(limited, seconds=10), ruled])
        loss = (by_rule.objective or float("inf")) / (by_field.objective or float("inf")) - 1
        bench.target(f"{rule.__name__}: loss against the field", loss, 0.002)
        lines.append((rule.__name__, by_field.objective, by_rule.objective, share(loss, 2)))
    return table(("Rule", "As a field", "As a rule", "Loss"), lines)


def _with_door_fields(instance: colgen.Instance, fields: Any) -> colgen.Instance:
    inbound, outbound = (
        attrs.evolve(side, doors=[attrs.evolve(door, **fields) for door in side.doors])
        for side in (instance.inbound, instance.outbound)
    )
    return attrs.evolve(instance, inbound=inbound, outbound=outbound)
