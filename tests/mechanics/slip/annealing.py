"""Simulated annealing over the polylines that the search allows: slow, and blind to its starts.

`python -m tests.mechanics.slip.annealing` writes `annealed.json` again, in a few minutes.
"""

import json
import math
from pathlib import Path

import numba
import numpy as np

from mechanics.compiled.references import by_reference
from mechanics.slip import Search
from mechanics.slip.holds import fill_holds
from mechanics.slip.oriented import both_ways, ground_point, room_for, section_of
from mechanics.slip.safety import _assessed
from mechanics.slip.searches.polyline_moves import (
    CORNERS,
    corner_of,
    foot_of,
    halve_pieces,
    move_corner,
    shape_factor,
)
from mechanics.slip.searches.stations import may_slide, plan_search
from tests.mechanics.slip.sections import random_slope

ANNEALED = Path(__file__).with_name("annealed.json")
_STAGES = ((4, 24, 2000, 0.03), (7, 6, 5000, 0.004), (CORNERS, 2, 14000, 0.0006))
"""The corners, the shapes that go on, the steps of each, and the first temperature over F."""


def annealed(slope, method):
    """Return the lowest safety factor that annealing finds, sliding either way."""
    lowest = np.inf
    for direction, oriented in both_ways(slope, method, 50).items():
        if may_slide(oriented):
            if oriented.built is not None and oriented.built.holds.size:
                fill_holds(oriented)
            plan = plan_search(slope, Search(False), direction, oriented)
            corners = _anneal(oriented, room_for(oriented, CORNERS), plan, lowest)[None]
            found = _assessed(direction, oriented, corners, np.array([np.inf]))
            lowest = min(lowest, found.safety_factor[0])
    return float(lowest)


@numba.njit(error_model="numpy")
def _anneal(oriented, room, plan, to_beat):
    np.random.seed(0)  # noqa: NPY002
    section = by_reference(section_of(oriented, room, 0, oriented.method))
    shapes, factors = np.zeros((24, CORNERS, 2)), np.full(24, np.inf)
    for start in range(24):
        for _ in range(60):
            shape = _random_shape(section, plan, start % 3 == 0)
            factor = shape_factor(section, plan, shape, 4, 8)
            if factor < factors[start]:
                shapes[start], factors[start] = shape, factor
    for corners, kept, steps, heat in _STAGES:
        order = np.argsort(factors)
        factors[order[kept:]] = np.inf
        for start in order[:kept]:
            if factors[start] < (np.inf if corners == 4 else 1.5 * to_beat):
                if corners > 4:
                    halve_pieces(section, shapes[start], (corners + 1) // 2)
                factors[start] = _cooled(section, plan, shapes[start], corners, steps, heat)
            else:
                factors[start] = np.inf
    found, best = np.full((CORNERS, 2), np.nan), np.argmin(factors)
    for corner in range(CORNERS * (factors[best] < np.inf)):
        found[corner] = corner_of(section, shapes[best], CORNERS, corner)
    return found


@numba.njit(error_model="numpy")
def _random(low=0.0, high=1.0):
    return np.random.uniform(low, high)  # noqa: NPY002


@numba.njit(error_model="numpy")
def _random_shape(section, plan, small):
    length, shape = plan.knots[-1], np.zeros((CORNERS, 2))
    span = length * (10 ** _random(-3, -0.7) if small else _random(0.1, 1))
    entry = _random(0, length - span)
    if small:
        entry = plan.knots[int(_random(0, len(plan.knots)))] - span * _random()
    shape[0, 0], shape[3, 0] = max(entry, 0.0), min(entry + span, length)
    rear, front = (
        ground_point(section.ground, shape[0, 0]),
        ground_point(section.ground, shape[3, 0]),
    )
    layer = int(_random(0, 2 * len(section.tops)))
    for corner in (1, 2):
        share = _random(0.05, 0.5) + 0.45 * (corner - 1)
        x, y = rear[0] + share * (front[0] - rear[0]), rear[1] + share * (front[1] - rear[1])
        on_foot = layer < len(section.tops) and not small
        shape[corner] = x, foot_of(section, layer, x) if on_foot else y - span * _random(0, 0.35)
    return shape


@numba.njit(error_model="numpy")
def _cooled(section, plan, best, corners, steps, heat):
    shape, trial = best.copy(), best.copy()
    lowest = factor = shape_factor(section, plan, shape, corners, 8)
    for step in range(steps):
        cooled = step / steps
        reach = (shape[corners - 1, 0] - shape[0, 0]) * 10 ** _random(
            -2 - 1.3 * cooled, -0.7 - cooled
        )
        trial[:] = shape
        for _ in range(int(_random(1, 3.5))):
            corner = int(_random(0, corners))
            way = int(_random(0, 3 if 0 < corner < corners - 1 else 2))
            move_corner(section, plan, trial, corners, corner, way, reach * _random(-1, 1))
        lower = shape_factor(section, plan, trial, corners, 8)
        if lower < factor * (1 - heat * 0.003**cooled * math.log(_random())):
            shape[:], factor = trial, lower
            if factor < lowest:
                best[:], lowest = shape, factor
    return lowest


if __name__ == "__main__":
    factors = {
        method: [round(annealed(random_slope(seed), method), 4) for seed in range(100)]
        for method in ("janbu", "spencer")
    }
    ANNEALED.write_text(json.dumps(factors) + "\n", encoding="utf-8")
