"""The steady flow of each sample of a slope, which is solved again only if the sample changes it.

Permeabilities count only by their ratios, so a flow is solved for that of the first soil being 1.
"""

import functools
from collections.abc import Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from mechanics.fem.layered import ground_line, layer_outlines
from mechanics.ground import Section
from mechanics.ground.section import Columns
from mechanics.seepage import Flow, FlowDomain, flow_domain, steady_flow
from mechanics.slip.slope import PoreField, Slope
from reliability.arrays import Flags, Floats
from studies.fem.samples import built_once
from studies.inputs.fields import soil_fields
from studies.models.slope.seepage import SeepageTable
from studies.models.slope.tables import SlopeTables
from studies.schema.model import Batch, Output
from studies.schema.quantity import leaves_in

FLOW_KEYS = ("permeability", "permeability_ratio")
_OUTPUTS = {
    "discharge": Output("m³/s/m", "the steady flow through the section, per metre run"),
    "exit_gradient": Output("", "the largest hydraulic gradient out of the soil"),
}
_EXIT_LENGTH, _ARTESIAN = 0.05, 0.02
"""Shares of the section's height."""
_SPILLS = (
    "no ground holds back the pond of a fixed head, which would run on to a seepage face or to "
    "another head; it is taken as held by a wall, so overtopping is not in the safety factor"
)
_SEALED = (
    "water presses up under ground that is sealed, as all is but for model.seepage.heads and "
    "faces; if water can leave there, add that ground to faces"
)
_LEAKS = (
    "the free surface comes within an element of the pointed top of a tight soil, and too much "
    "water may pass over it; draw that top with its width, or raise model.seepage.elements"
)
_JUMPS = (
    "the head jumps at a point where a line of fixed head meets another or a seepage face, so the "
    "discharge and the exit gradient grow as the mesh is refined; leave a sealed stretch between"
)


class DrawnGround(NamedTuple):
    """A section's soil, without its water."""

    columns: Columns
    layers: dict[int, shapely.Geometry]
    """The polygons of each layer that has any thickness."""
    surface: Floats


def drawn_ground(section: Section) -> DrawnGround:
    """Return the shapes that are meshed."""
    layers = tuple(replace(layer, water_table=None) for layer in section.layers)
    columns = replace(section, layers=layers, water_table=None).columns()
    outlines = layer_outlines(columns, section.firm_levels(columns))
    return DrawnGround(columns, outlines, ground_line(columns))


def geometry_key(section: Section) -> Hashable:
    """Return what two sections share if their `drawn_ground` is the same."""
    lines = [*(layer.top for layer in section.layers), section.floor]
    return section.base, *(line if line is None else np.asarray(line).tobytes() for line in lines)


def domain_of(
    model: SlopeTables, seepage: SeepageTable, sample: int
) -> tuple[FlowDomain, list[str]]:
    """Return one sample's mesh for the flow, and the soil of each of its regions."""
    section, names = model.section(sample), model.layer_soils(sample)
    heads, faces = (list(f(sample).values()) for f in (seepage.head_lines, seepage.face_lines))

    def built() -> tuple[FlowDomain, list[str]]:
        _, layers, surface = drawn_ground(section)
        domain = flow_domain(list(layers.values()), surface, heads, faces, seepage.elements)
        return domain, [names[layer] for layer in layers]

    lines = (len(heads), *(line.tobytes() for line in (*heads, *faces)))
    return built_once(("seepage", geometry_key(section), *names, lines, seepage.elements), built)


def flow_of(model: SlopeTables, batch: Batch, sample: int) -> Flow | None:
    """Return one sample's flow, if there is seepage. Its flows are over `flow_scale`."""
    if (seepage := model.seepage) is None:
        return None
    domain, names = domain_of(model, seepage, sample)
    mesh, relative = domain.mesh, _relative(model)
    values = {
        key: np.array([relative[name, key][sample] for name in names])[mesh.regions]
        for key in FLOW_KEYS
    }
    own = slice(sample, sample + 1)
    fields = soil_fields(batch, model.bounds(sample), own) if batch.inner else {}
    for (soil, key), field in fields.items():
        if key in FLOW_KEYS:
            inside = (np.array(names) == soil)[mesh.regions]
            drawn = field.at(batch.seeds[own], mesh.points[inside])[0]
            values[key][inside] = drawn / (
                flow_scale(model)[sample] if key == "permeability" else 1
            )
    heads = tuple(float(each.head[sample]) for each in seepage.heads)
    return _solved(domain, heads, *(values[key].tobytes() for key in FLOW_KEYS))


