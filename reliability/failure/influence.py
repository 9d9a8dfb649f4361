"""Points of standard normal space in a user's terms: physical values and influence factors."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from reliability.arrays import Floats
from reliability.failure.descent import DesignPoint
from reliability.failure.limit_state import Ledger, described
from reliability.problem import Problem


def design_point_table(ledger: Ledger, point: DesignPoint | None) -> tuple[xr.Dataset, list[str]]:
    """Return the inputs, outputs and influence factors at a design point, and warnings there."""
    problem, cautions = ledger.problem, []
    values = influence = np.full(len(problem.inputs.names), np.nan)
    table = xr.Dataset(coords=_input_labels(problem))
    if point is not None:
        there = ledger.evaluate(problem, point.normal[None])
        values = np.array([there.inputs[name][0] for name in problem.inputs.names])
        influence = influence_factors(problem, point.direction)
        cautions = [f"at the design point, {text}" for text in there.warnings]
        if there.outputs:
            outputs = [column[0] for column in there.outputs.values()]
            table["design_output"] = described("output", outputs, "output at the design point")
            table = table.assign_coords(output=list(there.outputs))
    means = [column[0] for column in problem.inputs.means().values()]
    table = table.assign(
        design_point=described("input", values, "input at the design point"),
        input_mean=described("input", means, "mean of the input"),
        influence=described("input", influence, "influence factor, positive for a resistance"),
        importance=described("input", influence**2, "squared influence factor"),
    )
    return table, cautions


def influence_factors(problem: Problem, direction: Floats) -> Floats:
    """Return the unit gradient of the margin over the inputs' own normal scores.

    For independent inputs these are the usual α. With correlations they are Der Kiureghian's γ,
    which, unlike α, do not depend on the order of the inputs.
    """
    gradient = np.linalg.solve(np.linalg.cholesky(problem.inputs.correlation).T, -direction)
    return gradient / np.linalg.norm(gradient) + 0.0


def region_table(problem: Problem, normals: Floats, shares: Sequence[float]) -> xr.Dataset:
    """Return a point for each region of failure, and its share of the probability."""
    names = problem.inputs.names
    values = problem.inputs.from_normal(normals) if len(normals) else {}
    points = np.array([values.get(name, []) for name in names]).T.reshape(len(normals), len(names))
    scores = normals @ np.linalg.cholesky(problem.inputs.correlation).T
    distances = np.linalg.norm(normals, axis=1)
    return xr.Dataset(
        {
            "region_point": described(("region", "input"), points, "inputs in the region"),
            "region_score": described(("region", "input"), scores, "their normal scores"),
            "region_distance": described("region", distances, "distance in standard normal space"),
            "region_share": described("region", np.array(shares, dtype=float), "share of pf"),
        },
        coords=_input_labels(problem),
    )


def _input_labels(problem: Problem) -> dict[str, object]:
    names = problem.inputs.names
    units = np.array([problem.units.get(name, "") for name in names], dtype=str)
    return {"input": np.array(names, dtype=str), "input_unit": ("input", units)}
