"""What a design point implies: how β moves with each mean and spread, and partial factors."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping

import numpy as np
import xarray as xr

from reliability.inputs.families import BY_MOMENTS
from reliability.inputs.marginals import mean_of, truncated
from reliability.inputs.predictive import Predictive
from reliability.late import ot
from reliability.variables import described
from studies.inputs.characteristic import characteristic_value, input_bounds
from studies.schema.distribution import Distribution
from studies.study import Study

FRACTILE = 0.05
_STEP, _MOST_INPUTS, _LEAST_BETA = 1e-4, 100, 1e-3
_WORDS = {
    "input_sd": "standard deviation of the input, before any truncation",
    "beta_per_mean": "dβ/d(mean), with the standard deviation held",
    "beta_per_sd": "dβ/d(standard deviation), with the mean held",
    "characteristic_value": "5 % fractile of a resistance, or 95 % fractile of a load",
    "partial_factor": "partial factor on the characteristic value",
    "central_factor": "partial factor on the mean",
}


def design_values(study: Study, result: xr.DataTree) -> xr.Dataset:
    """Return these for each limit's likeliest design point. The model is not evaluated again."""
    found = result["analysis"].to_dataset()
    if "design_point" not in found or "key" in found.attrs or not found.sizes["input"]:
        return xr.Dataset()
    names = [str(name) for name in found["input"].values]
    tables = {name: np.full((found.sizes["limit"], len(names)), np.nan) for name in _WORDS}
    for row, reported in enumerate(result["limits"].dataset["beta"].values):
        own = found.isel(limit=row)
        point = dict(zip(names, own["design_point"].values, strict=True))
        if np.isnan(own["design_point"].values).any():
            continue
        beta = float(np.copysign(own["region_distance"][0], reported))
        alphas = own["influence"].values
        for column in np.argsort(-np.abs(alphas), kind="stable")[:_MOST_INPUTS]:
            figures = _factors(study, names[column], point[names[column]], alphas[column])
            # A design value at the very end of its range has no derivative.
            with contextlib.suppress(ValueError, TypeError, RuntimeError):
                figures |= _slopes(study, names[column], point, beta)
            for name, value in figures.items():
                tables[name][row, column] = value if np.isfinite(value) else np.nan
    dims = ("limit", "input")
    return xr.Dataset({name: described(dims, tables[name], None, _WORDS[name]) for name in _WORDS})


def _slopes(study: Study, name: str, point: Mapping[str, float], beta: float) -> dict[str, float]:
    """Return the derivatives of β = |u|, with the design point held where it is among the inputs.

    To first order the point's own movement along the limit does not change its distance.
    """
    if isinstance(study.inputs.marginals[name], Predictive) or not abs(beta) > _LEAST_BETA:
        return {}
    group = {each: study.inputs.marginals[each] for each in study.joint.group(name)}

    def half_square(shift: float, stretch: float) -> float:
        marginal, at = _moved(study, name, shift, stretch, point[name])
        normals = study.joint.over(group | {name: marginal}).to_normal({**point, name: at})
        return float(normals @ normals / 2)

    sd = _whole(study, name).getStandardDeviation()[0]
    step = 2 * _STEP * sd * beta
    return {
        "input_sd": sd,
        "beta_per_mean": (half_square(_STEP, 0) - half_square(-_STEP, 0)) / step,
        "beta_per_sd": (half_square(0, _STEP) - half_square(0, -_STEP)) / step,
    }


def _table(study: Study, name: str) -> Distribution:
    source = study.inputs.quantities[name].source
    assert isinstance(source, Distribution)
    return source


def _whole(study: Study, name: str) -> ot.Distribution:
    """Return an input's distribution before any truncation."""
    whole = ot.Distribution(study.inputs.marginals[name]).getImplementation()
    while whole.getClassName() == "TruncatedDistribution":
        whole = whole.getDistribution().getImplementation()
    return whole


def _moved(
    study: Study, name: str, shift: float, stretch: float, value: float
) -> tuple[ot.Distribution, float]:
    """Return a distribution and a value that stand for the input with its mean and spread moved.

    Both moves are in standard deviations. A family that is given by its moments stays in the
    family. Any other keeps its shape, which is to move the value and the bounds the other way.
    """
    table, whole, (low, high) = (
        _table(study, name),
        _whole(study, name),
        input_bounds(study.inputs, name),
    )
    mean, sd = whole.getMean()[0], whole.getStandardDeviation()[0]
    if table.dist in BY_MOMENTS and table.shape is None and not table.location:
        ends = {"low": table.low, "high": table.high} if table.dist == "beta" else {}
        moved = BY_MOMENTS[table.dist](mean + shift * sd, sd * (1 + stretch), **ends)
        return truncated(moved, low, high)[0], value
    if table.dist in ("uniform", "triangular"):  # Their own ends move with them.
        low, high = (
            end if end not in (table.low, table.high) else sign * np.inf
            for end, sign in ((low, -1), (high, 1))
        )
    value, low, high = (
        mean + (each - mean - shift * sd) / (1 + stretch) for each in (value, low, high)
    )
    return truncated(whole, low, high)[0], value


def _factors(study: Study, name: str, value: float, alpha: float) -> dict[str, float]:
    """Return the factors that take the characteristic value, and the mean, to the design value."""
    if abs(alpha) < 5e-4:
        return {}
    inputs = study.inputs
    characteristic = characteristic_value(inputs, name, FRACTILE if alpha > 0 else 1 - FRACTILE)
    values = np.array([characteristic, mean_of(inputs.marginals[name]), value])
    equal = [key for key, each in inputs.expressions.items() if each.steps == (name,)]
    if any(key.startswith("model.") and key.endswith("friction_angle") for key in (name, *equal)):
        values = np.tan(np.radians(values))
    with np.errstate(all="ignore"):
        factors = np.where(values > 0, values / values[2], np.nan) ** np.sign(alpha)
    partial, central, _ = factors if values[2] > 0 else np.full(3, np.nan)
    return {
        "characteristic_value": characteristic,
        "partial_factor": partial,
        "central_factor": central,
    }
