"""Level fill in layers, with a water table, and its vertical stress along a face."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mechanics.earth_pressure.face import Face
from mechanics.earth_pressure.fill_soil import check_fill
from mechanics.ground.soil import Soil
from mechanics.quantities import Flags, Floats, Ints, checked, per_sample


@dataclass(frozen=True, kw_only=True)
class LayeredFill:
    """Cohesionless layers under a level surface. Each value is a number, or one for each sample."""

    soils: Sequence[Soil]
    """From the top down."""
    boundaries: Sequence[ArrayLike] = ()
    """The depth at which each soil but the last ends, m."""
    wall_friction_angle: ArrayLike = 0.0
    """δ, degrees. In a layer with a smaller friction angle, that angle takes its place."""
    surcharge: ArrayLike = 0.0
    """kPa on the whole surface."""
    water_depth: ArrayLike | None = None
    """Of the water table below the surface, m. Dry if absent."""
    water_unit_weight: ArrayLike = 9.81
    """kN/m³."""

    def __post_init__(self) -> None:
        if len(self.boundaries) != len(self.soils) - 1:
            raise ValueError(f"boundaries must be one fewer than soils; found {self.boundaries}")
        checked("a layer's thickness", np.diff(per_sample(0.0, *self.boundaries)), at_least=0)
        checked("wall_friction_angle", self.wall_friction_angle, at_least=0, below=90)
        checked("surcharge", self.surcharge, at_least=0)
        checked("water_unit_weight", self.water_unit_weight, above=0)
        if self.water_depth is not None:
            checked("water_depth", self.water_depth, at_least=0)

    @property
    def water_table(self) -> ArrayLike:
        """The water's depth, which is out of any wall's reach in dry fill."""
        return 1e9 if self.water_depth is None else self.water_depth

    def vertical_stress(self, depth: Floats) -> tuple[Floats, Floats]:
        """Return the effective and the total stress at depths of 0 or more, a row a sample."""
        water = per_sample(self.water_table)
        total = per_sample(self.surcharge) + np.zeros_like(depth)
        tops, bottoms = [0.0, *self.boundaries], [*self.boundaries, np.inf]
        for soil, top, bottom in zip(self.soils, tops, bottoms, strict=True):
            start = per_sample(top)
            end = np.clip(depth, start, per_sample(bottom))
            wet = np.maximum(end - np.maximum(start, water), 0)
            total = total + per_sample(soil.unit_weight) * (end - start - wet)
            total = total + per_sample(soil.weight_under_water) * wet
        return total - per_sample(self.water_unit_weight) * np.maximum(depth - water, 0), total


@dataclass(frozen=True)
class BuriedFace:
    """A face cut so that each segment lies in one soil, wet or dry. A column a segment."""

    face: Face
    run: Floats
    """How far the segment goes into the fill, m."""
    drop: Floats
    effective: Floats
    """Mean vertical effective stress on it, kPa; 0 above the fill."""
    total: Floats
    x: Floats
    """The centroid of that effective stress, m."""
    depth: Floats
    layer: Ints
    friction: Floats
    """φ, radians."""
    wall_friction: Floats
    """δ, radians."""
    total_at_vertices: Floats
    layer_angles: Floats
    """By sample: φ of each layer, then δ as given; radians."""

    @property
    def loaded(self) -> Flags:
        """Which segments have a length, and fill on them."""
        return (self.effective > 0) & (abs(self.run) + self.drop > 1e-9)

    def of(self, samples: Ints) -> "BuriedFace":
        """Return some of the samples. An array with one row stands for all."""

        def some(record: Face | BuriedFace) -> dict[str, Any]:
            arrays = {name: a for name, a in vars(record).items() if isinstance(a, np.ndarray)}
            return {name: a[samples] if len(a) > 1 else a for name, a in arrays.items()}

        return BuriedFace(Face(**some(self.face)), **some(self))


def buried(face: Face, fill: LayeredFill) -> BuriedFace:
    """Return a face with the state of the fill beside each segment."""
    for soil, bottom in zip(fill.soils, [*fill.boundaries, np.inf], strict=True):
        wet = np.minimum(bottom, face.depth[:, -1]) > np.asarray(fill.water_table)
        check_fill(soil, np.where(wet, fill.water_unit_weight, 0.0))
    cut = face.cut(0.0, fill.water_table, *fill.boundaries)
    run, drop = np.diff(cut.x), np.diff(cut.depth)
    middle = cut.depth[:, :-1] + drop / 2
    effective, total = fill.vertical_stress(np.maximum(cut.depth, 0))
    upper, lower = effective[:, :-1], effective[:, 1:]
    centroid = (upper + 2 * lower + 1e-300) / (3 * (upper + lower) + 2e-300)
    layer = np.zeros(middle.shape, dtype=np.int64)
    for boundary in fill.boundaries:
        layer = layer + (middle > per_sample(boundary))
    given = (*(soil.friction_angle for soil in fill.soils), fill.wall_friction_angle)
    angles = np.radians(per_sample(*given))
    friction = angles[np.arange(max(len(angles), len(layer)))[:, None] % len(angles), layer]
    return BuriedFace(
        cut,
        run,
        drop,
        effective=np.where(middle >= 0, (upper + lower) / 2, 0.0),
        total=np.where(middle >= 0, (total[:, :-1] + total[:, 1:]) / 2, 0.0),
        x=cut.x[:, :-1] + centroid * run,
        depth=cut.depth[:, :-1] + centroid * drop,
        layer=layer,
        friction=friction,
        wall_friction=np.minimum(angles[:, -1:], friction),
        total_at_vertices=total,
        layer_angles=angles,
    )
