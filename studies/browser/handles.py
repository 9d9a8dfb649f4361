"""The points of each model's section that can be dragged, and the keys that they move."""

import itertools
import math
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

Means = Mapping[str, float]
"""Each quantity of the model at the mean values, by its dotted key without `model.`."""

_POINT = re.compile(
    r"(layers\.\d+\.top|base|surface|water_table|zones\.\d+\.polygon|drawdown\.water_table"
    r"|soils\.[^.]+\.water_table|seepage\.faces\.\d+|regions\.[^.]+\.(polygon|holes\.\d+)"
    r"|bars\.[^.]+\.ends|.*\.(along|water_table))\.\d+|.*\.(head|tail|tip|at)"
)


class Handle(NamedTuple):
    """A point in the drawing's coordinates."""

    x: float
    y: float
    across: str | None = None
    """The key that rises as it moves along x; with a leading minus, that falls."""
    up: str | None = None
    """Likewise along y."""


def handles_of(kind: str, means: Means, details: xr.Dataset, y_down: bool) -> list[Handle]:
    """Return a model's handles. `y_down` says that the drawing's y is a depth."""
    found = list(_MODELS[kind](means, details)) if kind in _MODELS else []
    if kind == "curved-wall" and not y_down:  # Its mesh is drawn with y up.
        return [each._replace(y=-each.y, up=each.up and f"-{each.up}") for each in found]
    return found


def _each(means: Means, pattern: str) -> Iterator[tuple[str, float]]:
    return ((key, value) for key, value in means.items() if re.fullmatch(pattern, key))


def _points(means: Means, pattern: Any = _POINT, lift: float = 0.0) -> Iterator[Handle]:
    for key, x in means.items():
        name = key.removesuffix(".0")
        if f"{name}.1" in means and re.fullmatch(pattern, name):
            yield Handle(x, means[f"{name}.1"] + lift, key, f"{name}.1")


def _slope(means: Means, details: xr.Dataset) -> Iterator[Handle]:
    yield from _points(means)
    x, ground = details["section_x"].values, details["layer_top"].values[0]
    for key, at in _each(means, r"loads\.\d+\.(from|to|x)"):
        lift = 0.06 * float(ground.max() - details["layer_foot"].min())
        yield Handle(at, float(np.interp(at, x, ground)) + lift, key)
    for key, head in _each(means, r"seepage\.heads\.\d+\.head"):
        along = [at for _, at in _each(means, rf"{key.removesuffix('head')}along\.\d+\.0")]
        yield Handle(float(np.mean(along or x)), head, up=key)
    if "base" in means:
        yield Handle((x[0] + x[-1]) / 2, means["base"], up="base")
    if "circle.x" in means:
        centre = means["circle.x"], means["circle.y"]
        yield Handle(*centre, "circle.x", "circle.y")
        yield Handle(centre[0], centre[1] - means["circle.radius"], up="-circle.radius")


def _breakwater(means: Means, details: xr.Dataset) -> Iterator[Handle]:
    B, base, seabed = means["caisson.width"], -means["caisson.base_depth"], -means["site.depth"]
    sea, harbour = -means["mound.sea_berm"], B + means["mound.harbour_berm"]
    yield Handle(B, means["caisson.crest_height"], "caisson.width", "caisson.crest_height")
    yield Handle(B, base, "caisson.width", "-caisson.base_depth")
    yield Handle(sea, base, "-mound.sea_berm")
    yield Handle(harbour, base, "mound.harbour_berm")
    yield Handle(sea / 2, -means["mound.armour_depth"], up="-mound.armour_depth")
    yield Handle(float(details["mound_x"][-1]), seabed, up="-site.depth")
    tide = "waves.each_storm.tide" if "waves.each_storm.tide" in means else "waves.tide"
    if tide in means:
        yield Handle(harbour, means[tide], up=tide)
    for key, thickness in _each(means, r"site\.layers\.\d+\.thickness"):
        seabed -= thickness
        yield Handle(float(details["mound_x"][0]), seabed, up=f"-{key}")


def _cantilever(means: Means, details: xr.Dataset) -> Iterator[Handle]:
    (toe, heel), H = details["wall_x"].values[:2], means["wall.height"]
    yield Handle(heel, means["wall.base_thickness"], "wall.heel", "wall.base_thickness")
    yield Handle(toe, 0.0, "-wall.toe")
    yield Handle(toe + means["wall.toe"], means["wall.base_thickness"], "-wall.stem_thickness")
    yield Handle(0.0, H, up="wall.height")
    yield from (each for each in _points(means, r"backfill\.surface\.\d+", H) if each.x)
    for key, at in _each(means, r"backfill\.strips\.\d+\.(from|to)|loads\.\d+\.x"):
        yield Handle(at, 1.04 * H, key)
    for key, depth in _each(means, r"backfill\.layers\.[1-9]\d*\.top"):
        yield Handle(heel + 0.8 * H, H - depth, up=f"-{key}")
    for key, x in (("water.level_behind", heel + H), ("water.level_in_front", toe - 0.15 * H)):
        if key in means:
            yield Handle(x, means[key], up=key)


def _curved(means: Means, details: xr.Dataset) -> Iterator[Handle]:
    corners = list(_points(means, r"wall\.(face|front)\.\d+(\.to)?"))
    yield from corners
    x, H = [each.x for each in corners], max(each.y for each in corners)
    for key, depth in _each(means, r"backfill\.layers\.[1-9]\d*\.top|water\.depth_behind"):
        yield Handle(max(x) + H * (0.55 if "water" in key else 0.4), depth, up=key)
    for key, depth in _each(means, r"water\.depth_in_front"):
        yield Handle(min(x) - 0.15 * H, depth, up=key)
    for key, at in _each(means, r"loads\.\d+\.x"):
        yield Handle(at, min(each.y for each in corners) - 0.04 * H, key)


def _embedded(means: Means, details: xr.Dataset) -> Iterator[Handle]:
    side, foot = means["caisson.width"] / 2, -means["caisson.embedment"]
    yield Handle(side, foot, "caisson.width", "-caisson.embedment")
    yield Handle(side, foot + means["caisson.height"], "caisson.width", "caisson.height")
    for key, depth in _each(means, r"ground\.layers\.[1-9]\d*\.top"):
        yield Handle(3 * side, -depth, up=f"-{key}")
    for key, level in _each(means, r"water\.level"):
        yield Handle(-3 * side, level, up=key)


def _revetment(means: Means, details: xr.Dataset) -> Iterator[Handle]:
    B, H, base = means["wall.base_width"], means["wall.height"], -means["wall.embedment"]
    face = H * math.tan(math.radians(means["wall.face_angle"]))
    yield Handle(B, base, "wall.base_width")
    yield Handle(face, base + H, up="wall.height")
    for key, width in _each(means, r"wall\.crest_width"):
        yield Handle(face + width, base + H, key)
    for key, x in (("water.level_in_front", -H / 2), ("water.level_behind", B + H)):
        if key in means:
            yield Handle(x, base + means[key], up=key)
    layers = dict(_each(means, r"ground\.\d+\.thickness"))
    for key, depth in zip(layers, itertools.accumulate(layers.values()), strict=True):
        yield Handle(B / 2, -depth, up=f"-{key}")


_MODELS: dict[str, Callable[[Means, xr.Dataset], Iterator[Handle]]] = {
    "breakwater": _breakwater,
    "cantilever-wall": _cantilever,
    "curved-wall": _curved,
    "embedded-caisson": _embedded,
    "fem": lambda means, _: _points(means),
    "revetment": _revetment,
    "slope": _slope,
}
