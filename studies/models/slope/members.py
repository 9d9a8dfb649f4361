"""`[[model.reinforcement]]` and `[[model.piles]]`."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import model_validator

from mechanics.slip.members import Alignment, Application, PileRow, Reinforcement
from reliability.arrays import Floats
from studies.models.slope.lines import Samples, first_of
from studies.models.slope.soils import of_samples
from studies.schema.quantity import Distance, Length, Physical, Point, Pressure, Ratio
from studies.schema.table import Table

_PerMetre = Annotated[Floats, Physical("kN/m", at_least=0)]
_Force = Annotated[Floats, Physical("kN", at_least=0)]
PULLED_OUT = {"head": "pull-out at the head", "tail": "pull-out at the tail"}
"""How a result names those two limits on a line's force."""
_PULL_OUT = ("development_length", "bond", "bond_stress", "interaction")
_NEEDS = {
    "bar_capacity": ("spacing",),
    "spacing": ("bar_capacity",),
    "plate_capacity": ("bond", "bond_stress"),
    "bond": ("bar_capacity",),
    "bond_stress": ("hole_diameter",),
    "hole_diameter": ("bond_stress",),
    "bond_length": ("bond", "bond_stress"),
    "adhesion": ("interaction",),
    "end_capacity": ("development_length", "interaction"),
}
"""Each key is of no use without one of the others."""


class ReinforcementTable(Table):
    """A geosynthetic, or a row of nails or anchors. It pulls where the slip surface cuts it."""

    kind: Literal["geosynthetic", "nail", "anchor"]
    """The kind of reinforcement. It sets the default `application`, and which keys of pull-out it
    takes."""
    head: Point
    """[x, y] of the end at the face."""
    tail: Point
    """[x, y] of the end in the ground."""
    capacity: _PerMetre | None = None
    """The tensile strength per metre run of slope. Or give `bar_capacity` and `spacing`."""
    development_length: tuple[Distance, Distance] | None = None
    """The lengths [from the head, from the tail] over which the whole capacity is gained. A length
    of 0 means that this end never pulls out."""
    end_capacity: tuple[_PerMetre, _PerMetre] | None = None
    """The forces [head, tail] that the two ends hold by themselves; 0 if absent."""
    direction: Alignment = "axial"
    """Whether the force acts along the line (`axial`) or along the slip surface (`tangent`)."""
    application: Application | None = None
    """`active` is a known load; `passive` is divided by F, like the soil's strength. If absent,
    anchors are active and the others passive."""
    bar_capacity: _Force | None = None
    """The tensile strength of one bar or tendon, or the load that an active one carries."""
    spacing: Length | None = None
    """The distance between the bars of the row, along the slope's run."""
    plate_capacity: _Force | None = None
    """The force that the head of one bar holds. A nail with a bond needs it. If absent, an anchor's
    head holds the whole tendon."""
    bond: _PerMetre | None = None
    """Pull-out resistance of one bar, for each metre of its bonded length."""
    bond_stress: Pressure | None = None
    """The bond strength between grout and ground, in place of `bond`."""
    hole_diameter: Length | None = None
    """The diameter of the grouted hole, which `bond_stress` needs."""
    bond_length: Length | None = None
    """The length that is bonded, from the tail. An anchor with a bond needs it. If absent, the
    whole length is bonded."""
    interaction: Ratio | None = None
    """Pull-out of a sheet or grid: each face holds this share of σ′v tan φ."""
    adhesion: Pressure | None = None
    """The shear stress that each face of a sheet holds in addition to `interaction`, as in
    undrained clay."""

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        given = self.model_fields_set
        if ("capacity" in given) == ("bar_capacity" in given):
            raise ValueError("give capacity per metre run, or else bar_capacity and spacing")
        if len(ways := self.pull_out()) > 1:
            raise ValueError(f"{' and '.join(ways)} each give the pull-out; keep one")
        if {"spacing", "capacity"} <= given:
            raise ValueError("capacity is per metre run already; with spacing, give bar_capacity")
        bonded = bool(given & {"bond", "bond_stress"})
        for key, others in _NEEDS.items():
            if key in given and given.isdisjoint(others):
                raise ValueError(f"{key} needs {' or '.join(others)}")
        if bonded and "bar_capacity" not in given:
            raise ValueError("bond_stress needs bar_capacity and spacing")
        needed = {"nail": "plate_capacity", "anchor": "bond_length"}.get(self.kind)
        if bonded and needed and needed not in given:
            raise ValueError(f"with a bond, {needed} must be given for this {self.kind}")
        if "interaction" in given and self.kind != "geosynthetic":
            raise ValueError(f"interaction is for a geosynthetic; give this {self.kind} a bond")
        return self

    def pull_out(self) -> list[str]:
        """Return the keys that give its pull-out."""
        return [key for key in _PULL_OUT if getattr(self, key) is not None]

    def member(self, samples: Samples = 0) -> Reinforcement:
        """Return the line as `mechanics` takes it, per metre run, at the first sample's place."""
        own: Any = of_samples(self, samples)
        capacity = own.capacity if own.spacing is None else own.bar_capacity / own.spacing
        bond, ends = own.bond, own.end_capacity or (0.0, 0.0)
        if own.bond_stress is not None:
            bond = own.bond_stress * np.pi * own.hole_diameter
        if bond is not None:
            plate = own.bar_capacity if own.plate_capacity is None else own.plate_capacity
            bond, ends = bond / own.spacing, (plate / own.spacing, 0.0)
        application = self.application or ("active" if self.kind == "anchor" else "passive")
        return Reinforcement(
            *ends_of(self, samples),
            capacity,
            own.development_length or (0.0, 0.0),
            ends,
            self.direction,
            application,
            bond=bond,
            bond_length=own.bond_length,
            interaction=own.interaction,
            adhesion=0.0 if own.adhesion is None else own.adhesion,
            prestressed=self.kind == "anchor" and application == "active",
        )


