"""The keys that are the same in the wall models, and the checks of water and layers."""

from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal

from pydantic import Field

from mechanics.bearing.formula import BearingMethod
from mechanics.walls import Foundation, LoadFactors, Mound, Passive, ShearKey, WallLoad
from reliability.arrays import Floats
from studies.records.table import Record
from studies.schema.model import Model
from studies.schema.quantity import (
    Coordinate,
    Distance,
    Factor,
    Length,
    Physical,
    Ratio,
    UnitWeight,
)
from studies.schema.soil import SoilTable
from studies.schema.table import Switch, Table, default

OF_A_BODY = ("foundation", "record", "mound", "passive", "key", "loads", "overall", "load_factors")
"""The tables that only a wall with a base can use."""
Capacity = Annotated[Floats, Physical("kPa", above=0)]
Share = Annotated[Floats, Physical(at_least=0, at_most=1)]
Force = Annotated[Floats, Physical("kN/m")]


class FoundationTable(Table):
    """The ground under the base, from which the bearing capacity is computed."""

    soil: str
    """The soil under the base, or under the last layer: a name in `[model.soils]`. It is undrained
    if its friction angle is 0."""
    embedment: Distance = default(0.0)
    """Depth of the base below the ground in front. It adds bearing capacity, but no passive thrust
    without `[model.passive]`."""


class StratumTable(Table):
    """A level layer of the foundation."""

    soil: str
    """The layer's soil: a name in `[model.soils]`."""
    thickness: Distance
    """Thickness of the layer."""


class BearingTable(FoundationTable):
    """The ground under the base, and how its bearing is found."""

    layers: Annotated[list[StratumTable], Field(max_length=20)] = default([])
    """Level layers above `soil`, from the base or from the mound's underside down."""
    method: BearingMethod | None = None
    """How bearing is found: by a formula for uniform, level ground, or by Bishop's circles. If
    absent: `bishop` with a mound or layers, and otherwise `en-1997`."""
    depth_factors: Switch = False
    """Whether a formula counts the strength of the soil beside the base, as well as its weight."""
    pressure: Literal["mean", "peak"] = "mean"
    """The pressure that a formula's capacity is set against: the `mean` on the effective width,
    V/(B − 2|e|), or the `peak` under the toe or the heel."""
    target_factor: Factor | None = None
    """F*, for `bishop`: the ground yields to an earthquake below this factor; 1 if absent."""


class MoundTable(Table):
    """A rubble mound between the base and the foundation. It goes on under the fill."""

    soil: str
    """The mound's soil: a name in `[model.soils]`."""
    thickness: Distance
    """Thickness of the mound, from the wall's base down to the seabed."""
    berm: Distance
    """Width of the mound's top in front of the toe."""
    side_slope: Factor
    """The mound's side slope, horizontal per vertical: 2 is 1 in 2."""


class PassiveTable(Table):
    """The passive thrust of level ground in front, which resists sliding."""

    share: Share
    """The share of the full passive thrust that is counted: 0.5 halves it."""
    depth: Distance | None = None
    """Depth from the ground in front to the underside of the base; `foundation.embedment` if
    absent. Leave out what may be dug or washed away."""
    soil: str | None = None
    """The soil in front: a name in `[model.soils]`. If absent, the foundation's uppermost soil."""


class KeyTable(Table):
    """A shear key under the base. The passive thrust reaches down to its bottom."""

    depth: Distance
    """Depth of the key below the underside of the base."""
    width: Length
    """Width of the key, along the base."""
    from_toe: Distance
    """Distance from the toe to the key's front face."""


class LoadTable(Table):
    """A load along the wall, as from a bollard or a crane's rail, on the wall or on its fill."""

    name: str = "line load"
    """What the report calls this load."""
    x: Coordinate
    """Position of the load's middle, positive towards the fill. It is measured from the top of a
    stem's back face, or in the coordinates of `wall.face`."""
    vertical: Force = default(0.0)
    """The vertical force, positive downwards. It is a weight, and has inertia in an earthquake."""
    horizontal: Force = default(0.0)
    """The horizontal force, positive away from the fill. It must act on the wall."""
    height: Coordinate = default(0.0)
    """Height at which the load acts, above the wall's top."""
    width: Distance = default(0.0)
    """Width over which the vertical force is spread."""
    action: Literal["variable", "permanent"] = "variable"
    """The kind of action, which decides its factor in `[model.load_factors]`."""


