"""The surfaces and fields that are stored for the report."""

import numpy as np
import xarray as xr

from mechanics.ground.section import Section, continued_levels
from mechanics.slip import Circle, LineLoad, Polyline, SlipSurface, SoilField, Yielding
from mechanics.slip.built import LIMITS
from mechanics.slip.members import PileRow, Reinforcement
from reliability.arrays import Floats
from reliability.variables import all_described, described
from studies.models.slope.lines import points_of
from studies.models.slope.measured import readings
from studies.models.slope.members import PULLED_OUT, ends_of
from studies.models.slope.samples import search_of
from studies.models.slope.tables import SlopeTables

CLOUD_POINTS = 25
_MOST_PIXELS = 300
_UNITS = {
    "unit_weight": "kN/m³",
    "saturated_unit_weight": "kN/m³",
    "cohesion": "kPa",
    "cohesion_gradient": "kPa/m",
    "friction_angle": "°",
    "power_curve.offset": "kPa",
    "hoek_brown.intact_strength": "kPa",
    "bedding.cohesion": "kPa",
    "bedding.friction_angle": "°",
    "drawdown_strength.intercept": "kPa",
    "drawdown_strength.angle": "°",
}
_LIMIT_WORDS = PULLED_OUT | {"soil": "soil squeezing between piles"}

Variables = dict[str, xr.Variable]


def mean_surface(model: SlopeTables, found: SlipSurface) -> Variables:
    """Return the governing surface of one sample, its figures, and how it was found."""
    search = search_of(model)
    kind = "given" if search is None else "circular" if search.circular else "non-circular"
    variables: Variables = {
        "method": described((), model.method, "", "method"),
        "surface_kind": described((), f"{kind} search" if search else kind, "", "surface"),
        "safety_factor": described((), found.safety_factor[0], "", "safety factor"),
    }
    if not np.isfinite(found.safety_factor[0]):
        return variables
    line, (x, y) = found.trace(0), found.centre[0]
    figures = {
        "entry_x": (line[0, 0], "m", "x of the surface's rear end"),
        "exit_x": (line[-1, 0], "m", "x of its front end"),
    }
    if np.isfinite(x):
        figures["centre_x"] = x, "m", "x of the circle's centre"
        figures["centre_y"] = y, "m", "y of the circle's centre"
        figures["radius"] = found.radius[0], "m", "radius"
    if model.method in ("spencer", "morgenstern-price"):
        figures["interslice_ratio"] = found.interslice_ratio[0], "", "interslice ratio λ"
    if np.isfinite(found.least_m_alpha[0]):
        figures["least_m_alpha"] = found.least_m_alpha[0], "", "least m_α"
    if np.isfinite(found.stage_factors[0]).all():
        before, undrained = found.stage_factors[0]
        figures["factor_before"] = before, "", "F on this surface before the drawdown"
        figures["undrained_factor"] = undrained, "", "F with undrained strengths alone"
    variables |= all_described((), figures) | _member_forces(found)
    return variables | trace("surface", "the governing surface", found)


def _member_forces(found: SlipSurface) -> Variables:
    if not found.member_forces.size:
        return {}
    limits = [_LIMIT_WORDS.get(LIMITS[at], LIMITS[at]) for at in found.member_limits[0]]
    x, y = found.member_places[0].T
    return {
        "member_force": described("member", found.member_forces[0], "kN/m", "force, not over F"),
        "member_limit": described("member", limits, "", "what sets the force"),
        "member_cut_x": described("member", x, "m", "x where the surface cuts it"),
        "member_cut_y": described("member", y, "m", "y where the surface cuts it"),
    }


def along_the_base(model: SlopeTables, details: xr.Dataset) -> xr.Dataset:
    """Return details whose circles follow the firm base where they are composite."""
    if not model.composite:
        return details
    section, lines = model.section(), {}
    columns = section.columns()
    floor = columns.edges.repeat(2)[1:-1], section.firm_levels(columns).ravel()
    for name in ("surface", "given", "yield", "cloud"):
        if f"{name}_x" in details:
            x, y = details[f"{name}_x"].variable, details[f"{name}_y"].variable
            lines[f"{name}_y"] = y.copy(data=np.maximum(y.values, np.interp(x.values, *floor)))
    return details.assign(lines)