class PileTable(Table):
    """A row of piles, which pushes horizontally where the slip surface cuts it."""

    head: Point
    """[x, y] of the top of the piles."""
    tip: Point
    """[x, y] of the bottom of the piles."""
    force: _PerMetre | None = None
    """The row's resisting force per metre run of slope. Or give `diameter` and `spacing`."""
    diameter: Length | None = None
    """The diameter of a pile, for Ito and Matsui's pressure of the soil that squeezes between
    them."""
    spacing: Length | None = None
    """The distance between the piles, from centre to centre."""
    shear_capacity: _Force | None = None
    """The greatest force that one pile takes from the soil. If absent, the piles never fail."""
    application: Application = "passive"
    """`active` is a known load; `passive` is divided by F, like the soil's strength."""

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        given = self.model_fields_set - {"head", "tip", "application"}
        if given != {"force"} and given - {"shear_capacity"} != {"diameter", "spacing"}:
            raise ValueError(
                "give force per metre run, or else diameter and spacing, and perhaps shear_capacity"
            )
        return self

    def member(self, samples: Samples = 0) -> PileRow:
        """Return the row as `mechanics` takes it, at the first sample's place."""
        own: Any = of_samples(self, samples)
        force = own.force if own.shear_capacity is None else own.shear_capacity / own.spacing
        return PileRow(*ends_of(self, samples), force, own.diameter, own.spacing, self.application)


def ends_of(
    member: ReinforcementTable | PileTable, samples: Samples = 0
) -> tuple[tuple[float, float], tuple[float, float]]:
    """Return the head, and the tail or the tip, of the first sample."""
    first, end = first_of(samples), member.tip if isinstance(member, PileTable) else member.tail
    head, tail = ((float(x[first]), float(y[first])) for x, y in (member.head, end))
    return head, tail
