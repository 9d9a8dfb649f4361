"""What a result records about how it was made."""

import json
import platform
from typing import Any

import xarray as xr

from studies.document import Document
from studies.inputs.quantities import file_key
from studies.results.storage import FORMAT
from studies.study import Study
from studies.sweep import Axes
from studies.version import versions


def stamp(
    result: xr.DataTree, document: Document, axes: Axes, study: Study, seconds: float
) -> None:
    """Record the study, the seed, the versions and the format on the result's root."""
    outputs = study.model.outputs()
    result.attrs.update(
        format=FORMAT,
        title=study.frame.title,
        model=study.model.kind,
        method=getattr(study.model, "method", None) or "",
        analysis=study.analysis.kind,
        seed=study.analysis.seed,
        seconds=seconds,
        study=document.text,
        set=_json(document.changes),
        sweep=_json(axes),
        versions=_json({**versions(), "python": platform.python_version()}),
        quantities=_json(quantity_rows(study, axes)),
        definitions=_json({name: output.definition for name, output in outputs.items()}),
        conditions=_json({name: limit.text for name, limit in study.frame.limits.items()}),
    )


def quantity_rows(study: Study, axes: Axes) -> list[tuple[str, str, str]]:
    """Return each quantity's dotted key, its value in words, and its unit."""
    rows = []
    for name, quantity in study.inputs.quantities.items():
        key = file_key(name)
        related = [k for k in axes if f"{k}.".startswith(f"{key}.") or key.startswith(f"{k}.")]
        value = quantity.described() + (" (swept: first value)" if related else "")
        rows.append((key, value, quantity.physical.unit))
    return rows


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)
