"""The surface that a study gives or the search that it asks for, and the mistakes in either."""

from collections.abc import Iterator

import numpy as np

from mechanics.slip import Circle, Polyline, Search, Slope
from mechanics.slip.safety import SlipAnalysis
from reliability.arrays import Floats
from studies.models.slope.keys import SlopeKeys
from studies.models.slope.lines import points_of

_BOUNDS = ("entry", "exit", "minimum_depth")


def search_of(model: SlopeKeys) -> Search | None:
    """Return the search, or None where there is only a given surface."""
    if model.search is None and (model.circle is not None or model.surface is not None):
        return None
    return Search(model.search != "non-circular", model.entry, model.exit, model.minimum_depth)


def given_surface(model: SlopeKeys, sample: int) -> Circle | Polyline | None:
    """Return one sample's given surface, if there is one."""
    if (circle := model.circle) is not None:
        return Circle(*(float(each[sample]) for each in (circle.x, circle.y, circle.radius)))
    return None if model.surface is None else Polyline(points_of(model.surface, sample))


def surface_problems(model: SlopeKeys) -> Iterator[str]:
    """Yield the mistakes in the surface or the search, on a section that has none."""
    if model.circle is not None and model.surface is not None:
        yield "model.surface: give circle or surface, not both"
    elif model.method in ("ordinary", "bishop") and (
        model.surface is not None or model.search == "non-circular"
    ):
        yield (
            f"model.method: '{model.method}' needs a circle; for any other surface use spencer, "
            "morgenstern-price, janbu or janbu-corrected"
        )
    elif (given := given_surface(model, 0)) is not None:
        try:
            SlipAnalysis(Slope(model.section()), given, model.method, model.slices)
        except ValueError as error:
            key = "circle" if model.circle is not None else "surface"
            yield f"model.{key}: {str(error).removeprefix('the slip surface ')}"
    if search_of(model) is not None:
        yield from _bound_problems(model)
        return
    for key in _BOUNDS:
        if getattr(model, key) is not None:
            yield f"model.{key}: bounds a search, but the surface is given; add search or remove it"


def _bound_problems(model: SlopeKeys) -> Iterator[str]:
    left, base, right, top = model.bounds()
    if (model.minimum_depth or 0) >= top - base:
        yield (
            f"model.minimum_depth: must be less than the {top - base:g} m from the highest ground "
            f"to the base; found {model.minimum_depth:g}"
        )
    ranges = {"entry": model.entry or (left, right), "exit": model.exit or (left, right)}
    outside = [key for key, ends in ranges.items() if max(ends) < left or min(ends) > right]
    for key in outside:
        yield f"model.{key}: must lie on the section, from x = {left:g} to {right:g}"
    by_weight_alone = not (outside or model.loads or model.seismic_coefficient[0])
    if by_weight_alone and (model.entry or model.exit):
        entry, exit = (_ground_between(model, each) for each in ranges.values())
        if entry.max() < exit.min():
            yield "model.entry: lies wholly lower than exit; entry is at the crest, exit at the toe"


def _ground_between(model: SlopeKeys, ends: tuple[float, float]) -> Floats:
    columns = model.section().columns(ends)
    x = np.repeat(columns.edges, 2)[1:-1]
    return columns.tops[0].ravel()[(x > min(ends) - 1e-6) & (x < max(ends) + 1e-6)]
