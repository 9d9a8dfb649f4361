"""Array types, gravity, and the check of a quantity's physical range."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

GRAVITY = 9.80665
"""m/s²."""


def checked(
    name: str,
    value: ArrayLike,
    *,
    above: float = -np.inf,
    at_least: float = -np.inf,
    below: float = np.inf,
    at_most: float = np.inf,
) -> Floats:
    """Return `value` as floats, or raise if any of it is outside the range or not finite."""
    array = np.asarray(value, dtype=np.float64)
    if isinstance(value, int | float) and above < value < below and at_least <= value <= at_most:
        return array
    valid = (array > above) & (array >= at_least) & (array < below) & (array <= at_most)
    if not valid.all():
        bounds = {"above": above, "at least": at_least, "below": below, "at most": at_most}
        allowed = " and ".join(f"{w} {b:g}" for w, b in bounds.items() if np.isfinite(b))
        raise ValueError(f"{name} must be {allowed or 'finite'}; found {array[~valid][0]:g}")
    return array


def per_sample(*values: ArrayLike) -> Floats:
    """Return a table with a row for each sample and a column for each of `values`."""
    arrays = (np.atleast_1d(np.asarray(value, dtype=np.float64)) for value in values)
    return np.ascontiguousarray(np.stack(np.broadcast_arrays(*arrays), axis=-1))
