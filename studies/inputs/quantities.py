"""From a study's quantities to random inputs, and from their samples back to every quantity."""

from __future__ import annotations

import graphlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from reliability import RandomInputs
from reliability.arrays import Floats, Values
from reliability.inputs.joint import Pairs
from reliability.inputs.marginals import has_mean, mean_of, truncated
from reliability.late import ot
from studies.errors import StudyError, suggestion, unknown_names
from studies.expression.parser import Expression
from studies.inputs.events import YEAR, Events, InnerChance, correlated_fields, event_names
from studies.inputs.fits import Measurements
from studies.schema.distribution import Distribution
from studies.schema.frame import Correlation
from studies.schema.quantity import Physical, Quantity

_NOTICEABLE = 1e-3
_LARGEST_LIKELY_COV = 2


@dataclass
class Inputs:
    """Every quantity of a study, by a variable's name or a dotted key, sorted by its source."""

    quantities: dict[str, Quantity]
    constants: dict[str, float] = field(default_factory=dict)
    marginals: dict[str, ot.Distribution] = field(default_factory=dict)
    inner: dict[str, InnerChance] = field(default_factory=dict)
    expressions: dict[str, Expression] = field(default_factory=dict)
    """In an order in which they can be evaluated."""
    events: Events = field(default_factory=Events)
    warnings: list[str] = field(default_factory=list)

    @property
    def fitted(self) -> dict[str, tuple[Measurements, str]]:
        """What each fitted distribution is fitted to, and its unit."""
        return {
            key: (measurements, each.physical.unit)
            for key, each in self.quantities.items()
            if isinstance(each.source, Distribution)
            and (measurements := each.source.measurements())
        }

    @property
    def variables(self) -> list[str]:
        """The names under `[variables]`."""
        return [name for name in self.quantities if "." not in name]

    def values(self, sampled: Values, size: int) -> dict[str, Floats]:
        """Return every quantity over a batch. Raises if an expression leaves its range."""
        values = {key: np.broadcast_to(value, size) for key, value in self.constants.items()}
        values |= {key: sampled[key] for key in self.marginals}
        if "year" in sampled and "year" in self.constants:  # One year of a life.
            values["year"] = sampled["year"]
        if self.events.ranges:
            values[YEAR] = np.zeros(size)
        for key, expression in self.expressions.items():
            values[key] = np.broadcast_to(expression(values), size)
            if "." in key:
                self.quantities[key].physical.require(key, values[key])
        return values


def sorted_inputs(quantities: Mapping[str, Quantity]) -> Inputs:
    """Sort the quantities by source, truncating each distribution to its physical range."""
    inputs, problems = Inputs(dict(quantities)), []
    for key, quantity in quantities.items():
        try:
            _place(inputs, key, quantity)
        except ValueError as error:
            problems.append(f"{file_key(key)}: {error}")
    ranges = {key: each.physical for key, each in quantities.items() if each.physical.inside}
    for key, expression in inputs.expressions.items():
        own = event_names(ranges, key)
        problems += unknown_names(file_key(key), expression.names, [*inputs.variables, *own])
        for name in own.keys() & set(expression.names) & set(inputs.variables):
            if own.pop(name) != key:
                inputs.warnings.append(
                    f"{key} reads variables.{name}, which is drawn once for a life, and not the "
                    f"storm's own {name}; rename the variable to read that"
                )
        inputs.expressions[key] = expression.renamed(own)
    if problems:
        raise StudyError(*problems)
    inputs.expressions = _in_order(inputs.expressions)
    inputs.events = Events(ranges, {k: e for k, e in inputs.expressions.items() if k in ranges})
    inputs.warnings += _doubts(inputs)
    return inputs


def joint_distribution(inputs: Inputs, correlations: list[Correlation]) -> RandomInputs:
    """Join the random inputs by the study's correlations."""
    pairs: dict[str, dict[tuple[str, str], float]] = {}
    each_storm = {key: each.distribution for key, each in inputs.inner.items()}
    each_storm = {key: each for key, each in each_storm.items() if key in inputs.events.ranges}
    fields = {key: each.distribution for key, each in inputs.inner.items() if key not in each_storm}
    random = inputs.marginals | each_storm | fields
    named: set[frozenset[str]] = set()
    problems: list[str] = []
    for index, correlation in enumerate(correlations):
        first, second = (name.removeprefix("variables.") for name in correlation.between)
        key = f"correlations.{index}.between"
        if first == second or frozenset((first, second)) in named:
            problems.append(f"{key}: name two different inputs, and each pair once")
        named.add(frozenset((first, second)))
        problems += (
            f"{key}: {fault}" for name in (first, second) for fault in _faults(inputs, name)
        )
        if {first, second} & each_storm.keys() and {first, second} & inputs.marginals.keys():
            problems.append(
                f"{key}: one is drawn for each storm and the other once for a life, so they cannot "
                "be correlated; let an expression for the storm's key read the other"
            )
        if (first in fields) != (second in fields) and {first, second} <= random.keys():
            problems.append(f"{key}: a random field can be correlated only with another field")
        if fixed := [name for name in (first, second) if name not in random]:
            inputs.warnings.append(f"correlations.{index} has no effect: {fixed[0]} has no spread")
            continue
        measure, value = correlation.joining()
        pairs.setdefault(measure, {})[first, second] = value
    if problems:
        raise StudyError(*problems)
    try:
        if (joint := _joined(each_storm, pairs)).names and not joint.independent:
            inputs.events = replace(inputs.events, joint=joint)
        inputs.inner |= correlated_fields(inputs.inner, _joined(fields, pairs))
        return _joined(inputs.marginals, pairs)
    except ValueError as error:
        raise StudyError(f"correlations: {error}") from None


