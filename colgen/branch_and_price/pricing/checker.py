"""Trying a pricer against brute force."""

import itertools
import math
from collections.abc import Iterator

import attrs
import numpy as np

from colgen.model.door_problem import Choice, DoorProblem, Pricer, PricerError, ask, tolerance
from colgen.model.rules import name_of


def check_pricer(
    pricer: Pricer,
    *,
    with_rules: bool = False,
    most_trucks: int = 8,
    problems_per_size: int = 60,
    seed: int = 0,
) -> None:
    """Try a pricer on seeded problems, smallest first, and raise `PricerError` at its first fault.

    A fault is a pattern that is not allowed, or a claim (`exact` or `bound`) that brute force
    refutes. A pricer that claims nothing may miss the best pattern. The error shows the problem,
    with every truck taken out that the fault does not need, and holds it as `problem`.

    `with_rules` gives the problems random door rules, which are not monotone.
    """
    random = np.random.default_rng(seed)
    for n_trucks, _ in itertools.product(range(1, most_trucks + 1), range(problems_per_size)):
        problem = _random_problem(random, n_trucks, with_rules)
        if fault := _fault(pricer, problem):
            problem, fault = _shrunk(pricer, problem, fault)
            raise PricerError(f"{fault}\n{_shown(problem)}", problem)


def _fault(pricer: Pricer, problem: DoorProblem) -> str | None:
    try:
        findings = ask(pricer, problem)
    except PricerError as error:
        return str(error)
    except Exception as error:
        error.add_note(f"The pricer was asked:\n{_shown(problem)}")
        raise
    best = max(_every_pattern(problem), key=lambda choice: problem.gain(*choice), default=None)
    if best is None or problem.gain(*best) <= findings.most_gain + tolerance(problem):
        return None
    return (
        f"the pricer {name_of(pricer)} claims that no pattern gains more than "
        f"{findings.most_gain:g}, but {best} gains {problem.gain(*best):g}"
    )


def _every_pattern(problem: DoorProblem) -> Iterator[Choice]:
    everyone = range(len(problem.loads))
    for size in everyone:
        for trucks in filter(problem.allows, itertools.combinations(everyone, size + 1)):
            yield from (Choice(workers, trucks) for workers in problem.crews)


def _shrunk(pricer: Pricer, problem: DoorProblem, fault: str) -> tuple[DoorProblem, str]:
    # Door rules are stated on indices, so a problem that has them keeps its trucks.
    n_trucks = len(problem.loads)
    for truck in range(n_trucks) if n_trucks > 1 and problem.extra_cost is None else ():
        smaller = attrs.evolve(
            problem,
            trucks=problem.trucks[:truck] + problem.trucks[truck + 1 :],
            **{
                name: np.delete(getattr(problem, name), truck, axis=-1)
                for name in ("loads", "profits", "forced", "forbidden")
            },
        )
        if smaller_fault := _fault(pricer, smaller):
            return _shrunk(pricer, smaller, smaller_fault)
    return problem, fault


def _random_problem(random: np.random.Generator, n_trucks: int, with_rules: bool) -> DoorProblem:
    unit = random.choice([1, 1, 0.1])
    sizes = random.integers(0, 10, n_trucks)
    crews = tuple(
        sorted(random.choice([1, 2, 3, 4], random.integers(1, 4), replace=False).tolist())
    )
    role = random.choice(
        3, n_trucks, p=[1.0, 0.0, 0.0] if random.random() < 0.5 else [0.6, 0.2, 0.2]
    )
    extras = random.choice([0, 0, 2, 7, math.inf], (5, 1 << n_trucks))
    return DoorProblem(
        door="D",
        trucks=tuple(f"T{truck}" for truck in range(n_trucks)),
        loads=(sizes * unit).round(1),
        capacity=round(float(random.integers(sizes.max(), sizes.sum() + 1) * unit), 1),
        max_trucks=min(n_trucks, int(random.integers(1, 2 * n_trucks + 1))),
        crews=crews,
        profits=random.integers(-4, 10, (len(crews), n_trucks)).astype(np.float64),
        to_beat=random.integers(-4, 3 * n_trucks, len(crews)).astype(np.float64),
        forced=role == 1,
        forbidden=role == 2,
        extra_cost=(lambda crew, trucks: float(extras[crew, sum(1 << t for t in trucks)]))
        if with_rules
        else None,
    )


def _shown(problem: DoorProblem) -> str:
    fields = (
        "loads",
        "capacity",
        "max_trucks",
        "crews",
        "profits",
        "to_beat",
        "forced",
        "forbidden",
    )
    return "\n".join(f"  {name} = {np.asarray(getattr(problem, name)).tolist()}" for name in fields)
