"""Drawings of a revetment's stored details."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from mechanics.fem.dynamics.history import ENERGIES
from studies.fem.plots import draw_elements
from studies.fem.stored import StoredMesh
from studies.report.blocks import AMBER, BLUE, CONCRETE, GREEN, GREY, INK, RED, WATER, with_unit
from studies.report.section import soil_colours

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_MODES = 6
_MOST_SLIDING_FACTOR = 10.0


def section(details: xr.Dataset, figure: "Figure") -> None:
    """Draw the mesh with its soils, joints and water."""
    axes, mesh = figure.subplots(), StoredMesh.of(details)
    names = [name for name in details["region_soil"].values if name][:-1]
    palette = soil_colours(names)
    colours = np.array([*(palette[name] for name in names), CONCRETE])
    if details["sea_y"].max() > 0:
        axes.fill(details["sea_x"], details["sea_y"], color=WATER, label="sea")
    regions = mesh.details["element_region"].values.astype(int)
    draw_elements(axes, mesh, facecolors=colours[regions], edgecolors=GREY, rasterized=False)
    for name, colour in (*palette.items(), ("wall", CONCRETE)):
        axes.fill([], [], color=colour, label=f" {name}")
    joints = details["contact_node"].dropna("contact_point").values.astype(int)
    axes.plot(*mesh.nodes[joints].T, ".", color=RED, markersize=3, label="joints")
    if "table_x" in details and details["table_x"].notnull().any():
        axes.plot(details["table_x"], details["table_y"], "--", color=BLUE, label="water table")
    figure.legend(loc="outside lower center", ncols=6)


def modes(details: xr.Dataset, figure: "Figure") -> None:
    """Draw the first mode shapes."""
    mesh, found = StoredMesh.of(details), details["mode_frequency"].dropna("mode")[:MOST_MODES]
    scale = 0.15 * np.ptp(mesh.nodes[mesh.cells, 1])
    panels = figure.subplots((len(found) + 1) // 2, min(len(found), 2), squeeze=False).ravel()
    for axes in panels:
        axes.set_axis_off()
    for at, (axes, hertz) in enumerate(zip(panels, found.values, strict=False)):
        shape = np.column_stack([details[f"mode_{way}"].values[at] for way in "xy"])
        size = np.linalg.norm(shape, axis=1)[mesh.cells].mean(axis=1)
        draw_elements(
            axes, mesh, mesh.nodes + scale * shape, array=size, cmap="YlGnBu", clim=(0, 1.3)
        )
        axes.set_title(f"mode {at + 1}, {hertz:.3g} Hz")


def transfer(details: xr.Dataset, figure: "Figure") -> None:
    """Draw the crest's amplification, and the water's force if there is one."""
    hertz, force = details["transfer_frequency"], details["transfer_force"]
    panels = figure.subplots(1, 2 if force.max() > 0 else 1, squeeze=False)[0]
    for way in ("horizontal", "vertical"):
        panels[0].plot(hertz, details[f"transfer_{way}"], label=way)
    panels[0].set_ylabel("crest over ground acceleration")
    panels[0].legend()
    for axes in panels[1:]:
        axes.plot(hertz, force)
        axes.set_ylabel(_label(force))
    for axes in panels:
        axes.set(xlabel=_label(hertz), xlim=(0, float(hertz.max())), ylim=(0, None))


def pressure(details: xr.Dataset, figure: "Figure") -> None:
    """Draw the water's pressure on the face and on the bed."""
    face, bed = figure.subplots(1, 2)
    for name, colour, line in (
        ("face", BLUE, "-"),
        ("westergaard", INK, "--"),
        ("zangar", AMBER, "-."),
    ):
        values = details[f"{name}_pressure"]
        face.plot(values, details["face_depth"], line, color=colour, label=values.long_name)
    face.set(xlabel="pressure on the face (kPa)", ylabel=_label(details["face_depth"]))
    face.invert_yaxis()
    bed.axhline(0, color=GREY, linewidth=0.5)
    bed.plot(details["bed_distance"], details["bed_pressure"], color=BLUE)
    bed.set(xlabel=_label(details["bed_distance"]), ylabel="pressure on the bed (kPa)")
    figure.legend(loc="outside lower center", ncols=3)


