"""The tables of a `curved-wall` study. x is into the fill, and depth is below its surface."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from mechanics.earth_pressure import Face, LayeredFill, Leg
from mechanics.earth_pressure.at_rest import VerticalLoad
from mechanics.earth_pressure.face import SEGMENTS
from mechanics.walls.wave import Wave, WavePressure, wave_pressure
from reliability.arrays import Floats
from studies.schema.model import Model
from studies.schema.quantity import (
    Coordinate,
    Distance,
    Duration,
    FrictionAngle,
    Length,
    Physical,
    Point,
    Pressure,
    Ratio,
    UnitWeight,
)
from studies.schema.soil import SoilTable
from studies.schema.table import Count, Table, default
from studies.walls.tables import Capacity, LayerTable, WaterTable


class LegTable(Table):
    """An arc, or a straight leg with a division of its own."""

    to: Point
    """Where it ends: x and depth."""
    radius: Coordinate | None = None
    """Makes it an arc: positive if it bulges towards larger x, negative if it is hollow."""
    segments: Annotated[Count, Field(ge=1, le=1000)] = SEGMENTS
    """Into how many equal segments it is divided."""


def _kind_of_leg(value: Any) -> str:
    return "leg" if isinstance(value, dict | LegTable) else "point"


Outline = Annotated[
    list[
        Annotated[
            Annotated[Point, Tag("point")] | Annotated[LegTable, Tag("leg")],
            Discriminator(_kind_of_leg),
        ]
    ],
    Field(min_length=2, max_length=200),
]


def traced(key: str, outline: Outline) -> Face:
    """Return an outline as a polyline, or raise an error that names its dotted key."""
    top, *rest = outline
    if isinstance(top, LegTable):
        raise ValueError(f"{key}.0: must be a point, [x, depth]; found a table")
    legs = [
        Leg(*leg.to, leg.radius, leg.segments) if isinstance(leg, LegTable) else Leg(*leg)
        for leg in rest
    ]
    try:
        return Face.traced(top, legs)
    except ValueError as error:
        raise ValueError(f"{key}: {error}") from None


class WallTable(Table):
    """The wall. With `face` alone, only the earth pressure is found."""

    face: Outline
    """The back face from the top down: points [x, depth], and tables for arcs. It starts at the
    fill's surface, or above it at a negative depth."""
    front: Outline | None = None
    """The seaward face from the top down to the toe, written likewise."""
    unit_weight: UnitWeight | None = None
    """Total, and the mean over the section between the two faces."""
    base_friction: Ratio | None = None
    """μ, between the base and the ground. It may be 0 if there is adhesion."""
    base_adhesion: Pressure | None = None
    """Between the base and the ground, on the width that is in contact. Not by finite elements."""
    top_surcharge: Pressure | None = None
    """On the wall's own top, between the upper ends of its two faces. Not by finite elements."""
    bearing_capacity: Capacity | None = None
    """Ultimate, not allowable. Leave it out to compute it from `[model.foundation]`."""


class BackfillTable(Table):
    """Level fill."""

    layers: Annotated[list[LayerTable], Field(min_length=1, max_length=50)]
    """From the top down. The last goes on without end. Only finite elements take cohesion."""
    wall_friction_angle: FrictionAngle = default(15.0)
    """δ, on the face and on the vertical of `gravity-quay`."""
    surcharge: Pressure = default(0.0)
    """On the whole surface."""

    def named(self) -> dict[str, str]:
        """Return the soils from the top down, by the dotted keys that name them."""
        return {f"model.backfill.layers.{at}.soil": x.soil for at, x in enumerate(self.layers)}


class Water(WaterTable):
    """Still water behind and in front."""

    depth_behind: Distance
    """Of the water table in the fill, below the fill's surface."""
    depth_in_front: Coordinate | None = None
    """Of still water in front, below the fill's surface. There is none if absent."""


class WaveTable(Table):
    """One wave at the wall, by Goda's formulas."""

    phase: Literal["crest", "trough"]
    """A crest pushes the wall towards the fill, and a trough pulls it out."""
    height: Distance
    """Of the design wave at the wall, Hmax."""
    period: Duration
    """Of that wave."""
    angle: Annotated[Floats, Physical("°", at_least=-90, at_most=90)] = default(0.0)
    """Between the waves' direction and the wall's normal; for a crest."""
    seabed_depth: Length | None = None
    """Below the fill's surface; that of the wall's foot if absent."""
    armour_depth: Length | None = None
    """Of the top of the mound's armour below the fill's surface; that of the foot if absent."""
    berm: Distance = default(0.0)
    """Width of the mound in front of the wall."""
    seabed_slope: Ratio = default(0.0)
    """Rise over run."""


class AtRestTable(Table):
    """The vertical load of the method `at-rest`. K0 is each soil's `k0`."""

    vertical_load: VerticalLoad = "overburden"
    """The whole overburden, Terzaghi's loosening load, or Marston's for a buried pipe."""
    crown_depth: Length | None = None
    """Depth of the top of the arch. Every load but the overburden needs it."""
    diameter: Length | None = None
    """The arch's outer diameter. Every load but the overburden needs it."""
    side_friction: Ratio | None = None
    """Kμ, for `ditch` and `projection`; Rankine's K times tan φ if absent."""


class WallSection(Model):
    """A wall with a curved or broken back face. Its methods need arrays for the quantities."""

    kind: Literal["curved-wall"]
    wall: WallTable
    """The faces, and the weight and base between them."""
    backfill: BackfillTable
    """The layers behind the wall."""
    soils: dict[str, SoilTable]
    """By name."""
    water: Water | None = None
    """Everything is dry if absent."""
    wave: WaveTable | None = None
    """A wave's crest or trough on the front."""

    def face(self) -> Face:
        """Return the back face as a polyline."""
        return traced("model.wall.face", self.wall.face)

    def fill(self) -> LayeredFill:
        """Return the layers, the water table and the surcharge."""
        layers = self.backfill.layers
        return LayeredFill(
            soils=[self.soils[layer.soil].soil() for layer in layers],
            boundaries=[layer.top for layer in layers[1:]],
            wall_friction_angle=self.backfill.wall_friction_angle,
            surcharge=self.backfill.surcharge,
            water_depth=self.water.depth_behind if self.water else None,
            water_unit_weight=self.water.unit_weight if self.water else 9.81,
        )

    def design_wave(self, phase: Literal["crest", "trough"] | None = None) -> Wave | None:
        """Return the wave, at its own phase or at another."""
        if self.wave is None:
            return None
        given = {key: getattr(self.wave, key) for key in WaveTable.model_fields}
        return Wave(**given | {"phase": phase or self.wave.phase})

    def wave_pressure(self, phase: Literal["crest", "trough"] | None = None) -> WavePressure | None:
        """Return that wave's pressure over depth."""
        wave, water = self.design_wave(phase), self.water
        if wave is None or water is None or water.depth_in_front is None:
            return None
        return wave_pressure(wave, self.face(), water.depth_in_front, water.unit_weight)
