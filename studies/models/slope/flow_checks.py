"""The mistakes in `[model.seepage]`, and the warnings that it draws at the mean values."""

import itertools
from collections.abc import Iterator

import numpy as np
import shapely

from mechanics.seepage.domain import drawing_error, off_outline
from mechanics.slip import stability
from studies.errors import StudyError
from studies.fem.samples import without_fields
from studies.models.slope.faults import Fault, areas_of, drawn
from studies.models.slope.flows import FLOW_KEYS, domain_of, drawn_ground
from studies.models.slope.samples import given_surface, search_of, slope_of
from studies.models.slope.seepage import SeepageTable
from studies.models.slope.tables import SlopeTables
from studies.schema.model import Batch

_MOST_PERMEABLE = 1.0
"""m/s: that of coarse rockfill."""
_FINE, _NOTICEABLE = 8000, 0.005
"""Up to so many elements, F is found again with four times as many; and it may fall by this share.
The error goes with the size of an element, so it is about twice that fall."""


def flow_problems(model: SlopeTables) -> Iterator[str]:
    """Yield the mistakes in any seepage, on a section that has none."""
    if (seepage := model.seepage) is None:
        return
    _, layers, _ = drawn_ground(model.section())
    found = [
        f"model.{key}: model.seepage gives the pore pressures and the ponds; remove one of the two"
        for key in ("water_table", "pore_pressures")
        if getattr(model, key) is not None
    ]
    found += [
        f"model.soils.{name}.permeability: is missing; model.seepage needs it"
        for name in dict.fromkeys(model.layer_soils()[layer] for layer in layers)
        if model.soils[name].permeability is None
    ]
    faults = list(_line_faults(seepage, shapely.union_all(list(layers.values()))))
    faults = faults or list(_head_faults(model, seepage))
    yield from [*drawn(faults, areas_of(model.section(), model.layer_soils())), *found]


def _line_faults(seepage: SeepageTable, whole: shapely.Geometry) -> Iterator[Fault]:
    if not seepage.heads:
        yield (
            "model.seepage.heads: a flow needs a fixed head, and there is none; give one such as "
            "{ head = 8.0, along = [[0, 0], [0, 8]] }",
            shapely.get_coordinates(shapely.get_exterior_ring(shapely.get_parts(whole))),
        )
    for key, line in (seepage.head_lines() | seepage.face_lines()).items():
        if (place := off_outline(whole, line)) is not None:
            inside = whole.buffer(-drawing_error(whole) / 2).contains(shapely.Point(place))
            advice = "draw a drain as a permeable soil" if inside else "follow each of its corners"
            yield (
                f"{key}: must run along the section's outline, which it does not at "
                f"({place[0]:.5g}, {place[1]:.5g}); {advice}",
                place,
            )


def _head_faults(model: SlopeTables, seepage: SeepageTable) -> Iterator[Fault]:
    try:
        domain, _ = domain_of(model, seepage, 0)
    except ValueError as error:
        raise StudyError(f"model.seepage: {error}") from None
    edges = domain.mesh.nodes[domain.edges]
    for first, second in itertools.combinations(range(len(seepage.heads)), 2):
        if (shared := domain.heads[first] & domain.heads[second]).any():
            x, y = edges[shared][0].mean(axis=0)
            yield (
                f"model.seepage.heads.{second}.along: overlaps model.seepage.heads.{first}.along "
                f"at ({x:.5g}, {y:.5g})",
                (x, y),
            )
    if len(dry := list(_dry_heads(model, seepage))) == len(seepage.heads):
        for text, line in zip(dry, seepage.head_lines().values(), strict=True):
            yield f"{text}, so the flow has no fixed head", np.vstack([line, line[::-1]])


def _dry_heads(model: SlopeTables, seepage: SeepageTable) -> Iterator[str]:
    domain, _ = domain_of(model, seepage, 0)
    for at, (each, covered) in enumerate(zip(seepage.heads, domain.heads, strict=True)):
        lowest = domain.mesh.nodes[domain.edges[covered], 1].min(initial=np.inf)
        if each.head[0] < lowest - domain.mesh.tolerance:
            yield (
                f"model.seepage.heads.{at}.head: is an elevation, not a depth of water, and "
                f"{each.head[0]:g} lies under all of its line, which goes down to {lowest:g}"
            )


def coarse_flow_cautions(model: SlopeTables, batch: Batch) -> Iterator[str]:
    """Yield a warning if F at the mean values is lower with a finer mesh for the flow.

    Strength reduction is too slow and too coarse to show that, so Bishop's circles stand in.
    """
    if (seepage := model.seepage) is None or seepage.elements > _FINE:
        return
    sliced, more = model.method != "strength-reduction", 4 * seepage.elements
    method = model.method if sliced else "bishop"
    surface = search_of(model) or given_surface(model, 0) if sliced else None
    finer = model.model_copy(update={"seepage": seepage.model_copy(update={"elements": more})})
    try:
        F, finer_F = (
            stability(slope, surface, method=method, slices=model.slices).safety_factor[0]
            for slope in (slope_of(m, without_fields(batch), slice(0, 1)) for m in (model, finer))
        )
    except ValueError as error:
        yield f"the seepage could not be checked on a finer mesh: {error}"
        return
    if finer_F < (1 - _NOTICEABLE) * F:
        yield (
            "the seepage's mesh is too coarse, as it is for a thin sheet of water on a tight soil: "
            f"at the mean values {'F' if sliced else 'F by the method bishop'} falls from {F:.3f} "
            f"to {finer_F:.3f} with model.seepage.elements = {more}, and may fall as far again"
        )


def flow_cautions(model: SlopeTables, batch: Batch) -> Iterator[str]:
    """Yield a warning for each key of seepage that is not used, or not as it may be meant."""
    if (seepage := model.seepage) is None:
        for name, soil in model.soils.items():
            if soil.permeability is not None or (soil.permeability_ratio != 1).any():
                yield f"model.soils.{name}.permeability is not used without model.seepage"
        return
    domain, names = domain_of(model, seepage, 0)
    yield from (f"{text}; it acts as a seepage face" for text in _dry_heads(model, seepage))
    for name in dict.fromkeys(names):
        soil, key = model.soils[name], f"model.soils.{name}"
        if np.any(np.greater_equal(soil.permeability or 0.0, _MOST_PERMEABLE)):
            yield f"{key}.permeability is in m/s, and is above that of rockfill; check its unit"
        if soil.permeability_ratio[0] > 1:
            yield (
                f"{key}.permeability_ratio is vertical over horizontal, and is above 1; in layered "
                "or rolled soil it is below 1"
            )
        if soil.pore_pressure_ratio.any() or soil.water_table is not None:
            own = "pore_pressure_ratio" if soil.water_table is None else "water_table"
            yield f"{key}.{own} replaces the pore pressure of model.seepage in this soil"
    for key, chance in batch.inner.items():
        length = min(chance.correlation_length or [np.inf])
        if key.rpartition(".")[2] in FLOW_KEYS and length < 2 * domain.size:
            yield (
                f"{key} varies within {length:g} m, which the seepage's elements of "
                f"{domain.size:.2g} m cannot follow; raise model.seepage.elements"
            )
