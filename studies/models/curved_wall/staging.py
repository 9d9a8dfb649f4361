"""The tables that only the finite elements of `curved-wall` read."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, Self

from pydantic import model_validator

from mechanics.walls.finite_element import Movement
from reliability.arrays import Floats
from studies.models.curved_wall.tables import WaveTable
from studies.schema.quantity import Coordinate, Distance, Length, Physical
from studies.schema.table import Switch, Table
from studies.walls.tables import FoundationTable

_TOP_IN_HEIGHTS = {"A": 17.5 / 2900, "B": 19.5 / 2900, "C": 17.5 / 2900, "D": 19.5 / 2900}
_PIVOT_IN_HEIGHTS = 16 / 29
_SETTLEMENT_IN_TOPS = 0.25


class MovementTable(Table):
    """A movement that is forced on the wall once the fill is in place."""

    pattern: Literal["A", "B", "C", "D", "translation"]
    """How the wall moves. A turns it about its heel, and B about a point under the heel. C and D
    add a settlement to those. `translation` moves it horizontally."""
    top: Coordinate | None = None
    """The wall's movement at the fill's surface, positive away from the fill. If absent, 0.60 % of
    the foot's depth in A and C, and 0.67 % otherwise."""
    pivot_depth: Length | None = None
    """Depth of the centre of rotation under the heel, in patterns B and D. If absent, 16/29 of the
    foot's depth."""
    settlement: Coordinate | None = None
    """How far the wall sinks in patterns C and D. If absent, a quarter of the size of `top`."""

    @model_validator(mode="after")
    def _keys_of_the_pattern(self) -> Self:
        for key, patterns in (("pivot_depth", ("B", "D")), ("settlement", ("C", "D"))):
            if getattr(self, key) is not None and self.pattern not in patterns:
                raise ValueError(f"{key} is for {' and '.join(patterns)}; found {self.pattern}")
        return self

    def movement(self, height: float) -> Movement:
        """Return one sample's movement, given the depth of the wall's foot."""
        usual = height * _TOP_IN_HEIGHTS.get(self.pattern, _TOP_IN_HEIGHTS["B"])
        top = float(usual if self.top is None else self.top)
        if self.pattern == "translation":
            return Movement(top, math.inf)
        pivot = float(self.pivot_depth or _PIVOT_IN_HEIGHTS * height)
        sunk = _SETTLEMENT_IN_TOPS * abs(top) if self.settlement is None else float(self.settlement)
        return Movement(top, pivot * (self.pattern in "BD"), sunk * (self.pattern in "CD"))


class GroundTable(Table):
    """How much ground is meshed."""

    reach: Length | None = None
    """How far the mesh reaches behind the face. If absent, 2.5 times the foot's depth."""
    base: Literal["rough", "smooth"] = "rough"
    """Whether the firm base under the fill is rough or smooth, for a wall without a front."""
    thickness: Length | None = None
    """Thickness of the ground under a wall with a front. If absent, half the foot's depth."""
    berm: Distance | None = None
    """Width of the ground in front of the toe. If absent, the foot's depth."""
    side_slope: Annotated[Floats, Physical(above=0)] | None = None
    """Makes the ground a mound that falls from the berm at this slope, horizontal per vertical."""


class BothPhases(WaveTable):
    """One wave at the wall, by Goda's formulas: its crest, and its trough."""

    phase: Literal["crest", "trough"] = "trough"
    """The phase that the outputs without a stage in their name describe. Both phases are solved."""
    in_turn: Switch = False
    """Whether the trough follows the crest. Otherwise each starts from still water."""


def unread_keys(
    ground: GroundTable, foundation: FoundationTable | None, body: bool
) -> Iterator[str]:
    """Yield an error for each key that has no meaning for a wall with a body, or without one."""
    if body and ground.base == "smooth":
        yield "model.ground.base: is for a wall without model.wall.front; found smooth"
    if foundation is not None and foundation.embedment > 0:
        yield (
            "model.foundation.embedment: must be 0 with finite elements, which have no soil in "
            f"front of the wall; found {foundation.embedment:g}"
        )
