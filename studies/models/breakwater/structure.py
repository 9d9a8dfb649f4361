"""The tables that describe a breakwater, and the mistakes that span several of their keys."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from mechanics.breakwater import Breakwater, Caisson, Mound, Site
from reliability.arrays import Floats
from studies.schema.model import Model
from studies.schema.quantity import Coordinate, Distance, Factor, Length, Physical, UnitWeight
from studies.schema.soil import SoilTable, unknown_soils, unread_soils
from studies.schema.table import Table, default


class SeabedLayer(Table):
    """A level layer under the seabed."""

    soil: str
    """A name under `[model.soils]`."""
    thickness: Distance
    """Its thickness."""


class SiteTable(Table):
    """The seabed and the ground."""

    depth: Length
    """Of the seabed, below chart datum."""
    seabed_slope: Annotated[Floats, Physical(at_least=0, below=1)] = default(0.0)
    """Rise over run, such as 0.01. It bears on the waves alone."""
    water_unit_weight: UnitWeight = default(10.1)
    """Of the sea."""
    soil: str
    """The soil under the seabed, or under the last of `layers`."""
    layers: Annotated[list[SeabedLayer], Field(max_length=20)] = default([])
    """Layers from the seabed down, above `soil`."""


class CaissonTable(Table):
    """The caisson: a rectangle, with its unit weight or its weight."""

    width: Length
    """B."""
    base_depth: Length
    """Below chart datum; the mound fills the rest."""
    crest_height: Coordinate
    """Above chart datum."""
    unit_weight: UnitWeight | None = None
    """In air, over the whole section."""
    weight: Annotated[Floats, Physical("kN/m", above=0)] | None = None
    """In air, in place of `unit_weight`."""
    centroid: tuple[Length, Length] | None = None
    """From the seaward face, and above the base; the middle if absent."""
    friction: Factor
    """The coefficient of friction on the mound."""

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
    """A name under `[model.soils]`."""
    armour_depth: Length
    """Goda's d: of the armour on the sea side, below chart datum."""
    sea_berm: Distance
    """Width of the berm on the sea side."""
    harbour_berm: Distance
    """Width of the berm on the harbour side."""
    side_slope: Factor
    """Horizontal per vertical."""


class BreakwaterTables(Model):
    """A caisson breakwater on a rubble mound."""

    kind: Literal["breakwater"]
    method: Literal["slip-circle", "finite-element"] = "slip-circle"
    """How the mound's settlement is found."""
    target_factor: Factor = default(0.8)
    """F*: the mound yields while Bishop's factor is below it."""
    settlement_rule: Literal["new", "old"] = "new"
    """`new` follows the arc, to the heel; `old` follows the tangent at the arc's start."""
    site: SiteTable
    caisson: CaissonTable
    mound: MoundTable
    soils: dict[str, SoilTable]

    def breakwater(self) -> Breakwater:
        """Return the structure as `mechanics` takes it."""
        layers = tuple((self.soils[each.soil].soil(), each.thickness) for each in self.site.layers)
        ground = self.soils[self.site.soil].soil()
        return Breakwater(
            Site(**_without(self.site, "soil", "layers"), soil=ground, layers=layers),
            self.caisson.caisson(),
            Mound(**_without(self.mound, "soil"), soil=self.soils[self.mound.soil].soil()),
            self.target_factor,
            self.settlement_rule,
        )

    def soil_names(self) -> dict[str, str]:
        """Return the soils from the mound down, by the dotted keys that name them."""
        layers = {
            f"model.site.layers.{i}.soil": each.soil for i, each in enumerate(self.site.layers)
        }
        return {"model.mound.soil": self.mound.soil, **layers, "model.site.soil": self.site.soil}

    def structure_problems(self, tide: float) -> Iterator[str]:
        """Yield what is impossible about one sample of the structure."""
        yield from unknown_soils(self.soil_names(), self.soils)
        yield from self._soil_problems()
        yield from self._level_problems(tide)
        yield from self._caisson_problems(tide)

    def cautions(self) -> Iterator[str]:
        """Yield warnings on what may not have been meant in one sample of the structure."""
        yield from unread_soils(self.soils, self.soil_names().values(), unread=())
        armour, base = self.mound.armour_depth.item(), self.caisson.base_depth.item()
        if armour > base:
            yield (
                f"model.mound.armour_depth, {armour:g} m, is deeper than the berm, which is level "
                f"with the caisson's base at {base:g} m; that may understate the wave force"
            )

    def _soil_problems(self) -> Iterator[str]:
        water = self.site.water_unit_weight.item()
        for name, soil in self.soils.items():
            key = "unit_weight" if soil.saturated_unit_weight is None else "saturated_unit_weight"
            if (weight := getattr(soil, key).item()) <= water:
                yield (
                    f"model.soils.{name}.{key}: must be the saturated unit weight, above the "
                    f"water's {water:g} kN/m³; found {weight:g}"
                )
            if soil.pore_pressure_ratio.item() > 0:
                yield f"model.soils.{name}.pore_pressure_ratio: must be 0 under a breakwater"

    def _level_problems(self, tide: float) -> Iterator[str]:
        seabed = self.site.depth.item()
        depths = {"caisson.base_depth": self.caisson.base_depth.item()}
        depths["mound.armour_depth"] = self.mound.armour_depth.item()
        for key, depth in depths.items():
            if depth > seabed:
                yield (
                    f"model.{key}: is below the seabed; must be at most model.site.depth, "
                    f"{seabed:g} m; found {depth:g}"
                )
            if depth + tide <= 0:
                yield f"model.{key}: is out of the water at a tide of {tide:g} m; found {depth:g}"

    def _caisson_problems(self, tide: float) -> Iterator[str]:
        table = self.caisson
        width, base = table.width.item(), table.base_depth.item()
        height = base + table.crest_height.item()
        if height <= 0:
            yield f"model.caisson.crest_height: must be above the base, at {-base:g} m"
            return
        weight = np.asarray(table.caisson().weight).item()
        buoyancy = self.site.water_unit_weight.item() * width * min(base + tide, height)
        x, y = (each.item() for each in table.centroid) if table.centroid else (width / 2, 0.0)
        if weight <= buoyancy:
            yield (
                f"model.caisson.{'unit_weight' if table.weight is None else 'weight'}: the caisson "
                f"floats: it weighs {weight:.0f} kN/m and displaces {buoyancy:.0f} kN/m"
            )
        elif y >= height or abs(x - width / 2) * weight >= (weight - buoyancy) * width / 2:
            yield (
                f"model.caisson.centroid: must lie in the caisson, {width:g} m by {height:g} m, "
                f"and not tip it over in still water; found [{x:g}, {y:g}]"
            )


def _without(table: Table, *names: str) -> dict:
    return {name: value for name, value in table if name not in names}
