"""A study's fields and storms as variables that an analysis can move."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import scipy

from reliability.arrays import Values
from reliability.fields import Modes, RandomField
from reliability.inputs.inside import REMAINDER, Inside, Part, seed_name
from studies.inputs.events import LARGEST, Given
from studies.schema.model import Batch, Model

_MOST_MODES, _FEWEST_MODES = 200, 24
"""Of all fields together, and of each."""


@dataclass(frozen=True)
class Opening:
    """What a study's model draws for itself, and how an analysis's values reach it."""

    inside: Inside | None = None
    variables: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By dotted key."""
    fields: Mapping[str, RandomField] = field(default_factory=dict)
    """Over the section at its mean values."""
    modes: Mapping[str, Modes] = field(default_factory=dict)

    @staticmethod
    def of(model: Model, batch: Batch) -> "Opening":
        """Return the opening of a model, given one sample of it at the mean values."""
        fields = _fields_drawn(model, batch)
        most = max(_MOST_MODES // max(len(fields), 1), _FEWEST_MODES)
        modes = {key: each.leading_modes(most) for key, each in fields.items()}
        counts = {key: len(each.across) for key, each in modes.items()}
        counts |= {key: LARGEST for key in batch.events.ranges if key in batch.inner}
        variables = {
            key: tuple(f"{key} [{number}]" for number in range(count))
            for key, count in counts.items()
        }
        parts = tuple(
            Part(keys, sum((variables[key] for key in keys), ()), keys[0] in fields)
            for keys in _groups(list(counts), batch)
        )
        rest = model.has_chance() or len(counts) < len(batch.inner)
        return Opening(Inside(parts, rest) if parts else None, variables, fields, modes)

    def applied(self, batch: Batch, sampled: Values) -> Batch:
        """Return the batch with whatever an analysis has put among the inputs for it."""
        inner = dict(batch.inner)
        for key, names in self.variables.items():
            seeds = sampled.get(seed_name(key))
            given = Given(None if seeds is None else np.asarray(seeds, dtype=np.uint64))
            if names[0] in sampled:
                normals = np.column_stack([sampled[name] for name in names])
                given = Given(given.seeds, normals, sampled.get(REMAINDER), self.modes.get(key))
            if given.seeds is not None or given.normals is not None:
                inner[key] = inner[key]._replace(given=given)
        return replace(batch, inner=inner)


def _fields_drawn(model: Model, batch: Batch) -> dict[str, RandomField]:
    """Only the model knows the rectangle of its fields, and it checks them over that."""
    drawn: dict[str, RandomField] = {}
    if any(each.correlation_length for each in batch.inner.values()):
        inner = {key: each._replace(drawn=drawn) for key, each in batch.inner.items()}
        list(model.problems(replace(batch, inner=inner)))
    return drawn


def _groups(keys: list[str], batch: Batch) -> Iterator[tuple[str, ...]]:
    """Yield the keys, with those that are correlated together."""
    linked = np.eye(len(keys))
    for row, key in enumerate(keys):
        for other, _ in batch.inner[key].mix:
            linked[row, keys.index(other)] = 1
    if (joint := batch.events.joint) is not None:
        places = [keys.index(name) for name in joint.names]
        linked[np.ix_(places, places)] = joint.correlation != 0
    if not keys:
        return
    count, labels = scipy.sparse.csgraph.connected_components(linked, directed=False)
    for group in range(count):
        yield tuple(key for key, label in zip(keys, labels, strict=True) if label == group)
