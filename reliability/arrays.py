"""The array types of this layer."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Seeds = NDArray[np.uint64]
Values = Mapping[str, Floats]
"""An array over the samples for each name."""
