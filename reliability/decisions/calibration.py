"""The safety factors with which a family of designs comes closest to a target."""

import functools
import math
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr
from scipy.optimize import brentq, least_squares

from reliability.arrays import Floats
from reliability.decisions.caveats import member_warnings
from reliability.decisions.situation import Situation, Sizing
from reliability.decisions.target import Target, beta_in
from reliability.decisions.trials import concluded, estimate_variables, grid

_ROUNDS = 12
_STEP = 1e-4
"""Of a factor, relative, for derivatives."""


class _Family:
    """The situations as functions of the factors that are free."""

    def __init__(
        self,
        situations: Mapping[str, Situation],
        ranges: Mapping[str, tuple[float, float]],
        current: Mapping[str, float],
        target: Target,
    ) -> None:
        self.members = [Sizing(name, each, target) for name, each in situations.items()]
        weights = np.array([each.weight for each in situations.values()], dtype=float)
        self.weights, self.target = weights / weights.sum(), target
        self.free, self.current = list(ranges), dict.fromkeys(ranges, 1.0) | dict(current)
        self.low, self.high = np.array([grid(each, 2) for each in ranges.values()]).T
        self.before = np.array([self.current[name] for name in self.free])
        self._sizes = functools.cache(self._sized)

    def factors(self, free: Any) -> dict[str, float]:
        return self.current | dict(zip(self.free, map(float, free), strict=True))

    def sizes(self, free: Floats) -> Floats:
        return self._sizes(tuple(free))

    def misses(self, free: Floats) -> Floats:
        """Return each situation's distance from the target, by the curves."""
        pairs = zip(self.members, self.sizes(free), strict=True)
        return np.array([member.predicted(size) for member, size in pairs]) - self.target.level

    def closest(self, misses: Callable[[Floats], Floats], start: Floats) -> Floats:
        """Return the factors with the least weighted sum of squared misses."""
        scale = np.sqrt(self.weights) / (abs(self.target.mean or 0.0) or 1.0)
        bounds = (self.low, self.high)
        found = least_squares(
            lambda x: scale * misses(x), start, bounds=bounds, diff_step=1e-6, xtol=1e-6, ftol=1e-9
        ).x
        near = 1e-4 * (self.high - self.low)
        return np.select([found < self.low + near, found > self.high - near], bounds, found)

    def slopes(self, free: Floats) -> Floats:
        """Return the derivative of each situation's β or mean by each factor."""
        steps = _STEP * (self.high - self.low)
        changes = [self.misses(free + step) - self.misses(free - step) for step in np.diag(steps)]
        return np.array(changes).T / (2 * steps)

    def _sized(self, free: tuple[float, ...]) -> Floats:
        return np.array([member.size(self.factors(free)) for member in self.members])


def calibration(
    situations: Mapping[str, Situation],
    factors: Mapping[str, tuple[float, float]],
    target: Target,
    *,
    current: Mapping[str, float] | None = None,
    everywhere: bool = False,
) -> xr.DataTree:
    """Find the factors that minimise the weighted squares of the situations' misses of a target.

    Parameters
    ----------
    factors
        The range of each factor that is to be found.
    current
        The factors in use, for the comparison before and after; 1 where absent. One that has no
        range stays as it is.
    everywhere
        Find instead the value of one factor with which every situation meets the target.

    Returns
    -------
    The calibration in `analysis`. The other groups are the first situation's, at its new size.
    """
    if not situations or not factors or min(each.weight for each in situations.values()) <= 0:
        raise ValueError("give a factor to find, and situations whose weights are above 0")
    if everywhere and len(factors) > 1:
        raise ValueError(f"everywhere needs a single factor to find; found {len(factors)}")
    family = _Family(situations, factors, current or {}, target)
    corners = np.array([family.sizes(each) for each in (family.low, family.high, family.before)])
    before = _Stage(family, family.before)
    pairs = zip(family.members, corners.T.tolist(), strict=True)
    needed = np.array([member.explore(sizes, strictly=everywhere) for member, sizes in pairs])
    found, warnings = _everywhere(family, needed) if everywhere else _closest(family, needed)
    after = _Stage(family, found)
    reach = _reach(family, found, after, needed if everywhere else None)
    warnings += [*_doubts(family, found), *before.caveats("current"), *after.caveats("new")]
    evaluations = sum(member.search.trials.evaluations for member in family.members)
    first = family.members[0].result(after.sizes[0]).copy()
    first.attrs["warnings"] = ""
    table = _table(family, found, reach, before, after)
    return concluded(first, table, evaluations, [*warnings, *after.warnings])


class _Stage:
    """Every situation, sized by one set of factors and assessed."""

    def __init__(self, family: _Family, free: Floats) -> None:
        self.members, self.sizes = family.members, family.sizes(free)
        self.betas, self.achieved, self.warnings = [], [], list[str]()
        for member, size in zip(self.members, self.sizes, strict=True):
            result = member.result(size)
            self.achieved.append(member.achieved(size))
            self.betas.append(beta_in(result, family.target.limit))
            outputs, shown = [family.target.output], member is self.members[0]
            self.warnings += member_warnings(member.name, result, outputs, shown=shown)

    def caveats(self, which: str) -> Iterator[str]:
        for member, size, found in zip(self.members, self.sizes, self.achieved, strict=True):
            if size in member.situation.between:
                yield (
                    f"{member.name}: no size in the range just meets the check with the {which} "
                    f"factors, so the end of the range, {size:.6g}, is used; widen the range"
                )
            if not math.isfinite(found.value):
                yield (
                    f"{member.name}: {member.target.measure} has no finite estimate with the "
                    f"{which} factors, so the scatter is not known"
                    + (" and the fit rests on an extrapolation" if which == "new" else "")
                )


