"""The result of a search: the analysis at its answer, with the search beside it."""

from collections.abc import Iterable, Mapping

import xarray as xr

from reliability.decisions.readings import Estimate
from reliability.layout import add_long_names, add_warnings
from reliability.variables import described, estimate_variables


def concluded(
    result: xr.DataTree, analysis: xr.Dataset, evaluations: int, warnings: Iterable[str]
) -> xr.DataTree:
    """Return a trial's result with the search's own analysis, evaluations and warnings."""
    tree = result.copy()
    tree["analysis"] = xr.DataTree(analysis)
    tree.attrs.update(evaluations=evaluations, warnings="")
    add_long_names(tree)
    add_warnings(tree, warnings)
    return tree


def answer_variables(
    solve_for: str, answer: Estimate, long_name: str, *, reached: bool, shown_at: float
) -> dict[str, xr.Variable]:
    """Return what every search for one input stores."""
    return {
        "solve_for": described((), solve_for, "", "input that was solved for"),
        **estimate_variables("value", (), answer, "", long_name),
        "reached": described((), reached, "", "whether the answer lies within the range"),
        "shown_at": described((), shown_at, "", "value at which the other groups are given"),
    }


def curve_variables(
    curve: Mapping[float, Estimate], long_name: str, unit: str = ""
) -> dict[str, xr.Variable]:
    """Return the trials as variables over `trial`, in rising order."""
    values = sorted(curve)
    estimates = [curve[value] for value in values]
    return {
        "tried": described("trial", values, "", "value tried"),
        **estimate_variables("curve", "trial", estimates, unit, f"{long_name} at each trial"),
    }
