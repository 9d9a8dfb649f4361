"""A slope as kernels see it: turned so that the mass moves towards +x, with x = 0 at the rear."""

import math
from typing import NamedTuple, cast

import numpy as np

from mechanics.compiled.kernel import part, small_part
from mechanics.compiled.lanes import LANES, eight
from mechanics.compiled.records import Records, over_samples, record, records
from mechanics.ground.cells import Cells, column_at, empty_cells, fill_cells, level_at
from mechanics.ground.section import Columns
from mechanics.ground.soil import soil_table
from mechanics.ground.zones import DRAWING_ERROR
from mechanics.quantities import Floats, Ints, checked
from mechanics.slip.building import (
    LAW_SYMBOLS,
    built_of,
    has_firm_layer,
    is_built,
    members_of,
    sample_count,
    strip_pressures,
)
from mechanics.slip.built import Base, Built, in_hand, some_of
from mechanics.slip.grids import Direction, Grid, grid_of
from mechanics.slip.slices import empty_panels
from mechanics.slip.slope import LineLoad, Slope, SoilField, TensionCrack

METHODS = ("ordinary", "bishop", "janbu", "janbu-corrected", "spencer", "morgenstern-price")
ORDINARY, BISHOP, JANBU, JANBU_CORRECTED, SPENCER, MORGENSTERN_PRICE = range(len(METHODS))

FIELD_SYMBOLS = {
    "unit_weight": "gamma",
    "saturated_unit_weight": "gamma_sat",
    "cohesion": "c",
    "cohesion_gradient": "c_gradient",
    "friction_angle": "tan_phi",
    "pore_pressure_ratio": "r_u",
}
"""The properties that limit equilibrium reads, any of which may vary in space."""
_NO_CRACK = TensionCrack(0.0)
_FIRM = 1e9
"""The cohesion of the firm stratum where it is a layer, kPa. No slice is ever solved with it."""
_NODES_TO_A_SLICE, _MOST_FIELD_SLICES = 2.5, 100 * LANES


@record
class Corner:
    """A corner of the ground."""

    along: float
    """The distance to it along the ground."""
    x: float
    y: float


@record
class Actions:
    """One sample of what acts on the whole slope."""

    k: float
    """The seismic coefficient."""
    gamma_w: float
    crack_depth: float
    crack_water: float
    """The share of the crack's depth that holds water."""


@record
class Surcharge:
    """The vertical loads on one column."""

    q: float
    """kPa."""
    Q: float
    """kN/m, on its rear edge."""


@record
class SoilGrids:
    """The grid of each of a layer's `SoilValues`."""

    gamma: Grid
    gamma_sat: Grid
    c: Grid
    c_gradient: Grid
    tan_phi: Grid
    r_u: Grid


class OrientedSlope(NamedTuple):
    """A slope that slides one way, for every sample of a batch."""

    columns: Columns
    ground: Records
    """Of `Corner`."""
    base: float
    method: int
    slices: int
    grids: Records
    """`SoilGrids` by layer."""
    soils: Records
    """`SoilValues` by sample and layer."""
    actions: Records
    loads: Records
    """`Surcharge` by sample and column."""
    nodes: Floats
    """By sample, the values of every field."""
    built: Built
    """None for a plain slope."""
    overhang: bool = False
    """Whether a searched circle may overhang in the part of it that a crack cuts off."""


class OrientedSection(NamedTuple):
    """One sample of an `OrientedSlope`, with room to work in."""

    cells: Cells
    tops: Floats
    water: Floats
    ground: Records
    grids: Records
    soils: Records
    loads: Records
    nodes: Floats
    points: Floats
    """The corners (x, y) of the surface in hand; for a circle, its two ends."""
    panels: Records
    """Its slices."""
    base: float
    method: int
    k: float
    gamma_w: float
    crack_depth: float
    crack_water: float
    wetted: bool
    """Whether water can press on the mass from outside: a pond, or a crack."""
    loaded: bool
    """Whether slices carry anything but the weight of uniform soils."""
    built: Built
    """None for a plain slope."""
    overhang: bool


class Room(NamedTuple):
    """The arrays that one sample after another is worked in.

    A kernel that allocated them would count references, at a sixth of a search's time.
    """

    cells: Cells
    points: Floats
    panels: Records
    bases: Records


def room_for(oriented: OrientedSlope, corners: int) -> Room:
    """Return room for any circle, or any polyline of so many corners."""
    cells = empty_cells(oriented.columns)
    panels = empty_panels(cells, oriented.slices, corners)
    return Room(cells, np.zeros((corners, 2)), panels, np.empty(len(panels), Base))


