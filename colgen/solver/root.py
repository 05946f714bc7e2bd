"""Column generation at the root, on its own."""

import time
from collections.abc import Sequence

from colgen.dock.numbered import Dock
from colgen.problem.door_problem import Pricer
from colgen.problem.instance import Instance
from colgen.problem.root_solution import RootSolution
from colgen.problem.rules import Rule
from colgen.run.display import Display
from colgen.run.options import DEFAULT_TIME_LIMIT, Options
from colgen.run.request import Request


def solve_root(
    instance: Instance,
    *,
    rules: Sequence[Rule] = (),
    pricers: Sequence[Pricer] = (),
    knapsack: bool = True,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
) -> RootSolution:
    """Solve the pattern LP, with no cuts or branching. For the options, see `colgen.solve`."""
    options = Options(rules=rules, pricers=pricers, knapsack=knapsack, time_limit=time_limit)
    request = Request(instance, options)
    with request.stop.on_ctrl_c():
        began = time.perf_counter()
        from colgen.exact.pricers import knapsack as knapsack_module
        from colgen.exact.scip.root import generate_columns
        from colgen.kernels.marking import kernels_in
        from colgen.solver.loading import Loader

        dock, kernels = Dock.of(instance, options.rules), kernels_in(knapsack_module)
        return generate_columns(Loader(request, Display()).start_run(dock, kernels, began))
