"""HiGHS, at its default settings but for the gap."""

import math

import highspy
import numpy as np

from colgen.run.options import Options
from formulations.framework.matrix import Answer, Matrix


class Solver:
    def __init__(self, matrix: Matrix, options: Options, gap: float):
        self._highs = highs = highspy.Highs()
        highs.silent()
        highs.HandleUserInterrupt = True
        highs.setOptionValue("threads", options.threads)
        highs.setOptionValue("random_seed", options.seed % 2**31)
        highs.setOptionValue("mip_rel_gap", gap)
        highs.setOptionValue("mip_abs_gap", 0.0)
        for number, column in enumerate(matrix.columns):
            highs.addVariable(0, column.most, column.cost)
            if column.is_whole:
                highs.changeColIntegrality(number, highspy.HighsVarType.kInteger)
        for row in matrix.rows:
            columns, coefficients = np.array(row.columns, np.int32), np.array(row.coefficients)
            highs.addRow(row.least, row.most, len(columns), columns, coefficients)

    def solve(self, seconds: float) -> Answer:
        highs = self._highs
        highs.setOptionValue("time_limit", seconds)
        highs.run()
        info, status = highs.getInfo(), highs.getModelStatus()
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        bound = info.mip_dual_bound if info.valid and math.isfinite(info.mip_dual_bound) else 0.0
        return Answer(
            values=highs.getSolution().col_value if found else None,
            bound=math.inf if status == highspy.HighsModelStatus.kInfeasible else bound,
            nodes=max(info.mip_node_count, 0),
        )

    def stop(self) -> None:
        self._highs.cancelSolve()
