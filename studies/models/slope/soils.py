"""A slope's soil: the common keys, with other laws of strength and with its own water."""

from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import ConfigDict, Discriminator, Tag, model_validator

from mechanics.ground import Soil
from mechanics.slip.soils import Bedding, DrawdownStrength, HoekBrown, PowerCurve, SlopeSoil
from reliability.arrays import Floats
from studies.models.slope.lines import LineFile, Points, Samples
from studies.schema.quantity import Coordinate, Factor, FrictionAngle, Physical, Pressure, Ratio
from studies.schema.soil import SoilTable
from studies.schema.table import Table, default

STRENGTH_KEYS = (
    "gradient_datum",
    "power_curve",
    "hoek_brown",
    "undrained_ratio",
    "minimum_strength",
    "bedding",
    "drawdown_strength",
)
"""What a plain Mohr-Coulomb soil lacks."""
_LAWS = ("power_curve", "hoek_brown", "undrained_ratio")
_LINEAR = ("cohesion", "friction_angle", "cohesion_gradient", "gradient_datum", "bedding")
_RISING = Physical("kPa/m", at_least=0)
_OffAngle = Annotated[Floats, Physical("°", at_least=0, at_most=90)]


def _form_of_line(line: Any) -> str:
    return "(none)" if line == "none" else "(file)" if isinstance(line, str | dict) else "(points)"


OwnLine = Annotated[
    Annotated[Literal["none"], Tag("(none)")]
    | Annotated[Points, Tag("(points)")]
    | Annotated[LineFile, Tag("(file)")],
    Discriminator(_form_of_line),
]


class PowerCurveTable(Table):
    """The shear strength a (σ′ + offset)^b, with stresses in kPa."""

    a: Ratio
    """The strength where σ′ + offset is 1 kPa. One fitted in other units must be converted."""
    b: Annotated[Floats, Physical(above=0, at_most=1)]
    """The exponent of the curve; 1 gives a straight line."""
    offset: Pressure = default(0.0)
    """The tension at which the strength is gone."""


class HoekBrownTable(Table):
    """The generalised Hoek-Brown criterion of 2002."""

    intact_strength: Annotated[Floats, Physical("kPa", above=0)]
    """The uniaxial compressive strength of the intact rock, in kPa and not MPa."""
    gsi: Annotated[Floats, Physical(at_least=0, at_most=100)]
    """The geological strength index."""
    mi: Factor
    """The Hoek-Brown constant mi of the intact rock."""
    disturbance: Annotated[Floats, Physical(at_least=0, at_most=1)] = default(0.0)
    """The disturbance factor D: 0 for undisturbed rock, and 1 after heavy blasting."""


class BeddingTable(Table):
    """The strength along one direction. The soil's own is that square to it."""

    cohesion: Pressure
    """The cohesion for slip along the bedding."""
    friction_angle: FrictionAngle
    """The friction angle for slip along the bedding."""
    angle: Annotated[Floats, Physical("°", at_least=-90, at_most=90)] = default(0.0)
    """The bedding's inclination from the horizontal: positive where it rises towards +x."""
    within: tuple[_OffAngle, _OffAngle] | None = None
    """Two angles between the slip and the bedding. The bedding's strength holds up to the first,
    and the soil's from the second, with c and tan φ linear between. If absent, they vary with the
    squared sine of the angle."""


class DrawdownStrengthTable(Table):
    """Undrained shear on the failure plane after isotropic consolidation: the line for Kc = 1."""

    intercept: Pressure
    """The intercept d of undrained shear strength against consolidation stress. It is not the
    cohesion of the total-stress envelope."""
    angle: FrictionAngle
    """The slope ψ of undrained shear strength against consolidation stress. It is not the friction
    angle of the total-stress envelope."""


