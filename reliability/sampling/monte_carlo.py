"""Plain Monte Carlo, in batches."""

import functools

import xarray as xr

from reliability.inputs.streams import sample_seeds, standard_normals
from reliability.layout import limits_table, result_tree, statistics_table
from reliability.problem import Evaluation, Problem
from reliability.sampling.curves import distribution_curves, running_means
from reliability.sampling.estimates import caveats, mean_and_spread, probability
from reliability.sampling.tally import Tally
from reliability.workers import Workers

KEPT = 1_000_000
"""How many samples are stored by default."""


def monte_carlo(
    problem: Problem, samples: int, *, seed: int = 0, workers: Workers | None = None
) -> xr.DataTree:
    """Estimate each output's mean and distribution, and each limit's probability of failure."""
    if samples < 1:
        raise ValueError(f"samples must be at least 1; found {samples}")
    task = functools.partial(_sample, seed=seed, samples=samples)
    tally, kept = Tally(), []
    starts = range(0, samples, problem.batch_size)
    for counts, batch in (workers or Workers()).map(problem, task, starts):
        tally.add(counts)
        if batch is not None:
            kept.append(batch)
    return _result(problem, tally, Evaluation.joined(kept))


def _sample(
    problem: Problem, start: int, seed: int, samples: int
) -> tuple[Tally, Evaluation | None]:
    size = min(problem.batch_size, samples - start)
    normals = standard_normals(seed, problem.inputs.names, start, size)
    batch = problem.evaluate(normals, sample_seeds(seed, start, size) if problem.seeded else None)
    return Tally.of(batch), batch if start < KEPT else None


def _result(problem: Problem, tally: Tally, kept: Evaluation) -> xr.DataTree:
    if not kept.outputs:
        raise RuntimeError("every sample was " + "; ".join(list(tally.warnings)[:3]))
    rows = {name: mean_and_spread(tally.moments[name], tally.samples) for name in kept.outputs}
    return result_tree(
        problem,
        samples=kept,
        statistics=statistics_table(rows, problem).merge(distribution_curves(kept.outputs)),
        limits=limits_table({name: probability(tally, name) for name in problem.limits}),
        analysis=running_means(kept.outputs),
        evaluations=tally.samples,
        warnings=caveats(tally),
    )
