"""Quantities that are drawn afresh for each event within a sample, such as each storm of a life."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from reliability import RandomInputs
from reliability.arrays import Flags, Floats, Seeds, Values
from reliability.fields import Modes, RandomField, shared_noises
from reliability.inputs.marginals import from_normal, from_uniform
from reliability.inputs.streams import inner_normals, inner_uniforms
from reliability.late import ot
from studies.expression.parser import Expression
from studies.schema.quantity import Physical

YEAR = "(year)"
"""The key of an event's time, which an expression reads as `year`."""
LARGEST = 3
"""How many of a sample's largest events an analysis can move."""


class Given(NamedTuple):
    """What an analysis gives, by sample, in place of what each sample's seed would."""

    seeds: Seeds | None = None
    """For this quantity alone."""
    normals: Floats | None = None
    """For a field's `modes`, or for the largest events, the largest first."""
    remainder: Floats | None = None
    """A factor on all that a field's modes leave."""
    modes: Modes | None = None


class InnerChance(NamedTuple):
    """A distribution that the model draws from many times within one sample."""

    distribution: ot.Distribution
    correlation_length: tuple[float, float] | None
    mix: tuple[tuple[str, float], ...] = ()
    """For a field that is correlated with others: the weight in it of each key's noise."""
    given: Given | None = None
    drawn: dict[str, RandomField] | None = None
    """If present, the field is noted here when the model lays it over its section."""


@dataclass(frozen=True)
class Events:
    """The quantities of each event, by dotted key."""

    ranges: Mapping[str, Physical] = field(default_factory=dict)
    expressions: Mapping[str, Expression] = field(default_factory=dict)
    """Those that are expressions, in an order in which they can be evaluated."""
    joint: RandomInputs | None = None
    """Of those that are distributions, if any two are correlated."""

    def read_by(self, key: str) -> set[str]:
        """Return a key, and all that its expression reads, at any depth."""
        names = self.expressions[key].names if key in self.expressions else []
        return {key}.union(*map(self.read_by, names))

    def drawn(
        self, inner: Mapping[str, InnerChance], lasting: Values, seeds: Seeds, year: Floats
    ) -> dict[str, Floats]:
        """Return each quantity by sample and event. One not in `inner` keeps its `lasting` value.

        Where `year` is NaN there is no event, and the sample's first one stands in its place.
        """
        count, none = year.shape[1], np.isnan(year)
        values = {key: each[:, None] for key, each in lasting.items()} | {YEAR: np.nan_to_num(year)}
        moved = self._moved(inner, seeds, none)
        if self.joint and inner:
            normals = [
                (moved[key] if moved else inner_normals(seeds, key, count)).ravel()
                for key in self.joint.names
            ]
            draws = self.joint.from_normal(np.column_stack(normals))
        elif moved:
            draws = {key: from_normal(inner[key].distribution, each) for key, each in moved.items()}
        else:
            draws = {
                key: from_uniform(inner[key].distribution, inner_uniforms(seeds, key, count))
                for key in self.ranges.keys() & inner.keys()
            }
        for key, each in draws.items():
            values[key] = each.reshape(year.shape)
        for key in [*draws, YEAR] if none.any() else ():
            values[key] = np.where(none, values[key][:, :1], values[key])
        for key, expression in self.expressions.items():
            values[key] = np.broadcast_to(expression(values), year.shape)
            self.ranges[key].require(key, values[key])
        return {key: np.broadcast_to(values[key], year.shape) for key in self.ranges}

    def _moved(self, inner: Mapping[str, InnerChance], seeds: Seeds, none: Flags) -> Values:
        """Return the normal scores of each event, if an analysis has a say in any.

        Events are ranked by the first distribution that the first quantity reads: a storm's
        height. What is given goes by rank, and the sample's own seed says when each rank comes.
        """
        keys = [key for key in self.ranges if key in inner]
        if not any(inner[key].given for key in keys):
            return {}
        lead = min(keys, key=lambda key: key not in self.read_by(next(iter(self.ranges))))
        count, moved = none.shape[1], {}

        def ranks(seeds: Seeds) -> np.ndarray:
            return np.where(none, 1, -inner_uniforms(seeds, lead, count)).argsort(axis=1)

        places = ranks(seeds)
        for key in keys:
            given = inner[key].given or Given()
            own, order = (
                (seeds, places) if given.seeds is None else (given.seeds, ranks(given.seeds))
            )
            ranked = np.take_along_axis(inner_normals(own, key, count), order, axis=1)
            if given.normals is not None and key == lead:
                ranked = _with_largest(ranked, given.normals[:, :count], (~none).sum(axis=1))
            elif given.normals is not None:
                ranked[:, :LARGEST] = given.normals[:, :count]
            moved[key] = np.empty_like(ranked)
            np.put_along_axis(moved[key], places, ranked, axis=1)
        return moved


def _with_largest(ranked: Floats, normals: Floats, n: np.ndarray) -> Floats:
    """Return the falling normal scores of `n` events, with the first few made from `normals`.

    The largest of n uniform values is U^(1/n), and the others are uniform below it.
    """
    few, old = normals.shape[1], log_ndtr(ranked)
    largest = (log_ndtr(normals) / np.maximum(n[:, None] - np.arange(few), 1)).cumsum(axis=1)
    others = largest[:, -1:] + np.minimum(old[:, few:] - old[:, few - 1 : few], 0)
    return ndtri_exp(np.minimum(np.hstack([largest, others]), -1e-300))


def correlated_fields(
    inner: Mapping[str, InnerChance], joint: RandomInputs
) -> dict[str, InnerChance]:
    """Return the fields that `joint` correlates, each with its mix of noises."""
    for name, (partner, _) in joint._followers.items():
        raise ValueError(f"the fields {partner} and {name} can have only the normal copula")
    for first, second in np.argwhere(np.triu(joint.correlation, 1)):
        one, other = joint.names[first], joint.names[second]
        if inner[one].correlation_length != inner[other].correlation_length:
            raise ValueError(
                f"the fields {one} and {other} can be correlated only if they have the same "
                "correlation_length"
            )
    return {key: inner[key]._replace(mix=mix) for key, mix in shared_noises(joint).items()}


def event_names(keys: Collection[str], reader: str) -> dict[str, str]:
    """Return the keys that one of an event's expressions may read, by their short names."""
    if reader not in keys:
        return {}
    return {"year": YEAR} | {key.rpartition(".")[2]: key for key in keys}
