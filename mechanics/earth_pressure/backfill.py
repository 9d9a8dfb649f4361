"""The fill behind a stem, and the tables in which kernels read it.

x is behind the stem's back face, and heights are above the underside of the base.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mechanics.compiled.lanes import LANES, Lanes
from mechanics.compiled.records import Records, over_samples, record, records
from mechanics.earth_pressure.layered_fill import NOT_UNIFORM, check_fill
from mechanics.ground.soil import Soil
from mechanics.ground.strata import Strata
from mechanics.quantities import Floats, Ints, checked, per_sample

FAR = 1e6
"""m. The ground ends here, so a slip plane that comes near it has found no maximum."""
MOST_LAYERS = LANES + 1
_LEAST_MU = 1e-7
"""The tan φ that an undrained soil is given."""


@dataclass(frozen=True)
class Strip:
    """A surcharge of `pressure` (kPa) from `start` to `end` (m behind the stem)."""

    start: ArrayLike
    end: ArrayLike
    pressure: ArrayLike


@dataclass(frozen=True, kw_only=True)
class Backfill:
    """The fill behind a stem. Each value is a number, or an array with one for each sample."""

    soil: Soil
    surface: Sequence[tuple[ArrayLike, ArrayLike]] = ((0.0, 0.0),)
    """Distance behind the stem and height above its top, m. Level beyond the last point."""
    wall_friction_angle: ArrayLike | None = None
    """δ0 on the stem, degrees: two thirds of the friction angle if absent, and never above it."""
    surcharge: ArrayLike = 0.0
    """kPa on the whole surface, in plan."""
    strips: Sequence[Strip] = ()
    water_level: ArrayLike | None = None
    """Above the underside of the base, m; dry if absent. It is kept within the fill."""
    water_unit_weight: ArrayLike = 9.81
    layers: Sequence[tuple[Soil, ArrayLike]] = ()
    """Level layers under `soil`, each with the depth of its top below the stem's, m. Like the
    water, a top is kept at or below the lowest ground."""
    crack_water: ArrayLike = 0.0
    """The share of the depth of a cohesive fill's tension crack that holds water."""

    @property
    def strata(self) -> Strata:
        """Its soils, by depth below the stem's top."""
        soils = [self.soil, *(soil for soil, _ in self.layers)]
        return Strata(soils=soils, boundaries=[top for _, top in self.layers])


@record
class GroundPoint:
    """A corner of the fill's surface."""

    x: float
    y: float
    q: float
    """The surcharge from here to the next, kPa."""


@record
class Fill:
    """One sample's soil, water and shaking, for kernels."""

    mu: float
    """tan φ."""
    stem_mu: float
    """tan δ0."""
    weight: float
    buoyed: float
    """The effective unit weight below water, less `weight`."""
    soaked: float
    """The total unit weight below water, less `weight`."""
    water: float
    seismic: float
    """The horizontal coefficient over 1 + k_v."""
    c: float
    """The cohesion, over the same."""
    boundaries: int
    level: Lanes
    step: Lanes
    """At each boundary between layers: its height, and the unit weight that is gained below."""


@record
class Strength:
    """A layer's part of `Fill`, and the heights between which it lies."""

    top: float
    bottom: float
    mu: float
    stem_mu: float
    c: float


@dataclass(frozen=True)
class Ground:
    """A backfill behind a given wall, a row for each sample."""

    points: Records
    """`GroundPoint` by sample. The first is on the stem, and the last is `FAR` away."""
    heel: Ints
    """The index of the point above the heel's end."""
    fills: Records
    """With the strength of the first layer."""
    strengths: Records
    """`Strength` by sample and layer."""
    surcharges: Floats
    """By sample: the uniform one, and that with each strip's, kPa."""
    gravity: Floats
    """1 + k_v, by which the forces that kernels find are yet to be multiplied."""

    @property
    def is_plain(self) -> bool:
        """Whether it is one soil without cohesion."""
        return self.strengths.shape[1] == 1 and not self.strengths["c"].any()

    @property
    def fill(self) -> Any:
        """The fields of `Fill`, each an array over samples."""
        return self.fills.view(np.recarray)

    @property
    def above_heel(self) -> Records:
        """The top of the vertical through the heel's end, as a row of `points`."""
        return self.points[np.arange(len(self.heel)), self.heel]

    def heights_at(self, x: Floats) -> Floats:
        """Return the ground's height at some distances, a row a sample."""
        return _heights(self.points["x"], self.points["y"], x)

    def shaken(self, seismic_coefficient: ArrayLike, samples: Ints) -> "Ground":
        """Return some of the samples under another seismic coefficient."""
        fills = self.fills[samples]
        fills["seismic"] = np.divide(seismic_coefficient, self.gravity[samples])
        rest = self.strengths, self.surcharges, self.gravity
        return Ground(self.points[samples], self.heel[samples], fills, *(a[samples] for a in rest))

    def straightened(self, slope: Floats) -> "Ground":
        """Return it with an endless uniform slope through the top of the vertical."""
        top, points = self.above_heel, self.points.copy()
        points["y"] = top["y"][:, None] + slope[:, None] * (points["x"] - top["x"][:, None])
        return replace(self, points=points)


