"""What a report shows of a stored mesh: its shape, stresses, yielding and curve, and the method."""

import functools
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from reliability.arrays import Floats
from studies.fem.stored import StoredMesh
from studies.report.blocks import AMBER, BLUE, CONCRETE, GREEN, GREY, INK, RED, Plot, with_unit
from studies.report.section import soil_colours

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SUPPORTS = {3: ("s", "fixed"), 1: (">", "held in x"), 2: ("^", "held in y")}
_SHOWN_MOVEMENT = 0.04
"""The largest displacement is drawn as this share of the section's size."""
_TALLEST, _TALLEST_STACK = 4.3, 5.6
"""Inches. Two plots fit on a printed page."""
_ARROWS = 60
"""Loads are drawn no closer than the section's width over this."""
FINITE_ELEMENTS = (
    "The section is solved by finite elements in plane strain, in effective stress. Pore pressure "
    "is hydrostatic under the water table, or set by r_u; loading does not change it. Soils are "
    "elastic until they yield by their law, and do not soften. Stress that a law refuses is turned "
    "into nodal forces and applied again, until the unbalanced forces vanish."
)


def field_plots(details: xr.Dataset, moment: str = "at the end") -> list[Plot]:
    """Return the mesh and every plot of it that the details allow. `moment` ends the captions."""
    if "element_nodes" not in details:
        return []
    plots = [mesh_plot(details)]
    if "stress_xx" in details:
        plots += [each(details, moment) for each in (deformed_plot, stress_plot, zone_plot)]
    return [*plots, curve_plot(details)] if "curve_load" in details else plots


def mesh_plot(details: xr.Dataset) -> Plot:
    """Return the whole mesh with its soils and supports."""
    count, kind = int(details["element_count"]), details["element_kind"].item()
    whole = details.drop_vars("element_present", errors="ignore")
    return plot_of("Mesh", f"{count:,} elements ({kind}), to scale.", _draw_mesh, whole)


def deformed_plot(details: xr.Dataset, moment: str = "at the end") -> Plot:
    """Return the deformed mesh, coloured by its displacement."""
    caption = f"The displacement {moment}, magnified, over the outline at rest."
    return plot_of("Deformed shape", caption, _draw_deformed, details)


def stress_plot(details: xr.Dataset, moment: str = "at the end") -> Plot:
    """Return the three stresses in the plane."""
    caption = f"The mean in each element {moment}. Compression is positive."
    mesh = StoredMesh.of(details)
    stacked = 3 * _height(mesh, 5.4) + 0.9
    in_a_row = stacked > 1.4 * _TALLEST_STACK
    height = min(_TALLEST, _height(mesh, 2.1) + 1.5) if in_a_row else min(_TALLEST_STACK, stacked)
    return Plot("Stresses", caption, functools.partial(_draw_stresses, mesh, in_a_row), height)


def zone_plot(details: xr.Dataset, moment: str = "at the end") -> Plot:
    """Return the points that yield or crack, and the contacts that slide or open."""
    caption = f"Integration points that are yielding or cracked {moment}."
    return plot_of("Plastic and tension zones", caption, _draw_zones, details)


def curve_plot(details: xr.Dataset) -> Plot:
    """Return the curve of `details.curve_details`."""
    draw = functools.partial(_draw_curve, details)
    return Plot("Load and displacement", "Each point is a state of equilibrium.", draw, 3.0)


def draw_elements(axes: "Axes", mesh: StoredMesh, nodes: Floats | None = None, **style: Any) -> Any:
    """Draw the elements to scale, with the outline of the regions. `array` colours them."""
    from matplotlib.collections import LineCollection, PolyCollection

    corners = (mesh.nodes if nodes is None else nodes)[mesh.rings]
    style = {"edgecolors": "face", "linewidths": 0.2, "rasterized": True} | style
    elements = axes.add_collection(PolyCollection(corners, **style))  # type: ignore[arg-type]
    axes.add_collection(LineCollection(list(mesh.nodes[mesh.outline]), colors=INK, linewidths=0.6))
    axes.margins(0.02, 0.04)
    axes.autoscale_view()
    axes.grid(False)
    axes.set(aspect="equal", xlabel="x (m)", ylabel="y (m)")
    return elements


