"""The tables of an `embedded-caisson` study. Their methods are for one sample's numbers."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from mechanics.embedded_caisson import CaissonLoads, CaissonSection
from mechanics.ground.soil import Law
from reliability.arrays import Floats
from studies.fem.bodies import BodyModel
from studies.fem.settings import MaterialTable, Unbalance
from studies.schema.quantity import Coordinate, Distance, Length, Physical, Ratio, UnitWeight
from studies.schema.table import Table, default

Force = Annotated[Floats, Physical("kN/m")]
_DEPTH_IN_WIDTHS, _REACH_IN_WIDTHS = 2, 3


class CaissonTable(Table):
    """A rectangular, elastic caisson."""

    width: Length
    """The caisson's width in the direction of the load."""
    height: Length
    """The caisson's height, from its base to its top."""
    embedment: Length
    """The depth of the caisson's base below the ground."""
    unit_weight: UnitWeight
    """The caisson's unit weight in air, as a mean over its whole section."""
    youngs_modulus: Annotated[Floats, Physical("kPa", above=0)] = default(2.06e7)
    """Young's modulus of the caisson's whole section, taken as solid."""
    poisson_ratio: Annotated[Floats, Physical(at_least=0, below=0.5)] = default(0.15)
    """Poisson's ratio of the caisson's whole section."""
    friction: Ratio | None = None
    """The coefficient of friction μ between caisson and ground, whose contact then slides and
    opens. If absent, the two are bonded."""


class LayerTable(Table):
    """A level layer."""

    soil: str
    """The layer's soil: a name under `[model.soils]`."""
    top: Distance = default(0.0)
    """The depth of the layer's top below the ground; 0 for the first layer."""


class GroundTable(Table):
    """Level ground."""

    layers: Annotated[list[LayerTable], Field(min_length=1, max_length=50)]
    """The level layers of soil, from the top down."""
    depth: Length | None = None
    """The depth of the model's fixed base below the ground. If absent, that base is two widths
    under the caisson."""
    reach: Length | None = None
    """The distance from each side of the caisson to the end of the model. If absent, it is three
    times the larger of the caisson's width and embedment."""
    initial_stress: Literal["k0", "weightless"] = "k0"
    """With `k0` the ground starts at rest under its own weight. With `weightless` it has no stress,
    so that every pull cracks it."""


class LoadsTable(Table):
    """What the structure above puts on the middle of the top."""

    vertical: Force = default(0.0)
    """The vertical load on the caisson's top, positive downwards."""
    horizontal: Force = default(0.0)
    """The horizontal load on the caisson's top, positive towards the front, which is at larger
    x."""
    moment: Annotated[Floats, Physical("kN·m/m")] = default(0.0)
    """The moment on the caisson's top, positive when it tilts the top towards the front."""


class WaterTable(Table):
    """Still water."""

    level: Coordinate
    """The water's height above the ground; negative for a water table in the ground."""
    unit_weight: UnitWeight = default(9.81)
    """The water's unit weight; about 10.1 in the sea."""
    buoyancy: Annotated[Floats, Physical(at_least=0, at_most=1)] = default(1.0)
    """The share of the full buoyancy that acts, on the caisson and the ground alike."""
    action: Literal["hydrodynamic", "hydrostatic"] = "hydrodynamic"
    """In an earthquake, open water adds Westergaard's pressure on both faces, or only presses."""


class CrackingSoil(MaterialTable):
    """A soil that takes no tension, and so needs no strength, unless it is given another law."""

    law: Law = "no-tension"
    """The relation of stress to strain in the answer that is set beside the linear one."""

    @model_validator(mode="before")
    @classmethod
    def _cracks(cls, data: Any) -> Any:
        return {"law": "no-tension", **data} if isinstance(data, dict) else data


class CaissonTables(BodyModel):
    """A caisson foundation embedded in level ground."""

    kind: Literal["embedded-caisson"]
    caisson: CaissonTable
    ground: GroundTable
    soils: dict[str, CrackingSoil]
    loads: LoadsTable = default({})
    seismic_coefficient: Ratio = default(0.0)
    """Horizontal force over weight, towards the front. It acts on the caisson's whole weight, but
    not on the ground."""
    water: WaterTable | None = None
    """Still water, above the ground or in it. If absent, everything is dry."""
    unbalance: Unbalance = 1e-4
    """The unbalanced force that counts as equilibrium, as a share of a step's load."""

    def layer_names(self) -> list[str]:
        """Return the name of each layer's soil."""
        return [layer.soil for layer in self.ground.layers]

    def section(self) -> CaissonSection:
        """Return the dimensions."""
        width, embedment = float(self.caisson.width), float(self.caisson.embedment)
        return CaissonSection(
            width=width,
            height=float(self.caisson.height),
            embedment=embedment,
            layer_tops=tuple(float(layer.top) for layer in self.ground.layers),
            depth=float(self.ground.depth or embedment + _DEPTH_IN_WIDTHS * width),
            reach=float(self.ground.reach or _REACH_IN_WIDTHS * max(width, embedment)),
        )

    def caisson_loads(self) -> CaissonLoads:
        """Return the caisson's material and loads."""
        own = ("unit_weight", "youngs_modulus", "poisson_ratio", "friction")
        values: dict[str, Any] = {key: getattr(self.caisson, key) for key in own} | dict(self.loads)
        values["seismic_coefficient"] = self.seismic_coefficient
        if (water := self.water) is not None:
            values |= {"water_level": water.level, "water_unit_weight": water.unit_weight}
            values |= {"buoyancy": water.buoyancy, "hydrodynamic": water.action == "hydrodynamic"}
        return CaissonLoads(**values, initial_stress=self.ground.initial_stress)
