"""Monte Carlo with the samples drawn where they tell most about some means, and weighted back."""

import contextlib
import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import xarray as xr
from scipy.special import ndtr

from reliability.arrays import Flags, Floats, Values
from reliability.cautions import counted
from reliability.failure.limit_state import fresh_seeds, generator_for
from reliability.failure.mixture import Mixture
from reliability.inputs.inside import opened
from reliability.inputs.streams import sample_seeds, standard_normals
from reliability.layout import limits_table, result_tree, statistics_table
from reliability.problem import Evaluation, Problem
from reliability.sampling.aiming import aimed
from reliability.sampling.batching import (
    Batching,
    check_means,
    hopeless,
    require_an_answer,
    shortfall,
)
from reliability.sampling.estimates import few_samples, share_of_few, without_values
from reliability.sampling.kept import Excerpt, Kept
from reliability.sampling.ranks import MOST_RANKED, rank_correlations
from reliability.sampling.tally import Moments, Tally
from reliability.sampling.weights import WEIGHT, Weights, is_binary
from reliability.variables import described
from reliability.workers import Workers
from reliability.years.timeline import Timeline, year_tables

FEWEST_SAMPLES, MOST_SAMPLES = 200, 1_000_000
"""All are held in memory."""
_STAGE = (100, 600)
_FIRST_CHECK, _GROWTH = 512, 1.06
_PART = "(part of the mixture)"


class _Part(NamedTuple):
    """What one batch adds."""

    batch: Evaluation
    """Without its inputs and its warnings."""
    ratios: Floats
    """Of `Weights`."""
    warned: dict[str, float]
    """The weight of the samples that each warning applies to."""
    plain: Evaluation
    """Its samples that were drawn plainly, for the rank correlations."""
    tally: Tally
    excerpt: Excerpt


@dataclass
class _Whole:
    """The batches so far."""

    largest: float
    kept: Kept
    tally: Tally = field(default_factory=Tally)
    batches: list[Evaluation] = field(default_factory=list)
    ratios: list[Floats] = field(default_factory=list)
    warned: dict[str, float] = field(default_factory=dict)
    plain: list[Evaluation] = field(default_factory=list)

    def add(self, part: _Part) -> None:
        self.tally.add(part.tally)
        self.kept.add(part.excerpt)
        self.batches.append(part.batch)
        self.ratios.append(part.ratios)
        for text in part.warned.keys() & self.tally.warnings.keys():
            self.warned[text] = self.warned.get(text, 0.0) + part.warned[text]
        if sum(each.size for each in self.plain) < MOST_RANKED:
            self.plain.append(part.plain)

    def joined(self) -> tuple[Evaluation, Weights]:
        self.batches = [Evaluation.joined(self.batches)]
        self.ratios = [np.vstack(self.ratios)]
        return self.batches[0], Weights(self.ratios[0], self.largest)


