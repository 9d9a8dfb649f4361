"""Named inputs, joined by a normal copula, or in pairs by a copula with tail dependence."""

from __future__ import annotations

import copy
import functools
import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Self

import numpy as np

from reliability.arrays import Floats
from reliability.inputs.copulas import TailCopula
from reliability.inputs.marginals import Quantiles, mean_of, score_of
from reliability.inputs.predictive import Predictive
from reliability.late import ot

Pairs = Mapping[tuple[str, str], Any]
ScoreMap = Callable[[Floats], Floats]
_SCORES = np.linspace(-8.0, 8.0, 3201)


class RandomInputs:
    """Any OpenTURNS distributions by name, with correlations between pairs of them.

    A pair in `tails` has a `TailCopula`. One of its inputs must be in no other pair, and depends
    on the rest through its partner alone.

    Raises ValueError for a correlation that the distributions cannot have.
    """

    def __init__(
        self,
        marginals: Mapping[str, ot.Distribution],
        *,
        spearman: Pairs | None = None,
        pearson: Pairs | None = None,
        kendall: Pairs | None = None,
        tails: Pairs | None = None,
    ):
        self.marginals = dict(marginals)
        self.names = list(marginals)
        self._quantiles = {name: Quantiles(each) for name, each in self.marginals.items()}
        given = {"spearman": spearman, "pearson": pearson, "kendall": kendall, "tails": tails}
        self._pairs = {measure: dict(pairs or {}) for measure, pairs in given.items()}
        listed = [each for pairs in self._pairs.values() for each in pairs.items()]
        _check_pairs([(pair, getattr(each, "kendall", each)) for pair, each in listed], self.names)
        self._followers = _followers(tails or {}, [name for pair, _ in listed for name in pair])
        self._updates: dict[str, ScoreMap] = {}
        self.correlation = np.eye(len(self.names))
        """Of the underlying normal variables."""
        ranked = {pair: 2 * math.sin(math.pi * each / 6) for pair, each in (spearman or {}).items()}
        ranked |= {pair: math.sin(math.pi * each / 2) for pair, each in (kendall or {}).items()}
        for pair, value in (ranked | dict(self._nataf(pearson) if pearson else ())).items():
            first, second = (self.names.index(name) for name in pair)
            self.correlation[first, second] = self.correlation[second, first] = value
        for name, (leader, copula) in self._followers.items():
            at = self.names.index(name)
            row = copula.correlation * self.correlation[self.names.index(leader)]
            row[at] = 1.0
            self.correlation[at] = self.correlation[:, at] = row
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
        means = {name: np.array([mean_of(each)]) for name, each in self.marginals.items()}
        for name in {other for each in self._updates for other in self.group(each)}:
            means[name] = np.array([self._updated_mean(name)])
        return means

    def from_normal(self, normals: Floats) -> dict[str, Floats]:
        """Return the inputs at points of independent standard normal space, a row a point."""
        scores = {}
        for row, name in zip(self._factor, self.names, strict=True):
            # Summed column by column: a matrix product rounds differently with the batch's size.
            terms = (row[column] * normals[:, column] for column in np.flatnonzero(row))
            scores[name] = functools.reduce(np.add, terms)
        for name, (leader, copula) in self._followers.items():
            rho = copula.correlation
            other = (scores[name] - rho * scores[leader]) / math.sqrt(1 - rho**2)
            scores[name] = copula.second(scores[leader], other)
        for name, update in self._updates.items():
            moved, row = update(scores[name]) - scores[name], self._row(name)
            for column in np.flatnonzero(row):
                scores[self.names[column]] = scores[self.names[column]] + row[column] * moved
        return {name: self._quantiles[name].from_normal(each) for name, each in scores.items()}

    def to_normal(self, point: Mapping[str, float]) -> Floats:
        """Return the point of standard normal space at which the inputs have these values."""
        scores = {
            name: np.array(score_of(self.marginals[name], point[name])) for name in self.names
        }
        for name, (leader, copula) in self._followers.items():
            rho, other = copula.correlation, copula.other(scores[leader], scores[name])
            scores[name] = rho * scores[leader] + math.sqrt(1 - rho**2) * other
        return np.linalg.solve(self._factor, np.array(list(scores.values())))

    def group(self, name: str) -> list[str]:
        """Return an input and all that it depends on, through any chain of correlations."""
        members = self._row(name) != 0
        while ((wider := self.correlation[members].any(axis=0)) != members).any():
            members = wider
        return [self.names[at] for at in np.flatnonzero(members)]

    def over(self, marginals: Mapping[str, ot.Distribution]) -> RandomInputs:
        """Return other inputs, among which those of the same names are joined as they are here."""
        among = {
            measure: {pair: each for pair, each in pairs.items() if set(pair) <= marginals.keys()}
            for measure, pairs in self._pairs.items()
        }
        other = RandomInputs(marginals, **among)
        other._updates = {name: each for name, each in self._updates.items() if name in marginals}
        return other

    def can_update(self, name: str) -> bool:
        """Return whether `updated` is exact for an input."""
        return {*self._updates, *self._followers}.isdisjoint(self.group(name))

    def updated(self, name: str, update: ScoreMap) -> Self:
        """Return the inputs once something is known of one, which moves those correlated with it.

        `update` takes a normal score of its new distribution to the score in its old one.
        """
        other = copy.copy(self)
        other._updates = {**self._updates, name: update}
        return other

    def _row(self, name: str) -> Floats:
        return self.correlation[self.names.index(name)]

    def _updated_mean(self, name: str) -> float:
        known = next(each for each in self.group(name) if each in self._updates)
        rho = self._row(name)[self.names.index(known)]
        others, weights = np.polynomial.hermite_e.hermegauss(24)
        scores = rho * self._updates[known](_SCORES)[:, None] + math.sqrt(1 - rho**2) * others
        values = self._quantiles[name].from_normal(scores.ravel())
        return float(
            np.average(values, weights=np.outer(np.exp(-(_SCORES**2) / 2), weights).ravel())
        )

    def _nataf(self, pearson: Pairs) -> Iterator[tuple[tuple[str, str], float]]:
        from reliability.inputs.nataf import hermite_terms, normal_correlation  # Slow to import.

        terms = functools.cache(lambda name: hermite_terms(self._quantiles[name], name))
        for pair, wanted in pearson.items():
            try:
                if any(isinstance(self.marginals[name], Predictive) for name in pair):
                    raise ValueError("a predictive fit may have no variance; give spearman")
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


def _followers(tails: Pairs, paired: list[str]) -> dict[str, tuple[str, TailCopula]]:
    """Return the input of each pair that is in no other, with its partner and their copula."""
    followers = {}
    for pair, copula in tails.items():
        leader, follower = pair if paired.count(pair[1]) == 1 else pair[::-1]
        if paired.count(follower) > 1:
            raise ValueError(
                f"{pair[0]} and {pair[1]} have a {copula.family} copula, so only one of them may "
                "be in another correlation"
            )
        followers[follower] = leader, copula
    return followers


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