def ground_behind(
    backfill: Backfill,
    height: ArrayLike,
    heel: ArrayLike,
    seismic_coefficient: ArrayLike,
    vertical_coefficient: ArrayLike = 0.0,
) -> Ground:
    """Check a backfill, and return it as tables."""
    height, heel = checked("height", height, above=0), checked("heel", heel, at_least=0)
    line = checked("surface", per_sample(*(each for point in backfill.surface for each in point)))
    xs, ys = line[:, ::2], line[:, 1::2] + per_sample(height)
    checked("the surface's first distance", xs[:, 0], at_least=0, at_most=0)
    checked("the surface's first height", line[:, 1], at_most=0)
    checked("the step from one distance of the surface to the next", np.diff(xs), at_least=0)
    checked("the surface's last distance", xs[:, -1], below=FAR / 4)
    gravity = 1 + checked("vertical_coefficient", vertical_coefficient, above=-1, below=1)
    seismic = checked("seismic_coefficient", seismic_coefficient, at_least=0) / gravity
    fills, strengths = _soils(backfill, height, np.maximum(ys.min(axis=1), 0), seismic, gravity)
    for strip in backfill.strips:
        checked("a strip's pressure", strip.pressure, at_least=0)
        checked("a strip's start", strip.start, at_least=0)
        checked("a strip's end less its start", np.subtract(strip.end, strip.start), at_least=0)
    surcharge = per_sample(checked("surcharge", backfill.surcharge, at_least=0))
    edges = (np.minimum(e, FAR / 4) for each in backfill.strips for e in (each.start, each.end))
    added = per_sample(heel, *edges, FAR)
    sizes = [np.size(strip.pressure) for strip in backfill.strips]
    size = max(len(ys), len(fills), len(added), len(surcharge), *sizes)
    xs, ys, added = (np.broadcast_to(a, (size, a.shape[1])) for a in (xs, ys, added))
    x, y = np.hstack([xs, added]), np.hstack([ys, _heights(xs, ys, added)])
    order = np.argsort(x, axis=1, kind="stable")
    x, y = np.take_along_axis(x, order, 1), np.take_along_axis(y, order, 1)
    over_heel = x <= added[:, :1]
    checked("the ground's height over the heel", y[over_heel], above=0)
    load = surcharge + np.zeros_like(x)
    for strip in backfill.strips:
        loaded = (x >= per_sample(strip.start)) & (x < per_sample(strip.end))
        load += loaded * per_sample(strip.pressure)
    heels = np.argmax(order == xs.shape[1], axis=1)
    surcharges = surcharge + per_sample(0.0, *(strip.pressure for strip in backfill.strips))
    rest = over_samples(heels, fills, strengths, surcharges, np.atleast_1d(gravity))
    return Ground(records(GroundPoint, x=x, y=y, q=load), *rest)


def _soils(
    backfill: Backfill, height: Floats, lowest_ground: Floats, seismic: Floats, gravity: Floats
) -> tuple[Records, Records]:
    """Return `Fill` by sample, and `Strength` by sample and layer."""
    strata = backfill.strata
    soils, depths = strata.soils, strata.tops
    checked("the number of layers", len(soils), at_most=MOST_LAYERS)
    checked("crack_water", backfill.crack_water, at_least=0, at_most=1)
    levels = np.clip(per_sample(height) - depths[:, 1:], 0, lowest_ground[:, None])
    tops, bottoms = per_sample(FAR, *levels.T), per_sample(*levels.T, 0.0)
    level = 0.0 if backfill.water_level is None else backfill.water_level
    water = np.clip(checked("water_level", level), 0, lowest_ground)
    water_weight = checked("water_unit_weight", backfill.water_unit_weight, above=0)
    for soil, bottom in zip(soils, bottoms.T, strict=True):
        check_fill(soil, np.where(water > bottom, water_weight, 0.0), NOT_UNIFORM)
    dry, wet, c, friction = (
        per_sample(*(getattr(soil, name) for soil in soils))
        for name in ("unit_weight", "weight_under_water", "cohesion", "friction_angle")
    )
    checked("the fill's friction_angle", np.where(c > 0, 1.0, friction), above=0)
    on_stem = 2 * friction / 3
    if backfill.wall_friction_angle is not None:
        given = checked("wall_friction_angle", backfill.wall_friction_angle, at_least=0)
        on_stem = np.minimum(per_sample(given), friction)
    strengths = records(
        Strength,
        top=tops,
        bottom=bottoms,
        mu=np.maximum(np.tan(np.radians(friction)), _LEAST_MU),
        stem_mu=np.tan(np.radians(on_stem)),
        c=c / per_sample(gravity),
    )
    drowned = levels <= water[:, None]
    # The water's own step is that of the layer which lies just above it.
    soaked = (wet - dry)[:, 0] + (np.diff(wet - dry) * ~drowned).sum(axis=1)
    fills = records(
        Fill,
        **{name: strengths[name][:, 0] for name in ("mu", "stem_mu", "c")},
        weight=dry[:, 0],
        buoyed=soaked - water_weight,
        soaked=soaked,
        water=water,
        seismic=seismic,
        boundaries=len(backfill.layers),
        level=0.0,
        step=0.0,
    )
    fills["level"][:, : len(soils) - 1] = levels
    fills["step"][:, : len(soils) - 1] = np.where(drowned, np.diff(wet), np.diff(dry))
    return fills, strengths


def _heights(xs: Floats, ys: Floats, at: Floats) -> Floats:
    """Return the heights of a polyline, level beyond its end, and just past any vertical step."""
    beyond, widths = at[..., None] - xs[:, None, :-1], np.diff(xs)[:, None]
    passed = np.where(beyond >= widths, 1.0, np.maximum(beyond, 0) / np.maximum(widths, 1e-12))
    return ys[:, :1] + (passed * np.diff(ys)[:, None]).sum(axis=2)
