"""What is given for a batch of lives, what each storm did, and the state after each storm."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mechanics.compiled.records import Records
from mechanics.quantities import Floats

_LOWEST = ("bearing_factor", "sliding_factor", "overturning_factor", "strip_width")
STANDING = (
    *("settlement", "sliding", "largest_slide", "overturned", "collapsed", *_LOWEST),
    *("horizontal_force", "uplift", "limit_settlement", "yielding_waves"),
)
"""The fields of a `Movement` that a `History` gives after each storm."""


class Lives(NamedTuple):
    """What is given for a batch, by sample."""

    bodies: Records
    boundaries: Floats
    soils: Records
    walls: Records
    """At the lowest tide of the sample's `seas`, from which their tides count."""
    seas: Records
    seeds: NDArray[np.uint64]
    heights: Floats
    """The table of broken waves, which all samples share."""


class History(NamedTuple):
    """A batch's storms, and what each of them did."""

    lives: Lives
    blows: Records
    """Of `Blow`, by sample and storm."""
    answers: Records
    repaired: bool
    """Whether the damage is made good after each storm."""

    def standing(self, name: str) -> NDArray[Any]:
        """Return a field of `STANDING`, with a column for the start and one after each storm.

        `bearing_factor` is known only if the storms were taken in order.
        """
        blows, edge = self.blows, self.lives.bodies["edge"][:, None]
        afloat, total = self.answers["afloat"][:, None], np.maximum if self.repaired else np.add
        if name in _LOWEST:
            own = np.where(blows["met"], blows[name], np.inf)
            if name == "bearing_factor":
                own = np.where(afloat, 0.0, own)
            return np.maximum(_so_far(np.minimum, own, np.inf), 0.0)
        if name == "overturned":
            return (
                _so_far(np.logical_or, blows["met"] & (blows["strip_width"] <= 0), False) | afloat
            )
        if name == "collapsed":
            off = (self.standing("sliding") >= edge) & (edge < np.inf)
            return self.standing("overturned") | self._unstable() | off
        if name in ("sliding", "largest_slide"):
            slid = _so_far(total if name == "sliding" else np.maximum, blows[name])
            return np.where(afloat, np.inf, np.minimum(slid, edge))
        if name == "limit_settlement":
            whole = self.answers["total"][name][:, None]
            return np.where(self._unstable(), whole, _so_far(np.maximum, blows[name]))
        if name == "settlement":
            limit, own = self.standing("limit_settlement"), blows[name]
            own = np.minimum(own, blows["limit_settlement"]) if self.repaired else own
            spent = self.standing("overturned") | self._unstable()
            settled = np.where(spent, limit, np.minimum(_so_far(total, own), limit))
            return np.where(afloat, np.nan, settled)
        if name == "yielding_waves":
            return np.where(self.standing("overturned"), 0.0, _so_far(np.add, blows[name]))
        return _so_far(np.maximum, blows[name]) if name == "horizontal_force" else self._uplift()

    def _unstable(self) -> NDArray[np.bool_]:
        met = np.arange(self.blows.shape[1] + 1)
        return self.answers["unstable"][:, None] & (met >= self.answers["stood"][:, None])

    def _uplift(self) -> Floats:
        """Return that of the wave with the largest force so far."""
        higher = np.diff(self.standing("horizontal_force"), axis=1) > 0
        worst = _so_far(np.maximum, higher * np.arange(1, higher.shape[1] + 1)).astype(int)
        return np.take_along_axis(np.pad(self.blows["uplift"], ((0, 0), (1, 0))), worst, axis=1)


def _so_far(join: np.ufunc, values: NDArray[Any], start: float = 0.0) -> NDArray[Any]:
    table = np.full((len(values), values.shape[1] + 1), start)
    table[:, 1:] = values
    return join.accumulate(table, axis=1, out=table)
