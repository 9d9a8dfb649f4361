"""The tables of a `cantilever-wall` study."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from mechanics.earth_pressure import Backfill, Strip
from mechanics.earth_pressure.backfill import FAR, MOST_LAYERS, Ground
from mechanics.earth_pressure.heel import HeelMethod
from mechanics.walls import CantileverWall
from mechanics.walls.cantilever import loaded_ground
from reliability.arrays import Floats
from studies.schema.quantity import (
    Coordinate,
    Distance,
    FrictionAngle,
    Length,
    Point,
    Pressure,
    Ratio,
    UnitWeight,
)
from studies.schema.soil import SoilTable
from studies.schema.table import Table, default
from studies.walls.model import StandingWall
from studies.walls.tables import Capacity, LayerTable, Share, WaterTable


class WallTable(Table):
    """A stem on a slab."""

    height: Length
    """Height of the wall, from the underside of the base to the top of the stem."""
    heel: Distance
    """Length of the heel, from the foot of the stem's back face. It may be 0."""
    toe: Distance
    """Length of the toe, from the foot of the stem's front face."""
    stem_thickness: Length
    """Thickness of the stem at its foot."""
    top_thickness: Length | None = None
    """Thickness of the stem at its top. If absent, the stem does not taper."""
    back_batter: Distance = default(0.0)
    """How much of the stem's taper is on its back face. The rest is on the front."""
    base_thickness: Length
    """Thickness of the base slab, at the toe and the heel alike."""
    unit_weight: UnitWeight
    """Unit weight of the concrete."""
    base_friction: Ratio
    """The coefficient of friction μ between the base and the ground. It may be 0 if there is
    adhesion."""
    base_adhesion: Pressure | None = None
    """Adhesion between the base and the ground, on the width that is in contact."""
    bearing_capacity: Capacity | None = None
    """The ground's ultimate bearing capacity, not the allowable pressure. Leave it out to compute
    it from `[model.foundation]`."""


class StripTable(Table):
    """A surcharge on part of the ground."""

    pressure: Pressure
    """The strip's vertical pressure, on its area in plan."""
    start: Annotated[Distance, Field(alias="from")]
    """Distance of the strip's near edge behind the top of the stem's back face."""
    end: Annotated[Length, Field(alias="to")]
    """Distance of the strip's far edge behind the top of the stem's back face."""


class BackfillTable(Table):
    """The fill behind the stem."""

    soil: str | None = None
    """The soil of a fill that has only one: a name in `[model.soils]`."""
    layers: Annotated[list[LayerTable], Field(max_length=MOST_LAYERS)] = default([])
    """In the place of `soil`: level layers from the top down. The first has all that is above the
    stem's top, and the last goes down to the base."""
    wall_friction_angle: FrictionAngle | None = None
    """The angle of friction δ0 between the fill and the stem. If absent, two thirds of the fill's
    friction angle."""
    surface: Annotated[list[Point], Field(min_length=1, max_length=500)] = default([[0, 0]])
    """The ground line, as points [distance behind the stem's back face, height above the stem's
    top]. It starts at the stem, and is level beyond the last point."""
    surcharge: Pressure = default(0.0)
    """A uniform pressure on all the ground behind the stem, over the heel too."""
    strips: Annotated[list[StripTable], Field(max_length=100)] = []  # noqa: RUF012
    """Further surcharges, each between two distances."""
    crack_water_fraction: Share | None = None
    """The share of the depth of a cohesive fill's tension crack that holds water; dry if absent."""

    def named(self) -> dict[str, str]:
        """Return the soils from the top down, by the dotted keys that name them."""
        layers = enumerate(self.layers)
        named = {f"model.backfill.layers.{index}.soil": layer.soil for index, layer in layers}
        return named or ({} if self.soil is None else {"model.backfill.soil": self.soil})

    def line(self) -> tuple[Floats, Floats]:
        """Return the surface's distances and heights, by point and sample."""
        return np.array([x for x, _ in self.surface]), np.array([y for _, y in self.surface])

    def problems(self, wall: WallTable) -> Iterator[str]:
        """Yield the mistakes in the ground line and the strips."""
        key = "model.backfill.surface"
        x, y = (each[:, 0] for each in self.line())
        if x[0] != 0 or y[0] > 0:
            yield (
                f"{key}.0: must be on the stem, at distance 0 and a height of 0 or less; "
                f"found [{x[0]:g}, {y[0]:g}]"
            )
        for index in (np.flatnonzero(np.diff(x) < 0) + 1).tolist():
            yield f"{key}.{index}: must not be nearer than the point before; found {x[index]:g}"
        if x.max() >= FAR / 4:
            yield f"{key}: must end within {FAR / 4:g} m; found {x.max():g}"
        heel = wall.heel[0] + wall.back_batter[0]
        over_heel = min([*y[x <= heel], np.interp(heel, x, y)])
        slab = wall.base_thickness[0] - wall.height[0]
        if over_heel < slab < 0:
            yield f"{key}: must stay above the heel, at {slab:g}; found a height of {over_heel:g}"
        for index, strip in enumerate(self.strips):
            if strip.end[0] <= strip.start[0]:
                yield (
                    f"model.backfill.strips.{index}.to: must be beyond from, at "
                    f"{strip.start[0]:g}; found {strip.end[0]:g}"
                )


