"""The tables that describe a breakwater."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from mechanics.breakwater import Breakwater, Caisson, Mound, Site
from mechanics.breakwater.duties import DutyFactors
from reliability.arrays import Floats
from studies.schema.model import Model
from studies.schema.quantity import Coordinate, Distance, Factor, Length, Physical, UnitWeight
from studies.schema.soil import SoilTable
from studies.schema.table import Switch, Table, default

ARMOUR = ("armour_size", "armour_unit_weight", "armour_bias")
"""The keys of the mound that bear on its armour alone."""


class SeabedLayer(Table):
    """A level layer under the seabed."""

    soil: str
    """The layer's soil: a name under `[model.soils]`."""
    thickness: Distance
    """Thickness of the layer."""


class SiteTable(Table):
    """The seabed and the ground."""

    depth: Length
    """Depth of the seabed below chart datum."""
    seabed_slope: Annotated[Floats, Physical(at_least=0, below=1)] = default(0.0)
    """Slope of the seabed as rise over run, such as 0.01. It bears on the waves alone."""
    water_unit_weight: UnitWeight = default(10.1)
    """Unit weight of the sea water."""
    soil: str
    """The soil under the seabed, or under the last of `layers`: a name under `[model.soils]`."""
    layers: Annotated[list[SeabedLayer], Field(max_length=20)] = default([])
    """Layers from the seabed down, above `soil`."""


class CaissonTable(Table):
    """The caisson: a rectangle, with its unit weight or its weight."""

    width: Length
    """Width B of the caisson, from its seaward face to its heel."""
    base_depth: Length
    """Depth of the caisson's base below chart datum. The mound fills the rest, down to the
    seabed."""
    crest_height: Coordinate
    """Height of the caisson's top above chart datum."""
    unit_weight: UnitWeight | None = None
    """The caisson's unit weight in air, as a mean over its whole section. Give it or `weight`."""
    weight: Annotated[Floats, Physical("kN/m", above=0)] | None = None
    """The caisson's weight in air, in place of `unit_weight`."""
    centroid: tuple[Length, Length] | None = None
    """The centre of gravity, as [distance from the seaward face, height above the base]. If absent,
    the middle of the section."""
    friction: Factor
    """The coefficient of friction μ between the caisson's base and the mound."""
    blocks: Switch = False
    """Whether wave-dissipating blocks cover its seaward face up to the crest: λ2 is then 0, and λ1
    and λ3 fall from 1 to 0.8 as a wave grows from 0.3 to 0.6 of the depth. Unconfirmed."""

    @model_validator(mode="after")
    def _one_weight(self) -> Self:
        if (self.unit_weight is None) == (self.weight is None):
            raise ValueError("give either unit_weight or weight")
        return self

    def caisson(self) -> Caisson:
        """Return the caisson as `mechanics` takes it."""
        area = self.width * (self.base_depth + self.crest_height)
        weight = self.weight if self.unit_weight is None else self.unit_weight * area
        assert weight is not None
        return Caisson(**{**_without(self, "unit_weight"), "weight": weight})


class MoundTable(Table):
    """The mound."""

    soil: str
    """The mound's soil: a name under `[model.soils]`."""
    armour_depth: Length
    """Depth of the top of the armour on the sea side, below chart datum. With the tide it is Goda's
    d."""
    sea_berm: Distance
    """Width of the berm on the sea side."""
    harbour_berm: Distance
    """Width of the berm on the harbour side."""
    side_slope: Factor
    """The mound's side slope, horizontal per vertical: 2 is 1 in 2."""
    armour_size: Length | None = None
    """Nominal diameter Dn50 of the armour on the sea berm. With it, there is an output
    `armour_factor`."""
    armour_unit_weight: UnitWeight = default(26.0)
    """Unit weight of the armour's stone itself, in air and without voids."""
    armour_bias: Factor = default(1.0)
    """A factor on the armour's stability number Ns, for the formula's scatter."""


class OvertoppingTable(Table):
    """The formulas for what passes over the crest."""

    foreshore: Literal["by-depth", "always", "never"] = "by-depth"
    """When EurOtop's formulas with a foreshore are used. `by-depth` uses them for a storm in which
    the depth is at most four times the significant height."""
    scatter: Annotated[Floats, Physical(at_least=-10, at_most=10)] = default(0.0)
    """Moves EurOtop's constants by so many of their standard deviations, towards more water: 0 for
    the mean, 1 for its design values, or a normal with mean 0 and sd 1."""
    bias: Factor = default(1.0)
    """A factor on the overtopping discharge, as for a parapet, blocks or model tests."""
    transmission_bias: Factor = default(1.0)
    """A factor on the height of the transmitted waves."""


class BreakwaterTables(Model):
    """A caisson breakwater on a rubble mound."""

    kind: Literal["breakwater"]
    method: Literal["slip-circle", "finite-element"] = "slip-circle"
    """How the mound's settlement is found."""
    target_factor: Factor = default(0.8)
    """The target factor F*: the mound yields while Bishop's factor is below it."""
    settlement_rule: Literal["new", "old"] = "new"
    """How a rotation becomes a settlement. `new` follows the arc, to the heel; `old` follows the
    tangent at the arc's start."""
    site: SiteTable
    caisson: CaissonTable
    mound: MoundTable
    soils: dict[str, SoilTable]
    overtopping: OvertoppingTable = default({})

    def breakwater(self) -> Breakwater:
        """Return the structure as `mechanics` takes it."""
        layers = tuple((self.soils[each.soil].soil(), each.thickness) for each in self.site.layers)
        ground = self.soils[self.site.soil].soil()
        return Breakwater(
            Site(**_without(self.site, "soil", "layers"), soil=ground, layers=layers),
            self.caisson.caisson(),
            Mound(**_without(self.mound, "soil", *ARMOUR), soil=self.soils[self.mound.soil].soil()),
            self.target_factor,
            self.settlement_rule,
        )

    def duty_factors(self) -> DutyFactors:
        """Return the keys of overtopping and armour as `mechanics` takes them."""
        return DutyFactors(
            foreshore=self.overtopping.foreshore,
            overtopping_scatter=self.overtopping.scatter,
            overtopping=self.overtopping.bias,
            transmission=self.overtopping.transmission_bias,
            stability=self.mound.armour_bias,
            armour_unit_weight=self.mound.armour_unit_weight,
        )

    def soil_names(self) -> dict[str, str]:
        """Return the soils from the mound down, by the dotted keys that name them."""
        layers = {
            f"model.site.layers.{i}.soil": each.soil for i, each in enumerate(self.site.layers)
        }
        return {"model.mound.soil": self.mound.soil, **layers, "model.site.soil": self.site.soil}


def _without(table: Table, *names: str) -> dict:
    return {name: value for name, value in table if name not in names}
