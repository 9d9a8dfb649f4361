"""A limit as a function of standard normal space, and the account of what was spent on it."""

import contextlib
import math
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import xarray as xr

from reliability.arrays import Floats, Seeds
from reliability.cautions import Caution, counted
from reliability.failure.findings import Finding, over_limits
from reliability.failure.systems import Limit, leaves, rescaled
from reliability.inputs.inside import opened, smoothed
from reliability.layout import limits_table, result_tree
from reliability.problem import Evaluation, Problem, count_warnings
from reliability.workers import Workers

NO_LIMITS = "this analysis needs at least one limit"
NO_INPUTS = "this analysis needs at least one random input"
CHANCE_INSIDE = (
    "the model has chance inside it, so its margin is not a function of the random inputs alone: "
    "it has no gradient to follow and no surface to fit; use auto, subset, importance or "
    "monte-carlo"
)
_FOR_SPREADS = 200
_PLAUSIBLE = 8.0
"""Standard deviations."""


class _SpentError(Exception):
    """An evaluation would pass the ledger's ceiling."""


@dataclass
class Ledger:
    """Evaluates a problem, and counts the evaluations and the model's warnings."""

    problem: Problem
    """With the variables inside its model among its inputs."""
    workers: Workers
    closed: Problem
    """As it was posed."""
    evaluations: int = 0
    cautions: Counter[str] = field(default_factory=Counter)
    outputs: list[str] = field(default_factory=list)
    """The names of the model's outputs, once it has given them for any sample."""
    ceiling: float = math.inf
    """The count of evaluations that may not be passed."""

    @staticmethod
    def opened(problem: Problem, workers: Workers | None, *, smooth: bool = False) -> "Ledger":
        """Check that a problem has a probability of failure, and open the chance inside it.

        `smooth` refuses any such chance but fields, and leaves out the detail beyond their modes.
        """
        if not problem.limits:
            raise ValueError(NO_LIMITS)
        if smooth and not has_gradients(problem):
            raise ValueError(CHANCE_INSIDE)
        if not problem.seeded and not problem.inputs.names:
            raise ValueError(NO_INPUTS)
        working = smoothed(problem) if smooth and problem.seeded else opened(problem)
        return Ledger(working, workers or Workers(), problem)

    def evaluate(self, problem: Problem, normals: Floats, seeds: Seeds | None = None) -> Evaluation:
        """Evaluate the problem, or a copy of it with other limits."""
        if self.evaluations + len(normals) > self.ceiling:
            raise _SpentError
        batch = self.workers.evaluate(problem, normals, seeds if problem.seeded else None)
        self.evaluations += batch.size
        # A search also tries points so improbable that what the model says there is noise.
        counts = {
            text: int((np.abs(normals[mask]) < _PLAUSIBLE).all(axis=1).sum())
            for text, mask in batch.warnings.items()
        }
        count_warnings(self.cautions, counts)
        self.outputs = self.outputs or list(batch.outputs)
        return batch

    @contextlib.contextmanager
    def at_most(self, evaluations: float) -> Iterator[None]:
        """Leave a block, without an error, where it would spend more than so many evaluations."""
        outer = self.ceiling
        self.ceiling = min(outer, self.evaluations + evaluations)
        with contextlib.suppress(_SpentError):
            try:
                yield
            finally:
                self.ceiling = outer

    def state(self, name: str) -> "LimitState":
        """Return one of the problem's limits."""
        return LimitState(self, name, (self.problem.limits[name],))

    def result(
        self, findings: Mapping[str, Finding], *, statistics: xr.Dataset | None = None
    ) -> xr.DataTree:
        """Return the result tree from what was found for each limit."""
        if not self.outputs:
            raise RuntimeError("every sample was " + "; ".join(list(self.cautions)[:3]))
        return result_tree(
            self.problem,
            statistics=statistics,
            limits=limits_table({name: each.row for name, each in findings.items()}),
            analysis=over_limits({name: each.tables for name, each in findings.items()}),
            evaluations=self.evaluations,
            warnings=self._warnings(findings),
        )

    def _warnings(self, findings: Mapping[str, Finding]) -> Iterator[str]:
        for name, finding in findings.items():
            yield from (Caution.of(text).under(f"limit {name}") for text in finding.warnings)
        yield from counted(+self.cautions, self.evaluations, "evaluations, which favour extremes")