def plot_of(title: str, caption: str, draw: Callable[..., None], details: xr.Dataset) -> Plot:
    """Return a plot as high as the mesh needs. `draw` takes the `StoredMesh` and the figure."""
    mesh = StoredMesh.of(details)
    height = min(_TALLEST, _height(mesh, 6.3) + 1.3)
    return Plot(title, caption, functools.partial(draw, mesh), height)


def _height(mesh: StoredMesh, width: float) -> float:
    across, up = np.ptp(mesh.nodes[mesh.cells.ravel()], axis=0)
    return float(max(0.7, width * up / across))


def _draw_mesh(mesh: StoredMesh, figure: "Figure") -> None:
    axes, details = figure.subplots(), mesh.details
    names = details["region_soil"].values
    soils = names[details["element_region"].values.astype(int)]
    colours = soil_colours(soils)
    if "region_body" in details:
        colours |= dict.fromkeys(names[details["region_body"].values > 0], CONCRETE)
    draw_elements(axes, mesh, facecolors=[colours[soil] for soil in soils], edgecolors="#6b7580")
    for soil, colour in colours.items():
        axes.fill([], [], color=colour, label=f" {soil}")
    for code, (marker, words) in _SUPPORTS.items():
        if "node_support" in details and (held := details["node_support"].values == code).any():
            axes.plot(*mesh.nodes[held].T, marker, color=INK, markersize=2, label=words)
    if "contact_node" in details:
        nodes = details["contact_node"].dropna("contact_point").values.astype(int)
        axes.plot(*mesh.nodes[nodes].T, ".", color=RED, markersize=3, label="contact")
    if "table_x" in details and details["table_y"].notnull().any():
        axes.plot(*mesh.pair("table").T, "--", color=BLUE, linewidth=1, label="water table")
    _draw_bars(axes, details, mesh.nodes)
    _draw_loads(axes, mesh)
    entries = len(axes.get_legend_handles_labels()[1])
    figure.legend(loc="outside lower center", ncols=entries if entries <= 6 else 4)


