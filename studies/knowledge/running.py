"""Running a study's analysis with all that the study knows."""

from typing import TYPE_CHECKING

import xarray as xr

from reliability import Workers
from reliability.layout import add_warnings
from reliability.updating.evidence import ENOUGH, Evidence
from reliability.years.timeline import CUMULATIVE
from studies.errors import StudyError
from studies.knowledge.comparison import add_prior, comparison, doubts
from studies.knowledge.design_values import design_values
from studies.knowledge.exact_fits import exact_fit_doubts
from studies.study import Study

if TYPE_CHECKING:
    from studies.knowledge.updating import Updating


def check_observations(study: Study) -> Study:
    """Return a study whose analysis can take in its observations, or raise StudyError."""
    if study.frame.observations:
        _checked(study)
    return study


def analysed(study: Study, workers: Workers, *, brief: bool = False) -> xr.DataTree:
    """Return the result of a study's analysis. `brief` leaves out what only a report needs."""
    if study.frame.observations:
        result = _updated(study, workers, brief)
    else:
        result = study.analysis.run(study, workers)
        if not brief:
            _add(result, design_values(study, result))
    if not brief:
        add_warnings(result, [*exact_fit_doubts(study, result), *_undated(study, result)])
    return result


def _checked(study: Study) -> "Updating":
    from studies.knowledge.updating import Updating  # Imports every method for small probabilities.

    updating = Updating.of(study)
    if problems := list(updating.problems()):
        raise StudyError(*problems)
    return updating


def _updated(study: Study, workers: Workers, brief: bool) -> xr.DataTree:
    updating, searched = _checked(study), study.analysis.kind == "design"
    after = updating.evidence(workers)
    result = study.analysis.run(study, workers) if searched else updating.run(after, workers)
    if not brief:
        before = Evidence(study.problem, after.observations, [], after.seed, workers).gathered()
        after.gathered(least=ENOUGH)
        _add(result, comparison(updating.seen, before, after))
        add_warnings(result, doubts(updating.seen, before, after))
        result.attrs["evaluations"] += before.size * any(each.runs_model for each in updating.seen)
    if not (brief or searched):
        prior = study.analysis.run(study, workers)
        add_prior(result, prior)
        result.attrs["evaluations"] += prior.attrs["evaluations"]
        add_warnings(result, _excluded(updating, result))
    result.attrs["evaluations"] += after.size * any(each.runs_model for each in updating.seen)
    return result


def _add(result: xr.DataTree, table: xr.Dataset) -> None:
    if table.data_vars:
        result["analysis"] = xr.DataTree(result["analysis"].to_dataset().assign(table))


def _excluded(updating: "Updating", result: xr.DataTree) -> list[str]:
    """Warn of a condition on today's own loads, which says that the structure cannot fail."""
    limits = result["limits"].to_dataset()
    if "pf" not in limits or not ((limits["pf"] == 0) & (limits["prior_pf"] > 0)).any():
        return []
    return [
        f"{each.key} has no `set`, so it held under the very loads that pf is found for, and may "
        "rule failure out. Give the loads of that time in `set`"
        for each in updating.seen
        if each.table.held and each.runs_model and not (each.changes or each.observation.scores)
    ]


def _undated(study: Study, result: xr.DataTree) -> list[str]:
    """Say which limits of a life have no curve, where others have."""
    if CUMULATIVE not in result["analysis"]:
        return []
    curves = result["analysis"].dataset[CUMULATIVE]
    return [
        f"limit {name} has no pf by year: it reads an output that has no yearly value"
        for name in curves["limit"].values[curves.isnull().all("years").values]
        if study.model.service_life()
    ]
