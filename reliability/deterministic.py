"""One evaluation, with every input at its mean."""

import numpy as np
import xarray as xr

from reliability.inputs.streams import sample_seeds
from reliability.layout import limits_table, result_tree, statistics_table
from reliability.problem import Problem


def deterministic(problem: Problem, *, seed: int = 0) -> xr.DataTree:
    """Evaluate the problem at its inputs' means. `seed` is for any chance inside the model."""
    point = problem.evaluate_inputs(problem.inputs.means(), 1, sample_seeds(seed, 0, 1))
    if not point.outputs:
        raise RuntimeError("at the mean values the model was " + "; ".join(point.warnings))
    warnings = list(point.warnings)
    if problem.seeded:
        warnings.append(
            "the model has chance inside it: these values are one draw of that chance, not its "
            "expectation; run a Monte Carlo analysis for that"
        )
    values = {name: {"value": float(column[0])} for name, column in point.outputs.items()}
    warnings += [f"{name} has no value" for name, row in values.items() if np.isnan(row["value"])]
    limits = {
        name: {
            "margin": margin[0],
            "failed": np.nan if np.isnan(margin[0]) else 1.0 * (margin[0] < 0),
        }
        for name, margin in point.margins.items()
    }
    return result_tree(
        problem,
        samples=point,
        statistics=statistics_table(values, problem),
        limits=limits_table(limits),
        evaluations=1,
        warnings=warnings,
    )
