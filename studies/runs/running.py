"""Running a study: the analysis at each point of the sweep, and the stamped result on disk."""

import contextlib
import json
import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import xarray as xr
from numba.core import event

from reliability import Workers
from reliability.batches.cores import one_core_each
from reliability.layout import add_long_names, add_warnings
from reliability.problem import FunctionError
from reliability.workers import Interim
from studies.checks.result import add_checks
from studies.errors import StudyError
from studies.knowledge.running import analysed
from studies.report.summary import first_point
from studies.results.details import add_details
from studies.results.stacking import stacked
from studies.results.stamp import stamp
from studies.results.storage import locked, replace_file, save_report, save_result
from studies.results.targets import add_targets
from studies.runs.checkpoint import checkpoint, fingerprint
from studies.runs.cluster import connected
from studies.runs.plan import Plan, load
from studies.runs.stopwatch import Stopwatch
from studies.sweep import point_label, sweep_points

_MOST_SWEPT_VALUES = 10_000_000
"""Of stored inputs and outputs, over a whole sweep."""


def run(
    study: str | os.PathLike[str],
    *,
    set: Mapping[str, Any] | None = None,
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    resume: bool = False,
    cluster: str | None = None,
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
    resume
        Continue the run that was broken off in `out`, if there is one.
    cluster
        The address of a Dask scheduler, whose workers then do the work.

    Raises
    ------
    StudyError
        For bad input, with every mistake found.
    """
    if jobs is not None and jobs < 1:
        raise StudyError(f"jobs: must be at least 1; found {jobs}")
    if jobs is not None and cluster is not None:
        raise StudyError("jobs: has no meaning with a cluster, which uses all of its workers")
    if resume and out is None:
        raise StudyError("resume: needs out, the folder of the run to continue")
    plan = load(Path(study), set or {})
    folder = None if out is None else Path(out)
    with contextlib.nullcontext() if folder is None else locked(folder):
        return run_plan(plan, folder, jobs=jobs, resume=resume, cluster=cluster)[0]


def run_plan(
    plan: Plan,
    folder: Path | None,
    *,
    jobs: int | None = None,
    resume: bool = False,
    cluster: str | None = None,
    report: bool = True,
    progress: Callable[[int, int], None] | None = None,
    interim: Callable[[Interim], None] | None = None,
) -> tuple[xr.DataTree, dict[str, Path]]:
    """Run a validated study, and return its result with each file that was written.

    In a `locked` folder, a checkpoint is kept until the result is stored.
    """
    if folder is None:
        with connected(cluster) as client:
            return carry_out(plan, Workers(jobs, progress, cluster=client)), {}
    digests = fingerprint(plan.document, plan.studies)
    with connected(cluster) as client, checkpoint(folder, digests, resume) as journal:
        workers = Workers(jobs, progress, cluster=client).with_journal(journal)
        workers.interim = interim or workers.interim
        result = carry_out(plan, workers)
        result.attrs["fingerprint"] = json.dumps(digests)
        written = {"Result": save_result(result, folder / "result.nc")}
        if "element_nodes" in (first := first_point(result)[0]):
            from studies.fem.files import fields_as_vtu  # Imports the finite elements.

            written["Fields"] = replace_file(folder / "fields.vtu", fields_as_vtu(first))
        if report:
            written["Report"] = save_report(result, folder / "report.html")
    return result, written


def carry_out(plan: Plan, workers: Workers) -> xr.DataTree:
    """Run a validated study."""
    stopwatch = Stopwatch(workers)
    trees = []
    with one_core_each(), event.install_listener("numba:compiler_lock", stopwatch):
        for study, point in zip(plan.studies, sweep_points(plan.axes), strict=True):
            with _failures_at(point), stopwatch.running():
                tree = analysed(study, workers)
            add_details(tree, study)
            add_targets(tree, study.frame.targets)
            add_checks(tree, study)
            add_warnings(tree, study.warnings)
            if point and getattr(study.analysis, "keep", None) is None:
                _keep_at_most(tree, _MOST_SWEPT_VALUES // len(plan.studies))
            trees.append(tree)
        result = stacked(trees, plan.axes, [study.problem for study in plan.studies])
    add_long_names(result)
    stamp(result, plan, stopwatch.seconds)
    return result


@contextlib.contextmanager
def _failures_at(point: dict[str, Any]) -> Iterator[None]:
    where = f" (at {point_label(point)})" if point else ""
    try:
        yield
    except FunctionError as error:
        raise StudyError(f"model: {error}{where}") from None
    except RuntimeError as error:
        if not where:
            raise
        raise RuntimeError(f"{error}{where}") from error


def _keep_at_most(tree: xr.DataTree, values: int) -> None:
    """Store fewer samples at a point of a sweep. Its statistics are already made."""
    count = max(values // max(len(tree["inputs"]) + len(tree["outputs"]), 1), 1)
    for name, dimension in ("inputs", "sample"), ("outputs", "sample"), ("analysis", "unevaluated"):
        group = tree[name].to_dataset()
        if group.sizes.get(dimension, 0) > count:
            tree[name] = xr.DataTree(group.isel({dimension: slice(count)}).copy(deep=True))
