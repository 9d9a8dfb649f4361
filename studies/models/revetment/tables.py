"""The keys that describe a revetment, and the section that one sample of them makes."""

import math
from typing import Annotated, Any, Literal

from pydantic import Field

from mechanics.revetment.section import Layer, Revetment, Rock, Sea, Wall
from reliability.arrays import Floats
from studies.fem.settings import MaterialTable, Size
from studies.schema.model import Model
from studies.schema.quantity import Distance, FrictionAngle, Length, Physical, UnitWeight
from studies.schema.table import Table, default

Speed = Annotated[Floats, Physical("m/s", above=0)]
PoissonRatio = Annotated[Floats, Physical(at_least=0, below=0.5)]


class WallTable(Table):
    """An elastic gravity wall of trapezoidal section."""

    height: Length
    """From the base to the crest."""
    base_width: Length
    """From the toe to the heel."""
    crest_width: Length | None = None
    """If absent, the back is vertical."""
    face_angle: Annotated[Floats, Physical("°", at_least=0, at_most=60)] = default(0.0)
    """How far the seaward face leans back from the vertical."""
    embedment: Distance = default(0.0)
    """Depth of the base below the sea bed."""
    unit_weight: UnitWeight
    """The mean over the section, with whatever fills a caisson."""
    shear_wave_speed: Speed = default(1600.0)
    """Of the wall's material."""
    poisson_ratio: PoissonRatio = default(0.17)
    """Of the wall's material."""
    base_friction_angle: Annotated[Floats, Physical("°", above=0, below=90)]
    """Of the joint under the wall."""
    wall_friction_angle: FrictionAngle
    """Of the joints between the wall and the soil beside it."""


class GroundLayer(Table):
    """A level layer under the sea bed's level."""

    soil: str
    """A name in `[model.soils]`."""
    thickness: Length
    """Of the layer."""


class FillLayer(Table):
    """A level layer behind the wall."""

    soil: str
    """A name in `[model.soils]`."""
    thickness: Length | None = None
    """The last layer has none: it reaches down to the level of the sea bed."""


class RockTable(Table):
    """The elastic half-space under a compliant base."""

    unit_weight: UnitWeight
    """Total unit weight."""
    shear_wave_speed: Speed
    """Of the rock, or of the engineering bedrock."""
    poisson_ratio: PoissonRatio = default(0.3)
    """Sets the speed of its compression waves."""


class MeshSettings(Table):
    """Changes to the mesh that revet makes."""

    size: Size | None = None
    """The longest side of an element at the wall, m; an eighth of its height if absent."""
    seaward: Size | None = None
    """From the toe to the mesh's side, m; three times the model's height if absent."""
    landward: Size | None = None
    """From the heel to the mesh's side, m; four times the model's height if absent."""
    water_reach: Size | None = None
    """Water depths from the wall to the semi-infinite element; at the mesh's side if absent."""


class SectionTables(Model):
    """A revetment's section, water and boundaries."""

    wall: WallTable
    """The wall and its joints."""
    backfill: list[FillLayer]
    """From the crest down. An empty list leaves the wall standing free."""
    ground: list[GroundLayer]
    """From the sea bed down to the model's base. An empty list puts the wall on rigid rock."""
    soils: dict[str, MaterialTable] = default({})
    """By name. Each needs `poisson_ratio`, and `shear_wave_speed` or another stiffness."""
    water: Literal["hydrodynamic", "hydrostatic", "none"] = "hydrodynamic"
    """Whether the sea moves with the wall, only presses on it, or is absent with all pore water."""
    water_depth: Distance
    """Of the sea, above its bed."""
    water_table: Distance | None = None
    """Of the ground water behind the wall, above the sea bed. If absent, there is no pore water."""
    water_unit_weight: UnitWeight = default(9.81)
    """Of the sea and the ground water."""
    sound_speed: Speed = default(1440.0)
    """In the water."""
    base: Literal["fixed", "compliant"] = "fixed"
    """The record is the motion of a `fixed` base, or of an outcrop of the `rock` under it."""
    rock: RockTable | None = None
    """Needed by a compliant base."""
    sides: Literal["free", "absorbing"] = "free"
    """`free` moves horizontally only; `absorbing` has dashpots to a column of level ground."""
    damping: Annotated[Floats, Physical(at_least=0, at_most=0.3)] = default(0.05)
    """Rayleigh's damping ratio."""
    damping_frequencies: tuple[Size, Size] | None = None
    """Hz at which the ratio is exact; the first natural frequency and three times it if absent."""
    highest_frequency: Annotated[Size, Field(le=1000)] = 10.0
    """Hz that must be resolved: a wavelength has eight elements, and a period twenty steps."""
    mesh: MeshSettings = default({})
    """Seldom needed."""

    @property
    def soil_names(self) -> list[str]:
        """The soil of each layer, from the top down."""
        return [layer.soil for layer in self.backfill] + [layer.soil for layer in self.ground]

    def section(self, sample: int) -> Revetment:
        """Return one sample's section."""
        own, given = _numbers(self, sample), _numbers(self.wall, sample)
        friction = given.pop("base_friction_angle"), given.pop("wall_friction_angle")
        wall = _wall(given)
        fills = [float(layer.thickness[sample]) for layer in self.backfill[:-1]]  # type: ignore[index]
        fills += [wall.crest - sum(fills)] if self.backfill else []
        thickness = fills + [float(layer.thickness[sample]) for layer in self.ground]
        soils = [self.soils[name].soil().sample(sample) for name in self.soil_names]
        layers = tuple(map(Layer, soils, thickness))
        rock = self.rock if self.base == "compliant" else None
        return Revetment(
            wall=wall,
            backfill=layers[: len(fills)],
            ground=layers[len(fills) :],
            sea=Sea(
                depth=own["water_depth"],
                action=self.water,
                unit_weight=own["water_unit_weight"],
                sound_speed=own["sound_speed"],
                water_table=own.get("water_table"),
            ),
            base_friction=friction[0],
            back_friction=friction[1],
            rock=Rock(**_numbers(rock, sample)) if rock else None,
            absorbing_sides=self.sides == "absorbing",
            damping=own["damping"],
            damping_frequencies=self.damping_frequencies,
            highest_frequency=self.highest_frequency,
            element_size=self.mesh.size,
            seaward=self.mesh.seaward,
            landward=self.mesh.landward,
            water_reach=self.mesh.water_reach or math.inf,
        )


def _numbers(table: Table, sample: int) -> dict[str, Any]:
    """Return one sample of each quantity that a table was given."""
    return {name: float(value[sample]) for name, value in table if hasattr(value, "ndim")}


def _wall(given: dict[str, Any]) -> Wall:
    lean = given["height"] * math.tan(math.radians(given["face_angle"]))
    if "crest_width" not in given and lean >= given["base_width"]:
        raise ValueError(
            "wall.face_angle must leave a crest in front of the vertical back; found "
            f"{given['face_angle']:g}°, which leans {lean:.3g} m"
        )
    return Wall(**{"crest_width": given["base_width"] - lean} | given)
