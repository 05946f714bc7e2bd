"""A busy door slows itself down: its extra time grows with the square of its load."""

import colgen


def congestion(pattern: colgen.Pattern) -> float:
    return 0.02 * pattern.load**2


if __name__ == "__main__":
    result = colgen.solve(colgen.read("instances/example.json"), rules=[congestion])
    assert result.times is not None
    print(result.status, f"{result.objective:.2f}", f"{result.times.extra:.2f}")
