"""Running engines by name, without the others that could hide a wrong proof."""

import colgen

# On small instances these find the optimum, and leave a proof nothing to get wrong.
HEURISTICS = ["start", "annealing", "day-start", "day-annealing", "due-times"]
# Many small instances are linear or have few doors, and would never reach the other searches.
SPECIALISTS = ["matching", "transport", "knapsack-search", "assignment-mip", "truck-search"]


def unaided(instance, without=(), **options):
    return colgen.solve(instance, without=[*HEURISTICS, *without], **options)