def yield_surface(onset: Yielding) -> Variables:
    """Return one sample's yield coefficient, and the surface that slides at it."""
    level = described((), onset.coefficient[0], "", "yield coefficient")
    return {"yield_coefficient": level, **trace("yield", "the surface at yield", onset.surface)}


def trace(name: str, words: str, found: SlipSurface) -> Variables:
    """Return the line of the first sample's surface."""
    return _line(name, words, found.trace(0, 81))


def as_drawn(surface: Circle | Polyline | None) -> Variables:
    """Return a given surface as the study file has it, with nothing solved."""
    if isinstance(surface, Circle):
        angles = np.linspace(-np.pi / 2, np.pi / 2, 361)
        offsets = surface.radius * np.column_stack([np.sin(angles), -np.cos(angles)])
        return _line("given", "the given surface", np.array([surface.x, surface.y]) + offsets)
    return _line("given", "the given surface", np.asarray(surface.points)) if surface else {}


def cloud(traces: list[Floats], factors: Floats, failed: Floats) -> xr.Dataset:
    """Return the surfaces of some samples, padded with NaN."""
    lines = np.full((len(traces), max(CLOUD_POINTS, *map(len, traces)), 2), np.nan)
    for line, points in zip(lines, traces, strict=True):
        line[: len(points)] = points
    both = ("cloud_sample", "cloud_point")
    return xr.Dataset(
        {
            "cloud_x": described(both, lines[..., 0], "m", "x along a sample's surface"),
            "cloud_y": described(both, lines[..., 1], "m", "y along a sample's surface"),
            "cloud_safety_factor": described(both[0], factors, "", "the sample's safety factor"),
            "cloud_failed": described(both[0], failed, "", "1 if the sample failed"),
        }
    )


