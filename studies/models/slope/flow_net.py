"""The flow at the mean values as it is stored, its flow net, and the method."""

import functools
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from mechanics.seepage.flow import stream_function
from reliability.arrays import Floats
from reliability.variables import all_described, described
from studies.fem.samples import without_fields
from studies.models.slope.details import section_details
from studies.models.slope.flows import exit_length, flow_of, flow_scale
from studies.models.slope.report import draw_section, section_height
from studies.models.slope.seepage import SeepageTable
from studies.models.slope.tables import SlopeTables
from studies.report.blocks import AMBER, BLUE, INK, RED, Block, Plot, number
from studies.report.section import add_legend
from studies.schema.model import Batch

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_DROPS, _CHANNELS, _TABLE_STEPS = 10, 6, 120
_METHOD = (
    "Pore pressures come from steady flow by Darcy's law, on three-node triangles. Soil is either "
    "saturated or at the pressure of the air, where water can only fall, so the free surface is "
    "sharp and there is no suction. Water leaves a seepage face at zero pressure. The rest of the "
    "outline is sealed, but for the fixed heads. The exit gradient is the outflow over the "
    "permeability across the boundary, averaged over {length:.3g} m of it. At a sharp corner it "
    "grows without bound as that length shrinks."
)


def _boundaries(seepage: SeepageTable) -> dict[str, xr.Variable]:
    """Return the lines of fixed head and the seepage faces as they are given, parted by NaN."""
    variables, gap = {}, np.full((1, 2), np.nan)
    for kind, lines in (("head", seepage.head_lines()), ("face", seepage.face_lines())):
        if lines:
            x, y = np.vstack([part for line in lines.values() for part in (line, gap)]).T
            rows = {f"flow_{kind}_x": (x, "m", "x"), f"flow_{kind}_y": (y, "m", "y")}
            variables.update(all_described(f"flow_{kind}_point", rows))
    return variables


def section_with_flow(model: SlopeTables, batch: Batch) -> xr.Dataset:
    """Return `section_details` with any flow, for one sample with each field at its mean."""
    flow, seepage = flow_of(model, without_fields(batch), 0), model.seepage
    if flow is None or seepage is None:
        return section_details(model)
    mesh, length = flow.domain.mesh, exit_length(seepage, flow)
    (x, y), stream = mesh.nodes.T, stream_function(flow) * flow_scale(model)[0]
    nodal = {
        "flow_x": (x, "m", "x"),
        "flow_y": (y, "m", "y"),
        "flow_total_head": (y + np.maximum(flow.pressure_head, 0.0), "m", "total head"),
        "flow_pressure_head": (flow.pressure_head, "m", "pressure head; negative only marks dry"),
        "flow_stream": (stream, "m³/s/m", "stream function"),
    }
    gradient, (exit_x, exit_y) = flow.exit_gradient(length)
    figures = {
        "flow_elements": (len(mesh.cells), "", "elements of the seepage"),
        "exit_length": (length, "m", "length over which the exit gradient is averaged"),
    }
    if gradient > 0:
        figures["exit_gradient_x"] = exit_x, "m", "x of the largest exit gradient"
        figures["exit_gradient_y"] = exit_y, "m", "y of the largest exit gradient"
    table = [(across, up) for across, up in flow.water_table(_TABLE_STEPS)[:, :, None]]
    section = section_details(model.model_copy(update={"water_table": table}))
    cells = described(("flow_element", "flow_corner"), mesh.cells, "", "nodes, from 0")
    variables = all_described("flow_node", nodal) | all_described((), figures)
    return section.assign(_boundaries(seepage)).assign(variables | {"flow_cells": cells})


def flow_blocks(details: xr.Dataset) -> list[Block]:
    """Return the flow net, if there is seepage."""
    if "flow_stream" not in details:
        return []
    caption = "With every input at its mean, the water is still."
    if (share := float(details["flow_stream"].max()) / _CHANNELS) > 0:
        drop = np.ptp(_wet_heads(details)) / _DROPS
        caption = (
            f"With every input at its mean. The head falls by {number(drop, 3)} m from one "
            f"equipotential to the next, and {number(share, 3)} m³/s per metre runs between two "
            "flow lines. The fields are not squares."
        )
    draw = functools.partial(_draw_net, details)
    return [Plot("Flow net", caption, draw, section_height(details) + 0.25)]


def flow_explanation(details: xr.Dataset) -> list[str]:
    """Return the method, if there is seepage."""
    if "exit_length" not in details:
        return []
    return [_METHOD.format(length=float(details["exit_length"]))]


def _wet_heads(details: xr.Dataset) -> Floats:
    return details["flow_total_head"].values[details["flow_pressure_head"].values >= 0]


def _draw_net(details: xr.Dataset, figure: "Figure") -> None:
    axes = figure.subplots()
    draw_section(axes, details)
    for kind, colour, label in (("head", BLUE, "fixed head"), ("face", AMBER, "seepage face")):
        if f"flow_{kind}_x" in details:
            line = details[f"flow_{kind}_x"].values, details[f"flow_{kind}_y"].values
            axes.plot(*line, color=colour, linewidth=2.5, label=label, clip_on=False, zorder=2.2)
    if details["flow_stream"].max() > 0:
        _draw_lines(axes, details)
    if "exit_gradient_x" in details:
        place = float(details["exit_gradient_x"]), float(details["exit_gradient_y"])
        axes.plot(*place, "o", color=RED, markersize=4, label="largest exit gradient", zorder=4)
    add_legend(figure)


def _draw_lines(axes: "Axes", details: xr.Dataset) -> None:
    from matplotlib.path import Path
    from matplotlib.tri import Triangulation

    x, y = details["flow_x"].values, details["flow_y"].values
    mesh = Triangulation(x, y, details["flow_cells"].values.astype(int))
    pressure, stream = details["flow_pressure_head"].values, details["flow_stream"].values
    wet, heads = (
        axes.tricontourf(mesh, pressure, [0, 1 + pressure.max()], alpha=0),
        _wet_heads(details),
    )
    if np.ptp(heads) > 0:
        levels = np.linspace(heads.min(), heads.max(), _DROPS + 1)[1:-1]
        equal = axes.tricontour(mesh, y + pressure, levels, colors=INK, linewidths=0.5)
        equal.set(linestyle="--")
        equal.set_clip_path(Path.make_compound_path(*wet.get_paths()), axes.transData)
    levels = np.linspace(0, stream.max(), _CHANNELS + 1)[1:-1]
    axes.tricontour(mesh, stream, levels, colors=BLUE, linewidths=0.6)
    axes.plot([], [], color=INK, linewidth=0.5, linestyle="--", label="equipotentials")
    axes.plot([], [], color=BLUE, linewidth=0.6, label="flow lines")
