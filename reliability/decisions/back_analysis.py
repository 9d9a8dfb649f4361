"""The value of one input that explains what was observed."""

import functools
import math
from collections.abc import Iterator, Mapping

import numpy as np
import xarray as xr
from scipy.special import ndtri, stdtrit

from reliability.arrays import Floats
from reliability.decisions.caveats import member_warnings
from reliability.decisions.observations import Case, Observations
from reliability.decisions.target import Z95, Estimate
from reliability.decisions.trials import (
    brackets,
    concluded,
    crossing,
    estimate_variables,
    grid,
    interval_end,
)

_ROUNDS = 8


class _Fit:
    """The balance Σ w (mean − observed), which is zero at the estimate.

    Each weight is the mean's slope over the observation's variance, as in quasi-likelihood. So
    the balance is unbiased however skewed the outputs, and is least squares where they are normal.
    """

    def __init__(self, data: Observations, between: tuple[float, float]) -> None:
        self.data, self.between = data, between
        self.survey = [x for x in grid(between) if np.isfinite(data.means(x)).all()]
        if len(self.survey) < 2:
            raise RuntimeError("the observed outputs have no value over most of the range")
        self.typical = np.mean([data.variances(x) for x in self.survey], axis=0)
        self.exact = not self.typical.any()
        """Whether neither the model nor the measurements have any scatter."""
        outputs = np.array([row.output for row in data.rows])
        self.sizes = np.array(
            [np.abs(data.observed[outputs == each]).max() or 1 for each in outputs]
        )
        nearest = min(self.survey, key=self.misfit)
        rise = data.means(self.survey[-1]) - data.means(self.survey[0])
        if len(data.rows) > 1 or not rise.any():
            at = self.survey.index(nearest)
            around = self.survey[max(at - 1, 0) : at + 2]
            local = data.means(around[-1]) - data.means(around[0])
            rise = local if local.any() else rise
        self.weights = rise / self._scales(self.typical)

    def misfit(self, value: float) -> float:
        misses = self.data.means(value) - self.data.observed
        return float(np.nan_to_num((misses**2 / self._scales(self.typical)).sum(), nan=math.inf))

    def balance(self, value: float) -> float:
        return float(self.weights @ (self.data.means(value) - self.data.observed))

    def noise(self, value: float) -> float:
        """Return the balance's sampling error; the cases share their random numbers."""
        return float(np.abs(self.weights) @ self.data.sampling_errors(value))

    def roots(self) -> list[tuple[float, float]]:
        """Return the brackets of the balance's zeros, the best fitting first."""
        return sorted(
            brackets(self.balance, self.data.values), key=lambda b: min(map(self.misfit, b))
        )

    def solve(self) -> float:
        """Return the estimate, weighing again at each answer; NaN if there is none."""
        root = math.nan
        for _ in range(_ROUNDS):
            if not (found := self.roots()):
                break
            previous, root = root, crossing(self.balance, found[0], lambda x: 0.2 * self.noise(x))
            if len(self.data.rows) == 1 or abs(root - previous) < 1e-6 * np.ptp(self.between):
                break
            slopes = self.slopes(root)
            if not np.isfinite(slopes).all() or not slopes.any():
                break
            self.weights = slopes / self._scales(self.data.variances(root))
            if abs(self.balance(root)) <= 0.5 * self.noise(root):
                break
        return root

    def beside(self, value: float) -> tuple[float, float]:
        """Return a value close by on each side; one already tried, if any will do."""
        step = np.ptp(self.between) * (1e-4 if self.exact else 3e-2)
        left, right = (
            next((x for x in self.data.values if 0.4 < (x - value) / side < 2.5), value + side)
            for side in (-step, step)
        )
        return max(left, self.between[0]), min(right, self.between[1])

    def slopes(self, value: float) -> Floats:
        left, right = self.beside(value)
        return (self.data.means(right) - self.data.means(left)) / (right - left)

    def implausible(self, value: float) -> float:
        """Return how far the observations lie outside the central 95 % of their simulation."""
        if self.exact:
            return 1.0 if self.balance(value) else -1.0
        misses = self.data.simulated(value) - self.data.observed[:, None]
        tail = _tail((self.weights[:, None] * misses).sum(axis=0))
        return -Z95 - float(ndtri(min(max(tail, 1e-5), 0.9)))

    def _scales(self, variances: Floats) -> Floats:
        if self.exact:
            return self.sizes**2
        return np.maximum(variances, np.maximum(1e-6 * self.typical, (1e-6 * self.sizes) ** 2))


