"""Errors from independent replicates, for samples that are not independent of each other."""

import math
from dataclasses import dataclass, field

import numpy as np
from scipy.special import ndtri, stdtrit

from reliability.arrays import Floats
from reliability.sampling.schemes import REPLICATES

_WIDENING = float(stdtrit(REPLICATES - 1, 0.975) / ndtri(0.975))


@dataclass
class Replicates:
    """The count and the sum of one quantity's finite values in each replicate."""

    origin: float = math.nan
    """What the sums are taken from, so that a huge mean costs no digits."""
    counts: Floats = field(default_factory=lambda: np.zeros(REPLICATES))
    sums: Floats = field(default_factory=lambda: np.zeros(REPLICATES))

    @staticmethod
    def of(values: Floats, start: int) -> "Replicates":
        """Return the sums of a batch whose first sample has the number `start`."""
        finite = np.flatnonzero(np.isfinite(values))
        if not len(finite):
            return Replicates()
        replicate, origin = (finite + start) % REPLICATES, float(values[finite[0]])
        return Replicates(
            origin,
            np.bincount(replicate, minlength=REPLICATES).astype(float),
            np.asarray(np.bincount(replicate, values[finite] - origin, REPLICATES), dtype=float),
        )

    def add(self, other: "Replicates") -> None:
        """Merge another batch in."""
        if math.isnan(self.origin):
            self.origin = other.origin
        if other.counts.any():
            self.sums = self.sums + other.sums + other.counts * (other.origin - self.origin)
            self.counts = self.counts + other.counts

    def standard_error(self) -> float:
        """Return the standard error of the mean."""
        count, filled = self.counts.sum(), np.count_nonzero(self.counts)
        if filled < 2:
            return math.nan
        departures = self.sums - self.counts * (self.sums.sum() / count)
        return float(math.sqrt(np.square(departures).sum() * filled / (filled - 1)) / count)

    def efficiency(self, events: int) -> float:
        """Return how many independent samples each of these is worth, if the values are 0 or 1.

        With Clopper and Pearson's interval, this makes the interval of Korn and Graubard.
        """
        samples = self.counts.sum()
        if min(events, samples - events) < 2 * REPLICATES:
            return 1.0  # Too few to tell a variance from; these schemes do no worse than chance.
        # Replicates may agree by luck, but one stratum always straddles the limit.
        variance = max((self.standard_error() * samples) ** 2, REPLICATES / 4)
        return float(events * (1 - events / samples) / variance / _WIDENING**2)
