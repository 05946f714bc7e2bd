"""CP-SAT, at its default settings. It knows only whole numbers."""

import math

from ortools.sat.python import cp_model

from colgen import InputError
from colgen.dock.numbered import Dock
from colgen.run.options import Options
from formulations.framework.compact import CompactModel
from formulations.framework.matrix import Answer, Matrix

# For a variable with no limit of its own. Presolve narrows it, and its products still fit 64 bits.
_UNLIMITED = 2**31
_TOO_LARGE = "these numbers are too large for CP-SAT"


def require_whole_flows(model: CompactModel) -> None:
    """Then f is whole in every plan, and nothing is lost by requiring it."""
    flows = model.dock.flows
    if model.has_own_continuous or (flows != flows.round()).any():
        raise InputError("CP-SAT needs whole flows, and no other continuous variable")
    if model.dock.freight > _UNLIMITED:
        raise InputError(_TOO_LARGE)


def require_whole_rows(dock: Dock) -> None:
    for row in dock.rows:
        if not row.is_whole:
            raise InputError(f"CP-SAT takes only whole numbers, but {row.title} has other weights")
        if sum(map(abs, row.weights)) > _UNLIMITED:
            raise InputError(f"{row.title}: {_TOO_LARGE}")


def require_no_overflow(model: cp_model.CpModel) -> None:
    if model.validate():
        raise InputError(_TOO_LARGE)


def new_solver(options: Options) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = options.threads
    solver.parameters.random_seed = options.seed % 2**31
    solver.parameters.catch_sigint_signal = False
    return solver


class Solver:
    def __init__(self, matrix: Matrix, options: Options, gap: float):
        self._model = model = cp_model.CpModel()
        self._variables = variables = [
            model.new_int_var(0, _whole(min(column.most, _UNLIMITED)), column.name)
            for column in matrix.columns
        ]
        for row in matrix.rows:
            total = cp_model.LinearExpr.weighted_sum(
                [variables[column] for column in row.columns], list(map(_whole, row.coefficients))
            )
            least = cp_model.INT_MIN if row.least == -math.inf else _whole(row.least)
            most = cp_model.INT_MAX if row.most == math.inf else _whole(row.most)
            model.add_linear_constraint(total, least, most)
        costs = [_whole(column.cost) for column in matrix.columns]
        model.minimize(cp_model.LinearExpr.weighted_sum(variables, costs))
        require_no_overflow(model)
        self._solver = new_solver(options)
        self._solver.parameters.relative_gap_limit = gap

    def solve(self, seconds: float) -> Answer:
        solver = self._solver
        # It gives up a little before its own limit, so `stop` is left to end it on time.
        solver.parameters.max_time_in_seconds = seconds + 1
        status = solver.solve(self._model)
        found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        return Answer(
            values=[solver.value(variable) for variable in self._variables] if found else None,
            bound=math.inf if status == cp_model.INFEASIBLE else solver.best_objective_bound,
            nodes=solver.num_branches,
        )

    def stop(self) -> None:
        self._solver.stop_search()


def _whole(value: float) -> int:
    if value != int(value):
        raise InputError(f"CP-SAT takes only whole numbers, but this model holds {value:g}")
    return int(value)
