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
    """Total unit weight under the water table. If absent, `unit_weight` is used."""
    cohesion: Pressure
    """Cohesion at the top of the layer. It is the undrained strength if the friction angle is 0."""
    cohesion_gradient: Annotated[Floats, Physical("kPa/m", at_least=0)] = default(0.0)
    """Gain in cohesion with depth below the top of the layer."""
    friction_angle: FrictionAngle
    """Effective friction angle; 0 for undrained clay."""
    pore_pressure_ratio: Annotated[Floats, Physical(at_least=0, at_most=1)] = default(0.0)
    """r_u, the pore pressure over the total vertical stress. Above zero, it replaces the water
    table's pore pressure in this soil."""
    youngs_modulus: Annotated[Floats, Physical("kPa", above=0)] | None = None
    """Young's modulus E. Only finite elements use it."""
    poisson_ratio: Annotated[Floats, Physical(at_least=0, below=0.5)] | None = None
    """Poisson's ratio of the soil's skeleton. Only finite elements use it."""
    n_value: Factor | None = None
    """The SPT blow count N, in place of `youngs_modulus`: E = 700 N kPa. For finite elements."""
    shear_wave_speed: Annotated[Floats, Physical("m/s", above=0)] | None = None
    """The speed Vs of shear waves, in place of `youngs_modulus`: G = ρ Vs², with ρ from
    `unit_weight`. For finite elements."""
    stiffness_exponent: Annotated[Floats, Physical(at_least=0, at_most=1)] = default(0.0)
    """In finite elements, the modulus is multiplied by (mean effective stress /
    `reference_pressure`) to this power."""
    reference_pressure: Annotated[Floats, Physical("kPa", above=0)] = default(100.0)
    """The mean effective stress at which the modulus is as given, with a `stiffness_exponent`."""
    law: Law = "mohr-coulomb"
    """The relation of stress to strain in finite elements."""
    dilation_angle: FrictionAngle | None = None
    """The angle of dilation in finite elements, used up to the friction angle. If absent it is 0,
    but for Drucker-Prager it is the friction angle."""
    tensile_strength: Pressure | None = None
    """The greatest tension that the soil takes in finite elements. If absent, it is c / tan φ for
    Mohr-Coulomb and 0 for no-tension."""
    hardening_ratio: Annotated[Floats, Physical(at_least=0, below=1)] = default(0.0)
    """For Drucker-Prager's law: the slope of the uniaxial curve after yield, over Young's
    modulus."""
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