@dataclass(frozen=True)
class LimitState:
    """One limit, or several that must all be passed together."""

    ledger: Ledger
    name: str
    parts: tuple[Limit, ...]
    variant: Problem | None = None
    """In place of the ledger's problem, over the same space."""

    def tell(self, pf: float, low: float, high: float) -> None:
        """Pass an estimate so far to whoever watches the run."""
        self.ledger.workers.interim(lambda: {f"pf of {self.name}": (pf, low, high)})

    @property
    def dimension(self) -> int:
        """The number of random inputs."""
        return len(self.ledger.problem.inputs.names)

    @property
    def seeded(self) -> bool:
        """Whether the model has chance inside it."""
        return (self.variant or self.ledger.problem).seeded

    @property
    def has_fields(self) -> bool:
        """Whether the modes of random fields are among the inputs."""
        return self.ledger.closed.inside is not None and self.ledger.closed.inside.has_fields

    def margins(self, normals: Floats, seeds: Seeds | None = None) -> Floats:
        """Return the margins, a row a point and a column a part. NaN is not known."""
        limits = {str(index): part for index, part in enumerate(self.parts)}
        problem = replace(self.variant or self.ledger.problem, limits=limits)
        batch = self.ledger.evaluate(problem, normals, seeds)
        return np.column_stack([batch.margins[key] for key in limits])

    def margin(self, normals: Floats, seeds: Seeds | None = None) -> Floats:
        """Return the margin of each point: that of the part furthest from failure."""
        return self.margins(normals, seeds).max(axis=1)

    def dated(self, normals: Floats, seeds: Seeds) -> tuple[Floats, Floats]:
        """Return `margin`, and when each point first fails: NaN unless the problem is a life."""
        if not self.ledger.problem.years:
            return self.margin(normals, seeds), np.full(len(normals), np.nan)
        (limit,) = self.parts
        problem = replace(self.ledger.problem, limits={self.name: limit})
        batch = self.ledger.evaluate(problem, normals, seeds)
        return batch.margins[self.name], batch.dates[self.name]

    def evened(self, seed: int) -> "LimitState":
        """Return it with a system's parts each in units of its own spread.

        Otherwise the part with the smallest unit would lead every search towards itself.
        """
        if len(parts := leaves(self.parts[0])) == 1:
            return self
        generator = generator_for(seed, "spreads")
        normals = generator.standard_normal((_FOR_SPREADS, self.dimension))
        margins = replace(self, parts=tuple(parts)).margins(
            normals, fresh_seeds(generator, _FOR_SPREADS)
        )
        return replace(self, parts=(rescaled(self.parts[0], map(_spread, margins.T)),))


def has_gradients(problem: Problem) -> bool:
    """Return whether a problem has no chance inside it, or none but random fields."""
    return not problem.seeded or (problem.inside is not None and problem.inside.smooth)


def cautious(margin: Floats) -> Floats:
    """Return margins in which what could not be evaluated has failed."""
    return np.where(np.isnan(margin), -np.inf, margin)


def generator_for(seed: int, purpose: str) -> np.random.Generator:
    """Return random numbers that depend only on the seed and what they are for."""
    return np.random.default_rng([seed, *purpose.encode()])


def fresh_seeds(generator: np.random.Generator, count: int) -> Seeds:
    """Return seeds for the chance inside `count` samples."""
    return generator.integers(2**64, size=count, dtype=np.uint64)


def _spread(margins: Floats) -> float:
    """Return a spread that outliers do not rule; for a flat margin, a third of its size."""
    finite = margins[np.isfinite(margins)]
    low, high = np.quantile(finite, [0.02, 0.5]) if len(finite) else (0.0, 0.0)
    return float((high - low) / 2 or abs(high) / 3 or 1)
