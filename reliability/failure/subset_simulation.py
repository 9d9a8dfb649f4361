"""Subset simulation: a small probability as a product of larger, conditional ones.

References
----------
Au and Beck (2001) for the method, and Papaioannou, Betz, Zwirglmaier and Straub (2015) for the
chains' adaptive conditional sampling; both at second hand.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import xarray as xr
from scipy.special import ndtr

from reliability.arrays import Flags, Floats, Seeds
from reliability.failure.design_points import SearchSettings, Survey
from reliability.failure.estimate import SMALLEST, Estimate, check_effort
from reliability.failure.findings import Finding
from reliability.failure.limit_state import Ledger, LimitState, cautious, fresh_seeds, generator_for
from reliability.failure.steering import weak_zones
from reliability.failure.systems import intersection_probability
from reliability.problem import Problem
from reliability.updating.posing import Together
from reliability.variables import described
from reliability.workers import Workers

SAMPLES = 10_000
_CHAIN = 10
"""States in a chain. Each level keeps one sample in so many."""
_LEAST_SEEDS = 50
"""With chance inside the model, a level is grown only from survivors that hold, in effect, so many
different draws of it. A chain cannot move that chance by a small step, but only draw it afresh,
and once such draws are seldom accepted the chains copy a few lucky ones for ever."""
_ACCEPTANCE, _FIRST_SPREAD = 0.44, 0.6
_MOST_RUNS, _LARGEST_RUN = 100, 100_000
_MOST_INPUTS_TO_CHECK, _LEADING = 50, 20
_ROUGH = 0.3
"""A coefficient of variation above which the reason for it is given."""
_PLAIN_PF = 0.05
"""Above this, the first level sees every region that matters."""


def subset(
    problem: Problem,
    samples: int = SAMPLES,
    *,
    target_cov: float | None = None,
    seed: int = 0,
    workers: Workers | None = None,
) -> xr.DataTree:
    """Estimate each limit's probability by subset simulation, with `samples` on each level.

    With `target_cov`, independent runs are added until it is met, up to a hundred.
    """
    check_effort(samples, target_cov)
    ledger, findings = Ledger.opened(problem, workers), {}
    for name in problem.limits:
        state = ledger.state(name).evened(seed)
        simulation = SubsetSimulation(state, generator_for(seed, "subset"))
        runs = math.ceil(samples / _LARGEST_RUN)
        for _ in range(runs):
            simulation.run(samples // runs)
        hopeful = simulation.estimate.pf or simulation.flat or simulation.frozen
        if target_cov is not None and hopeful:
            simulation.refine(samples // runs, target_cov, _MOST_RUNS * simulation.cost)
        estimate = simulation.estimate
        warnings = list(estimate.caveats(target_cov))
        if simulation.flat and estimate.possible.hits < 100:
            warnings.append("its margin is flat, so no level leads towards failure; use auto")
        elif simulation.frozen and not estimate.meets(_ROUGH):
            warnings.append(
                "chance inside the model decides it, and the chains cannot follow that to a "
                "failure, so the interval is wide; use auto"
            )
        elif not estimate.pf:
            warnings.append("that bound holds if the margin falls towards every region of failure")
        missed = list(_missed_regions(simulation, seed))
        tables = simulation.table().assign(estimate.by_year(0 if missed else problem.years))
        findings[name] = Finding(
            estimate.row() | {"doubted": 0.0}, tables, [] if missed else warnings
        )
        for warning in missed:
            findings[name].doubt(warning)
    return ledger.result(findings)


def _missed_regions(simulation: "SubsetSimulation", seed: int) -> Iterator[str]:
    """Look for a design point that matters and that the margin did not lead the chains to."""
    state, pf = simulation.state, simulation.estimate.pf
    if state.has_fields and pf <= _PLAIN_PF:
        yield from _missed_zones(simulation, seed)
    if state.seeded or state.dimension > _MOST_INPUTS_TO_CHECK or pf > _PLAIN_PF:
        return
    survey = Survey(state, SearchSettings(iterations=20, seed=seed)).run()
    for point in [] if survey.origin_fails else survey.points:
        own = intersection_probability([point.planes])
        reached = (simulation.failing @ point.direction > 0.8 * point.distance).any()
        if own > pf / 4 and not reached:
            yield (
                f"the chains missed a region of failure {point.distance:.2f} standard deviations "
                f"out, which alone gives a pf of about {own:.1g}: pf is too low; use auto"
            )
            return


def _missed_zones(simulation: "SubsetSimulation", seed: int) -> Iterator[str]:
    """Do likewise for fields. Their planes are rough, so are compared only with each other."""
    centres = weak_zones(simulation, generator_for(seed, "zones"), simulation.cost)
    distances = np.array([np.linalg.norm(each) for each in centres])
    for centre, distance in zip(centres, distances, strict=True):
        weighty = ndtr(-distance) > max(ndtr(-distances.min()) / 4, SMALLEST)
        if weighty and not (simulation.failing @ centre > 0.7 * distance**2).any():
            yield (
                f"the chains missed a weak zone {distance:.2f} standard deviations out, which is "
                "about as likely as any: pf may be too low; use auto"
            )
            return


@dataclass(frozen=True)
class _Level:
    """Samples from inside one threshold."""

    normals: Floats
    seeds: Seeds
    margins: Floats
    dates: Floats
    roots: np.ndarray
    """The sample of the first level that each descends from."""

    def taken(self, chosen: np.ndarray) -> "_Level":
        return _Level(*(column[chosen] for column in vars(self).values()))


@dataclass
class SubsetSimulation:
    """Independent runs on one limit.

    Each sample of a run's first level contributes the failures that descend from it. The scatter
    of these contributions gives an error that allows for the dependence within and between levels.
    """

    state: LimitState
    generator: np.random.Generator
    estimate: Estimate = field(default_factory=Estimate)
    failing: Floats = field(default_factory=lambda: np.empty((0, 0)))
    """The failed samples of the latest run."""
    leading: Floats = field(default_factory=lambda: np.empty((0, 0)))
    """The samples of its first level that have the lowest margins."""
    curve: list[tuple[float, float]] = field(default_factory=list)
    """Margins, each with the probability of a lower one, in the first run."""
    flat: bool = False
    """Whether the latest run ended on its first level because the margins were tied."""
    frozen: bool = False
    """Whether the latest run ended because its chains no longer moved the chance in the model."""
    cost: int = 0
    """Evaluations of the latest run."""
    spread: float = _FIRST_SPREAD
    """Of the chains' steps, as a share of the survivors' own."""

    def __post_init__(self) -> None:
        # A measurement leaves a thin slab, along which chains move as poorly as through chance.
        observed = isinstance(self.state.ledger.closed, Together)
        self.estimate.skewed = self.state.seeded or observed

    def refine(self, size: int, target_cov: float, most_evaluations: float) -> None:
        """Add runs after the first, until the target is met or the next would cost too much."""
        while not self.estimate.meets(target_cov):
            if self.estimate.evaluations + self.cost > most_evaluations:
                break
            self.run(size)

    def run(self, size: int, most: float = math.inf) -> None:
        """Add one run with `size` samples on each level, and no level beyond `most` evaluations."""
        before, self.spread = self.state.ledger.evaluations, _FIRST_SPREAD
        normals = self.generator.standard_normal((size, self.state.dimension))
        seeds = fresh_seeds(self.generator, size)
        level = _Level(normals, seeds, *self.state.dated(normals, seeds), np.arange(size))
        self.leading = normals[np.argsort(cautious(level.margins), kind="stable")[:_LEADING]]
        probability, chains = 1.0, size // _CHAIN
        while True:
            margins = cautious(level.margins)
            threshold = np.partition(margins, chains)[chains]
            inside = margins < threshold
            arrived = not (inside & (margins >= 0)).any() or probability < SMALLEST
            stale = probability < 1 and self._independent(level.seeds[inside]) < _LEAST_SEEDS
            self.frozen = self.state.seeded and stale and not arrived
            spent = self.state.ledger.evaluations - before + size - chains > most
            last = arrived or self.frozen or spent
            self._trace(margins, probability, -np.inf if last else threshold)
            if last:
                break
            probability *= inside.mean()
            level = self._next(level.taken(np.flatnonzero(inside)), threshold, chains)
        self.flat = arrived and probability == 1 and threshold >= 0
        self.cost = self.state.ledger.evaluations - before
        self._count(level, probability, size)

    def table(self) -> xr.Dataset:
        """Return the lower tail of the margin's distribution."""
        margins, probabilities = np.array(self.curve).reshape(-1, 2).T
        return xr.Dataset(
            {
                "tail_margin": described("point", margins, None, "margin, negative on failure"),
                "tail_probability": described(
                    "point", probabilities, "", "probability of a lower one"
                ),
            }
        )

    def _count(self, level: _Level, probability: float, size: int) -> None:
        failed, weight = cautious(level.margins) < 0, probability * (size / len(level.roots))
        self.failing = level.normals[failed]
        # Beyond the first level only the chains are independent, or the draws that they share.
        chains = min(size // _CHAIN, self._independent(level.seeds) / 2)
        worth = size if probability == 1 else chains / probability
        possible, certain = (
            weight * np.bincount(level.roots[mask], minlength=size).astype(float)
            for mask in (failed, level.margins < 0)
        )
        self.estimate.add(possible, certain, self.cost, worth)
        self.state.tell(self.estimate.pf, *self.estimate.interval())
        self.estimate.timeline.add(level.dates, weight, level.roots, size)

    def _independent(self, seeds: Seeds) -> float:
        """Return how many different draws of the chance inside some samples are worth (Kish)."""
        if not self.state.seeded or not len(seeds):
            return math.inf
        return len(seeds) ** 2 / float(np.square(np.unique(seeds, return_counts=True)[1]).sum())

    def _trace(self, margins: Floats, probability: float, threshold: float) -> None:
        if not self.estimate.evaluations:
            ordered = np.sort(margins)
            marks = np.unique(ordered[np.geomspace(5, len(ordered) - 1, 40).astype(int)])[::-1]
            marks = marks[np.isfinite(marks) & (marks >= threshold)]
            below = np.searchsorted(ordered, marks, side="right") / len(ordered)
            self.curve += zip(marks, probability * below, strict=True)

    def _next(self, survivors: _Level, threshold: float, chains: int) -> _Level:
        """Return the next level. Where ties left few survivors, each starts several chains."""
        count = len(survivors.roots)
        widths = np.ones(self.state.dimension)
        if count >= 30:
            widths = np.clip(survivors.normals.std(axis=0), 0.02, 1)
        states = [survivors.taken(np.resize(self.generator.permutation(count), chains))]
        for step in range(1, _CHAIN):
            moved, accepted = self._step(states[-1], threshold, widths)
            states.append(moved)
            if len(accepted):
                self.spread *= math.exp((accepted.mean() - _ACCEPTANCE) / math.sqrt(step))
                self.spread = min(self.spread, 50)
        columns = zip(*(vars(state).values() for state in states), strict=True)
        return _Level(*map(np.concatenate, columns))

    def _step(self, now: _Level, threshold: float, widths: Floats) -> tuple[_Level, Flags]:
        """Move each chain by a proposal that leaves the distribution of the inputs as it is.

        With chance inside the model, some chains keep their inputs and draw that chance afresh.
        """
        count, sd = len(now.roots), np.minimum(self.spread * widths, 1)
        noise = self.generator.standard_normal(now.normals.shape)
        share = (0.4 if self.state.dimension else 1.0) * self.state.seeded
        redrawn = self.generator.random(count) < share
        stepped = np.sqrt(1 - sd**2) * now.normals + sd * noise
        normals = np.where(redrawn[:, None], now.normals, stepped)
        seeds = np.where(redrawn, fresh_seeds(self.generator, count), now.seeds)
        margins, dates = self.state.dated(normals, seeds)
        accepted = cautious(margins) < threshold
        moved = _Level(
            np.where(accepted[:, None], normals, now.normals),
            np.where(accepted, seeds, now.seeds),
            np.where(accepted, margins, now.margins),
            np.where(accepted, dates, now.dates),
            now.roots,
        )
        return moved, accepted[~redrawn]
