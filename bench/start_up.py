"""The wall time of `colgen solve` on the example, with no kernel compiled and with all cached.

`python -m bench.start_up FOLDER…` compares checkouts, which take turns.
"""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

_WARM_RUNS = 15


def _seconds(checkout: str, cache: Path) -> float:
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    command = [sys.executable, "-m", "colgen", "solve", "instances/example.json"]
    began = time.perf_counter()
    subprocess.run(command, cwd=checkout, env=environment, check=True, capture_output=True)
    return time.perf_counter() - began


def main(checkouts: list[str]) -> None:
    for checkout in checkouts:  # as installing does
        compileall.compile_dir(Path(checkout, "colgen"), quiet=1)
    with tempfile.TemporaryDirectory() as caches:
        first, *warm = (
            [_seconds(checkout, Path(caches, str(n))) for n, checkout in enumerate(checkouts)]
            for _ in range(1 + _WARM_RUNS)
        )
    for checkout, cold, later in zip(checkouts, first, zip(*warm, strict=True), strict=True):
        print(f"{checkout}: first {cold:.1f} s, then a median of {statistics.median(later):.2f} s")


if __name__ == "__main__":
    main(sys.argv[1:] or ["."])