class OverallTable(Table):
    """A search for slip circles under the wall and through the fill. It may be empty."""

    method: Literal["bishop", "spencer", "morgenstern-price", "ordinary"] = "bishop"
    """The method of slices."""
    depth: Length | None = None
    """Depth of a firm stratum below the base. If absent, the section goes on below the last layer's
    top by twice the height of the wall and its mound."""
    reach: Length | None = None
    """How far the section reaches beyond the toe or the mound, and beyond the heel. If absent, its
    depth plus twice the height of the wall and its mound."""


class LoadFactorsTable(Table):
    """Partial factors on the actions. Each factor of safety takes its worst combination of them."""

    permanent_unfavourable: Factor = default(1.0)
    """The factor on the weight, the soil's thrust, the water and each permanent load, where it does
    harm."""
    permanent_favourable: Factor = default(1.0)
    """The factor on the weight, the soil's thrust, the water and each permanent load, where it
    helps."""
    variable: Ratio = default(1.0)
    """The factor on surcharges, a wave and each variable load. Where one helps, it is left out."""
    water: Factor | None = None
    """One factor on every water pressure, in the place of the two permanent factors."""
    apply_to: Literal["actions", "effects"] = "actions"
    """With `effects`, the bearing capacity follows from the eccentricity and the inclination of
    the loads without their factors, as in design approach 2*."""


class LayerTable(Table):
    """A level layer of fill."""

    soil: str
    """The layer's soil: a name in `[model.soils]`."""
    top: Distance = default(0.0)
    """Depth of the layer's top below the fill's surface, or below the top of a cantilever wall's
    stem. It is 0 for the first layer."""


class WaterTable(Table):
    """Still water."""

    unit_weight: UnitWeight = default(9.81)
    """Unit weight of the water on both sides; about 10.1 in the sea."""
    action: Literal["hydrodynamic", "hydrostatic"] = "hydrodynamic"
    """How the water in front acts in an earthquake. Open water is `hydrodynamic`, and adds
    Westergaard's suction. Ground water is `hydrostatic`."""


def buoyancy_problems(name: str, soil: SoilTable, water: WaterTable) -> Iterator[str]:
    """Yield an error if a soil under water would float."""
    key = "unit_weight" if soil.saturated_unit_weight is None else "saturated_unit_weight"
    if (found := getattr(soil, key)[0]) <= water.unit_weight[0]:
        yield (
            f"model.soils.{name}.{key}: must be the total weight, above the water's "
            f"{water.unit_weight[0]:g} kN/m³; found {found:g}"
        )


def layer_problems(layers: Sequence[LayerTable], *, raised: bool = False) -> Iterator[str]:
    """Yield the mistakes in the depths of `model.backfill.layers`.

    Under ground that is `raised` above depth 0, the first layer may end there.
    """
    tops = [float(layer.top[0]) for layer in layers]
    if tops and tops[0] != 0:
        yield f"model.backfill.layers.0.top: must be 0, the fill's surface; found {tops[0]:g}"
    for index in range(1 + raised, len(tops)):
        if tops[index] <= tops[index - 1]:
            yield (
                f"model.backfill.layers.{index}.top: must be deeper than the layer before, at "
                f"{tops[index - 1]:g}; found {tops[index]:g}"
            )