def weighted_monte_carlo(
    problem: Problem,
    samples: int,
    means: Sequence[str],
    *,
    seed: int,
    target_cov: float | None,
    keep: int | None,
    workers: Workers,
) -> xr.DataTree:
    """Do as `monte_carlo` says for `sampling="importance"`."""
    if not FEWEST_SAMPLES <= samples <= MOST_SAMPLES:
        raise ValueError(
            f"samples must be from {FEWEST_SAMPLES} to {MOST_SAMPLES:,} with importance sampling; "
            f"found {samples}"
        )
    working, generator = opened(problem), generator_for(seed, "pilot")
    pilot: list[Evaluation] = []

    def evaluate(normals: Floats) -> Evaluation:
        seeds = fresh_seeds(generator, len(normals)) if problem.seeded else None
        pilot.append(_own(workers.evaluate(working, normals, seeds), problem.inputs.names))
        check_means(means, pilot[-1].outputs)
        return pilot[-1]

    def wanted(batch: Evaluation) -> list[Floats]:
        return [batch.outputs[name] for name in _aims(means, batch.outputs)]

    dimension = len(working.inputs.names)
    mixture = aimed(evaluate, dimension, wanted, generator, int(np.clip(samples // 8, *_STAGE)))
    aims = _aims(means, Evaluation.joined(pilot).outputs) if pilot else list(means)
    whole = _Whole(1 / mixture.plain_share, Kept(keep), plain=pilot[:1])
    batching = Batching.of(working, samples, growing=target_cov is not None)
    own = problem.inputs.names
    task = functools.partial(_sample, mixture=mixture, seed=seed, keep=keep, own=own)
    due = float(_FIRST_CHECK)
    batches = [*map(batching.rows, range(batching.count))]
    with contextlib.closing(workers.map(working, task, batches)) as parts:
        for part in parts:
            whole.add(part)
            if hopeless(whole.tally):
                break
            workers.interim(functools.partial(_so_far, whole, aims))
            if target_cov and whole.tally.answered and whole.tally.samples >= due:
                due = _GROWTH * whole.tally.samples
                if _least_certain(*whole.joined(), aims)[1] <= target_cov:
                    break
    require_an_answer(whole.tally)
    return _result(problem, whole, aims, sum(each.size for each in pilot), target_cov)


def _aims(means: Sequence[str], outputs: Values) -> list[str]:
    """Return the outputs named; or else those that vary, but for events while there are others."""
    if means:
        return [name for name in means if name in outputs]
    varying = [name for name, y in outputs.items() if len(np.unique(y[np.isfinite(y)])) > 1]
    return [name for name in varying if not is_binary(outputs[name])] or varying


def _own(batch: Evaluation, names: list[str], rows: Flags | slice = slice(None)) -> Evaluation:
    """Return some samples without the variables inside the model, and without warnings."""
    inputs = {name: batch.inputs[name][rows] for name in names}
    outputs, margins, dates = (
        {name: each[rows] for name, each in values.items()}
        for values in (batch.outputs, batch.margins, batch.dates)
    )
    return Evaluation(len(np.arange(batch.size)[rows]), inputs, outputs, margins, {}, dates)


def _sample(
    problem: Problem, rows: range, mixture: Mixture, seed: int, keep: int | None, own: list[str]
) -> _Part:
    draws = standard_normals(seed, [_PART, *problem.inputs.names], rows.start, len(rows))
    which = np.searchsorted(mixture.shares.cumsum()[:-1], ndtr(draws[:, 0]))
    normals = mixture.centres[which] + mixture.scales[which, None] * draws[:, 1:]
    seeds = sample_seeds(seed, rows.start, len(rows)) if problem.seeded else None
    whole = problem.evaluate(normals, seeds)
    batch, ratios = _own(whole, own), mixture.density_ratios(normals)
    ratios /= (ratios * mixture.shares).sum(axis=1, keepdims=True)
    return _Part(
        replace(batch, inputs={}),
        ratios,
        {text: float(ratios[mask, 0].sum()) for text, mask in whole.warnings.items()},
        _own(whole, own, which == 0),
        Tally.of(whole),
        Excerpt.of(batch, rows.start, keep),
    )


def _least_certain(batch: Evaluation, weights: Weights, aims: list[str]) -> tuple[str, float]:
    covs = {}
    for name in aims or _aims((), batch.outputs):
        found = weights.mean(batch.outputs[name])
        covs[name] = math.inf if share_of_few(Moments.of(found.influences)) else found.cov
    return max(covs.items(), key=lambda each: each[1], default=("every output", math.inf))


def _so_far(whole: _Whole, aims: list[str]) -> dict[str, tuple[float, float, float]]:
    batch, weights = whole.joined()
    rows = {name: weights.row(batch.outputs[name]) for name in aims if name in batch.outputs}
    return {f"mean of {k}": (x["mean"], x["mean_low"], x["mean_high"]) for k, x in rows.items()}


def _limit_row(margins: Floats, weights: Weights) -> dict[str, float]:
    certain, possible = weights.probability(margins < 0), weights.probability(~(margins >= 0))
    return {
        "pf": possible.value,
        "pf_low": certain.low,
        "pf_high": possible.high,
        "cov": possible.se / possible.value if possible.value else math.nan,
        "unevaluated": int(np.isnan(margins).sum()),
    }


def _result(
    problem: Problem, whole: _Whole, aims: list[str], pilot: int, target_cov: float | None
) -> xr.DataTree:
    batch, weights = whole.joined()
    first, plain = whole.kept.samples(list(batch.outputs)), Evaluation.joined(whole.plain)
    stored = {**first.inputs, WEIGHT: batch.size * weights.shares[: first.size]}
    blank = np.full(plain.size, np.nan)
    limits = {name: _limit_row(margins, weights) for name, margins in batch.margins.items()}
    timelines = {
        name: Timeline().add(dates, batch.size * weights.shares)
        for name, dates in batch.dates.items()
    }
    tables = [
        year_tables(timelines, problem.years, limits),
        weights.running_means(batch.outputs),
        rank_correlations(plain.inputs, {k: plain.outputs.get(k, blank) for k in batch.outputs}),
        whole.kept.unevaluated_table(problem.inputs.names),
    ]
    aimed_at = [name in aims for name in batch.outputs]
    analysis = {name: each for table in tables for name, each in table.variables.items()} | {
        "samples": described((), batch.size, None, "samples drawn"),
        "kept": described((), first.size, None, "samples kept"),
        "sampling": described((), "importance", None, "how they were drawn"),
        "pilot_samples": described((), pilot, None, "samples that showed where to draw"),
        "aimed": described("output", aimed_at, None, "whether samples were drawn for its mean"),
    }
    rows = {name: weights.row(y) for name, y in batch.outputs.items()}
    warnings = [*_caveats(whole, batch, weights), *_limit_caveats(limits, batch, weights)]
    name, cov = _least_certain(batch, weights, aims)
    warnings += shortfall(target_cov, batch.size, f"the mean of {name}", cov)
    return result_tree(
        problem,
        samples=replace(first, inputs=stored),
        statistics=statistics_table(rows, problem).merge(weights.curves(batch.outputs)),
        limits=limits_table(limits),
        analysis=xr.Dataset(analysis),
        evaluations=pilot + batch.size,
        warnings=warnings,
    )


def _caveats(whole: _Whole, batch: Evaluation, weights: Weights) -> Iterator[str]:
    for text, count in whole.tally.warnings.items():
        percent = float(f"{100 * whole.warned.get(text, math.nan) / weights.w.sum():.2g}")
        weighed = f" ({percent:g} % by weight)" * (text in whole.warned)
        yield from counted({text: count}, batch.size, f"samples{weighed}")
    yield from without_values(whole.tally)
    for name, y in batch.outputs.items():
        if not is_binary(y) and (share := share_of_few(Moments.of(weights.mean(y).influences))):
            yield few_samples(name, share)


def _limit_caveats(
    limits: dict[str, dict[str, float]], batch: Evaluation, weights: Weights
) -> Iterator[str]:
    for name, row in limits.items():
        if row["unevaluated"]:
            yield (
                f"limit {name} could not be evaluated in {row['unevaluated']:,} samples: pf lies "
                f"between {weights.probability(batch.margins[name] < 0).value:.3g} and "
                f"{row['pf']:.3g}, and the upper bound is reported"
            )
        elif not row["pf"]:
            yield (
                f"no failure of limit {name} in {batch.size:,} weighted samples: pf need not be "
                f"zero, but is below {row['pf_high']:.2g} (the upper end of its 95 % interval)"
            )
