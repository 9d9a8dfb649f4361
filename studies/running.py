"""Running a study: validation, the analysis at each point of the sweep, and the stamped result."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numba.core import event

from reliability import Workers
from reliability.inputs.streams import sample_seeds
from reliability.layout import add_warnings
from studies.document import Document
from studies.errors import StudyError
from studies.results.stamp import stamp
from studies.results.storage import prepare_folder, save_report, save_result
from studies.schema.model import Model
from studies.stopwatch import Stopwatch
from studies.study import Study, validate
from studies.sweep import Axes, point_label, stacked, sweep_axes, sweep_points

_DETAILED_SAMPLES = 2000


@dataclass(frozen=True)
class Plan:
    """A study file, validated at every point of its sweep."""

    document: Document
    axes: Axes
    studies: list[Study]


def run(
    study: str | os.PathLike[str],
    *,
    set: Mapping[str, Any] | None = None,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
) -> xr.DataTree:
    """Run a study file and return its result.

    Parameters
    ----------
    set
        Values by dotted key, in place of the file's.
    out
        A folder for `result.nc` and `report.html`. Without it, nothing is written.
    jobs
        How many workers; every core if absent.

    Raises
    ------
    StudyError
        For bad input, with every mistake found.
    """
    if jobs is not None and jobs < 1:
        raise StudyError(f"jobs: must be at least 1; found {jobs}")
    plan = load(Path(study), set or {})
    if out is not None:
        prepare_folder(Path(out))
    result = carry_out(plan, Workers(jobs))
    if out is not None:
        save_result(result, Path(out) / "result.nc")
        save_report(result, Path(out) / "report.html")
    return result


def load(path: Path, changes: Mapping[str, Any]) -> Plan:
    """Read and validate a study file."""
    plain = json.loads(json.dumps(dict(changes), default=_plain))
    document = Document.read(path).changed(plain)
    axes = sweep_axes(document)
    points = sweep_points(axes)
    studies, faults = [], dict[str, list[str]]()
    for point in points:
        try:
            studies.append(validate(document.changed(point)))
        except StudyError as error:
            for problem in error.problems:
                faults.setdefault(problem, []).append(point_label(point))
    if faults:
        raise StudyError(
            *(
                problem if len(labels) == len(points) else f"{problem} (at {labels[0]})"
                for problem, labels in faults.items()
            )
        )
    return Plan(document, axes, studies)


def carry_out(plan: Plan, workers: Workers) -> xr.DataTree:
    """Run a validated study."""
    stopwatch = Stopwatch(workers)
    with event.install_listener("numba:compiler_lock", stopwatch):
        result = stacked(
            [_one_point(study, workers, stopwatch) for study in plan.studies], plan.axes
        )
    stamp(result, plan.document, plan.axes, plan.studies[0], stopwatch.seconds)
    return result


def _one_point(study: Study, workers: Workers, stopwatch: Stopwatch) -> xr.DataTree:
    with stopwatch.running():
        tree = study.analysis.run(study, workers)
    model, batch = study.at_means()
    details = model.details(batch)
    cautions = str(details.attrs.pop("warnings", "")).splitlines()
    tree["details"] = xr.DataTree(details.merge(_sampled_details(study, tree)))
    for name, output in study.model.outputs().items():
        if name in tree["outputs"].data_vars:
            tree["outputs"][name].attrs["long_name"] = output.definition
    add_warnings(tree, [*study.warnings, *cautions])
    return tree


def _sampled_details(study: Study, tree: xr.DataTree) -> xr.Dataset:
    """Hand the model some Monte Carlo samples again, the failed ones first."""
    wanted = type(study.model).sampled_details is not Model.sampled_details
    if not wanted or study.analysis.kind != "monte-carlo":
        return xr.Dataset()
    stored = {**tree["inputs"].data_vars, **tree["outputs"].data_vars}
    known = {str(name): column.values for name, column in stored.items()}
    size = tree["outputs"].sizes["sample"]
    evaluated = np.flatnonzero(~np.isnan(known[next(iter(study.model.outputs()))]))
    known = {name: column[evaluated] for name, column in known.items()}
    failed = np.zeros(len(evaluated), dtype=bool)
    for limit in study.problem.limits.values():
        failed |= limit(known) < 0
    most = min(_DETAILED_SAMPLES, study.problem.batch_size)
    chosen = np.argsort(~failed, kind="stable")[:most]
    seeds = sample_seeds(study.analysis.seed, 0, size)[evaluated[chosen]]
    model, batch = study.batch({name: column[chosen] for name, column in known.items()}, seeds)
    return model.sampled_details(batch, 1.0 * failed[chosen])


def _plain(value: Any) -> Any:
    """Turn what Python users pass (numpy values, paths, ranges) into what TOML would give."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return list(value) if isinstance(value, range) else str(value)
