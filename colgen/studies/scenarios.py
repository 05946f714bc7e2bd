"""Fixed crews against free ones."""

from collections.abc import Iterable
from typing import Any

import attrs

from colgen.model.checking import check
from colgen.model.instance import Instance
from colgen.model.rates import CrewOptions
from colgen.model.result import Result
from colgen.model.validation import InputError
from colgen.studies.series import Series

PAPER_SCENARIOS = {"S1": (3, 3), "S2": (2, 4)}
FREE = "SB"


def compare(
    instance: Instance, crews: Iterable[tuple[int, int]] = (), **options: Any
) -> dict[str, Result | None]:
    """Solve with fixed crews, then with free ones.

    Returns a result under "S1" (3 workers at every door), "S2" (2 unloading, 4 loading), a key such
    as "1,5" for each further pair in `crews`, and "SB" (free). It is `None` where the rates lack
    that crew. The options are those of `colgen.solve`, such as `objective`, and hold for each.
    """
    return compare_in(Series.with_keywords(**options), instance, crews)


def compare_in(
    series: Series, instance: Instance, crews: Iterable[tuple[int, int]]
) -> dict[str, Result | None]:
    scenarios = {name: CrewOptions(crews=pair) for name, pair in PAPER_SCENARIOS.items()}
    for scenario in (CrewOptions(crews=pair) for pair in crews):
        scenarios[",".join(map(str, scenario.crews or ()))] = scenario

    results: dict[str, Result | None] = {}
    total = len(scenarios) + 1
    for place, (name, scenario) in enumerate(scenarios.items(), 1):
        try:
            inbound, outbound = scenario.sides_of(instance)
        except InputError:
            results[name] = None
        else:
            fixed = attrs.evolve(instance, inbound=inbound, outbound=outbound)
            title = f"{place} of {total}: crews {crews_of(name)}"
            results[name] = series.solve(series.request(fixed), title)

    # Without a stated total, each scenario brings its own workers, and may have more than are free.
    plans = [result.plan for result in results.values() if result and result.plan]
    rules, objective = series.options.rules, series.options.objective
    starts = [plan for plan in plans if check(instance, plan, rules, objective=objective).feasible]
    request = attrs.evolve(series.request(instance), starts=starts)
    return results | {FREE: series.solve(request, f"{total} of {total}: free crews")}


def crews_of(name: str) -> str:
    """A scenario's crews, as `--crews` takes them."""
    return "free" if name == FREE else ",".join(map(str, PAPER_SCENARIOS.get(name, [name])))


def time_saved(before: Result | None, after: Result | None) -> float | None:
    """By their objective."""
    if before is None or after is None or before.objective is None or after.objective is None:
        return None
    return before.objective - after.objective


def saving(fixed: Result | None, free: Result | None) -> float | None:
    """(S − SB) / S, as in the paper's Table 7. What is worse than 0 is so by no share."""
    if fixed is None or (saved := time_saved(fixed, free)) is None:
        return None
    return saved / fixed.objective if fixed.objective else None if saved else 0.0
