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
    """It sets the default `application`."""
    head: Point
    """[x, y] of the end at the face."""
    tail: Point
    """[x, y] of the end in the ground."""
    capacity: _PerMetre | None = None
    """Its tensile strength per metre run of slope. Or give `bar_capacity` and `spacing`."""
    development_length: tuple[Distance, Distance] | None = None
    """From the head and from the tail, over which `capacity` is gained. At 0, no limit there."""
    end_capacity: tuple[_PerMetre, _PerMetre] | None = None
    """What the head and the tail hold by themselves; 0 if absent."""
    direction: Alignment = "axial"
    """The force acts along the line, or along the slip surface."""
    application: Application | None = None
    """`active` is a known load; `passive` is divided by F, like the soil's strength. If absent,
    anchors are active and the others passive."""
    bar_capacity: _Force | None = None
    """The tensile strength of one bar or tendon, or the load that an active one carries."""
    spacing: Length | None = None
    """Between the bars of the row."""
    plate_capacity: _Force | None = None
    """What the head of one bar holds. A nail with a bond needs it; an anchor's holds all."""
    bond: _PerMetre | None = None
    """Pull-out resistance of one bar, for each metre of its bonded length."""
    bond_stress: Pressure | None = None
    """Between grout and ground, in place of `bond`."""
    hole_diameter: Length | None = None
    """Of the grout, with `bond_stress`."""
    bond_length: Length | None = None
    """The bonded part, from the tail. An anchor with a bond needs it; if absent, all is bonded."""
    interaction: Ratio | None = None
    """Pull-out of a sheet or grid: each face holds this share of σ′v tan φ."""
    adhesion: Pressure | None = None
    """What each face holds beside `interaction`, as in undrained clay."""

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
    """[x, y] of the top."""
    tip: Point
    """[x, y] of the bottom."""
    force: _PerMetre | None = None
    """Per metre run of slope. Or give `diameter` and `spacing`."""
    diameter: Length | None = None
    """For Ito and Matsui's pressure of soil that squeezes between the piles."""
    spacing: Length | None = None
    """From centre to centre."""
    shear_capacity: _Force | None = None
    """The most that one pile takes of that pressure. If absent, the piles never fail."""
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
