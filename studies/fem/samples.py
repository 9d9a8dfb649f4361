"""Finite elements solve one sample at a time: its numbers, its fields, and its mesh, made once."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel

from mechanics.fem import Mesh
from mechanics.ground import Soil
from reliability import Response
from reliability.fields import Bounds
from studies.inputs.fields import soil_fields
from studies.schema.model import Batch

Built = TypeVar("Built")
Answer = tuple[Mapping[str, float], Iterable[str]]
"""One sample's outputs and warnings."""

_KEPT = 4
_BUILT: OrderedDict[Hashable, Any] = OrderedDict()
_BUILDING = threading.RLock()
_LAST: list[tuple[str, Any]] = []


def built_once(geometry: Hashable, build: Callable[[], Built]) -> Built:
    """Return what was built for this geometry, if it is among the last few; or else build it."""
    with _BUILDING:
        _BUILT[geometry] = built = _BUILT.pop(geometry, None) or build()
        if len(_BUILT) > _KEPT:
            _BUILT.popitem(last=False)
        return built


def kept_for_details(model: BaseModel, batch: Batch, solution: Built) -> Built:
    """Keep and return the solution of a lone sample, which `details` is likely to ask for next."""
    if batch.size == 1 and not batch.inner:
        _LAST[:] = [(repr(one_sample(model, 0)), solution)]
    return solution


def recalled(model: BaseModel) -> Any:
    """Return the solution that was kept, once, if it is this model's; or else None."""
    kept, _LAST[:] = dict(_LAST), []
    return kept.get(repr(one_sample(model, 0)))


def one_sample(node: Any, index: int) -> Any:
    """Return a copy of a batch's tables with one sample's number in the place of each array."""
    if isinstance(node, np.ndarray):
        return float(node[index])
    if isinstance(node, BaseModel):
        return node.model_copy(update={name: one_sample(child, index) for name, child in node})
    if isinstance(node, dict):
        return {name: one_sample(child, index) for name, child in node.items()}
    if type(node) in (list, tuple):
        return type(node)(one_sample(child, index) for child in node)
    return node


def with_fields(
    soils: Mapping[str, Soil], mesh: Mesh, batch: Batch, sample: int, bounds: Bounds | None = None
) -> dict[str, Soil]:
    """Return one sample's soils, with each random field's values at the integration points.

    The fields are drawn over `bounds`, or else over those of the mesh.
    """
    varied, own = dict(soils), slice(sample, sample + 1)
    for (soil, name), field in soil_fields(batch, bounds or mesh.bounds, own).items():
        if hasattr(varied.get(soil), name):  # A permeability is the flow's, and not the soil's.
            values: dict[str, Any] = {name: field.at(batch.seeds[own], mesh.points)[0]}
            varied[soil] = replace(varied[soil], **values)
    return varied


def without_fields(batch: Batch) -> Batch:
    """Return a batch in which each random field is at its mean."""
    return replace(batch, inner={})


def gathered(answers: Iterable[Answer]) -> Response:
    """Return a batch's answers as one. An output `collapsed` of 1 fails all limits."""
    rows = [(outputs, list(warnings)) for outputs, warnings in answers]
    outputs = {name: np.array([row[name] for row, _ in rows]) for name in rows[0][0]}
    texts = dict.fromkeys(text for _, warnings in rows for text in warnings)
    masks = {text: np.array([text in warnings for _, warnings in rows]) for text in texts}
    return Response(outputs, masks, outputs.get("collapsed", 0) == 1)
