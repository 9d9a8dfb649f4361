"""Reading a study file, and validating it at every point of its sweep."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from studies.checks.posed import with_valid_checks
from studies.document import Document
from studies.errors import StudyError
from studies.knowledge.running import check_observations
from studies.study import Study
from studies.sweep import Axes, point_label, sweep_axes, sweep_points
from studies.validation import validate


@dataclass(frozen=True)
class Plan:
    """A study file, validated at every point of its sweep."""

    document: Document
    axes: Axes
    studies: list[Study]


def load(path: Path, changes: Mapping[str, Any]) -> Plan:
    """Read and validate a study file."""
    plain = json.loads(json.dumps(dict(changes), default=_plain))
    return planned(Document.read(path).changed(plain))


def planned(document: Document, points: list[dict[str, Any]] | None = None) -> Plan:
    """Validate a study at some points of its sweep, or at all."""
    if problems := list(document.unstorable()):
        raise StudyError(*problems)
    axes = sweep_axes(document)
    points = points or sweep_points(axes)
    studies, faults = [], dict[str, list[str]]()
    for point in points:
        try:
            study = with_valid_checks(validate(document.changed(point)))
            studies.append(check_observations(study))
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


def _plain(value: Any) -> Any:
    """Turn what Python users pass (numpy values, paths, ranges) into what TOML would give."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return list(value) if isinstance(value, range) else str(value)
