"""`[targets]`: the reliability that each limit must have, and whether the result shows it."""

from collections.abc import Mapping
from typing import Annotated, Self

import numpy as np
import xarray as xr
from pydantic import Field, model_validator
from scipy.special import ndtr, ndtri

from reliability.layout import add_warnings
from studies.schema.table import Number, Table

MET, MISSED, UNDECIDED = "met", "not met", "undecided"


class RequiredReliability(Table):
    """What a limit must reach: one of the two."""

    beta: Annotated[Number, Field(ge=-8, le=30)] | None = None
    """The least reliability index."""
    pf: Annotated[Number, Field(gt=0, lt=1)] | None = None
    """The greatest probability of failure."""

    @model_validator(mode="after")
    def _one(self) -> Self:
        if (self.beta is None) == (self.pf is None):
            raise ValueError("give either beta or pf")
        return self


def add_targets(tree: xr.DataTree, targets: Mapping[str, RequiredReliability]) -> None:
    """Add `target_beta` and `verdict` to the limits. A target inside the interval is undecided."""
    limits = tree["limits"].to_dataset()
    if not targets:
        return
    if reason := _unjudged(tree):
        add_warnings(tree, [f"[targets] is not judged: {reason}"])
        return
    allowed = np.array([_allowed(targets.get(str(name))) for name in limits["limit"].values])
    pf = limits["pf"]
    low = limits.get("pf_low", pf).fillna(pf).values
    high = limits.get("pf_high", limits.get("pf_all_regions", pf)).fillna(pf).values
    doubted = np.asarray((limits.get("converged", 1) == 0) | (limits.get("doubted", 0) == 1))
    verdict = np.select(
        [np.isnan(allowed), doubted, high <= allowed, low > allowed],
        ["", UNDECIDED, MET, MISSED],
        UNDECIDED,
    )
    limits["target_beta"] = ("limit", -ndtri(allowed), {"long_name": "required reliability index"})
    limits["verdict"] = ("limit", verdict, {"long_name": "whether the target is met"})
    tree["limits"] = xr.DataTree(limits)


def _unjudged(tree: xr.DataTree) -> str:
    """Return why a result can give no verdict, if it cannot."""
    if "pf" not in tree["limits"].data_vars:
        return "this analysis gives no pf"
    if (count := tree["analysis"].sizes.get("situation", 1)) > 1:
        return f"pf is given for only the first of {count} situations; see β for each"
    return ""


def _allowed(target: RequiredReliability | None) -> float:
    if target is None:
        return np.nan
    return float(ndtr(-target.beta)) if target.beta is not None else target.pf or np.nan