@functools.lru_cache(maxsize=8)
def _solved(domain: FlowDomain, heads: tuple[float, ...], horizontal: bytes, ratio: bytes) -> Flow:
    k = np.frombuffer(horizontal)
    return steady_flow(domain, heads, k, k * np.frombuffer(ratio))


def flow_scale(model: SlopeTables) -> Floats:
    """Return each sample's permeability of the first soil that has one, m/s."""
    return next(s.permeability for s in model.soils.values() if s.permeability is not None)


def _relative(model: SlopeTables) -> dict[tuple[str, str], Floats]:
    """Return each soil's `FLOW_KEYS`. Rounding lets two ratios be equal that were meant to be."""
    values = {}
    for name, soil in model.soils.items():
        if soil.permeability is not None:
            digits, exponent = np.frexp(soil.permeability / flow_scale(model))
            values[name, "permeability"] = np.ldexp(np.rint(digits * 2**40) / 2**40, exponent)
            values[name, "permeability_ratio"] = soil.permeability_ratio
    return values


def same_flow(model: SlopeTables, batch: Batch) -> bool:
    """Return whether samples that have the same geometry have the same pore pressures too."""
    if (seepage := model.seepage) is None:
        return True
    arrays = [leaf for _, leaf in leaves_in(seepage, "") if isinstance(leaf, np.ndarray)]
    arrays += [model.water_unit_weight, *_relative(model).values()]
    patchy = any(key.rpartition(".")[2] in FLOW_KEYS for key in batch.inner)
    return not patchy and all((values == values[0]).all() for values in arrays)


def with_flow(slope: Slope, model: SlopeTables, batch: Batch, samples: slice) -> Slope:
    """Return the slope of a run of samples with the water of any seepage."""
    if (flow := flow_of(model, batch, samples.start)) is None:
        return slope
    pressures = model.water_unit_weight[samples.start] * flow.pressure_grid[None]
    heavier = any(soil.saturated_unit_weight is not None for soil in model.soils.values())
    # Each corner of the water table slows a search, and only these two read its height.
    line = flow.water_table() if heavier or model.tension_crack else flow.water_table(1)
    section = replace(slope.section, water_table=line)
    return replace(slope, section=section, pore_field=PoreField(flow.domain.mesh.bounds, pressures))


def flow_outputs(model: SlopeTables) -> dict[str, Output]:
    """Return the outputs that seepage adds."""
    return {} if model.seepage is None else dict(_OUTPUTS)


def exit_length(seepage: SeepageTable, flow: Flow) -> float:
    """Return the length over which the exit gradient is averaged, m."""
    return seepage.exit_length or _EXIT_LENGTH * _height(flow)


def flow_answers(
    model: SlopeTables, batch: Batch, samples: slice
) -> tuple[dict[str, Floats], dict[str, Flags]]:
    """Return the `flow_outputs` of a run of samples, and the warnings that it draws."""
    flow, seepage = flow_of(model, batch, samples.start), model.seepage
    if flow is None or seepage is None:
        return {}, {}
    scale = flow_scale(model)[samples]
    gradient, _ = flow.exit_gradient(exit_length(seepage, flow))
    outputs = {"discharge": flow.discharge * scale, "exit_gradient": np.full(len(scale), gradient)}
    drawn = {
        _SPILLS: any(pond.spills for pond in flow.ponds),
        _SEALED: flow.sealed_pressure()[0] > _ARTESIAN * _height(flow),
        _JUMPS: flow.jump() is not None,
        _LEAKS: flow.leak() is not None,
    }
    return outputs, {text: np.ones(len(scale), dtype=bool) for text in drawn if drawn[text]}


def _height(flow: Flow) -> float:
    _, bottom, _, top = flow.domain.mesh.bounds
    return top - bottom
