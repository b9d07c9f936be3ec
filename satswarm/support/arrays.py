"""Short names for the array types used throughout."""

from typing import Annotated, TypeVar

import numpy as np
from numpy.typing import NDArray

Bools = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Words = NDArray[np.uint64]
# Unsigned, so that compiled code skips the test for a negative index.
Indices = NDArray[np.uint32]

_Array = TypeVar("_Array")
# A kernel's arrays have one dimension, and one more for each `Rows`.
Rows = Annotated[_Array, "rows"]