def _draw_loads(axes: "Axes", mesh: StoredMesh) -> None:
    """Draw arrows of one length, since a node's force depends on the size of its elements."""
    forces = np.nan_to_num(mesh.pair("load")) if "load_x" in mesh.details else np.zeros((1, 2))
    sizes = np.linalg.norm(forces, axis=1)
    if not (loaded := np.flatnonzero(sizes > 1e-6 * sizes.max())).size:
        return
    spacing = np.ptp(mesh.nodes[mesh.cells.ravel(), 0]) / _ARROWS
    loaded = loaded[np.unique(mesh.nodes[loaded] // spacing, axis=0, return_index=True)[1]]
    tips, arrows = mesh.nodes[loaded], 2 * spacing * forces[loaded] / sizes[loaded, None]
    scaled: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.002}
    axes.quiver(*(tips - arrows).T, *arrows.T, color=AMBER, **scaled)
    axes.plot([], [], color=AMBER, label="load")


def _draw_bars(axes: "Axes", details: xr.Dataset, nodes: Floats) -> None:
    if "bar_nodes" in details:
        for index, ends in enumerate(details["bar_nodes"].dropna("bar").values.astype(int)):
            axes.plot(*nodes[ends].T, color=GREEN, linewidth=1.5, label=None if index else "bar")


def _draw_deformed(mesh: StoredMesh, figure: "Figure") -> None:
    axes, movement = figure.subplots(), mesh.pair("displacement")
    size = np.linalg.norm(movement, axis=1)[mesh.cells]
    room = _SHOWN_MOVEMENT * np.ptp(mesh.nodes[mesh.cells.ravel()], axis=0).max()
    scale = max(1.0, float(f"{room / size.max():.1g}")) if size.max() > 1e-12 else 1.0
    nodes = mesh.nodes + scale * movement
    style = {"array": size.mean(axis=1), "cmap": "YlGnBu", "edgecolors": GREY}
    elements = draw_elements(axes, mesh, nodes, **style)
    _draw_bars(axes, mesh.details, nodes)
    label = f"displacement (m), drawn × {scale:g}"
    figure.colorbar(elements, label=label, location="bottom", shrink=0.5, aspect=35)


def _draw_stresses(mesh: StoredMesh, in_a_row: bool, figure: "Figure") -> None:
    panels = figure.subplots(*((1, 3) if in_a_row else (3, 1)), sharex=True, sharey=True)
    bar: dict[str, Any] = {"label": "kPa", "location": "bottom" if in_a_row else "right"}
    for axes, part in zip(panels, ("yy", "xx", "xy"), strict=True):
        values = mesh.means(f"stress_{part}")
        most = max(float(np.quantile(np.abs(values), 0.99)), 1e-6)
        low = -most if part == "xy" or values.min() < -0.05 * most else 0.0
        colours = "RdBu" if low else "Blues"
        elements = draw_elements(axes, mesh, array=values, cmap=colours, clim=(low, most))
        figure.colorbar(elements, aspect=14, extend="both" if values.min() < low else "max", **bar)
        axes.set_anchor("C")
        axes.set_title(mesh.details[f"stress_{part}"].long_name, fontsize="medium")
        axes.label_outer()


def _draw_zones(mesh: StoredMesh, figure: "Figure") -> None:
    axes, details = figure.subplots(), mesh.details
    strain = mesh.means("plastic_strain")
    most = max(float(np.quantile(strain, 0.99)), float(strain.max()) / 10)
    elements = draw_elements(axes, mesh, array=strain, cmap="Greys", clim=(0, most or 1.0))
    if most:
        figure.colorbar(elements, label="plastic shear strain", aspect=15, shrink=0.7, extend="max")
    modes, size = details["yielding"].values.ravel(), np.clip(60 / len(strain) ** 0.5, 0.6, 4)
    for mode, colour, words in ((1, RED, "yielding in shear"), (2, BLUE, "tension")):
        x, y = mesh.pair("point")[modes == mode].T
        words = words if len(x) else f"{words}: none"
        axes.plot(x, y, "o", color=colour, ms=size, mew=0, label=words, rasterized=True)
    for status, colour, words in ((1, AMBER, "contact sliding"), (2, GREEN, "contact open")):
        if "contact_node" in details and (now := details["contact_status"].values == status).any():
            nodes = details["contact_node"].values[now].astype(int)
            axes.plot(*mesh.nodes[nodes].T, "D", color=colour, markersize=2.5, label=words)
    figure.legend(loc="outside lower center", ncols=4, markerscale=2)


def _draw_curve(details: xr.Dataset, figure: "Figure") -> None:
    axes, curve = figure.subplots(), details.dropna("step", subset=["curve_load"])
    x, y = curve["curve_displacement"], curve["curve_load"]
    stages = curve["curve_stage"].values if "curve_stage" in curve else np.full(len(x), "")
    for stage in dict.fromkeys(stages):
        steps = np.flatnonzero(stages == stage)
        axes.plot(x.values[steps], y.values[steps], "o-", markersize=3, label=f" {stage}")
    axes.set(xlabel=with_unit(x.long_name, x.units), ylabel=with_unit(y.long_name, y.units))
    if y.max() < -0.01 * y.min():  # A load that grows is drawn rising, whatever its sign.
        axes.invert_yaxis()
    if "curve_stage" in curve:
        figure.legend(loc="outside right upper")
