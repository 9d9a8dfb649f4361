"""Each output's swing as one input at a time goes from a low to a high value."""

import numpy as np
import xarray as xr
from scipy.special import ndtri

from reliability.arrays import Floats
from reliability.inputs.marginals import from_normal
from reliability.inputs.streams import sample_seeds
from reliability.layout import result_tree
from reliability.problem import Evaluation, Problem
from reliability.sensitivity.sources import INNER
from reliability.variables import described
from reliability.workers import Workers

FRACTILES = (0.05, 0.95)
REPEATS = 200


def tornado(
    problem: Problem, *, repeats: int = REPEATS, seed: int = 0, workers: Workers | None = None
) -> xr.DataTree:
    """Move each input to its 5 % and 95 % fractiles, with the others at their medians.

    Correlations play no part. A seeded model's output is the mean over `repeats` seeds, the same
    at every point, and its inner chance swings between the fractiles of the output at the medians.
    """
    names, repeats = problem.inputs.names, repeats if problem.seeded else 1
    places, step = ndtri([0.5, *FRACTILES]), max(problem.batch_size // repeats, 1)
    points = {}
    for at, (name, marginal) in enumerate(problem.inputs.marginals.items()):
        median, *ends = from_normal(marginal, places)
        points[name] = np.full(2 * len(names) + 1, median)
        points[name][2 * at + 1 : 2 * at + 3] = ends
    seeds, size = sample_seeds(seed, 0, repeats), 2 * len(names) + 1
    batches = [
        ({name: each[at : at + step] for name, each in points.items()}, min(step, size - at), seeds)
        for at in range(0, size, step)
    ]
    whole = Evaluation.joined(list((workers or Workers()).map(problem, _evaluate, batches)))
    outputs = {name: each.reshape(size, repeats) for name, each in whole.outputs.items()}
    return result_tree(
        problem,
        analysis=_table(outputs, [*names, *[INNER] * problem.seeded], problem.seeded),
        evaluations=whole.size,
        warnings=[
            f"{name} has no finite value at some points of the tornado, so bars are missing"
            for name, each in outputs.items()
            if not np.isfinite(each).all()
        ],
    )


def _evaluate(problem: Problem, batch: tuple[dict[str, Floats], int, np.ndarray]) -> Evaluation:
    points, count, seeds = batch
    inputs = {name: np.repeat(each, len(seeds)) for name, each in points.items()}
    own = np.tile(seeds, count) if problem.seeded else None
    return problem.evaluate_inputs(inputs, count * len(seeds), own)


def _table(outputs: dict[str, Floats], labels: list[str], seeded: bool) -> xr.Dataset:
    centres, ends = np.empty(len(outputs)), np.empty((len(outputs), len(labels), 2))
    for row, values in enumerate(outputs.values()):
        with np.errstate(invalid="ignore"):
            centres[row], *means = values.mean(axis=1)
            inner = np.quantile(values[0], FRACTILES) if seeded else np.empty(0)
        ends[row] = np.reshape([*means, *inner], (-1, 2))
    dims = ("output", "swung")
    return xr.Dataset(
        {
            "at_medians": described("output", centres, None, "output with all inputs at medians"),
            "at_low": described(dims, ends[..., 0], None, "output at the input's 5 % fractile"),
            "at_high": described(dims, ends[..., 1], None, "output at the input's 95 % fractile"),
        },
        coords={
            "output": np.array(list(outputs), dtype=str),
            "swung": described("swung", np.array(labels, dtype=str), "", "input that is moved"),
        },
    )
