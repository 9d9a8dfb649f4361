"""Variables of a result, each with its unit and its long name."""

from collections.abc import Mapping
from typing import Any

import xarray as xr

from reliability.variables import described as described

Rows = Mapping[str, tuple[Any, str, str]]
"""By name: the values, their unit, and their long name."""


def all_described(dimensions: Any, rows: Rows) -> dict[str, xr.Variable]:
    """Return several variables over the same dimensions."""
    return {name: described(dimensions, *row) for name, row in rows.items()}
