"""A quick pricer that runs ahead of the exact one."""

import colgen
from colgen.pricing import Choice, DoorProblem, Priced, check_pricer


def greedy(problem: DoorProblem) -> Priced:
    """For each crew, take the trucks that earn most per unit of load, while they fit."""
    everyone = range(len(problem.trucks))
    patterns = []
    for workers, profits in zip(problem.crews, problem.profits, strict=True):
        trucks = [truck for truck in everyone if problem.forced[truck]]
        earners = [truck for truck in everyone if profits[truck] > 0]
        for truck in sorted(earners, key=lambda truck: problem.loads[truck] / profits[truck]):
            if problem.allows([*trucks, truck]):
                trucks.append(truck)
        if problem.allows(trucks):
            patterns.append(Choice(workers, trucks))
    return Priced(patterns)  # it claims nothing, so the knapsack still has the last word


if __name__ == "__main__":
    check_pricer(greedy)
    result = colgen.solve(colgen.read("instances/example.json"), pricers=[greedy], method="bp")
    print(result.status, result.objective, *result.statistics.pricer_seconds)
