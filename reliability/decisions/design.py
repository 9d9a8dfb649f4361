"""The value of one input at which β, pf or a mean meets its target."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import xarray as xr

from reliability.decisions.caveats import partial_means
from reliability.decisions.target import Estimate, Target
from reliability.decisions.trials import (
    PATIENCE,
    Assess,
    Trials,
    brackets,
    concluded,
    crossing,
    curve_variables,
    estimate_variables,
    grid,
    interval_end,
)

_SHARE = 0.1
"""A search stops this close to the target, as a share of the estimate's own interval."""
_EXACT = 1e-6
_JUMP = 1e-2


@dataclass(frozen=True)
class Search:
    """A target, and the trials made towards it."""

    target: Target
    trials: Trials[Estimate]

    def gap(self, value: float) -> float:
        """Return the distance above the target at a value."""
        return self.target.gap(self.trials(value).value)

    def slack(self, value: float) -> float:
        """Return the gap that is too small to be worth another trial."""
        found = self.trials(value)
        error = self.target.gap(found.value + found.reach) - self.gap(value)
        return max(_SHARE * error, _EXACT * (self.target.mean != 0))

    def root(self, bracket: tuple[float, float], safe: float = 0.0) -> float:
        """Return the value that meets the target, between two that lie on either side of it.

        If `safe` is 1 or -1, the gap that remains has that sign.
        """
        return crossing(
            self.gap, bracket, lambda x: self.slack(x) * (1 + safe * np.sign(self.gap(x)))
        )

    def interval(self, root: float, rising: bool) -> tuple[float, float]:
        """Return the range over which the estimate's own interval holds the target."""
        if math.isnan(self.trials(root).low):
            return math.nan, math.nan
        side, slack = 1 if rising else -1, self.slack(root)
        gap, trials = self.target.gap, self.trials
        above = interval_end(lambda x: gap(trials(x).low), root, side, trials.values, slack)
        below = interval_end(lambda x: -gap(trials(x).high), root, -side, trials.values, slack)
        return min(above, below), max(above, below)

    def across(self, root: float) -> float:
        """Return the nearest trial on the other side of the target."""
        others = [x for x in self.trials.values if self.gap(x) * self.gap(root) < 0]
        return min(others, key=lambda x: abs(x - root), default=root)


def design(
    assess: Assess, between: tuple[float, float], target: Target, *, name: str = "the input"
) -> xr.DataTree:
    """Find the value of one input that meets a target, with its 95 % interval.

    Parameters
    ----------
    assess
        Runs any analysis at a trial value, such as `lambda x: monte_carlo(problem(x), 10**5)`.
    between
        The range to search.
    name
        What the input is called in warnings.

    Returns
    -------
    The analysis at the answer. `analysis/value` is NaN if no value in the range meets the target;
    the rest is then at `analysis/shown_at`, the trial that came closest.
    """
    search = Search(target, Trials(assess, target.read))
    found = brackets(search.gap, grid(between))
    warnings = list(_survey(search, found, name))
    if not found:
        return _missed(search, name, warnings)
    root = search.root(found[0], safe=float(target.output is None))
    if abs(search.gap(root)) > max(2 * PATIENCE * search.slack(root), _JUMP):
        sides = (root, search.across(root))
        if any(_unresolved(search.trials(x), target) for x in sides):
            return _missed(search, name, warnings)
        root = max(sides, key=search.gap) if target.output is None else root
        warnings += _jump(search, sides, name)
    result = search.trials.result(root)
    answer = Estimate(
        root, *search.interval(root, search.gap(found[0][1]) > search.gap(found[0][0]))
    )
    if math.isinf(answer.low) or math.isinf(answer.high):
        warnings.append(
            f"the 95 % interval of {name} reaches beyond the range searched: widen the range, or "
            "use more samples"
        )
    return _result(search, result, answer, root, name, warnings)


def _survey(search: Search, found: list[tuple[float, float]], name: str) -> Iterator[str]:
    measure = search.target.measure
    blank = [f"{x:.6g}" for x in search.trials.values if math.isnan(search.gap(x))]
    if len(blank) == len(search.trials.values):
        said = search.trials.result(search.trials.values[-1]).attrs.get("warnings", "")
        raise RuntimeError(f"{measure} has no value at any trial of {name}. {said}".strip())
    if blank:
        yield f"{measure} has no value where {name} is {', '.join(blank)}"
    if len(found) > 1:
        others = " and ".join(f"between {low:.6g} and {high:.6g}" for low, high in found[1:])
        yield f"the lowest {name} that meets the target is reported; it is also met {others}"


def _unresolved(found: Estimate, target: Target) -> bool:
    """Return whether no failure (or nothing else) was seen, in too few samples to tell."""
    return math.isinf(found.value) and found.low < target.level < found.high


def _jump(search: Search, sides: tuple[float, float], name: str) -> list[str]:
    first, second = (search.trials(x) for x in sorted(sides))
    if any(each.low <= search.target.level <= each.high for each in (first, second)):
        return []
    return [
        f"{search.target.measure} jumps from {first.value:.4g} to {second.value:.4g} where {name} "
        f"is {sides[0]:.6g}: it passes the target there without taking its value"
    ]


def _missed(search: Search, name: str, warnings: list[str]) -> xr.DataTree:
    target, trials = search.target, search.trials
    known = [x for x in trials.values if not math.isnan(search.gap(x))]
    nearest = min(known, key=lambda x: abs(trials(x).value - target.level))
    found = trials(nearest)
    if any(_unresolved(trials(x), target) for x in known):
        reason = (
            f"there are too few samples to tell where {target.measure} is {target.level:.4g}: use "
            "more, or a method for small probabilities"
        )
    else:
        side = "above" if found.value > target.level else "below"
        verdict = "cannot be reached"
        if target.output is None and side == "above":
            verdict = "is more than met"
        reason = (
            f"the target {verdict} with {name} from {known[0]:.6g} to {known[-1]:.6g}: "
            f"{target.measure} is {side} {target.level:.4g} at every trial, and comes closest at "
            f"{nearest:.6g}, with {found.value:.4g}"
        ) + (" (within its sampling error)" if found.low < target.level < found.high else "")
    return _result(search, trials.result(nearest), Estimate(), nearest, name, [reason, *warnings])


def _result(
    search: Search, result: xr.DataTree, answer: Estimate, at: float, name: str, warnings: list[str]
) -> xr.DataTree:
    target, trials = search.target, search.trials
    analysis = xr.Dataset(
        {
            "solve_for": name,
            **estimate_variables("value", (), answer, "value that meets the target"),
            "reached": ((), not math.isnan(answer.value), {"long_name": "whether one was found"}),
            "shown_at": ((), at, {"long_name": "value at which the other groups are given"}),
            "measure": target.measure,
            "target": ((), target.level, {"long_name": f"target of {target.measure}"}),
            **estimate_variables("achieved", (), trials(at), target.measure),
            **curve_variables(trials.readings, target.measure),
        }
    )
    return concluded(
        result, analysis, trials.evaluations, [*warnings, *partial_means(result, [target.output])]
    )
