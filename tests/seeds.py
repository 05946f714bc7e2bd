"""How many cases the longer tests take. Half keep the suite quick; COLGEN_THOROUGH=1 takes all."""

import os

IS_THOROUGH = os.environ.get("COLGEN_THOROUGH") == "1"


def seeds(*limits):
    every = range(*limits)
    return every if IS_THOROUGH else every[: (len(every) + 1) // 2]