def _closest(family: _Family, needed: Floats) -> tuple[Floats, list[str]]:
    """Fit on the curves, assess the sizes that result, and go on until the curves are right."""
    spans = np.array([np.ptp(member.situation.between) for member in family.members])
    start = np.clip(family.before, family.low, family.high)
    found = family.closest(lambda free: (family.sizes(free) - needed) / spans, start)
    for attempt in range(1, _ROUNDS + 1):  # Adaptive sampling is rough, so ask less each time.
        found = family.closest(family.misses, found)
        pairs = zip(family.members, family.sizes(found), strict=True)
        if all([member.confirm(size, attempt) for member, size in pairs]):  # noqa: C419
            return found, []
    return found, [f"the factors had not settled after {_ROUNDS} rounds; use more samples"]


def _everywhere(family: _Family, needed: Floats) -> tuple[Floats, list[str]]:
    """Return the least factor that gives each situation the size it needs. Larger is safer."""
    low, high = family.sizes(family.low), family.sizes(family.high)
    growth = np.sign(high - low)

    def spare(factor: float) -> float:
        return float((growth * (family.sizes(np.array([factor])) - needed))[growth != 0].min())

    if not growth.any():
        raise RuntimeError("the factor changes the size of no situation within its range")
    if spare(family.low[0]) >= 0 or spare(family.high[0]) <= 0:
        return family.low if spare(family.low[0]) >= 0 else family.high, []
    return np.array([brentq(spare, family.low[0], family.high[0], xtol=1e-7)]), []


def _reach(family: _Family, found: Floats, after: _Stage, needed: Floats | None) -> Floats:
    """Return half of each factor's interval. The situations share their random numbers, so their
    errors are added as they stand, not in quadrature."""
    ends = np.array(after.achieved)
    with np.errstate(invalid="ignore"):
        errors = np.fmax(ends[:, 0] - ends[:, 1], ends[:, 2] - ends[:, 0])
    if not np.isfinite(errors).any():
        return np.full(len(found), np.nan)
    weights = family.weights
    if needed is not None:  # Only the situation that governs counts.
        weights = 1.0 * (np.arange(len(needed)) == np.abs(after.sizes / needed - 1).argmin())
    root = np.sqrt(weights)
    gains = np.linalg.pinv(root[:, None] * family.slopes(found), rcond=1e-4) * root
    return np.abs(gains) @ np.where(np.isfinite(errors), errors, errors[np.isfinite(errors)].max())


def _doubts(family: _Family, found: Floats) -> Iterator[str]:
    for name, value, low, high in zip(family.free, found, family.low, family.high, strict=True):
        if value in (low, high):
            yield (
                f"{name} is at the end of its range, {value:.6g}: the target is not reached "
                "within the range, and a better value may lie beyond"
            )
    strengths = np.linalg.svd(family.slopes(found) * found, compute_uv=False)
    if (strengths > 1e-4 * strengths[0]).sum() < len(found):
        yield (
            "these situations do not determine every factor: other sets give the same designs. "
            "Fix one factor, or add situations in which the factors weigh differently"
        )


def _scatter(figures: Floats, weights: Floats, level: float) -> list[float]:
    with np.errstate(invalid="ignore"):
        mean = float(weights @ figures)
        spreads = [math.sqrt(weights @ (figures - centre) ** 2) for centre in (mean, level)]
    return [mean, spreads[0], figures.min(), figures.max(), spreads[1]]


def _table(family: _Family, found: Floats, reach: Floats, *stages: _Stage) -> xr.Dataset:
    target, grid_dims = family.target, ("stage", "situation")
    values = [family.factors(each) for each in (found, found - reach, found + reach)]
    achieved = np.array([stage.achieved for stage in stages])
    scatter = [_scatter(row, family.weights, target.level) for row in achieved[..., 0]]
    factors = [[each[name] for each in values] for name in family.current]
    return xr.Dataset(
        {
            **estimate_variables("value", "factor", factors, "calibrated factor"),
            "current": ("factor", list(family.current.values()), {"long_name": "factor in use"}),
            "measure": target.measure,
            "target": ((), target.level, {"long_name": f"target of {target.measure}"}),
            "weight": ("situation", family.weights, {"long_name": "share of the situation"}),
            "size": (grid_dims, [stage.sizes for stage in stages], {"long_name": "size"}),
            **estimate_variables("achieved", grid_dims, achieved, target.measure),
            **estimate_variables("beta", grid_dims, [stage.betas for stage in stages], "β"),
            "scatter": (("stage", "statistic"), scatter, {"long_name": f"of {target.measure}"}),
        },
        coords={
            "factor": list(family.current),
            "situation": [member.name for member in family.members],
            "stage": ["before", "after"],
            "statistic": ["mean", "sd", "lowest", "highest", "rms_miss"],
        },
    )
