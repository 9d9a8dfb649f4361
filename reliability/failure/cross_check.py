"""Several methods' estimates of one probability, compared and put into words."""

import math
from collections import UserDict
from collections.abc import Iterator

import numpy as np
import xarray as xr

from reliability.failure.estimate import Estimate
from reliability.variables import described, estimate_variables

_METHODS = {
    "monte-carlo": "plain sampling",
    "form": "FORM",
    "subset": "subset simulation",
    "importance": "importance sampling",
}


class CrossCheck(UserDict[str, Estimate]):
    """The estimates by method. One that misses a region is too low, so only a higher is a doubt."""

    first_order: float = math.nan
    """FORM's pf over all the design points found. It has no error, and so no vote."""

    def sound(self) -> dict[str, Estimate]:
        """Return the estimates that no other is clearly above."""
        return {
            name: each
            for name, each in self.items()
            if not any(_above(other, each) for other in self.values())
        }

    def best(self) -> str:
        """Return the most precise of the sound methods."""
        return min(self.sound(), key=lambda name: self[name].cov)

    def table(self, chosen: str, regions: int, target_cov: float) -> xr.Dataset:
        """Return what each method found, and an account of it."""
        rows = {name: [each.pf, *each.interval(), each.evaluations] for name, each in self.items()}
        rows["form"] = [self.first_order, math.nan, math.nan, math.nan]
        figures = np.array([rows.get(name, [math.nan] * 4) for name in _METHODS])
        account = " ".join(self._account(chosen, regions, target_cov))
        variables = {
            **estimate_variables("method_pf", "estimator", figures[:, :3], "", "pf by each method"),
            "method_evaluations": described(
                "estimator", figures[:, 3], "", "evaluations by each method"
            ),
            "chosen": described((), chosen, "", "method that gave pf"),
            "account": described((), account, "", "what was done"),
        }
        return xr.Dataset(variables, coords={"estimator": list(_METHODS)})

    def _account(self, chosen: str, regions: int, target_cov: float) -> Iterator[str]:
        estimate = self[chosen]
        if not estimate.pf:
            yield f"no method found a failure; the bound is from {_METHODS[chosen]}."
            return
        yield (
            f"pf is from {_METHODS[chosen]}, with {estimate.evaluations:,} samples and a "
            f"coefficient of variation of {estimate.cov:.2g}."
        )
        if len(self) == 1 and estimate.meets(target_cov):
            yield "Failures are common enough for it."
        elif len(self) == 1:
            yield "There were too few samples left for any other method."
        for name, other in self.items():
            if name != chosen and (other.pf or name != "monte-carlo"):
                yield f"{_METHODS[name].capitalize()} {_verdict(estimate, other)}."
        if regions > 1:
            yield f"It fails in {regions} separate regions."


def _verdict(chosen: Estimate, other: Estimate) -> str:
    if not other.pf:
        return "found no failure"
    return "is lower, and may have missed a region" if _above(chosen, other) else "agrees"


def _above(first: Estimate, second: Estimate) -> bool:
    """Return whether one estimate is higher than another by more than chance explains."""
    low, high = first.possible.interval()[0], second.interval()[1]
    if not first.pf or not second.pf:
        return low > high
    reach = math.hypot(math.log(first.pf / low), math.log(high / second.pf))
    return math.log(first.pf / second.pf) > 1.25 * reach
