"""The caisson's two answers side by side, and the words on its method."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from studies.fem.plots import draw_elements, field_plots
from studies.fem.stored import StoredMesh
from studies.report.blocks import BLUE, CONCRETE, GREY, INK, RED, Block, Plot, number

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

METHOD = [
    "The ground starts at rest, with soil in the caisson's place. The caisson's weight and the "
    "vertical load replace that soil's weight; the horizontal load, the moment, the caisson's "
    "inertia and Westergaard's pressure follow. No-tension ground sheds every principal tension "
    "and never yields in compression, so it shows no bearing failure. The linear answer has the "
    "same mesh, with elastic ground bonded to the caisson. The base is fixed, and the ends are on "
    "rollers: in plane strain, movements grow and subgrade moduli fall with the ground's depth.",
    "The subgrade modulus is the rise in pressure σ over the movement δ into the ground. On the "
    "sides both are those of the horizontal loads, and on the base those of all loads. A face's "
    "one figure is ∫σδ/∫δ², that of equal springs which do the same work. These definitions and "
    "the order of loading are revet's own.",
    "Source: Tada, Yamane, Oyama and Tanaka, Behavior of deformation and stress distribution of "
    "the subground around the caisson type foundation (in Japanese).",
]
_ANSWERS = {"linear_": "linear", "": "no tension"}
_CROSSES = 22


def caisson_blocks(details: xr.Dataset) -> list[Block]:
    """Return the mesh, the two answers side by side, and the fields of the no-tension one."""
    if "reaction" not in details:
        return [*field_plots(details)]
    stood = details["outcome"].item() == "equilibrium"
    moment = "under the whole load" if stood else "at the last equilibrium that was found"
    mesh, *fields = field_plots(details, f"in no-tension ground {moment}")
    compared: list[tuple[str, str, Callable[..., None]]] = [
        (
            "Tension zones",
            f"Points in tension in linear ground, and points that are cracked {moment}.",
            _draw_tension,
        ),
        (
            "Principal stresses",
            "In the ground, to one scale: compression in black, tension in red.",
            _draw_principal,
        ),
        (
            "Reactions",
            "The ground's effective pressure on the caisson. Below zero, the ground pulls.",
            functools.partial(_draw_faces, "reaction", "pressure (kPa)", 1.0),
        ),
        (
            "Subgrade moduli",
            "The rise in pressure over the movement into the ground, except where that is small.",
            functools.partial(_draw_faces, "subgrade_modulus", "σ/δ (MN/m³)", 1e-3),
        ),
    ]
    plots = [Plot(name, words, functools.partial(draw, details)) for name, words, draw in compared]
    return [mesh, *plots, *fields]


def _in_caisson(mesh: StoredMesh) -> np.ndarray:
    regions = mesh.details["element_region"].values.astype(int)
    return mesh.details["region_body"].values[regions] > 0


def _pair(mesh: StoredMesh, figure: "Figure") -> dict[str, "Axes"]:
    """Return axes for each answer, showing the ground near the caisson."""
    caisson = _in_caisson(mesh)
    nodes = mesh.nodes[mesh.cells[caisson].ravel()]
    (left, foot), (right, top) = nodes.min(axis=0), nodes.max(axis=0)
    room = 1.3 * max(right - left, -foot)
    pair = dict(zip(_ANSWERS, figure.subplots(1, 2, sharey=True), strict=True))
    for prefix, axes in pair.items():
        draw_elements(axes, mesh, facecolors=np.where(caisson, CONCRETE, "#f6f1e6"))
        limits = {"xlim": (left - room, right + room), "ylim": (foot - room, min(top, room) + 1)}
        axes.set(title=_ANSWERS[prefix], **limits)
        axes.label_outer()
    return pair


def _draw_tension(details: xr.Dataset, figure: "Figure") -> None:
    mesh = StoredMesh.of(details)
    for prefix, axes in _pair(mesh, figure).items():
        pulled = mesh.details[f"{prefix}in_tension"].values.ravel() > 0
        axes.plot(*mesh.pair("point")[pulled].T, "o", color=BLUE, ms=2.2, mew=0, rasterized=True)


def _draw_principal(details: xr.Dataset, figure: "Figure") -> None:
    from matplotlib.collections import LineCollection

    mesh = StoredMesh.of(details)
    pair, points = _pair(mesh, figure), mesh.pair("point")
    spacing = np.ptp(pair[""].get_xlim()) / _CROSSES
    ground = np.repeat(~_in_caisson(mesh), len(points) // len(mesh.cells))
    chosen = _spaced(points, np.flatnonzero(ground), spacing)
    largest = np.quantile(np.abs(mesh.details["stress_major"].values.ravel()[chosen]), 0.9)
    for prefix, axes in pair.items():
        angle = np.radians(mesh.details[f"{prefix}stress_angle"].values.ravel()[chosen])
        for name, turn in (("major", 0.0), ("minor", np.pi / 2)):
            stress = mesh.details[f"{prefix}stress_{name}"].values.ravel()[chosen]
            arm = 0.45 * spacing * stress / largest * [np.cos(angle + turn), np.sin(angle + turn)]
            lines = np.stack([points[chosen] - arm.T, points[chosen] + arm.T], axis=1)
            colours = np.where(stress < 0, RED, INK).tolist()
            axes.add_collection(LineCollection(list(lines), colors=colours, linewidths=0.7), False)
    scale = f"A line {spacing:.2g} m long is {number(largest / 0.9, 3)} kPa."
    figure.supxlabel(scale, fontsize="small")


def _spaced(points: np.ndarray, among: np.ndarray, spacing: float) -> np.ndarray:
    """Return the point nearest the middle of each square of a grid."""
    squares, offsets = np.divmod(points[among] / spacing, 1)
    order = np.argsort(np.linalg.norm(offsets - 0.5, axis=1))
    return among[order[np.unique(squares[order], axis=0, return_index=True)[1]]]


def _draw_faces(name: str, label: str, scale: float, details: xr.Dataset, figure: "Figure") -> None:
    panels = figure.subplots(1, 3)
    panels[2].sharex(panels[0])
    for face, axes in zip(("back", "base", "front"), panels, strict=True):
        edges = details.isel(edge=details["edge_face"].values == face)
        along = "edge_x" if face == "base" else "edge_y"
        edges = edges.sortby(along)
        for (prefix, words), style in zip(_ANSWERS.items(), ("--", "-"), strict=True):
            curve = [edges[along].values, scale * edges[prefix + name].values]
            x, y = curve if face == "base" else curve[::-1]
            axes.plot(x, y, style, color=GREY if prefix else BLUE, label=words)
        (axes.axhline if face == "base" else axes.axvline)(0, color=INK, linewidth=0.6)
        across, up = ("x (m)", label) if face == "base" else (label, "y (m)")
        axes.set(title=face, xlabel=across, ylabel=up)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
