"""The keys and checks that are the same in both wall models."""

from collections.abc import Iterator, Mapping
from typing import Annotated

from mechanics.earth_pressure.fill_soil import UNTREATED
from mechanics.walls import Base, Foundation
from reliability.arrays import Floats
from studies.schema.quantity import Distance, Physical, UnitWeight
from studies.schema.soil import SoilTable, unknown_soils
from studies.schema.table import Switch, Table, default

Capacity = Annotated[Floats, Physical("kPa", above=0)]


class FoundationTable(Table):
    """The ground under the base, from which the bearing capacity is computed."""

    soil: str
    """A name in `[model.soils]`. Undrained if its friction angle is 0."""
    embedment: Distance = default(0.0)
    """Depth of that soil beside the base. It adds bearing capacity, but no passive thrust."""


class WaterTable(Table):
    """Still water."""

    unit_weight: UnitWeight = default(9.81)
    """Of the water on both sides; about 10.1 in the sea."""
    open_in_front: Switch = True
    """Whether the water in front is free, and so adds Westergaard's suction in an earthquake."""


def base_of(
    friction: Floats,
    capacity: Floats | None,
    foundation: FoundationTable | None,
    soils: Mapping[str, SoilTable],
) -> Base:
    """Return the base as `mechanics` takes it."""
    if foundation is not None:
        ground = Foundation(soil=soils[foundation.soil].soil(), embedment=foundation.embedment)
        return Base(friction=friction, bearing=ground)
    assert capacity is not None, "base_problems refuses a wall with neither"
    return Base(friction=friction, bearing=capacity)


def base_problems(
    capacity: Floats | None, foundation: FoundationTable | None, soils: Mapping[str, SoilTable]
) -> Iterator[str]:
    """Yield the mistakes in how the bearing capacity is given."""
    if (capacity is None) == (foundation is None):
        found = "neither" if capacity is None else "both"
        yield f"model.wall.bearing_capacity: give either this or [model.foundation]; found {found}"
    if foundation is not None:
        yield from unknown_soils({"model.foundation.soil": foundation.soil}, soils)
        yield from _untreated(foundation.soil, soils, UNTREATED[1:], "under a wall's base")


def fill_problems(named: Mapping[str, str], soils: Mapping[str, SoilTable]) -> Iterator[str]:
    """Yield the reasons why the soils named at some dotted keys cannot be a wall's fill."""
    yield from unknown_soils(named, soils)
    for name in dict.fromkeys(named.values()):
        why = "in a wall's fill, since the earth-pressure methods have no term for it"
        yield from _untreated(name, soils, UNTREATED, why)
        if name in soils and soils[name].friction_angle[0] == 0:
            yield f"model.soils.{name}.friction_angle: must be above 0 in a wall's fill; found 0"


def buoyancy_problems(name: str, soil: SoilTable, water: WaterTable) -> Iterator[str]:
    """Yield an error if a soil under water would float."""
    key = "unit_weight" if soil.saturated_unit_weight is None else "saturated_unit_weight"
    if (found := getattr(soil, key)[0]) <= water.unit_weight[0]:
        yield (
            f"model.soils.{name}.{key}: must be the total weight, above the water's "
            f"{water.unit_weight[0]:g} kN/m³; found {found:g}"
        )


def spare_soils(soils: Mapping[str, SoilTable], *used: str | None) -> list[str]:
    """Return a warning for each soil that plays no part."""
    return [f"model.soils.{name} is not used" for name in soils if name not in used]


def _untreated(
    name: str, soils: Mapping[str, SoilTable], keys: tuple[str, ...], why: str
) -> Iterator[str]:
    for key in keys if name in soils else ():
        if (found := getattr(soils[name], key)[0]) > 0:
            yield f"model.soils.{name}.{key}: must be 0 {why}; found {found:g}"
