"""Measured pore pressures, spread over the section by a thin-plate spline."""

import functools
import math
from collections.abc import Iterator

import numpy as np
import scipy

from mechanics.slip.slope import PoreField
from reliability.arrays import Floats
from reliability.fields import Bounds
from studies.models.slope.lines import first_of
from studies.models.slope.tables import SlopeTables

NODES = 16_000


def readings(model: SlopeTables, sample: int = 0) -> Floats:
    """Return one sample of the points, a row of x, y and u for each."""
    return np.array([[each[sample] for each in point] for point in model.pore_pressures or []])


def measured_field(model: SlopeTables, samples: slice) -> PoreField | None:
    """Return the field of a run of samples, if the model has measured points."""
    if not model.pore_pressures:
        return None
    bounds, places = model.bounds(first_of(samples)), readings(model, first_of(samples))[:, :2]
    pressures = np.array([point[2][samples] for point in model.pore_pressures])
    if (pressures == pressures[:, :1]).all():
        return PoreField(bounds, _fixed(places.tobytes(), pressures[:, 0].tobytes(), bounds))
    return PoreField(bounds, _spline(places, pressures, bounds))


def has_random_readings(model: SlopeTables) -> bool:
    """Return whether the field differs within the batch."""
    return any((point[2] != point[2][0]).any() for point in model.pore_pressures or [])


def reading_problems(model: SlopeTables) -> Iterator[str]:
    """Yield the reasons why no spline passes through the points."""
    if not model.pore_pressures:
        return
    places, seen = readings(model)[:, :2], dict[tuple[float, float], int]()
    for at, (x, y) in enumerate(places):
        if seen.setdefault((x, y), at) != at:
            yield f"model.pore_pressures.{at}: repeats the place of point {seen[x, y]}"
    if np.linalg.matrix_rank(places - places.mean(axis=0), 1e-6 * np.ptp(places)) < 2:
        yield "model.pore_pressures: the points must not all lie on one straight line"


@functools.lru_cache(maxsize=4)
def _fixed(places: bytes, pressures: bytes, bounds: Bounds) -> Floats:
    return _spline(np.frombuffer(places).reshape(-1, 2), np.frombuffer(pressures)[:, None], bounds)


def _spline(places: Floats, pressures: Floats, bounds: Bounds) -> Floats:
    """Return values by sample, x and y. Nodes are twice as close up as across."""
    left, bottom, right, top = bounds
    up = min(max(round(math.sqrt(2 * NODES * (top - bottom) / (right - left))), 40), 200)
    axes = np.linspace(left, right, NODES // up), np.linspace(bottom, top, up)
    nodes = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1)
    values = scipy.interpolate.RBFInterpolator(places, pressures, kernel="thin_plate_spline")(
        nodes.reshape(-1, 2)
    )
    return np.ascontiguousarray(values.T).reshape(-1, *nodes.shape[:2])
