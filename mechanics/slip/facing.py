"""Turning a slope into the two faces that the kernels work on."""

import math
from dataclasses import dataclass

import numpy as np

from mechanics.compiled.lanes import LANES
from mechanics.ground import soil
from mechanics.ground.section import Columns
from mechanics.quantities import Floats, Ints, checked, per_sample
from mechanics.slip.face import ACROSS, FORCE, METHODS, PRESSURE, SEISMIC, STEP_Y, UP, Faces
from mechanics.slip.slope import LineLoad, Slope, SoilField, TensionCrack

_FIELD_COLUMNS = {
    "unit_weight": soil.MOIST_WEIGHT,
    "saturated_unit_weight": soil.SATURATED_WEIGHT,
    "cohesion": soil.COHESION,
    "cohesion_gradient": soil.GRADIENT,
    "friction_angle": soil.TAN_FRICTION,
    "pore_pressure_ratio": soil.PORE_RATIO,
}
FIELD_NAMES = tuple(_FIELD_COLUMNS)
"""The properties that limit equilibrium reads."""
_NO_CRACK = TensionCrack(0.0)
_NODES_TO_A_SLICE, _MOST_FIELD_SLICES = 2.5, 100 * LANES


@dataclass(frozen=True)
class Facing:
    """A direction of sliding, and the x of the section's edge behind it."""

    sign: int
    rear: float

    def inward(self, x: Floats | float) -> Floats:
        """Return the section's abscissae as the face's."""
        return self.sign * (np.asarray(x) - self.rear)

    def outward(self, x: Floats) -> Floats:
        """Return the face's abscissae as the section's."""
        return self.rear + self.sign * x


def both_faces(slope: Slope, method: str, slices: int) -> dict[Facing, Faces]:
    """Return the slope for sliding to the right, and for sliding to the left."""
    if method not in METHODS:
        raise ValueError(f"method must be one of {', '.join(METHODS)}; found '{method}'")
    if slices < 1:
        raise ValueError(f"slices must be at least 1; found {slices}")
    section, crack = slope.section, slope.tension_crack or _NO_CRACK
    columns = section.columns(load_edges(slope))
    soils = soil.soil_table([layer.soil for layer in section.layers])
    actions = per_sample(
        slope.seismic_coefficient, section.water_unit_weight, crack.depth, crack.water_fraction
    )
    nodes = np.hstack(list(map(_nodes, slope.fields))) if slope.fields else np.empty((1, 0))
    sizes = [np.size(s.force if isinstance(s, LineLoad) else s.pressure) for s in slope.loads]
    (size,) = np.broadcast_shapes(len(soils), len(actions), len(nodes), *sizes)
    soils, actions, nodes = (_for_each(size, table) for table in (soils, actions, nodes))
    faces = {}
    for facing in (Facing(1, float(columns.edges[0])), Facing(-1, float(columns.edges[-1]))):
        turned, grids = _turned(columns, facing), _grids(slope, facing)
        faces[facing] = Faces(
            turned,
            _path(turned),
            float(section.base),
            METHODS.index(method),
            max(int(slices), _field_slices(grids) if slope.fields else 0),
            grids,
            soils,
            actions,
            _loads(slope, facing, turned.edges, size),
            nodes,
        )
    return faces


def shaken(faces: Faces, samples: Ints, seismic_coefficient: Floats) -> Faces:
    """Return some of the samples, under other seismic coefficients."""
    actions = faces.actions[samples]
    actions[:, SEISMIC] = seismic_coefficient
    soils, loads, nodes = faces.soils[samples], faces.loads[samples], faces.nodes[samples]
    return faces._replace(soils=soils, actions=actions, loads=loads, nodes=nodes)


def load_edges(slope: Slope) -> list[float]:
    """Return the x of each line load, and of both ends of each strip."""
    ends = [(s.x,) if isinstance(s, LineLoad) else (s.left, s.right) for s in slope.loads]
    return [x for each in ends for x in each]


def _for_each(size: int, table: Floats) -> Floats:
    return table if len(table) == size else np.repeat(table, size, axis=0)


def _turned(columns: Columns, facing: Facing) -> Columns:
    order = slice(None, None, facing.sign)
    edges, tops = facing.inward(columns.edges[order]), columns.tops[:, order, order]
    return Columns(edges, tops.copy(), columns.water[order, order].copy())


def _path(columns: Columns) -> Floats:
    x, y = columns.edges.repeat(2)[1:-1], columns.tops[0].ravel()
    steps = np.concatenate([[0.0], np.hypot(x[1:] - x[:-1], y[1:] - y[:-1])])
    distinct = steps > 1e-10 * x[-1]
    distinct[0] = True
    return np.array([steps[distinct].cumsum(), x[distinct], y[distinct]])


def _loads(slope: Slope, facing: Facing, edges: Floats, size: int) -> Floats:
    loads = np.zeros((size, len(edges) - 1, 2))
    for load in slope.loads:
        if not isinstance(load, LineLoad):
            middles = facing.outward((edges[:-1] + edges[1:]) / 2)
            under = (middles > load.left) & (middles < load.right)
            loads[:, under, PRESSURE] += np.reshape(load.pressure, (-1, 1))
        elif 0 <= (x := facing.inward(load.x)) < edges[-1]:
            loads[:, np.argmin(np.abs(edges[:-1] - x)), FORCE] += np.asarray(load.force)
    return loads


def _nodes(field: SoilField) -> Floats:
    if field.name not in _FIELD_COLUMNS:
        raise ValueError(f"a field must be one of {', '.join(FIELD_NAMES)}; found '{field.name}'")
    if field.values.ndim != 3 or min(field.values.shape[1:]) < 2:
        raise ValueError(f"a field needs two or more nodes each way; found {field.values.shape}")
    left, bottom, right, top = field.bounds
    checked("a field's width and height", [right - left, top - bottom], above=0)
    below = 90 if field.name == "friction_angle" else np.inf
    values = checked(field.name, field.values, at_least=0, below=below)
    values = values.reshape(len(values), -1)
    return np.tan(np.radians(values)) if field.name == "friction_angle" else values


def _grids(slope: Slope, facing: Facing) -> Floats:
    layers = slope.section.layers
    grids, offset = np.zeros((len(layers), soil.SOIL_COLUMNS, STEP_Y + 1)), 0
    for field in slope.fields:
        left, bottom, right, top = field.bounds
        _, across, up = field.values.shape
        steps = facing.sign * (right - left) / (across - 1), (top - bottom) / (up - 1)
        for layer in field.layers:
            columns = [_FIELD_COLUMNS[field.name]]
            if field.name == "unit_weight" and layers[layer].soil.saturated_unit_weight is None:
                columns.append(soil.SATURATED_WEIGHT)
            grids[layer, columns] = offset, across, up, facing.inward(left), bottom, *steps
        offset += across * up
    return grids


def _field_slices(grids: Floats) -> int:
    """Return how many slices follow the fields along a surface that crosses the whole section."""
    passed = (grids[..., ACROSS] + 2 * grids[..., UP]).max()
    return min(math.ceil(passed / _NODES_TO_A_SLICE), _MOST_FIELD_SLICES)
