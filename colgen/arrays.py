"""Array types. `colgen.native` reads their metadata to derive each kernel's signature."""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

Floats = Annotated[NDArray[np.float64], "float64", 1]
Floats2D = Annotated[NDArray[np.float64], "float64", 2]
Floats3D = Annotated[NDArray[np.float64], "float64", 3]
Ints = Annotated[NDArray[np.int64], "int64", 1]
Ints2D = Annotated[NDArray[np.int64], "int64", 2]
Ints3D = Annotated[NDArray[np.int64], "int64", 3]
Bools = Annotated[NDArray[np.bool_], "boolean", 1]
Bools2D = Annotated[NDArray[np.bool_], "boolean", 2]
Singles = Annotated[NDArray[np.float32], "float32", 1]
Singles2D = Annotated[NDArray[np.float32], "float32", 2]
Indices = Annotated[NDArray[np.int32], "int32", 1]
