"""A wall's overall stability: the slope's search for circles under it and through its fill."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mechanics.bearing.formula import Foundation
from mechanics.compiled.records import Records, record
from mechanics.ground import Layer, Section
from mechanics.quantities import Floats, Ints, checked, per_sample
from mechanics.slip import (
    LineLoad,
    Search,
    SlipSurface,
    Slope,
    StripLoad,
    TensionCrack,
    stability,
    yielding,
)
from mechanics.walls.site import Line, Site
from mechanics.walls.stability import sample_count

_LEVEL = 90 - 1e-6
"""Degrees from the vertical, of a horizontal load."""


@record
class DeepSlip:
    """One sample's circle, in the coordinates of a `Site`."""

    value: float
    """Its safety factor, or the seismic coefficient at which that is 1."""
    x: float
    y: float
    radius: float
    start: float
    end: float
    """The x of its rear end, or of its crack, and of its front end."""
    leverage: float
    at_edge: bool
    at_base: bool
    """Whether it is as wide, or as deep, as the section allows."""
    converged: bool
    least_m_alpha: float


class Overall(NamedTuple):
    """`DeepSlip` by sample."""

    critical: Records
    at_yield: Records


class Extent(NamedTuple):
    """The section's two ends, and the level of its firm base."""

    left: Floats
    right: Floats
    base: Floats


def extent(site: Site, depth: ArrayLike | None = None, reach: ArrayLike | None = None) -> Extent:
    """Return how much ground is drawn.

    Parameters
    ----------
    depth
        Of a firm stratum below the base. If absent, two heights below the last boundary, where the
        height is from the seabed or the base to the wall's top.
    reach
        Beyond the mound's toe, and beyond the heel. If absent, two heights more than the depth, and
        behind the wall as far as its ground line is given, up to twenty heights.
    """
    ground = site.wall.bearing if isinstance(site.wall.bearing, Foundation) else None
    mound = ground.mound if ground else None
    height = np.add(site.height, mound.thickness if mound else 0.0)
    if depth is None:
        layers = [each for _, each in ground.strata] if ground else []
        depth = per_sample(2 * height, *layers).sum(axis=1)
    depth = checked("the firm stratum's depth", depth, above=0)
    behind = in_front = checked("reach", 2 * height + depth if reach is None else reach, above=0)
    if reach is None:
        behind = np.maximum(behind, np.minimum(site.surface.x[:, -1] + 2 * height, 20 * height))
    if mound:
        in_front = np.add(in_front, mound.berm) + np.multiply(mound.side_slope, mound.thickness)
    return Extent(*per_sample(-in_front, site.width + behind, np.negative(depth)).T)


def overall_stability(
    site: Site, bounds: Extent, seismic_coefficient: ArrayLike = 0.0, method: str = "bishop"
) -> Overall:
    """Return the critical circle from behind the heel to in front of the toe, and that at yield.

    Of any load factors, only that on variable loads applies; those on the wall are tried both
    present and absent.
    """
    if site.overhangs:
        raise ValueError("overall stability needs a wall that nowhere overhangs")
    if not isinstance(site.wall.bearing, Foundation):
        raise ValueError("overall stability needs a foundation; found a bearing capacity")
    size = sample_count(site, bounds, seismic_coefficient)
    found = Overall(np.zeros(size, DeepSlip), np.zeros(size, DeepSlip))
    found.critical["value"] = found.at_yield["value"] = np.inf
    for samples, slope, search in slopes_of(site, bounds, seismic_coefficient, size):
        critical, onset = (
            stability(slope, search, method=method),
            yielding(slope, search, method=method),
        )
        base = slope.section.base
        _keep_lower(found.critical, samples, critical.safety_factor, critical, base)
        _keep_lower(found.at_yield, samples, onset.coefficient, onset.surface, base)
    return found


