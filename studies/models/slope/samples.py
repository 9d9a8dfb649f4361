"""A batch of samples as the slopes that `mechanics` takes."""

import math

from mechanics.slip import Slope, SoilField, TensionCrack
from mechanics.slip.facing import FIELD_NAMES
from studies.inputs.fields import soil_fields
from studies.models.slope.keys import SlopeKeys
from studies.models.slope.lines import points_of
from studies.schema.model import Batch

_MOST_VALUES = 1_000_000
"""Field nodes or columns, summed over the samples that are worked on at once."""


def sample_runs(model: SlopeKeys, batch: Batch, count: int | None = None) -> list[slice]:
    """Split the batch, or its first `count` samples, into runs that share their geometry."""
    count, step = count or batch.size, 1
    if model.same_geometry():
        nodes = sum(math.prod(each.shape) for each in soil_fields(batch, model.bounds()).values())
        corners = sum(len(points_of(layer.top, 0)) for layer in model.layers)
        step = max(_MOST_VALUES // (nodes + corners), 1)
    return [slice(start, min(start + step, count)) for start in range(0, count, step)]


def slope_of(model: SlopeKeys, batch: Batch, samples: slice) -> Slope:
    """Return the slope of a run of samples."""
    crack = model.tension_crack
    return Slope(
        model.section(samples),
        model.surface_loads(samples),
        model.seismic_coefficient[samples],
        TensionCrack(crack.depth[samples], crack.water_fraction[samples]) if crack else None,
        _fields(model, batch, samples) if batch.inner else (),
    )


def _fields(model: SlopeKeys, batch: Batch, samples: slice) -> tuple[SoilField, ...]:
    fields = []
    for (soil, name), field in soil_fields(batch, model.bounds(samples.start)).items():
        layers = tuple(index for index, layer in enumerate(model.layers) if layer.soil == soil)
        if layers and name in FIELD_NAMES:
            fields.append(
                SoilField(layers, name, field.bounds, field.on_grid(batch.seeds[samples]))
            )
    return tuple(fields)
