"""Monte Carlo sampling, in batches."""

import contextlib
import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import xarray as xr

from reliability.inputs.streams import sample_seeds
from reliability.layout import limits_table, result_tree, statistics_table
from reliability.problem import Evaluation, Problem
from reliability.sampling.batching import (
    FIRST_CHECK,
    Batching,
    check_means,
    hopeless,
    require_an_answer,
    shortfall,
)
from reliability.sampling.curves import distribution_curves, running_means
from reliability.sampling.estimates import caveats, least_certain, output_row, probability
from reliability.sampling.kept import Excerpt, Kept
from reliability.sampling.ranks import rank_correlations
from reliability.sampling.schemes import Scheme, check_scheme, sample_normals
from reliability.sampling.tally import Tally
from reliability.sampling.weighted import weighted_monte_carlo
from reliability.workers import Workers
from reliability.years.timeline import year_tables

Sampling = Literal[Scheme, "importance"]


@dataclass(frozen=True)
class _Draw:
    """Which samples make each batch, and how they are drawn."""

    samples: int
    seed: int
    scheme: Scheme
    keep: int | None
    batching: Batching
    means: Sequence[str]


class _Summary(NamedTuple):
    """The kept samples, and all that is computed from them alone."""

    first: Evaluation
    curves: xr.Dataset
    tables: list[xr.Dataset]


def monte_carlo(
    problem: Problem,
    samples: int,
    *,
    seed: int = 0,
    sampling: Sampling = "random",
    target_cov: float | None = None,
    keep: int | None = None,
    workers: Workers | None = None,
    means: Sequence[str] = (),
) -> xr.DataTree:
    """Estimate each output's mean and distribution, and each limit's probability of failure.

    Parameters
    ----------
    sampling
        "random", "latin-hypercube", "sobol" or "importance". The errors are valid for each. The
        last draws a pilot, and then `samples` where they tell most about `means`, with weights.
    target_cov
        Stop before `samples` once every pf has this coefficient of variation; without limits,
        or with "importance", once the mean of every output has.
    keep
        How many samples to store: by default a million, or as many as make ten million values.
        Means, spreads and probabilities come from all samples, and the rest from those kept.
    means
        The outputs whose means `target_cov` and "importance" are for, in place of all else.
    """
    _check(samples, sampling, target_cov, keep)
    workers = workers or Workers()
    if sampling == "importance":
        return weighted_monte_carlo(
            problem, samples, means, seed=seed, target_cov=target_cov, keep=keep, workers=workers
        )
    batching = Batching.of(problem, samples, growing=target_cov is not None)
    draw = _Draw(samples, seed, sampling, keep, batching, means)
    task = functools.partial(_sample, draw=draw)
    tally, kept = Tally(), Kept(keep)
    summary = functools.cache(lambda *outputs: _summary(kept.samples(outputs)))
    answers = workers.map(problem, task, range(batching.count))
    with contextlib.closing(answers):
        for counts, excerpt in answers:
            tally.add(counts)
            kept.add(excerpt)
            check_means(means, tally.moments)
            workers.interim(functools.partial(_so_far, tally))
            if excerpt.first is None and tally.moments:
                summary(*tally.moments)  # Now, while the workers still have batches to do.
            if _finished(tally, target_cov, means):
                break
    require_an_answer(tally)
    return _result(problem, tally, kept, summary(*tally.moments), draw, target_cov)


def _check(samples: int, sampling: str, target_cov: float | None, keep: int | None) -> None:
    if samples < 1:
        raise ValueError(f"samples must be at least 1; found {samples}")
    check_scheme(sampling, Sampling)
    if target_cov is not None and not target_cov > 0:
        raise ValueError(f"target_cov must be above 0; found {target_cov}")
    if keep is not None and keep < 1:
        raise ValueError(f"keep must be at least 1; found {keep}")


def _sample(problem: Problem, number: int, draw: _Draw) -> tuple[Tally, Excerpt]:
    rows = draw.batching.rows(number)
    normals = sample_normals(draw.scheme, draw.seed, problem.inputs.names, rows, draw.samples)
    seeds = sample_seeds(draw.seed, rows.start, len(rows)) if problem.seeded else None
    batch = problem.evaluate(normals, seeds)
    tally = Tally.of(batch, None if draw.scheme == "random" else rows.start)
    return tally, Excerpt.of(batch, rows.start, draw.keep)


def _so_far(tally: Tally) -> dict[str, tuple[float, float, float]]:
    rows = [("pf", name, probability(tally, name)) for name in tally.failures]
    rows += [("mean", name, output_row(tally, name)) for name in [*tally.moments][:3]]
    return {f"{k} of {name}": (x[k], x[f"{k}_low"], x[f"{k}_high"]) for k, name, x in rows}


def _finished(tally: Tally, target_cov: float | None, means: Sequence[str]) -> bool:
    if not tally.answered or target_cov is None or tally.samples < FIRST_CHECK:
        return hopeless(tally)
    return least_certain(tally, means)[1] <= target_cov


def _summary(first: Evaluation) -> _Summary:
    tables = [running_means(first.outputs), rank_correlations(first.inputs, first.outputs)]
    return _Summary(first, distribution_curves(first.outputs), tables)


def _result(
    problem: Problem,
    tally: Tally,
    kept: Kept,
    summary: _Summary,
    draw: _Draw,
    target_cov: float | None,
) -> xr.DataTree:
    first, parts = summary.first, [*summary.tables, kept.unevaluated_table(problem.inputs.names)]
    rows = {name: output_row(tally, name) for name in first.outputs}
    limits = {name: probability(tally, name) for name in problem.limits}
    parts.append(year_tables(tally.timelines, problem.years, limits))
    analysis = {name: each for part in parts for name, each in part.variables.items()}
    analysis["samples"] = xr.Variable((), tally.samples, {"long_name": "samples drawn"})
    analysis["kept"] = xr.Variable((), first.size, {"long_name": "samples kept"})
    analysis["sampling"] = xr.Variable((), draw.scheme, {"long_name": "how they were drawn"})
    return result_tree(
        problem,
        samples=first,
        statistics=statistics_table(rows, problem).merge(summary.curves),
        limits=limits_table(limits),
        analysis=xr.Dataset(analysis),
        evaluations=tally.samples,
        warnings=[*caveats(tally), *_shortfalls(tally, kept, target_cov, draw.means)],
    )


def _shortfalls(
    tally: Tally, kept: Kept, target_cov: float | None, means: Sequence[str]
) -> Iterator[str]:
    yield from shortfall(target_cov, tally.samples, *least_certain(tally, means))
    if kept.stored < kept.unevaluated:
        yield (
            f"the inputs of the first {kept.stored:,} of the {kept.unevaluated:,} samples that "
            "could not be evaluated are stored"
        )