def back_analysis(
    cases: Mapping[str, Case],
    between: tuple[float, float],
    *,
    seed: int = 0,
    name: str = "the input",
) -> xr.DataTree:
    """Find the value of one input at which the expected outputs match the observed ones.

    The 95 % interval holds every value at which the observations would be no surprise, given the
    model's own scatter and the errors of measurement. With neither, it comes from the scatter of
    the observations about the fit.

    Returns
    -------
    The estimate in `analysis`. The other groups are the first case's, at `analysis/shown_at`.
    """
    if not cases or not all(case.observed for case in cases.values()):
        raise ValueError("give one or more cases, each with an observed output")
    fit = _Fit(Observations(cases, seed), between)
    if not fit.weights.any():
        raise RuntimeError(f"the observed outputs do not change with {name} over this range")
    root = fit.solve()
    at = min(fit.survey, key=fit.misfit) if math.isnan(root) else root
    results = {case: trials.result(at) for case, trials in fit.data.trials.items()}
    flat = not math.isnan(root) and any(x != root and not fit.balance(x) for x in fit.beside(root))
    ends = _residual_interval(fit, root) if fit.exact and not flat else _plausible(fit, at)
    answer = Estimate(math.nan if flat else root, *ends)
    warnings = [*_doubts(fit, answer, flat, name), *_unexplained(fit, at, name)]
    for place, (case, result) in enumerate(results.items()):
        warnings += member_warnings(case, result, cases[case].observed, shown=not place)
    table = _table(fit, answer, at).assign(solve_for=name)
    first = next(iter(results.values())).copy()
    first.attrs["warnings"] = ""
    return concluded(first, table, sum(t.evaluations for t in fit.data.trials.values()), warnings)


def _tail(misses: Floats) -> float:
    """Return the smaller share on one side of zero. A draw without a value counts on both."""
    return float(1 - max((misses > 0).mean(), (misses < 0).mean()))


def _plausible(fit: _Fit, near: float) -> tuple[float, float]:
    implausible = functools.cache(fit.implausible)
    ordered = sorted(fit.data.values, key=lambda value: abs(value - near))
    start = next((value for value in ordered if implausible(value) < 0), None)
    if start is None:
        return math.nan, math.nan
    slack = max(0.04, 12 * fit.data.resolution(start))
    low, high = (interval_end(implausible, start, side, fit.data.values, slack) for side in (-1, 1))
    return low, high


def _residual_interval(fit: _Fit, root: float) -> tuple[float, float]:
    """Return Student's interval of a least-squares fit."""
    freedom = len(fit.data.rows) - 1
    if not freedom or math.isnan(root):
        return math.nan, math.nan
    information = ((fit.slopes(root) / fit.sizes) ** 2).sum()
    reach = float(stdtrit(freedom, 0.975)) * math.sqrt(fit.misfit(root) / freedom / information)
    return root - reach, root + reach


def _doubts(fit: _Fit, answer: Estimate, flat: bool, name: str) -> Iterator[str]:
    low, high = fit.between
    if flat:
        yield f"a whole range of {name} explains the observations: they only bound it"
    elif math.isnan(answer.value):
        yield (
            f"no value of {name} from {low:.6g} to {high:.6g} makes the expected outputs match the "
            f"observed ones; {min(fit.survey, key=fit.misfit):.6g} comes closest"
        )
    elif math.isnan(answer.low):
        yield (
            f"{name} has no interval: one exact observation of a model without scatter; state the "
            "error of the measurement, or add cases"
            if fit.exact
            else f"{name} has no interval: the observations are improbable at every value tried"
        )
    elif others := [
        b for b in brackets(fit.balance, fit.survey) if not b[0] <= answer.value <= b[1]
    ]:
        yield f"another value of {name} may fit, between {others[0][0]:.6g} and {others[0][1]:.6g}"
    if math.isinf(answer.low) or math.isinf(answer.high):
        yield f"the 95 % interval of {name} reaches beyond the range searched"
    if len(fit.survey) < len(grid(fit.between)):
        yield f"the observed outputs have no value over part of the range of {name}"


def _unexplained(fit: _Fit, at: float, name: str) -> Iterator[str]:
    if fit.exact:
        return
    for row, drawn in zip(fit.data.rows, fit.data.simulated(at), strict=True):
        if _tail(drawn - row.observed) < 0.005 / len(fit.data.rows):
            yield (
                f"{row.case}: the observed {row.output} of {row.observed:.4g} is improbable where "
                f"{name} is {at:.4g}; the cases disagree, or the model misses something"
            )


def _table(fit: _Fit, answer: Estimate, at: float) -> xr.Dataset:
    data = fit.data
    slope = abs(fit.weights @ fit.slopes(at)) if not math.isnan(answer.value) else math.nan
    ends = np.nanquantile(data.simulated(at), [0.025, 0.975], axis=1, method="nearest")
    repeated = {(row.case, row.output) for row in data.rows if row.repetition}
    labels = [
        f"{row.case}: {row.output}" + f" {row.repetition + 1}" * (row[:2] in repeated)
        for row in data.rows
    ]
    error = fit.noise(at) / slope if slope else math.nan
    return xr.Dataset(
        {
            **estimate_variables("value", (), answer, "value that explains the observations"),
            "se": ((), error, {"long_name": "standard error of the value from sampling alone"}),
            "reached": ((), not math.isnan(answer.value), {"long_name": "whether one was found"}),
            "shown_at": ((), at, {"long_name": "value at which the other groups are given"}),
            "observed": ("observation", data.observed, {"long_name": "observed value"}),
            "expected": ("observation", data.means(at), {"long_name": "the model's mean"}),
            "expected_low": ("observation", ends[0], {"long_name": "2.5 % of outcomes are below"}),
            "expected_high": ("observation", ends[1], {"long_name": "2.5 % of outcomes are above"}),
            "tried": ("trial", data.values, {"long_name": "value tried"}),
            "curve": (("trial", "observation"), [data.means(value) for value in data.values]),
        },
        coords={"observation": labels},
    )