def first_field(model: SlopeTables, fields: tuple[SoilField, ...]) -> Variables:
    """Return one sample of a field, a strength if there is one, thinned for drawing."""
    field = min(fields, key=lambda each: each.name not in ("cohesion", "friction_angle"))
    left, bottom, right, top = field.bounds
    _, across, up = field.values.shape
    skip_x, skip_y = (count // _MOST_PIXELS + 1 for count in (across, up))
    name = field.name.replace("_", " ").replace(".", " ")
    words = f"{name} of {model.layer_soils()[field.layers[0]]}"
    values, unit = field.values[0, ::skip_x, ::skip_y], _UNITS.get(field.name, "")
    inside = np.isin(np.arange(len(model.layer_soils())), field.layers)
    return {
        "field": described(("field_column", "field_row"), values, unit, words),
        "field_x": described("field_column", np.linspace(left, right, across)[::skip_x], "m", "x"),
        "field_y": described("field_row", np.linspace(bottom, top, up)[::skip_y], "m", "y"),
        "field_in_layer": described("layer", 1.0 * inside, "", "1 where the field holds"),
    }


def _line(name: str, words: str, points: Floats) -> Variables:
    return {
        f"{name}_{axis}": described(f"{name}_point", values, "m", f"{axis} along {words}")
        for axis, values in zip("xy", points.T, strict=True)
        if len(points)
    }


def section_details(model: SlopeTables) -> xr.Dataset:
    """Return the layers, the water and the loads of the first sample."""
    section = model.section()
    after = [points_of(model.drawdown.water_table, 0)] if model.drawdown else []
    columns = section.columns(others=after)
    floor = section.firm_levels(columns).ravel()
    tops = np.maximum(columns.tops.reshape(len(columns.tops), -1), floor)
    feet = np.vstack([tops[1:], floor])
    variables = {
        "section_x": described("corner", np.repeat(columns.edges, 2)[1:-1], "m", "x"),
        "layer_top": described(("layer", "corner"), tops, "m", "top of the layer"),
        "layer_foot": described(("layer", "corner"), feet, "m", "underside of the layer"),
        "layer_soil": described("layer", model.layer_soils(), "", "soil"),
    }
    if section.water_table is not None:
        variables["water_level"] = described("corner", columns.water.ravel(), "m", "water table")
    rows = [
        (s.x, s.x, s.force) if isinstance(s, LineLoad) else (s.left, s.right, s.pressure)
        for s in model.surface_loads()
    ]
    if rows:
        left, right, size = np.array(rows, dtype=float).T
        variables["load_from"] = described("load", left, "m", "where the load starts")
        variables["load_to"] = described("load", right, "m", "where the load ends")
        pressure, force = np.where(left < right, size, 0.0), np.where(left < right, 0.0, size)
        variables["load_pressure"] = described("load", pressure, "kPa", "a strip's pressure")
        variables["load_force"] = described("load", force, "kN/m", "a line load's force")
    for line in after:
        level = continued_levels(line, columns.edges).ravel()
        variables["water_after"] = described("corner", level, "m", "water table after drawdown")
    if model.features():
        variables |= _as_built(model, section, columns.edges) | _members(model)
    return xr.Dataset(variables)


def _as_built(model: SlopeTables, section: Section, edges: Floats) -> Variables:
    """Return the features in use, other water, the zones' outlines, and how loads lean."""
    used = dict.fromkeys(key.rpartition(".")[2] for key in model.features())
    variables = {"feature": described("feature_number", list(used), "", "a key that is in use")}
    lines = [layer.water_table for layer in section.layers]
    own = [
        continued_levels(line, edges).ravel() for line in lines if not isinstance(line, str | None)
    ]
    if own:
        levels = np.unique(own, axis=0)
        variables["own_water"] = described(("own_line", "corner"), levels, "m", "a soil's water")
    if zones := model.drawn_zones():
        corners = np.arange(max(len(zone.points) for zone in zones))
        outlines = np.array(
            [zone.points[np.minimum(corners, len(zone.points) - 1)] for zone in zones]
        )
        for axis, values in zip("xy", np.moveaxis(outlines, -1, 0), strict=True):
            variables[f"zone_{axis}"] = described(("zone", "zone_corner"), values, "m", axis)
        variables["zone_soil"] = described("zone", [zone.soil for zone in zones], "", "soil")
    if model.pore_pressures:
        x, y, u = readings(model).T
        variables["reading_x"] = described("reading", x, "m", "x of a measured point")
        variables["reading_y"] = described("reading", y, "m", "y of a measured point")
        variables["reading_u"] = described("reading", u, "kPa", "its pore pressure")
    if loads := model.surface_loads():
        angles = [np.nan if getattr(s, "normal", False) else s.angle for s in loads]
        ends = np.array([getattr(s, "right_pressure", None) for s in loads], dtype=float)
        leaning = "from the vertical; NaN if normal to the ground"
        variables["load_angle"] = described("load", np.array(angles, dtype=float), "°", leaning)
        variables["load_end_pressure"] = described("load", ends, "kPa", "a ramp's, at its end")
    return variables


def _members(model: SlopeTables) -> Variables:
    """Return the reinforcement and then the piles, as they are drawn and taken."""
    lines, piles = model.reinforcement, model.piles
    if not (lines or piles):
        return {}
    taken: list[Reinforcement | PileRow] = [*model.lines_of_reinforcement(), *model.rows_of_piles()]
    words = {
        "key": [f"reinforcement.{at}" for at in range(len(lines))]
        + [f"piles.{at}" for at in range(len(piles))],
        "kind": [line.kind for line in lines] + ["piles"] * len(piles),
        "acts": [f"{m.application}, {getattr(m, 'direction', 'horizontal')}" for m in taken],
    }
    variables = {f"member_{key}": described("member", each, "", key) for key, each in words.items()}
    ends = np.array([*map(ends_of, lines), *map(ends_of, piles)]).reshape(-1, 4)
    for name, values in zip(("head_x", "head_y", "tail_x", "tail_y"), ends.T, strict=True):
        variables[f"member_{name}"] = described("member", values, "m", name.replace("_", "'s "))
    return variables
