"""The keys that describe a revetment, and the section that one sample of them makes."""

import math
from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import Field

from mechanics.ground.strata import Stratum
from mechanics.revetment.section import Revetment, Rock, Sea, Wall
from reliability.arrays import Floats
from studies.fem.settings import MaterialTable, Size
from studies.schema.model import Model
from studies.schema.quantity import Distance, Factor, FrictionAngle, Length, Physical, UnitWeight
from studies.schema.table import Table, default
from studies.walls.tables import LayerTable, WaterTable

Speed = Annotated[Floats, Physical("m/s", above=0)]
PoissonRatio = Annotated[Floats, Physical(at_least=0, below=0.5)]


class WallTable(Table):
    """An elastic gravity wall of trapezoidal section."""

    height: Length
    """The wall's height, from the underside of its base to its crest."""
    base_width: Length
    """The width of the base, from the toe to the heel."""
    crest_width: Length | None = None
    """The width of the crest. If absent, the wall's back is vertical."""
    face_angle: Annotated[Floats, Physical("°", at_least=0, at_most=60)] = default(0.0)
    """How far the seaward face leans back from the vertical."""
    embedment: Distance = default(0.0)
    """Depth of the base below the sea bed."""
    unit_weight: UnitWeight
    """The wall's mean unit weight over its section, with whatever fills a caisson."""
    shear_wave_speed: Speed = default(1600.0)
    """The speed of shear waves in the wall's material, which sets its stiffness."""
    poisson_ratio: PoissonRatio = default(0.17)
    """Poisson's ratio of the wall's material."""
    base_friction: Factor
    """The coefficient of friction μ of the joint under the wall."""


class GroundLayer(Table):
    """A level layer under the sea bed's level."""

    soil: str
    """The layer's soil: a name under `[model.soils]`."""
    thickness: Length
    """The layer's thickness."""


class BackfillTable(Table):
    """Level fill, from the crest down to the level of the sea bed."""

    layers: Annotated[list[LayerTable], Field(max_length=50)]
    """The layers of fill, from the top down. An empty list leaves the wall standing free."""
    wall_friction_angle: FrictionAngle
    """The friction angle δ between the wall and the soil on either side of it."""


class Water(WaterTable):
    """The sea in front, and the ground water."""

    action: Literal["hydrodynamic", "hydrostatic", "none"] = "hydrodynamic"  # type: ignore[assignment]
    """Whether the sea moves with the wall, only presses on it, or is absent with all pore water."""
    level_in_front: Distance
    """The sea's level above the underside of the wall's base."""
    level_behind: Distance | None = None
    """The level of the water table in the fill, above the underside of the wall's base. If absent,
    the soil has no pore water."""
    sound_speed: Speed = default(1440.0)
    """The speed of sound in the sea."""


class RockTable(Table):
    """The elastic half-space under a compliant base."""

    unit_weight: UnitWeight
    """The rock's total unit weight."""
    shear_wave_speed: Speed
    """The speed of shear waves in the rock, or in the engineering bedrock."""
    poisson_ratio: PoissonRatio = default(0.3)
    """The rock's Poisson's ratio, which sets the speed of its compression waves."""


class MeshSettings(Table):
    """Changes to the mesh that revet makes."""

    size: Size | None = None
    """The longest side of an element at the wall, m; an eighth of its height if absent."""
    seaward: Size | None = None
    """The distance from the toe to the mesh's side, in m. If absent, it is three times the model's
    height."""
    landward: Size | None = None
    """The distance from the heel to the mesh's side, in m. If absent, it is four times the model's
    height."""
    water_reach: Size | None = None
    """The distance from the wall to the water's semi-infinite element, in water depths. If absent,
    that element is at the mesh's side."""


class SectionTables(Model):
    """A revetment's section, water and boundaries."""

    wall: WallTable
    """The wall and the joint under it."""
    backfill: BackfillTable
    """The layers behind the wall."""
    ground: list[GroundLayer]
    """The level layers from the sea bed down to the model's base. An empty list puts the wall on
    rigid rock."""
    soils: dict[str, MaterialTable] = default({})
    """The soils, by name. Each needs `poisson_ratio`, and `shear_wave_speed` or another
    stiffness."""
    water: Water | None = None
    """The sea and the ground water. If absent, everything is dry."""
    base: Literal["fixed", "compliant"] = "fixed"
    """Whether the model's base is `fixed` and moves as the record does, or is `compliant`, with the
    record taken on an outcrop of the `rock`."""
    rock: RockTable | None = None
    """The rock under the model, which a compliant base needs."""
    sides: Literal["free", "absorbing"] = "free"
    """The model's sides: `free` ones move horizontally only, and `absorbing` ones have dashpots to
    a column of level ground."""
    damping: Annotated[Floats, Physical(at_least=0, at_most=0.3)] = default(0.05)
    """Rayleigh's damping ratio."""
    damping_frequencies: tuple[Size, Size] | None = None
    """The two frequencies at which the damping ratio is exact, in Hz. If absent, they are the first
    natural frequency and three times it."""
    highest_frequency: Annotated[Size, Field(le=1000)] = 10.0
    """The highest frequency that must be resolved, in Hz. Its wavelength gets eight elements, and
    its period twenty steps."""
    mesh: MeshSettings = default({})
    """Changes to the mesh that revet makes. They are seldom needed."""

    @property
    def soil_names(self) -> list[str]:
        """The soil of each layer, from the top down."""
        return [layer.soil for layer in self.backfill.layers] + [
            layer.soil for layer in self.ground
        ]

    def section(self, sample: int) -> Revetment:
        """Return one sample's section."""
        sizes = _numbers(self.wall, sample)
        base_friction, wall = sizes.pop("base_friction"), _wall(sizes)
        depths = [*(float(layer.top[sample]) for layer in self.backfill.layers), wall.crest]
        fills = [bottom - top for top, bottom in pairwise(depths)]
        thickness = fills + [float(layer.thickness[sample]) for layer in self.ground]
        soils = [self.soils[name].soil().sample(sample) for name in self.soil_names]
        layers = tuple(map(Stratum, soils, thickness))
        rock = self.rock if self.base == "compliant" else None
        return Revetment(
            wall=wall,
            backfill=layers[: len(fills)],
            ground=layers[len(fills) :],
            sea=_sea(self.water, wall, sample),
            base_friction=base_friction,
            wall_friction_angle=float(self.backfill.wall_friction_angle[sample]),
            rock=Rock(**_numbers(rock, sample)) if rock else None,
            absorbing_sides=self.sides == "absorbing",
            damping=float(self.damping[sample]),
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


def _sea(water: Water | None, wall: Wall, sample: int) -> Sea:
    """Return the water, with its levels taken from the sea bed."""
    if water is None:
        return Sea(depth=0.0, action="none")
    given = _numbers(water, sample)
    behind = given.get("level_behind")
    return Sea(
        depth=given["level_in_front"] - wall.embedment,
        action=water.action,
        unit_weight=given["unit_weight"],
        sound_speed=given["sound_speed"],
        water_table=None if behind is None else behind - wall.embedment,
    )


def _wall(given: dict[str, Any]) -> Wall:
    lean = given["height"] * math.tan(math.radians(given["face_angle"]))
    if "crest_width" not in given and lean >= given["base_width"]:
        raise ValueError(
            "wall.face_angle must leave a crest in front of the vertical back; found "
            f"{given['face_angle']:g}°, which leans {lean:.3g} m"
        )
    return Wall(**{"crest_width": given["base_width"] - lean} | given)