class WallBase(Model):
    """A wall on its base, which an earthquake may shake."""

    seismic_coefficient: Annotated[Floats, Physical(at_least=0)] = default(0.0)
    """The horizontal seismic coefficient k, with the inertia acting away from the fill. Under water
    the apparent coefficient follows from it."""
    vertical_coefficient: Annotated[Floats, Physical(above=-1, below=1)] = default(0.0)
    """The vertical seismic coefficient, positive downwards. Either sign may govern."""
    foundation: BearingTable | None = None
    """The ground under the base, from which bearing is computed. Give it or
    `wall.bearing_capacity`."""
    mound: MoundTable | None = None
    """A rubble mound under the base. With it, bearing is found by Bishop's circles."""
    passive: PassiveTable | None = None
    """The passive thrust of the soil in front. If absent, that soil gives no resistance."""
    key: KeyTable | None = None
    """A shear key under the base. It needs `[model.passive]`."""
    loads: Annotated[list[LoadTable], Field(max_length=6)] = default([])
    """Line loads, and loads on the wall's top."""
    overall: OverallTable | None = None
    """Adds a search for slip circles under the whole wall, and their yield coefficient."""
    record: Record | None = None
    """A ground motion, for the wall's permanent displacement."""
    load_factors: LoadFactorsTable | None = None
    """Partial factors for a code check. If absent, every load acts as it is given."""

    @property
    def named_soils(self) -> dict[str, SoilTable]:
        """`[model.soils]`, which each kind of wall declares."""
        return self.__dict__["soils"]

    @property
    def wall_table(self) -> Any:
        """`[model.wall]`, likewise."""
        return self.__dict__["wall"]

    @property
    def bearing_method(self) -> BearingMethod | None:
        """How the bearing is computed, if it is."""
        if (ground := self.foundation) is None:
            return None
        return ground.method or ("bishop" if self.mound or ground.layers else "en-1997")

    def under_base(self) -> dict[str, str]:
        """Return the soils from the base down, by the dotted keys that name them."""
        named = {"model.mound.soil": self.mound.soil} if self.mound else {}
        if (ground := self.foundation) is not None:
            layers = enumerate(ground.layers)
            named |= {f"model.foundation.layers.{i}.soil": layer.soil for i, layer in layers}
            named["model.foundation.soil"] = ground.soil
        return named

    def soil_in_front(self) -> str | None:
        """Return the name of the soil in front of the toe."""
        return (self.passive and self.passive.soil) or next(iter(self.under_base().values()), None)

    def passive_depth(self) -> Floats | None:
        """Return the depth of the soil whose passive thrust counts."""
        if self.passive and self.passive.depth is not None:
            return self.passive.depth
        return self.foundation.embedment if self.foundation else None

    def fittings(self) -> dict[str, Any]:
        """Return what either wall takes from these tables, as `mechanics` names it."""
        wall, passive = self.wall_table, None
        if self.passive:
            soil, depth = self.named_soils[str(self.soil_in_front())].soil(), self.passive_depth()
            assert depth is not None, "base_problems refuses a passive thrust without it"
            passive = Passive(soil=soil, depth=depth, share=self.passive.share)
        loads = [dict(each) for each in self.loads]
        return {
            "unit_weight": wall.unit_weight,
            "base_friction": wall.base_friction,
            "base_adhesion": 0.0 if wall.base_adhesion is None else wall.base_adhesion,
            "bearing": self._foundation() or wall.bearing_capacity,
            "passive": passive,
            "key": self.key and ShearKey(**dict(self.key)),
            "loads": [
                WallLoad(variable=each.pop("action") == "variable", **each) for each in loads
            ],
            "load_factors": self.load_factors and LoadFactors(**dict(self.load_factors)),
            "vertical_coefficient": self.vertical_coefficient,
        }

    def _foundation(self) -> Foundation | None:
        ground, soils, mound = self.foundation, self.named_soils, self.mound
        if ground is None:
            return None
        sizes = dict(mound or {})
        return Foundation(
            soil=soils[ground.soil].soil(),
            embedment=ground.embedment,
            method=self.bearing_method or "en-1997",
            depth_factors=ground.depth_factors,
            peak_pressure=ground.pressure == "peak",
            layers=[(soils[layer.soil].soil(), layer.thickness) for layer in ground.layers],
            mound=Mound(soil=soils[sizes.pop("soil")].soil(), **sizes) if mound else None,
            target_factor=1.0 if ground.target_factor is None else ground.target_factor,
        )
