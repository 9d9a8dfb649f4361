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
    """The point [x, depth] at which the leg ends."""
    radius: Coordinate | None = None
    """The radius of an arc: positive if it bulges towards larger x, negative if it is hollow. If
    absent, the leg is straight."""
    segments: Annotated[Count, Field(ge=1, le=1000)] = SEGMENTS
    """The number of equal segments into which the leg is divided."""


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
    """The back face from the top down: points [x, depth], and tables for arcs. x is positive into
    the fill. It starts at the fill's surface, which is depth 0, or above it at a negative depth."""
    front: Outline | None = None
    """The seaward face from the top down to the toe: points [x, depth], and tables for arcs. If
    absent, only the earth pressure is found."""
    unit_weight: UnitWeight | None = None
    """The wall's total unit weight, as a mean over the section between its two faces."""
    base_friction: Ratio | None = None
    """The coefficient of friction μ between the base and the ground. It may be 0 if there is
    adhesion."""
    base_adhesion: Pressure | None = None
    """Adhesion between the base and the ground, on the width that is in contact. Finite elements
    refuse it."""
    top_surcharge: Pressure | None = None
    """A uniform pressure on the wall's own top, between its two faces. Finite elements refuse
    it."""
    bearing_capacity: Capacity | None = None
    """The ground's ultimate bearing capacity, not the allowable pressure. Leave it out to compute
    it from `[model.foundation]`."""


class BackfillTable(Table):
    """Level fill."""

    layers: Annotated[list[LayerTable], Field(min_length=1, max_length=50)]
    """The fill's layers from the top down. The last goes on without end. Only finite elements take
    cohesion."""
    wall_friction_angle: FrictionAngle = default(15.0)
    """The angle of friction δ between the fill and the face. `gravity-quay` also uses it on the
    vertical through the wall's rear end."""
    surcharge: Pressure = default(0.0)
    """A uniform pressure on the fill's whole surface, but not on the wall's top."""

    def named(self) -> dict[str, str]:
        """Return the soils from the top down, by the dotted keys that name them."""
        return {f"model.backfill.layers.{at}.soil": x.soil for at, x in enumerate(self.layers)}


class Water(WaterTable):
    """Still water behind and in front."""

    depth_behind: Distance
    """Depth of the water table in the fill, below the fill's surface."""
    depth_in_front: Coordinate | None = None
    """Depth of the still water's level in front, below the fill's surface. If absent, there is no
    water in front."""


class WaveTable(Table):
    """One wave at the wall, by Goda's formulas."""

    phase: Literal["crest", "trough"]
    """A crest pushes the wall towards the fill, and a trough pulls it out."""
    height: Distance
    """Height of the design wave at the wall, Hmax."""
    period: Duration
    """Period of the design wave."""
    angle: Annotated[Floats, Physical("°", at_least=-90, at_most=90)] = default(0.0)
    """Angle between the waves' direction and the wall's normal. It bears on a crest only."""
    seabed_depth: Length | None = None
    """Depth of the seabed below the fill's surface. If absent, that of the wall's foot."""
    armour_depth: Length | None = None
    """Depth of the top of the mound's armour below the fill's surface. If absent, that of the
    wall's foot."""
    berm: Distance = default(0.0)
    """Width of the mound in front of the wall."""
    seabed_slope: Ratio = default(0.0)
    """Slope of the seabed as rise over run, such as 0.01."""


class AtRestTable(Table):
    """The vertical load of the method `at-rest`. K0 is each soil's `k0`."""

    vertical_load: VerticalLoad = "overburden"
    """The load on the arch's crown: the whole overburden, Terzaghi's loosening load, or Marston's
    for a buried pipe."""
    crown_depth: Length | None = None
    """Depth of the top of the arch below the fill's surface. Every load but the overburden needs
    it."""
    diameter: Length | None = None
    """The arch's outer diameter. Every load but the overburden needs it."""
    side_friction: Ratio | None = None
    """Kμ, the friction on the sides of the soil over the arch, for `ditch` and `projection`. If
    absent, Rankine's K times tan φ."""


class WallSection(Model):
    """A wall with a curved or broken back face. Its methods need arrays for the quantities."""

    kind: Literal["curved-wall"]
    wall: WallTable
    """The faces, and the weight and base between them."""
    backfill: BackfillTable
    """The layers behind the wall."""
    soils: dict[str, SoilTable]
    """The soils, each under a name of your choice."""
    water: Water | None = None
    """The water behind the wall and in front of it. If absent, everything is dry."""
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