class Water(WaterTable):
    """Still water behind and in front."""

    level_behind: Coordinate
    """Height of the water table in the fill above the underside of the base; negative below it."""
    level_in_front: Coordinate | None = None
    """Height of the water in front above the underside of the base. If absent, none stands above
    the base there."""


class CantileverTables(StandingWall):
    """An inverted-T or L wall."""

    kind: Literal["cantilever-wall"]
    method: HeelMethod = "two-wedge"
    """How the earth thrust is found. `two-wedge` finds its inclination and its height, and the
    others assume them."""
    thrust_height: Literal["assumed", "centroid"] = "assumed"
    """Where a method other than `two-wedge` puts the thrust: at a third of the height, or at the
    centroid of the pressure. With layers, cohesion or a line load on the fill it is always the
    centroid."""
    wall: WallTable
    """The concrete and its base."""
    backfill: BackfillTable
    """The fill, its ground line and its surcharges."""
    soils: dict[str, SoilTable]
    """The soils, each under a name of your choice."""
    water: Water | None = None
    """The water behind the wall and in front of it. If absent, everything is dry."""

    def body(self) -> CantileverWall:
        """Return the wall as `mechanics` takes it."""
        sizes, water = dict(self.wall), self.water
        del sizes["bearing_capacity"]
        return CantileverWall(
            **sizes | self.fittings(),
            front_water_level=water.level_in_front if water else None,
            hydrodynamic=water is None or water.action == "hydrodynamic",
        )

    def fill(self) -> Backfill:
        """Return the fill as `mechanics` takes it."""
        fill, wet = self.backfill, self.backfill.crack_water_fraction
        return Backfill(
            soil=self.soils[next(iter(fill.named().values()))].soil(),
            layers=[(self.soils[layer.soil].soil(), layer.top) for layer in fill.layers[1:]],
            crack_water=0.0 if wet is None else wet,
            surface=fill.surface,
            wall_friction_angle=fill.wall_friction_angle,
            surcharge=fill.surcharge,
            strips=[Strip(strip.start, strip.end, strip.pressure) for strip in fill.strips],
            water_level=self.water.level_behind if self.water else None,
            water_unit_weight=self.water.unit_weight if self.water else 9.81,
        )

    def ground(self) -> Ground:
        """Return the fill as tables."""
        return loaded_ground(self.body(), self.fill(), self.seismic_coefficient)

    def finds_height(self, ground: Ground) -> bool:
        """Return whether the thrust's height is found, and not assumed."""
        asked = self.method == "two-wedge" or self.thrust_height == "centroid"
        return asked or not ground.is_plain or self.body().loads_its_fill

    def water_levels(self) -> dict[str, tuple[Floats, Floats]]:
        """Return each level that is given, with the highest that it may be."""
        if self.water is None:
            return {}
        lowest_ground = np.maximum(self.wall.height + self.backfill.line()[1].min(axis=0), 0)
        levels = {"level_behind": (self.water.level_behind, lowest_ground)}
        if self.water.level_in_front is not None:
            levels["level_in_front"] = self.water.level_in_front, self.wall.height
        return levels
