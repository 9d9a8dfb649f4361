"""`[model.soils.NAME]`, the same in every model."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated

import numpy as np

from mechanics.ground import Soil
from mechanics.ground.soil import Law
from reliability.arrays import Floats
from studies.errors import suggestion
from studies.schema.quantity import Factor, FrictionAngle, Physical, Pressure, UnitWeight
from studies.schema.table import Table, default

ELEMENT_KEYS = (
    "youngs_modulus",
    "poisson_ratio",
    "n_value",
    "shear_wave_speed",
    "stiffness_exponent",
    "reference_pressure",
    "law",
    "dilation_angle",
    "tensile_strength",
    "hardening_ratio",
    "k0",
)
"""What limit equilibrium has no use for."""


class SoilTable(Table):
    """A soil."""

    unit_weight: UnitWeight
    """Total unit weight."""
    saturated_unit_weight: UnitWeight | None = None
    """Under water; `unit_weight` if absent."""
    cohesion: Pressure
    """At the top of the layer. The undrained strength when the friction angle is 0."""
    cohesion_gradient: Annotated[Floats, Physical("kPa/m", at_least=0)] = default(0.0)
    """Gain in cohesion with depth below the top of the layer."""
    friction_angle: FrictionAngle
    """Effective friction angle; 0 for undrained clay."""
    pore_pressure_ratio: Annotated[Floats, Physical(at_least=0, at_most=1)] = default(0.0)
    """r_u. Above zero, it replaces the water table's pore pressure in this soil."""
    youngs_modulus: Annotated[Floats, Physical("kPa", above=0)] | None = None
    """Read by finite elements only, as are the keys below but `k0`."""
    poisson_ratio: Annotated[Floats, Physical(at_least=0, below=0.5)] | None = None
    """Of the soil's skeleton."""
    n_value: Factor | None = None
    """Blow count, in place of `youngs_modulus`: E = 700 N kPa."""
    shear_wave_speed: Annotated[Floats, Physical("m/s", above=0)] | None = None
    """In place of `youngs_modulus`: G = ρ Vs², with ρ from `unit_weight`."""
    stiffness_exponent: Annotated[Floats, Physical(at_least=0, at_most=1)] = default(0.0)
    """n: the modulus is multiplied by (mean effective stress / `reference_pressure`)ⁿ."""
    reference_pressure: Annotated[Floats, Physical("kPa", above=0)] = default(100.0)
    """The mean effective stress at which the modulus is as given."""
    law: Law = "mohr-coulomb"
    """The relation of stress to strain."""
    dilation_angle: FrictionAngle | None = None
    """Used up to the friction angle. If absent: 0, but the friction angle for Drucker-Prager."""
    tensile_strength: Pressure | None = None
    """The tension cut-off. If absent: c / tan φ for Mohr-Coulomb, 0 for no-tension."""
    hardening_ratio: Annotated[Floats, Physical(at_least=0, below=1)] = default(0.0)
    """Drucker-Prager: the slope of the uniaxial curve after yield, over Young's modulus."""
    k0: Factor | None = None
    """Horizontal over vertical effective stress at rest; 1 - sin φ if absent. Read by finite
    elements that start at rest, and by the curved wall's method `at-rest`."""

    def soil(self) -> Soil:
        """Return the soil as `mechanics` takes it."""
        return Soil(**dict(self))

    def given(self, *keys: str) -> list[str]:
        """Return which of some optional keys differ from their defaults, once they are arrays."""
        usual = {key: SoilTable.model_fields[key].default for key in keys}
        return [key for key in keys if np.any(getattr(self, key) != usual[key])]


def unknown_soils(named: Mapping[str, str], soils: Mapping[str, SoilTable]) -> Iterator[str]:
    """Yield an error for each dotted key that names a soil which is not defined."""
    for key, name in named.items():
        if name not in soils:
            yield f"{key}: unknown soil '{name}', not in [model.soils]; {suggestion(name, soils)}"


def unread_soils(
    soils: Mapping[str, SoilTable], used: Iterable[str], unread: Iterable[str] = ELEMENT_KEYS
) -> Iterator[str]:
    """Yield a warning for each soil that is not `used`, and each that gives an `unread` key."""
    used, unread = set(used), tuple(unread)
    for name, soil in soils.items():
        if name not in used:
            yield f"model.soils.{name} is not used"
        elif keys := soil.given(*unread):
            yield f"model.soils.{name} has keys that this method does not use: {', '.join(keys)}"
