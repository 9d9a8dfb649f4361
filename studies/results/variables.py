"""Variables of a result, each with its unit and its long name."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

Rows = Mapping[str, tuple[Any, str, str]]
"""By name: the values, their unit, and their long name."""


def described(dimensions: Any, values: ArrayLike, unit: str, words: str) -> xr.Variable:
    """Return a variable with its unit and long name."""
    return xr.Variable(dimensions, np.asarray(values), {"units": unit, "long_name": words})


def all_described(dimensions: Any, rows: Rows) -> dict[str, xr.Variable]:
    """Return several variables over the same dimensions."""
    return {name: described(dimensions, *row) for name, row in rows.items()}
