"""Named inputs, joined by a normal copula."""

import math
from collections.abc import Mapping

import numpy as np
import openturns as ot

from reliability.arrays import Floats
from reliability.inputs.marginals import Quantiles, mean_of

Pairs = Mapping[tuple[str, str], float]


class RandomInputs:
    """Any OpenTURNS distributions by name, with correlations between pairs of them."""

    def __init__(self, marginals: Mapping[str, ot.Distribution], *, spearman: Pairs | None = None):
        self.marginals = dict(marginals)
        self.names = list(marginals)
        self._quantiles = {name: Quantiles(each) for name, each in self.marginals.items()}
        self.correlation = np.eye(len(self.names))
        """Of the underlying normal variables."""
        for pair, rank in (spearman or {}).items():
            first, second = (self.names.index(name) for name in pair)
            value = 2 * math.sin(math.pi * rank / 6)
            self.correlation[first, second] = self.correlation[second, first] = value
        try:
            self._factor = np.linalg.cholesky(self.correlation)
        except np.linalg.LinAlgError:
            raise ValueError("these correlations contradict each other") from None

    @property
    def independent(self) -> bool:
        """Whether no pair is correlated."""
        return bool((self.correlation == np.eye(len(self.names))).all())

    def means(self) -> dict[str, Floats]:
        """Return one sample with every input at its mean."""
        return {name: np.array([mean_of(each)]) for name, each in self.marginals.items()}

    def from_normal(self, normals: Floats) -> dict[str, Floats]:
        """Return the inputs at points of independent standard normal space, a row a point."""
        values = {}
        for row, name in zip(self._factor, self.names, strict=True):
            # Summed column by column: a matrix product rounds differently with the batch's size.
            joined = sum(row[column] * normals[:, column] for column in np.flatnonzero(row))
            values[name] = self._quantiles[name].from_normal(np.asarray(joined))
        return values
