"""A predictive fit of what is drawn many times in a life. Its parameters are drawn once."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from reliability.inputs.posterior import Redrawing
from reliability.late import ot
from studies.expression.parser import Expression
from studies.inputs.characteristic import input_bounds
from studies.inputs.quantities import Inputs
from studies.schema.distribution import Distribution
from studies.schema.quantity import Physical, Quantity


@dataclass(frozen=True)
class _Redrawn(Expression):
    """A storm's own draw, under the parameters of its life."""

    key: str
    redrawing: Redrawing

    def __call__(self, values: Mapping[str, Any]) -> Any:
        at_means = np.all([values[name] == 0 for name in self.names], axis=0)
        return np.where(at_means, values[self.key], self.redrawing(values[self.key], values))


def redrawings(inputs: Inputs, keys: list[str]) -> dict[str, Redrawing]:
    """Return how those of some inputs whose fit is predictive get the parameters of a life."""
    found = {}
    for key, (measurements, _) in inputs.fitted.items():
        if key in keys and measurements.uncertain:
            posterior = measurements.posterior()
            names = tuple(f"{key} (fitted {name})" for name in posterior.names)
            found[key] = Redrawing(posterior, names, *input_bounds(inputs, key))
    return found


def with_parameters(inputs: Inputs) -> Inputs:
    """Add the uncertain parameters of each storm's quantities, as standard normal inputs."""
    for key, redrawing in redrawings(inputs, list(inputs.inner)).items():
        score = Quantity(Distribution(dist="normal", mean=0.0, sd=1.0), Physical())
        inputs.quantities |= dict.fromkeys(redrawing.names, score)
        inputs.marginals |= dict.fromkeys(redrawing.names, ot.Normal())
        first = {key: _Redrawn("", redrawing.names, key, redrawing)}
        inputs.events = replace(inputs.events, expressions={**first, **inputs.events.expressions})
    return inputs
