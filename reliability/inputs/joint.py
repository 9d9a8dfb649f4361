"""Named inputs, joined by a normal copula."""

import functools
import math
from collections.abc import Iterator, Mapping

import numpy as np
import openturns as ot

from reliability.arrays import Floats
from reliability.inputs.marginals import Quantiles, mean_of

Pairs = Mapping[tuple[str, str], float]


class RandomInputs:
    """Any OpenTURNS distributions by name, with correlations between pairs of them.

    Raises ValueError for a correlation that the distributions cannot have.
    """

    def __init__(
        self,
        marginals: Mapping[str, ot.Distribution],
        *,
        spearman: Pairs | None = None,
        pearson: Pairs | None = None,
    ):
        self.marginals = dict(marginals)
        self.names = list(marginals)
        self._quantiles = {name: Quantiles(each) for name, each in self.marginals.items()}
        _check_pairs([*(spearman or {}).items(), *(pearson or {}).items()], self.names)
        self.correlation = np.eye(len(self.names))
        """Of the underlying normal variables."""
        ranked = {pair: 2 * math.sin(math.pi * each / 6) for pair, each in (spearman or {}).items()}
        for pair, value in (ranked | dict(self._nataf(pearson) if pearson else ())).items():
            first, second = (self.names.index(name) for name in pair)
            self.correlation[first, second] = self.correlation[second, first] = value
        try:
            self._factor = np.linalg.cholesky(self.correlation)
        except np.linalg.LinAlgError:
            raise ValueError(self._contradiction()) from None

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
            terms = (row[column] * normals[:, column] for column in np.flatnonzero(row))
            values[name] = self._quantiles[name].from_normal(functools.reduce(np.add, terms))
        return values

    def _nataf(self, pearson: Pairs) -> Iterator[tuple[tuple[str, str], float]]:
        from reliability.inputs.nataf import hermite_terms, normal_correlation  # Slow to import.

        terms = functools.cache(lambda name: hermite_terms(self._quantiles[name], name))
        for pair, wanted in pearson.items():
            try:
                yield pair, wanted and normal_correlation(terms(pair[0]), terms(pair[1]), wanted)
            except ValueError as error:
                raise ValueError(
                    f"a Pearson correlation of {wanted:g} between {pair[0]} and {pair[1]} cannot "
                    f"be attained: {error}"
                ) from None

    def _contradiction(self) -> str:
        weights = np.abs(np.linalg.eigh(self.correlation).eigenvectors[:, 0])
        involved = [name for name, weight in zip(self.names, weights, strict=True) if weight > 0.01]
        return (
            f"the correlations among {', '.join(involved[:10])} contradict each other: their "
            "matrix is not positive definite (a pair that is not listed has a correlation of 0)"
        )


def _check_pairs(pairs: list[tuple[tuple[str, str], float]], names: list[str]) -> None:
    seen = set()
    for pair, value in pairs:
        if unknown := [name for name in pair if name not in names]:
            raise ValueError(f"a correlation names '{unknown[0]}', which is not an input")
        if pair[0] == pair[1] or frozenset(pair) in seen:
            raise ValueError(f"correlate two different inputs, and each pair once; found {pair}")
        if not -1 < value < 1:
            raise ValueError(f"a correlation must lie strictly between -1 and 1; found {value}")
        seen.add(frozenset(pair))