@part
def section_of(oriented: OrientedSlope, room: Room, sample: int, method: int) -> OrientedSection:
    """Put one sample in the room, in place of the last, and return it."""
    columns, actions, loads = oriented.columns, oriented.actions[sample], oriented.loads[sample]
    fill_cells(columns, oriented.soils[sample], actions.gamma_w, room.cells)
    for at in range(0, len(room.panels) * LANES, LANES):  # With no load, nothing else sets these.
        s = eight(room.panels, at)
        s.kW, s.H, s.M = 0.0, 0.0, 0.0
    wetted, loaded = actions.crack_depth > 0, actions.k > 0 or oriented.nodes.shape[1] > 0
    for column in range(len(columns.water)):
        for side in range(2):
            wetted |= columns.water[column, side] > columns.tops[0, column, side]
        loaded |= loads[column].q + loads[column].Q > 0
    return OrientedSection(
        room.cells,
        columns.tops,
        columns.water,
        oriented.ground,
        oriented.grids,
        oriented.soils[sample],
        loads,
        oriented.nodes[sample],
        room.points,
        room.panels,
        oriented.base,
        method,
        actions.k,
        actions.gamma_w,
        actions.crack_depth,
        actions.crack_water,
        wetted,
        loaded or wetted,
        in_hand(oriented.built, sample, room.bases),
        oriented.overhang,
    )


@small_part
def floor_at(section: OrientedSection, x: float) -> float:
    """Return the top of the firm stratum."""
    if not has_floor(section.built):
        return section.base
    edges = section.cells.edges
    return level_at(edges, section.tops[-1], column_at(edges, x), x)


@small_part
def has_floor(built: Built | None) -> bool:
    """Return whether the last layer is the firm stratum."""
    if built is None:
        return False
    return built.rules[0].firm


@small_part
def ground_point(ground: Records, along: float) -> tuple[float, float, int]:
    """Return x and y at a distance along the ground, and the corner before that point."""
    at = column_at(ground["along"], along)
    before, after = ground[at], ground[at + 1]
    share = (along - before.along) / (after.along - before.along)
    return before.x + share * (after.x - before.x), before.y + share * (after.y - before.y), at


def both_ways(slope: Slope, method: str, slices: int) -> dict[Direction, OrientedSlope]:
    """Return the slope for sliding to the right, and for sliding to the left."""
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}; found '{method}'")
    if slices < 1:
        raise ValueError(f"slices must be at least 1; found {slices}")
    section, crack = slope.section, slope.tension_crack or _NO_CRACK
    columns = section.columns(load_edges(slope), [] if slope.drawdown is None else [slope.drawdown])
    plain, table = not is_built(slope), soil_table([layer.soil for layer in section.layers])
    if not plain:
        columns, table = _as_built(slope, columns, table)
    actions = records(
        Actions,
        k=slope.seismic_coefficient,
        gamma_w=section.water_unit_weight,
        crack_depth=crack.depth,
        crack_water=crack.water_fraction,
    )
    soils, actions, nodes, *_ = over_samples(
        table,
        actions,
        np.hstack(list(map(_nodes, slope.fields))) if slope.fields else np.empty((1, 0)),
        *(np.atleast_1d(s.force if isinstance(s, LineLoad) else s.pressure) for s in slope.loads),
        np.empty(1 if plain else sample_count(slope)),
    )
    oriented, members = {}, None if plain else members_of(slope, len(soils))
    for way in (Direction(1, float(columns.edges[0])), Direction(-1, float(columns.edges[-1]))):
        turned = _turned(columns, way)
        built = None if members is None else built_of(slope, way, turned, members)
        oriented[way] = OrientedSlope(
            columns=turned,
            ground=_ground(turned),
            base=float(section.base),
            method=METHODS.index(method),
            slices=max(int(slices), _field_slices(slope)),
            grids=_grids(slope, way, len(turned.tops), built),
            soils=soils,
            actions=actions,
            loads=_loads(slope, way, turned.edges, len(soils)),
            nodes=nodes,
            built=cast(Built, built),
        )
    return oriented


def _as_built(slope: Slope, columns: Columns, soils: Records) -> tuple[Columns, Records]:
    """Leave a gradient from a datum to its law, and make an uneven firm stratum the last layer."""
    for at, layer in enumerate(slope.section.layers):
        if getattr(layer.soil, "gradient_datum", None) is not None:
            soils["c_gradient"][:, at] = 0.0
    if not has_firm_layer(slope):
        return columns, soils
    floor = slope.section.firm_levels(columns)
    steps = np.abs(floor[1:, 0] - floor[:-1, 1]) > DRAWING_ERROR
    if slope.composite and steps.any():
        x = columns.edges[1:-1][steps][0]
        raise ValueError(f"a composite circle cannot follow the step in the firm base at x = {x:g}")
    soils = soils[:, [*range(soils.shape[1]), -1]].copy()
    soils["c"][:, -1] = _FIRM
    return columns._replace(tops=np.array([*np.maximum(columns.tops, floor), floor])), soils