def _joined(marginals: Mapping[str, ot.Distribution], pairs: Mapping[str, Pairs]) -> RandomInputs:
    among = {
        measure: {pair: value for pair, value in found.items() if pair[0] in marginals}
        for measure, found in pairs.items()
    }
    return RandomInputs(marginals, **among)


def file_key(name: str) -> str:
    """Return where an input stands in the study file."""
    return name if "." in name else f"variables.{name}"


def _faults(inputs: Inputs, name: str) -> Iterator[str]:
    """Yield why an input cannot be correlated."""
    if name not in inputs.quantities:
        yield f"unknown input '{name}'; {suggestion(name, inputs.marginals)}"
    if name in inputs.expressions:
        yield f"{name} is an expression; correlate the variables that it reads"


def _doubts(inputs: Inputs) -> Iterator[str]:
    """Yield what is allowed, but may not be what the user meant."""
    random = {**inputs.marginals, **{key: each.distribution for key, each in inputs.inner.items()}}
    for key, quantity in inputs.quantities.items():
        source = quantity.source
        doubts = list(_unit_doubts(key, quantity, _typical(inputs, key)))
        if isinstance(source, Distribution) and (measurements := source.measurements()):
            doubts += measurements.warnings()
        if key in random and not has_mean(random[key]):
            doubts.append("has too heavy a tail to have a mean; its median stands for it")
        yield from (f"{file_key(key)}: {doubt}" for doubt in doubts)


def _typical(inputs: Inputs, key: str) -> float:
    """Return a quantity's mean, or that of the variable which it equals; NaN for any other."""
    if key in inputs.expressions:
        steps = inputs.expressions[key].steps
        return (
            _typical(inputs, steps[0]) if len(steps) == 1 and isinstance(steps[0], str) else np.nan
        )
    if key in inputs.marginals:
        return mean_of(inputs.marginals[key])
    return inputs.constants.get(key, np.nan)


def _place(inputs: Inputs, key: str, quantity: Quantity) -> None:
    source = quantity.source
    if isinstance(source, Expression):
        inputs.expressions[key] = source
        return
    built = source.built() if isinstance(source, Distribution) else source
    if isinstance(built, float):
        if not quantity.physical.holds(built):
            raise ValueError(f"must be {quantity.physical.allowed}; found {built:g}")
        inputs.constants[key] = built
        return
    for physical in _ranges(inputs, key):
        built = _within(built, physical, key, inputs.warnings)
    lengths = source.correlation_length if isinstance(source, Distribution) else None
    if lengths or quantity.physical.inside:
        inputs.inner[key] = InnerChance(built, lengths)
        inputs.constants[key] = mean_of(built)
    else:
        inputs.marginals[key] = built


def _ranges(inputs: Inputs, key: str) -> list[Physical]:
    """Return an input's own range, and that of each quantity which is simply equal to it."""
    return [
        other.physical
        for name, other in inputs.quantities.items()
        if name == key or (isinstance(other.source, Expression) and other.source.steps == (key,))
    ]


def _within(
    distribution: ot.Distribution, physical: Physical, key: str, warnings: list[str]
) -> ot.Distribution:
    if not physical.holds(mean := mean_of(distribution)):
        raise ValueError(f"must be {physical.allowed}; found a mean of {mean:g}")
    kept, removed = truncated(distribution, *physical.bounds)
    if removed > _NOTICEABLE:
        warnings.append(
            f"{file_key(key)} is truncated to its physical range ({physical.allowed}), which "
            f"removes {removed * 100:.2g} % of its distribution and moves its mean from {mean:.4g} "
            f"to {mean_of(kept):.4g}"
        )
    return kept


def _in_order(expressions: dict[str, Expression]) -> dict[str, Expression]:
    graph = {key: expression.names for key, expression in expressions.items()}
    try:
        order = list(graphlib.TopologicalSorter(graph).static_order())
    except graphlib.CycleError as error:
        cycle = " -> ".join(error.args[1])
        raise StudyError(f"variables: defined in terms of each other: {cycle}") from None
    return {key: expressions[key] for key in order if key in expressions}


def _unit_doubts(key: str, quantity: Quantity, typical: float) -> Iterator[str]:
    """Yield a question for each likely mistake of unit in a quantity, given its typical value."""
    unit, cov = quantity.physical.unit, getattr(quantity.source, "cov", None) or 0
    if cov > _LARGEST_LIKELY_COV:
        yield f"cov = {cov:g} is {cov * 100:,.0f} %; for {cov:g} %, write {cov / 100:g}"
    if unit == "°" and key.endswith("friction_angle") and 0 < typical < 1.6:
        yield f"{typical:.3g}° is very small; if that is in radians, give it in degrees"
    if not unit and key.endswith("friction") and typical > 2:
        yield f"{typical:.3g} is very high for a coefficient; if that is an angle, give its tangent"
    if unit == "kN/m³" and 0 < typical < 3:
        yield f"{typical:.3g} kN/m³ is very light; if that is in t/m³, multiply it by 9.81"
    if unit == "kN/m³" and typical > 100:
        yield f"{typical:.4g} kN/m³ is very heavy; if that is in kg/m³, multiply it by 0.00981"