def histories(names: Sequence[str], details: xr.Dataset, figure: "Figure") -> None:
    """Draw some histories, one above another."""
    panels = figure.subplots(len(names), sharex=True, squeeze=False)[:, 0]
    for axes, name in zip(panels, names, strict=True):
        series, style = details[name], {"color": BLUE, "linewidth": 0.7}
        if name == "sliding_factor":
            _over_time(axes, details, np.minimum(series, 2 * _MOST_SLIDING_FACTOR), **style)
            axes.axhline(1, color=RED, linewidth=0.8, linestyle="--")
            axes.set_ylim(0, min(_MOST_SLIDING_FACTOR, 1.1 * float(series.max())) or 2)
        else:
            axes.axhline(0, color=GREY, linewidth=0.5)
            _over_time(axes, details, series, **style)
        axes.set_title(_label(series), loc="left", pad=2)
    panels[-1].set_xlabel("time (s)")


def zones(details: xr.Dataset, figure: "Figure") -> None:
    """Draw the plastic strain that the earthquake caused, and what the joints did."""
    from matplotlib.colors import LogNorm

    axes, mesh = figure.subplots(), StoredMesh.of(details)
    strain = np.ma.masked_where(mesh.means("yielding") == 0, mesh.means("plastic_strain"))
    scale = LogNorm(1e-5, 10 ** np.ceil(np.log10(strain.filled(0).max(initial=1e-3))), clip=True)
    elements = draw_elements(axes, mesh, array=strain, cmap="YlOrRd", norm=scale)
    bar = figure.colorbar(elements, label="plastic shear strain", aspect=15, shrink=0.7)
    bar.ax.yaxis.set_major_formatter(lambda value, _: f"{value:g}")
    for status, (colour, words) in enumerate(((GREY, "held"), (BLUE, "slid"), (GREEN, "opened"))):
        nodes = details["contact_node"].values[details["contact_status"].values == status]
        axes.plot(
            *mesh.nodes[nodes.astype(int)].T, "o", color=colour, ms=2.5, label=f"joint {words}"
        )
    figure.legend(loc="outside lower center", ncols=3, markerscale=2)


def settlement(details: xr.Dataset, figure: "Figure") -> None:
    """Draw the backfill's surface after the earthquake."""
    axes, x, y = figure.subplots(), details["surface_distance"], details["surface_settlement"]
    axes.axhline(0, color=GREY, linewidth=0.5)
    axes.plot(x, y, ".-")
    axes.set(xlabel=_label(x), ylabel=_label(y))
    axes.invert_yaxis()


def energy(details: xr.Dataset, figure: "Figure") -> None:
    """Draw the energy put in, and where it went."""
    axes, parts = figure.subplots(), [details[f"energy_{name}"] for name in ENERGIES]
    for part in parts[:-2]:
        _over_time(axes, details, part, linewidth=0.9, label=part.long_name)
    _over_time(axes, details, sum(parts[:-2]), color=GREY, linewidth=2.5, label="their sum")
    supplied = parts[-2] + parts[-1]
    _over_time(axes, details, supplied, color="k", linewidth=0.6, label="earthquake and gravity")
    axes.set(xlabel="time (s)", ylabel="energy (kJ/m)")
    figure.legend(loc="outside right upper")


def _over_time(axes: "Axes", details: xr.Dataset, series: Any, **style: Any) -> None:
    axes.plot(details["time"].values, series.values, **style)
    axes.set_xlim(0, float(details["time"].max()))


def _label(values: xr.DataArray) -> str:
    return with_unit(values.long_name, values.units)
