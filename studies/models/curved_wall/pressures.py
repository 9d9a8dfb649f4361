"""What is stored and drawn of the fill's pressure on the face, stage by stage."""

import functools
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from mechanics.fem import Outcome
from mechanics.walls.finite_element import FillState, RetainedFill
from reliability.variables import described
from studies.fem.details import curve_details
from studies.fem.plots import field_plots
from studies.report.blocks import INK, Block, Listing, Plot, number
from studies.schema.model import Output

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIGURES = {
    "horizontal_thrust": Output("kN/m", "the fill's effective force on the face"),
    "vertical_thrust": Output("kN/m", "downwards, with the weight of the soil over the face"),
    "thrust_height": Output("m", "of the horizontal thrust above the foot"),
    "thrust_x": Output("m", "x of the vertical thrust, in the face's coordinates"),
    "displacement": Output("m", "of the wall at the fill's surface, seawards, since the filling"),
}
OF_THE_BASE = {
    "sliding_factor": Output("", "μ N / |T| on the base, under the thrust that then acts")
}
BY_STAGE = ("horizontal_thrust", "vertical_thrust", "displacement")
STAGES = {
    "initial": "once the fill is in place",
    "moved": "after the wall's movement",
    "crest": "under the wave's crest",
    "trough": "under the wave's trough",
}
METHOD = [
    "The wall is rigid, on a contact that slides and opens. With K0 the fill is given its stresses "
    "at rest, after the wall and the ground under it have taken that load. With lifts, each is "
    "placed free of stress. A wall without a front stays still unless it is moved, and its fill "
    "ends on a firm base at its foot. Any movement is forced on the wall; then Goda's crest and "
    "trough act on its front and base, without inertia. Water at another level in front pushes on "
    "the wall and its base, but does not seep through the ground.",
    "The stages and the patterns A to D are those of Kasugai and Takahashi (1986), Earth pressure "
    "acting on arch-shaped sea wall, Technical Note 565 of the Port and Harbour Research "
    "Institute. The contact, and the size of the settlement in C and D, are revet's own.",
]


def figures(wall: RetainedFill, state: FillState) -> dict[str, float]:
    """Return the values of `FIGURES` and `OF_THE_BASE`; none is finite without equilibrium."""
    if state.outcome:
        collapsed = state.outcome == Outcome.COLLAPSE
        lost = dict.fromkeys(FIGURES, math.inf if collapsed else math.nan)
        return lost | {"sliding_factor": 0.0 if collapsed else math.nan}
    (face, base), now = wall.bearings(state.ground), wall.progress(state.ground)
    forces, (heel, foot) = face.forces.sum(axis=0), wall.section.face[-1]
    acting = np.abs(forces) > 1e-9 * max(np.abs(forces).max(), 1.0)
    y, x = np.divide(face.moments.sum(axis=0), forces, out=np.array([foot, heel]), where=acting)
    shear, normal = np.abs(base.forces.sum(axis=0))
    sliding = wall.base_friction * normal / shear if shear else math.inf
    values = now.horizontal, now.vertical, y - foot, x, now.displacement, sliding
    return dict(zip(FIGURES | OF_THE_BASE, map(float, values), strict=True))


def stage_details(wall: RetainedFill, states: Mapping[str, FillState], shown: str) -> xr.Dataset:
    """Return the pressures along the face at the end of each stage, and the thrust on the way."""
    faces = [wall.bearings(state.ground)[0] for state in states.values()]
    stood = np.array([[np.nan if state.outcome else 1.0] for state in states.values()])
    found, both = [figures(wall, state) for state in states.values()], ("stage", "edge")
    outcomes = [state.outcome.name.lower() for state in states.values()]
    lengths, (x, y) = faces[0].lengths, faces[0].places.T
    variables = {
        "stage_name": described("stage", list(states), "", "stage"),
        "stage_outcome": described("stage", outcomes, "", "outcome"),
        "stage_shown": described((), shown, "", "stage whose fields are stored"),
        "edge_x": described("edge", x, "m", "x"),
        "edge_depth": described("edge", -y, "m", "depth"),
        "edge_length": described("edge", lengths, "m", "length"),
        "normal_pressure": described(both, stood * [f.pressure for f in faces], "kPa", "normal"),
        "shear_pressure": described(both, stood * [f.shear for f in faces], "kPa", "shear, down"),
    }
    for name in BY_STAGE:
        values = [each[name] for each in found]
        variables[f"stage_{name}"] = described("stage", values, FIGURES[name].unit, name)
    return xr.Dataset(variables).assign(_curve(states))


def stage_blocks(details: xr.Dataset) -> list[Block]:
    """Return the mesh, the forces and pressures of each stage, and the fields of one."""
    if "stage_name" not in details:
        return [*field_plots(details)]
    stages = details.isel(stage=np.isin(details["stage_name"].values, [*STAGES, "released"]))
    shown = details["stage_shown"].item()
    outcome = stages["stage_outcome"].values[stages["stage_name"].values == shown][0]
    lost = f"at the last equilibrium found in the stage “{shown}”"
    mesh, *fields = field_plots(details, STAGES[shown] if outcome == "equilibrium" else lost)
    columns = [stages[f"stage_{name}"].values for name in ("name", "outcome", *BY_STAGE)]
    rows = [(a, b, *map(number, values)) for a, b, *values in zip(*columns, strict=True)]
    header = ("stage", "outcome", "horizontal (kN/m)", "vertical (kN/m)", "displacement (m)")
    caption = "Effective, as the mean on each element's edge. Shear is positive down the face."
    plot = Plot("Pressure along the face", caption, functools.partial(_draw, stages), 3.8)
    return [mesh, Listing("The fill's thrust, at the mean values", header, rows), plot, *fields]


def _curve(states: Mapping[str, FillState]) -> xr.Dataset:
    rows = [(*point, name) for name, state in states.items() for point in state.path]
    if len(rows) < 2:
        return xr.Dataset()
    displacement, horizontal, vertical, names = zip(*rows, strict=True)
    curve = curve_details(
        displacement,
        horizontal,
        displacement_name="displacement of the top, seawards",
        load_name="horizontal thrust",
        load_unit="kN/m",
        stages=names,
    )
    return curve.assign(curve_vertical=described("step", vertical, "kN/m", "vertical thrust"))


def _draw(stages: xr.Dataset, figure: "Figure") -> None:
    shape, *panels = figure.subplots(1, 3, sharey=True, width_ratios=(2, 3, 3))
    shape.plot(stages["face_x"], stages["face_depth"], color=INK)
    shape.set(xlabel="the face: x (m)", ylabel="depth (m)")
    shape.invert_yaxis()
    for axes, part in zip(panels, ("normal", "shear"), strict=True):
        for name, values in zip(
            stages["stage_name"].values, stages[f"{part}_pressure"], strict=True
        ):
            axes.plot(values, stages["edge_depth"], label=name)
        axes.axvline(0, color=INK, linewidth=0.6)
        axes.set_xlabel(f"{part} pressure (kPa)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
