"""A revetment's part of the report, from its stored details."""

import functools
from collections.abc import Callable, Iterator

import numpy as np
import xarray as xr

from studies.fem.plots import deformed_plot
from studies.fem.stored import StoredMesh
from studies.models.revetment import plots
from studies.records.report import record_blocks, record_explanation
from studies.report.blocks import Block, Paragraph, Plot

TOTAL_STRESS = (
    "This is a total-stress analysis: no pore pressure builds up, and nothing liquefies. Where "
    "loose saturated sand can liquefy, the wall will move much further than is shown here."
)
_HISTORIES = {
    "The crest in time": (
        "Acceleration is absolute; the rest is relative to the base of the model.",
        ("ground_acceleration", "crest_acceleration", "crest_velocity", "crest_displacement"),
    ),
    "Forces on the wall in time": (
        "The wall slides while the factor, which is cut off at 10, is down to 1.",
        ("hydrodynamic_force", "sliding_factor", "overturning_moment"),
    ),
    "Permanent movement in time": (
        "The settlement is that of the point of the surface which ends lowest.",
        ("sliding", "tilt", "settlement"),
    ),
}
_WATER = {
    "hydrodynamic": (
        "The sea is compressible and has no waves on its surface. Eight-node pressure elements, "
        "closed by a semi-infinite element, are coupled to the wall and the bed, and act as an "
        "added mass that depends on frequency."
    ),
    "hydrostatic": "The sea presses on the wall and the bed, but does not move with them.",
    "none": "There is no water, in front of the wall or in the soil.",
}
_BOUNDARIES = {
    "fixed": "The base is fixed and moves as the record, so no energy leaves through it.",
    "compliant": (
        "The base rests on the dashpots of an elastic half-space, and the record is the motion of "
        "an outcrop of that rock."
    ),
    "free": "The sides are free to move horizontally only.",
    "absorbing": "Each side is tied by dashpots to a column of level ground, shaken alongside.",
}
_DAMPING = "Damping is Rayleigh's; the wall has only the part in proportion to stiffness."
_RESPONSES = {
    "modes": "The modes are undamped, on a fixed base with free sides, with every joint stuck.",
    "frequency": f"The response is steady and elastic, with every joint stuck. {_DAMPING}",
    "linear": (
        "The elastic response, with every joint stuck, comes from Fourier's transform of the "
        f"record, and is added to the state under gravity and still water. {_DAMPING}"
    ),
    "nonlinear": (
        "From the state under gravity and still water, the motion is integrated by the implicit "
        "rule of Hilber, Hughes and Taylor, with any added mass fixed at the first natural "
        "frequency. The soil is elastic until it yields, and Coulomb's joints slide and open. "
        f"Displacements are taken as small. {_DAMPING} The rigid-block estimate is Newmark's slide "
        "under the record itself, with the yield coefficient from Mononobe-Okabe's thrust and "
        "Westergaard's suction; it leaves out amplification by the ground, and tilt."
    ),
}


def blocks(details: xr.Dataset) -> list[Block]:
    """Return the section, then whatever the response gave."""
    return [*_section(details), *_elastic(details), *_in_time(details), *record_blocks(details)]


def explanation(details: xr.Dataset) -> list[str]:
    """Return the method in paragraphs."""
    water, base, sides, response = (
        details[name].item() for name in ("water", "base", "sides", "response")
    )
    method = (
        "The wall, its backfill and the ground are four-node elements in plane strain, with joints "
        "between wall and soil, after Toki, Miura and Terada, Seismic response analyses of the "
        f"water-soil-revetment structure interaction system. {_WATER[water]}"
    )
    boundaries = f"{_BOUNDARIES[base]} {_BOUNDARIES[sides]}"
    return [method, boundaries, _RESPONSES[response], TOTAL_STRESS, *record_explanation(details)]


def _section(details: xr.Dataset) -> Iterator[Block]:
    caption = (
        f"{int(details['element_count']):,} elements, to scale, with a {details['base'].item()} "
        f"base and {details['sides'].item()} sides."
    )
    yield _plot("Section", caption, plots.section, details, min(6.3 * _aspect(details) + 1.3, 6))
    yield Paragraph(TOTAL_STRESS)


def _elastic(details: xr.Dataset) -> Iterator[Block]:
    if _has(details, "mode_frequency"):
        rows = (min(int(details["mode_frequency"].count()), plots.MOST_MODES) + 1) // 2
        height = min(rows * (4.2 * _aspect(details) + 0.35), 8)
        caption = "On a fixed base with free sides, coloured by the size of the movement."
        yield _plot("Mode shapes", caption, plots.modes, details, height)
    if _has(details, "transfer_frequency"):
        caption = "The amplitude of the steady elastic response to a harmonic ground motion."
        yield _plot("Transfer functions", caption, plots.transfer, details, 2.8)
    if _has(details, "face_pressure"):
        caption = (
            f"The pressure {details['pressure_when'].item()}. The two formulas are for a rigid "
            "wall that moves with the ground's peak acceleration."
        )
        yield _plot("Hydrodynamic pressure", caption, plots.pressure, details, 3.0)


def _in_time(details: xr.Dataset) -> Iterator[Block]:
    for title, (caption, wanted) in _HISTORIES.items():
        names = [name for name in wanted if _has(details, name)]
        if "hydrodynamic_force" in names and not _has(details, "face_pressure"):
            names.remove("hydrodynamic_force")
        if names:
            draw = functools.partial(plots.histories, names)
            yield _plot(title, caption, draw, details, 1.2 * len(names) + 0.4)
    if _has(details, "sliding"):
        caption = (
            "Soil that yielded, and joints that slid or opened, at any time in the earthquake."
        )
        height = min(5.4 * _aspect(details) + 1.3, 6)
        yield _plot("Plastic zones and joints", caption, plots.zones, details, height)
        yield deformed_plot(details, "left by the earthquake")
        if _has(details, "surface_settlement"):
            caption = "What the earthquake leaves, relative to the base of the model."
            yield _plot("Settlement of the backfill", caption, plots.settlement, details, 2.2)
        caption = "The work done on soil and joints includes what they store elastically."
        yield _plot("Energy", caption, plots.energy, details, 2.8)


def _plot(
    title: str, caption: str, draw: Callable[..., None], details: xr.Dataset, height: float
) -> Plot:
    return Plot(title, caption, functools.partial(draw, details), height)


def _has(details: xr.Dataset, name: str) -> bool:
    """Return whether a variable has values: a sweep pads those that only other points have."""
    return name in details and bool(details[name].notnull().any())


def _aspect(details: xr.Dataset) -> float:
    mesh = StoredMesh.of(details)
    across, up = np.ptp(mesh.nodes[mesh.cells.ravel()], axis=0)
    return float(min(up / across, 1.0))
