"""A soil's property that varies in space: a distribution with a `correlation_length`."""

from collections.abc import Iterator

from reliability.fields import Bounds, RandomField
from studies.schema.model import Batch


def soil_fields(batch: Batch, bounds: Bounds) -> dict[tuple[str, str], RandomField]:
    """Return the study's fields over a rectangle, by the names of the soil and of its property.

    `field.at(batch.seeds, points)` gives a field's values, indexed by sample and point.
    """
    fields = {}
    for key, chance in batch.inner.items():
        if chance.correlation_length:
            soil, _, name = key.removeprefix("model.soils.").rpartition(".")
            try:
                field = RandomField(chance.distribution, chance.correlation_length, bounds, key)
            except ValueError as error:
                raise ValueError(f"{key}.correlation_length: {error}") from None
            fields[soil, name] = field
    return fields


def field_problems(batch: Batch, bounds: Bounds) -> Iterator[str]:
    """Yield the reason why the study's fields cannot be drawn over a rectangle, if there is one."""
    try:
        soil_fields(batch, bounds)
    except ValueError as error:
        yield str(error)