def slopes_of(
    site: Site, bounds: Extent, seismic_coefficient: ArrayLike, size: int
) -> Iterator[tuple[Ints, Slope, Search]]:
    """Yield the slopes of each set of samples that share one geometry."""
    layers, water = site.layers(bounds.left, bounds.right), site.water_table()
    edges = [edge for each in site.all_pressures() for edge in (each.start, each.end)]
    lines = [*(line for _, line in layers), *([water] if water else [])]
    tables = [*(table for line in lines for table in line), per_sample(*bounds, *edges)]
    geometry = np.hstack([np.broadcast_to(each, (size, each.shape[1])) for each in tables])
    groups = np.unique(geometry, axis=0, return_inverse=True)[1].ravel()
    for group in range(groups.max() + 1):
        samples = np.flatnonzero(groups == group)
        one = int(samples[0])
        left, right, base, B = (float(_some(a, samples)[0]) for a in (*bounds, site.width))
        section = Section(
            tuple(Layer(soil.sample(samples), _points(top, one)) for soil, top in layers),  # type: ignore[arg-type]
            base,
            water and water.of(one),
            _some(site.water_unit_weight, samples),
        )
        depth, fraction = _some(site.crack_depth, samples), _some(site.crack_water, samples)
        slope = Slope(
            section,
            seismic_coefficient=_some(seismic_coefficient, samples),
            tension_crack=TensionCrack(depth, fraction) if depth.any() else None,
            vertical_coefficient=_some(site.wall.vertical_coefficient, samples),
        )
        search = Search(entry=(B, right), exit=(left, 0.0), minimum_depth=0.0)
        cases = [_loads(site, samples, left, right)]
        if site.wall.load_factors:
            cases.append(_loads(site, samples, B, right))
        for loads in cases:
            yield samples, replace(slope, loads=loads), search


def _loads(
    site: Site, samples: Ints, variable_from: float, right: float
) -> tuple[StripLoad | LineLoad, ...]:
    """Return the loads, with no variable weight in front of some x."""
    factors, loads = site.wall.load_factors, []
    variable = _some(factors.variable if factors else 1.0, samples)
    for each in site.all_pressures():
        start, end = (float(_some(x, samples)[0]) for x in (each.start, each.end))
        start, end = max(start, variable_from) if each.variable else start, min(end, right)
        pressure = _some(each.pressure, samples) * (variable if each.variable else 1.0)
        if end > start and pressure.any():
            loads.append(StripLoad(start, end, pressure))
    middle = float(_some((site.front.x[:, 0] + site.back.x[:, 0]) / 2, samples)[0])
    pull = np.zeros(len(samples))
    for load in site.wall.loads:
        force = _some(load.horizontal, samples)
        pull += variable * np.maximum(force, 0) if factors and load.variable else force
    if not pull.any():
        return tuple(loads)
    return (*loads, LineLoad(middle, abs(pull), np.where(pull > 0, -_LEVEL, _LEVEL)))


def _some(values: ArrayLike, samples: Ints) -> Floats:
    array = np.atleast_1d(np.asarray(values, dtype=np.float64))
    return array[samples % len(array)]


def _points(line: Line, sample: int) -> Floats:
    """Return a top without the steps back that rounding leaves on a vertical face."""
    points = line.of(sample)
    points[:, 0] = np.maximum.accumulate(np.round(points[:, 0], 9))
    return points


def _keep_lower(
    kept: Records, samples: Ints, value: Floats, slip: SlipSurface, base: float
) -> None:
    found = np.zeros(len(samples), DeepSlip)
    found["x"], found["y"] = slip.centre.T
    found["value"], found["end"] = value, slip.corners[:, 1, 0]
    for name in ("radius", "start", "leverage", "at_edge", "converged", "least_m_alpha"):
        found[name] = getattr(slip, name)
    found["at_base"] = found["y"] - slip.radius < 0.99 * base
    lower = ~(value >= kept["value"][samples])
    kept[samples[lower]] = found[lower]