class SlopeSoilTable(SoilTable):
    """A soil of a slope. It needs `cohesion` and `friction_angle`, or else another strength law."""

    model_config = ConfigDict(json_schema_extra={"required": ["unit_weight"]})

    cohesion: Pressure
    """Cohesion at the top of the layer, or at `gradient_datum`. It is the undrained strength if the
    friction angle is 0. Leave it out with `power_curve`, `hoek_brown` or `undrained_ratio`."""
    cohesion_gradient: Annotated[Floats, Physical("kPa/m")] = default(0.0)
    """Gain in cohesion with depth below the top of the layer, or below `gradient_datum`. Only with
    a datum may it be negative."""
    friction_angle: FrictionAngle
    """Effective friction angle; 0 for undrained clay. Leave it out with `power_curve`, `hoek_brown`
    or `undrained_ratio`."""
    gradient_datum: Coordinate | None = None
    """The elevation below which `cohesion_gradient` counts."""
    power_curve: PowerCurveTable | None = None
    """A curved envelope, in place of `cohesion` and `friction_angle`."""
    hoek_brown: HoekBrownTable | None = None
    """The envelope of a rock mass, in place of `cohesion` and `friction_angle`."""
    undrained_ratio: Ratio | None = None
    """Undrained strength over the effective overburden, in place of `cohesion` and
    `friction_angle`. All soil above counts as consolidated; loads on the ground do not count."""
    minimum_strength: Pressure | None = None
    """The least strength that `undrained_ratio` gives."""
    bedding: BeddingTable | None = None
    """Makes the strength depend on the direction of slip."""
    drawdown_strength: DrawdownStrengthTable | None = None
    """The undrained strength of a soil that does not drain during `[model.drawdown]`."""
    water_table: OwnLine | None = None
    """A water table for this soil alone, which sets its pore pressure and where it is saturated.
    `"none"` keeps it dry."""
    permeability: Annotated[Floats, Physical("m/s", above=0)] | None = None
    """The horizontal permeability, which `[model.seepage]` needs."""
    permeability_ratio: Factor = default(1.0)
    """Vertical over horizontal permeability."""

    @model_validator(mode="before")
    @classmethod
    def _one_law(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        if "minimum_strength" in data and "undrained_ratio" not in data:
            raise ValueError("minimum_strength needs undrained_ratio")
        if "water_table" in data and data.get("pore_pressure_ratio"):
            raise ValueError("give water_table or pore_pressure_ratio, not both")
        if "gradient_datum" in data and "cohesion_gradient" not in data:
            raise ValueError("gradient_datum needs cohesion_gradient")
        if not (laws := [key for key in _LAWS if key in data]):
            return data
        if others := [*laws[1:], *(k for k in (*_LINEAR, "drawdown_strength") if k in data)]:
            raise ValueError(f"{laws[0]} gives the whole strength; remove {', '.join(others)}")
        return {**data, "cohesion": 0.0, "friction_angle": 0.0}

    @model_validator(mode="after")
    def _gradient_range(self) -> Self:
        if self.gradient_datum is not None:
            return self
        gradient: Any = self.cohesion_gradient
        if isinstance(gradient.source, float) and gradient.source < 0:
            raise ValueError(
                f"cohesion_gradient must be {_RISING.allowed} unless there is a gradient_datum; "
                f"found {gradient.source:g}"
            )
        return self.model_copy(update={"cohesion_gradient": replace(gradient, physical=_RISING)})

    def laws(self) -> list[str]:
        """Return which of the `STRENGTH_KEYS` are given."""
        return [key for key in STRENGTH_KEYS if getattr(self, key) is not None]

    def soil(self) -> Soil:
        """Return the soil as `mechanics` takes it: a plain one, if it has none of the `laws`."""
        values = {key: getattr(self, key) for key in (*SoilTable.model_fields, *self.laws())}
        for key, law in _TABLES.items():
            if key in values:
                values[key] = law(**dict(values[key]))
        return (SlopeSoil if self.laws() else Soil)(**values)


_TABLES = {
    "power_curve": PowerCurve,
    "hoek_brown": HoekBrown,
    "bedding": Bedding,
    "drawdown_strength": DrawdownStrength,
}


def of_samples(node: Any, samples: Samples) -> Any:
    """Return a table, a pair or a quantity with only some of its samples."""
    if isinstance(node, np.ndarray):
        return node[samples]
    if type(node) is tuple:
        return tuple(of_samples(each, samples) for each in node)
    if isinstance(node, Table):
        return node.model_copy(update={key: of_samples(each, samples) for key, each in node})
    return node