def shaken(oriented: OrientedSlope, samples: Ints, seismic_coefficient: Floats) -> OrientedSlope:
    """Return some of the samples, under other seismic coefficients."""
    sampled = ("soils", "actions", "loads", "nodes")
    some = oriented._replace(**{name: getattr(oriented, name)[samples] for name in sampled})
    some.actions["k"] = seismic_coefficient
    return some if some.built is None else some._replace(built=some_of(some.built, samples))


def load_edges(slope: Slope) -> list[float]:
    """Return the x of each line load, and of both ends of each strip."""
    ends = [(s.x,) if isinstance(s, LineLoad) else (s.left, s.right) for s in slope.loads]
    return [x for each in ends for x in each]


def _turned(columns: Columns, direction: Direction) -> Columns:
    order = slice(None, None, direction.sign)
    edges, tops = direction.inward(columns.edges[order]), columns.tops[:, order, order]
    return Columns(edges, tops.copy(), columns.water[order, order].copy())


def _ground(columns: Columns) -> Records:
    x, y = columns.edges.repeat(2)[1:-1], columns.tops[0].ravel()
    steps = np.concatenate([[0.0], np.hypot(x[1:] - x[:-1], y[1:] - y[:-1])])
    distinct = steps > 1e-10 * x[-1]
    distinct[0] = True
    return records(Corner, along=steps[distinct].cumsum(), x=x[distinct], y=y[distinct])


def _loads(slope: Slope, direction: Direction, edges: Floats, size: int) -> Records:
    loads = np.zeros((size, len(edges) - 1), Surcharge)
    for load in slope.loads:
        down = np.cos(np.radians(np.reshape(load.angle, (-1, 1))))
        if not isinstance(load, LineLoad):
            middles = direction.outward((edges[:-1] + edges[1:]) / 2)
            under = (middles > load.left) & (middles < load.right)
            loads["q"][:, under] += strip_pressures(load, middles[under])[0] * down
        elif 0 <= (x := direction.inward(load.x)) < edges[-1]:
            loads["Q"][:, np.argmin(np.abs(edges[:-1] - x))] += np.asarray(load.force) * down[:, 0]
    return loads


def _nodes(field: SoilField) -> Floats:
    if field.name not in (names := FIELD_SYMBOLS | LAW_SYMBOLS):
        raise ValueError(f"a field must be one of {', '.join(names)}; found '{field.name}'")
    if field.values.ndim != 3 or min(field.values.shape[1:]) < 2:
        raise ValueError(f"a field needs two or more nodes each way; found {field.values.shape}")
    left, bottom, right, top = field.bounds
    checked("a field's width and height", [right - left, top - bottom], above=0)
    angle, least = field.name.endswith("angle"), -np.inf if "gradient" in field.name else 0.0
    values = checked(field.name, field.values, at_least=least, below=90 if angle else np.inf)
    values = values.reshape(len(values), -1)
    return np.tan(np.radians(values)) if angle else values


def _grids(slope: Slope, direction: Direction, count: int, built: Built | None) -> Records:
    """Return the `SoilGrids` of so many layers, and set the grids of the laws in `built`."""
    layers = slope.section.layers
    grids, offset = np.zeros(count, SoilGrids), 0
    for field in slope.fields:
        grid = grid_of(field.bounds, field.values, direction, offset)
        for layer in field.layers:
            if field.name in FIELD_SYMBOLS:
                grids[FIELD_SYMBOLS[field.name]][layer] = grid
            elif built is not None:
                built.traits["grids"][LAW_SYMBOLS[field.name]][layer] = grid
            if field.name == "unit_weight" and layers[layer].soil.saturated_unit_weight is None:
                grids["gamma_sat"][layer] = grid
        offset += field.values[0].size
    return grids


def _field_slices(slope: Slope) -> int:
    """Return how many slices follow the fields along a surface that crosses the whole section."""
    shapes = [field.values.shape for field in slope.fields if field.layers]
    passed = max((across + 2 * up for _, across, up in shapes), default=0)
    return min(math.ceil(passed / _NODES_TO_A_SLICE), _MOST_FIELD_SLICES)
