"""One sample of a slope as finite elements."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mechanics.fem import (
    Construction,
    Refinement,
    Structure,
    Water,
    edge_forces,
    materials_of,
)
from mechanics.fem.layered import (
    depths_in_layers,
    face_refinements,
    held_on_firm_ground,
    strip_forces,
    strip_refinements,
)
from mechanics.fem.materials import Materials
from mechanics.fem.reinforced import Chains, chains_of, reinforcing_bars
from mechanics.fem.weight import at_rest
from mechanics.ground import Section, Soil
from mechanics.quantities import Flags, Floats, Ints
from mechanics.seepage import Flow
from mechanics.seepage.flow import SeepingWater
from mechanics.slip.members import Reinforcement
from mechanics.slip.slope import LineLoad, StripLoad
from studies.fem.samples import built_once
from studies.fem.settings import MeshTable
from studies.models.slope.flows import drawn_ground, geometry_key
from studies.models.slope.tables import SlopeTables

_ELEMENTS = 600
_LINE_WIDTH = 1.0
"""m. A line load on a continuum would punch through it, however small."""
_BARS_IN_A_LINE = 8


@dataclass(frozen=True)
class MeshedSlope:
    """All that depends on the geometry alone."""

    structure: Structure
    soils: list[str]
    """The soil of each region."""
    depths: Floats
    """Of each integration point, under the top of its layer."""
    unit_loads: list[Floats]
    """The nodal forces of 1 kPa of each strip load, or of 1 kN/m of each line load."""
    outwards: list[float]
    """The directions along x in which the ground falls."""
    bars: Chains

    def ground(
        self,
        model: SlopeTables,
        sample: int,
        soils: Mapping[str, Soil],
        iterations: int,
        flow: Flow | None = None,
    ) -> Construction:
        """Return the slope with its water and its loads, which it does not bear yet."""
        section, mesh = model.section(sample), self.structure.mesh
        materials = self._materials([soils[name] for name in self.soils])
        water = Water(section.water_table, float(np.asarray(section.water_unit_weight)))
        if flow is not None:
            water = SeepingWater(flow.water_table(100), water.unit_weight, flow=flow)
        soil, links = (mesh, self.structure.elements, materials, water), None
        if members := model.lines_of_reinforcement(sample):
            links = reinforcing_bars(*soil, self.bars, members)
        if materials.stiffness_exponent.any():
            materials = materials.frozen_at(at_rest(*soil))
        ground = Construction(self.structure, materials, links, water=water, iterations=iterations)
        if isinstance(water, SeepingWater):
            ground.forces = water.ground_forces(mesh)
        for load, unit in zip(model.surface_loads(sample), self.unit_loads, strict=True):
            ground.forces = ground.forces + self._load_forces(load, unit)
        return ground

    def passive(self, members: Sequence[Reinforcement]) -> Flags | None:
        """Return which bars have their strength divided by the safety factor, if there are any."""
        divided = np.array([each.application == "passive" for each in members])
        return divided[self.bars.lines] if members else None

    def _materials(self, soils: list[Soil]) -> Materials:
        """A cohesion that counts from a datum is worked out at each point."""
        mesh = self.structure.mesh
        for region, soil in enumerate(soils):
            if (datum := getattr(soil, "gradient_datum", None)) is not None:
                gain = soil.cohesion_gradient * np.maximum(datum - mesh.points[:, 1], 0.0)
                cohesion = np.maximum(soil.cohesion + gain, 0.0)
                soils[region] = replace(soil, cohesion=cohesion, cohesion_gradient=0.0)
        return materials_of(mesh, soils, self.depths)

    def _load_forces(self, load: StripLoad | LineLoad, unit: Floats) -> Floats:
        angle, mesh = np.radians(load.angle), self.structure.mesh
        if isinstance(load, LineLoad):
            down = -unit[:, 1] * np.asarray(load.force)
        elif load.right_pressure is None and not load.normal:
            down = -unit[:, 1] * np.asarray(load.pressure)
        else:
            forces = edge_forces(mesh, self._under(load), lambda x, _: _ramp(load, x))
            if load.normal:
                return forces
            down = -forces[:, 1]
        return np.outer(down, [np.sin(angle), -np.cos(angle)])

    def _under(self, load: StripLoad) -> Ints:
        """Return the edges of the ground that a strip lies on."""
        mesh = self.structure.mesh
        edges = mesh.boundary()
        start, end = mesh.nodes[edges[:, :2], 0].T
        between = np.abs(start + end - load.left - load.right) < load.right - load.left
        return edges[between & (start - end > mesh.tolerance)]


def _ramp(load: StripLoad, x: Floats) -> Floats:
    right = load.pressure if load.right_pressure is None else load.right_pressure
    return np.interp(x, [load.left, load.right], np.array([load.pressure, right], dtype=float))


def meshed(model: SlopeTables, settings: MeshTable, sample: int) -> MeshedSlope:
    """Return the mesh of one sample, which is made again only if the geometry differs."""
    section, loads = model.section(sample), model.surface_loads(sample)
    names, members = model.layer_soils(sample), model.lines_of_reinforcement(sample)
    key = ("slope", geometry_key(section), *names, *map(_ends, loads), settings.model_dump_json())
    kinds = tuple(isinstance(load, LineLoad) for load in loads)
    lines = tuple((each.head, each.tail) for each in members)
    return built_once((key, kinds, lines), lambda: _built(section, names, loads, members, settings))


def _ends(load: StripLoad | LineLoad) -> tuple[float, float]:
    if isinstance(load, LineLoad):
        return load.x - _LINE_WIDTH / 2, load.x + _LINE_WIDTH / 2
    return load.left, load.right


def _built(
    section: Section,
    names: list[str],
    loads: tuple[StripLoad | LineLoad, ...],
    members: Sequence[Reinforcement],
    settings: MeshTable,
) -> MeshedSlope:
    columns, layers, ground = drawn_ground(section)
    outlines = list(layers.values())
    strips = [tuple(np.clip(_ends(load), *columns.edges[[0, -1]])) for load in loads]
    fineness = settings.side(outlines, _ELEMENTS) / MeshTable().side(outlines, _ELEMENTS)
    on_ground = [(left, right) for left, right in strips if right > left]
    refinements = face_refinements(ground, outlines, fineness)
    for left, right in on_ground:
        refinements += strip_refinements(ground, left, right, fineness)
    lines = [[each.head, each.tail] for each in members]
    for line, member in zip(lines, members, strict=True):
        refinements.append(Refinement(line, 2 * fineness * member.length / _BARS_IN_A_LINE))
    mesh = settings.mesh(
        outlines,
        elements=_ELEMENTS,
        refinements=refinements,
        marks=[(x, np.interp(x, *ground.T)) for strip in on_ground for x in strip],
        lines=lines,
    )
    unit_loads = [strip_forces(mesh, *strip) for strip in strips]
    for load, unit in zip(loads, unit_loads, strict=True):
        unit /= (-unit.sum() or 1.0) if isinstance(load, LineLoad) else 1.0
    rises = np.diff(ground[:, 1])
    level, bars = section.floor is None, chains_of(mesh, members)
    fixed = mesh.held_at_base_and_sides() if level else held_on_firm_ground(mesh, ground)
    return MeshedSlope(
        Structure(mesh, fixed, bars.pairs),
        [names[layer] for layer in layers],
        depths_in_layers(columns, mesh.points, np.array(list(layers))[mesh.point_regions]),
        unit_loads,
        [way for way in (1.0, -1.0) if (way * rises < -mesh.tolerance).any()] or [1.0, -1.0],
        bars,
    )
