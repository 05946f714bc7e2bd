"""Another problem: the busiest door should be done as early as it can, whatever the total."""

from pyscipopt import quicksum

import colgen
import formulations
from formulations import tight


@formulations.own_problem
def least_busiest(model: formulations.CompactModel) -> None:
    tight.build(model)
    model.clear_costs()
    busiest = model.continuous("busiest", cost=1)
    for side in model.sides:
        for i in side.doors:
            work = [(h, m) for h in side.crews[i] for m in side.trucks]
            time = quicksum(side.handling_time(h, m, i) * side.b[h, m, i] for h, m in work)
            model.require(time <= busiest)


if __name__ == "__main__":
    result = formulations.solve(colgen.generate((5, 5), (2, 2), slack=30), least_busiest)
    print(result.status, result.objective, result.total)
