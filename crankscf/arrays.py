"""Names for NumPy arrays in annotations."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]
Ints = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Decay = Callable[[Floats], Floats]
"""From depths (n,) to the bending and the torsional stress there (2, n), each over its peak at the surface."""
