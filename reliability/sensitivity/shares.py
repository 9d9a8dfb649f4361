"""Sobol indices from sums that merge batch by batch, with intervals by the jackknife."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from reliability.arrays import Floats
from reliability.sampling.schemes import REPLICATES


@dataclass
class Shares:
    """Sums over the samples of one output, a column for each independent replicate.

    With a and b the output at two independent points, and c at the first with one source taken
    from the second: the first-order variance is the covariance of b and c − a (Saltelli), and the
    total is half the mean of (c − a)² (Jansen).
    """

    origin: float
    """What a and b are measured from, so that a huge mean costs no digits."""
    moments: Floats
    """Rows: the count, then the sums of (a + b)/2 and of (a² + b²)/2."""
    changes: Floats
    """The sums of c − a, b (c − a) and (c − a)², each with a row for each source."""

    @staticmethod
    def of(values: Floats, start: int) -> "Shares":
        """Return the sums of a batch: rows a, b and each c. A sample needs all to be finite."""
        complete = np.flatnonzero(np.isfinite(values).all(axis=0))
        values, replicate = values[:, complete], (complete + start) % REPLICATES
        origin = float(values[0, 0]) if len(complete) else 0.0

        def summed(rows: Floats) -> Floats:
            return np.array([np.bincount(replicate, row, REPLICATES) for row in rows], dtype=float)

        with np.errstate(all="ignore"):
            a, b, change = values[0] - origin, values[1] - origin, values[2:] - values[0]
            moments = summed(np.array([np.ones_like(a), (a + b) / 2, (a * a + b * b) / 2]))
            changes = np.array([summed(each) for each in (change, b * change, change * change)])
        return Shares(origin, moments, changes)

    @property
    def count(self) -> int:
        """How many samples were complete."""
        return int(self.moments[0].sum())

    @property
    def variance(self) -> float:
        """The output's variance."""
        count, first, second = self.moments.sum(axis=1)
        with np.errstate(all="ignore"):
            return float(second / count - (first / count) ** 2)

    def add(self, other: "Shares") -> None:
        """Merge another batch in."""
        if not self.count:
            self.origin = other.origin
        shift = other.origin - self.origin if other.count else 0.0
        count, first, second = other.moments
        with np.errstate(all="ignore"):
            self.moments += [
                count,
                first + shift * count,
                second + shift * (2 * first + shift * count),
            ]
            self.changes += other.changes
            self.changes[1] += shift * other.changes[0]

    def indices(self) -> Floats:
        """Return the first-order and the total index of each source, each with its interval."""
        moments, changes = (
            each.sum(axis=-1, keepdims=True) for each in (self.moments, self.changes)
        )
        best = _indices(moments, changes)[..., 0]
        without = _indices(moments - self.moments, changes - self.changes)
        with np.errstate(invalid="ignore"):
            reach = stdtrit(REPLICATES - 1, 0.975) * np.sqrt(
                (REPLICATES - 1) * without.var(axis=-1)
            )
        reach = np.where(np.isfinite(reach), reach, np.inf)
        return np.clip(np.stack([best, best - reach, best + reach], axis=-1), 0, 1)


def _indices(moments: Floats, changes: Floats) -> Floats:
    with np.errstate(all="ignore"):
        mean, square = moments[1:] / moments[0]
        change, product, squared = changes / moments[0]
        return np.array([product - mean * change, squared / 2]) / (square - mean**2)
