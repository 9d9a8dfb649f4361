"""Importance sampling: samples drawn where the limit fails, and weighted back."""

from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from reliability.arrays import Floats
from reliability.failure.estimate import Estimate, check_effort, running_table
from reliability.failure.exploration import Exploration
from reliability.failure.findings import Finding
from reliability.failure.limit_state import Ledger, LimitState, cautious, fresh_seeds, generator_for
from reliability.failure.mixture import Cloud, Mixture
from reliability.failure.regions import failure_regions
from reliability.problem import Problem
from reliability.workers import Workers

SAMPLES, SAMPLES_FOR_A_TARGET = 10_000, 1_000_000
STAGE = 1500
"""The most samples in one stage of exploration."""
_MOST_STAGES = 16
"""Of exploration, which so costs at most twice `samples`."""
_KEPT = 4000


def importance(
    problem: Problem,
    samples: int | None = None,
    *,
    target_cov: float | None = None,
    seed: int = 0,
    workers: Workers | None = None,
) -> xr.DataTree:
    """Estimate each limit's probability from samples around its design points and failure regions.

    `samples` are drawn for each limit after those regions are found: 10,000 if absent. With
    `target_cov` it is the most that are drawn: a million if absent.
    """
    check_effort(samples, target_cov)
    samples = samples or (SAMPLES if target_cov is None else SAMPLES_FOR_A_TARGET)
    ledger, findings = Ledger.opened(problem, workers), {}
    for name in problem.limits:
        state = ledger.state(name)
        stage = int(np.clip(samples // 8, 100, STAGE))
        exploration = Exploration(state, generator_for(seed, "exploration"), stage)
        proposal = exploration.proposal(_MOST_STAGES * stage)
        sampler = ImportanceSampler(state, proposal, generator_for(seed, "weights"))
        sampler.refine(stage if target_cov else stage // 4, target_cov, samples)
        regions = failure_regions(state, sampler.cloud(), exploration.generator)
        estimate = sampler.estimate
        tables = regions.assign(running_table(estimate.history))
        tables = tables.assign(estimate.by_year(problem.years))
        findings[name] = Finding(estimate.row(), tables, list(estimate.caveats(target_cov)))
    return ledger.result(findings)


@dataclass
class ImportanceSampler:
    """Fresh samples from a fixed mixture, so that the estimate has no bias from its fitting."""

    state: LimitState
    mixture: Mixture
    generator: np.random.Generator
    estimate: Estimate = field(default_factory=Estimate)
    _failures: list[Floats] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.estimate.skewed = self.state.seeded

    def cloud(self) -> Cloud | None:
        """Return the first few thousand failed samples with their weights."""
        if not self._failures:
            return None
        return Cloud.drawn(np.concatenate(self._failures)[:_KEPT], self.mixture)

    def refine(self, least: int, target_cov: float | None, most: float) -> None:
        """Sample in growing rounds of `least` or more, up to a target or to `most` in all."""
        estimate, largest = self.estimate, max(2_000_000 // (self.state.dimension + 20), least)
        while estimate.evaluations < most and not (target_cov and estimate.meets(target_cov)):
            count = min(max(least, estimate.evaluations // 4), largest, most - estimate.evaluations)
            self.draw(int(count))

    def draw(self, count: int) -> None:
        """Add some samples."""
        normals = self.mixture.draw(self.generator, count)
        margins, dates = self.state.dated(normals, fresh_seeds(self.generator, count))
        failed, weights = cautious(margins) < 0, np.zeros(count)
        if failed.any():
            weights[failed] = np.exp(self.mixture.log_weights(normals[failed]))
            if sum(map(len, self._failures)) < _KEPT:
                self._failures.append(normals[failed])
        self.estimate.add(weights, weights * (margins < 0), count, count * self.mixture.plain_share)
        self.estimate.timeline.add(dates, weights)
        self.state.tell(self.estimate.pf, *self.estimate.interval())
