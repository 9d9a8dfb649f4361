"""Something that was seen, and how likely each sample makes it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from reliability.arrays import Flags, Floats, Seeds, Values
from reliability.inputs.joint import RandomInputs
from reliability.late import ot


class Prediction(NamedTuple):
    """What some samples say of an observation."""

    values: Floats
    """What would be measured, or a margin that is negative where the condition holds. NaN is not
    known."""
    warnings: Mapping[str, Flags]


@dataclass(frozen=True)
class Observation:
    """A measurement with a normal error, or, without a `value`, a condition that held."""

    predict: Callable[[Values, int, Seeds], Prediction]
    value: float | None = None
    error: float = 1.0
    scores: tuple[str, ...] = ()
    """Standard normal inputs that it alone reads, such as the load of that day."""
    seeded: bool = False
    batch_size: int = field(default=10_000, kw_only=True)

    def log_likelihood(self, predicted: Floats) -> Floats:
        """Return its logarithm, which is 0 for a perfect match and NaN where it is not known."""
        if self.value is None:
            return np.where(predicted < 0, 0.0, np.where(predicted >= 0, -np.inf, np.nan))
        with np.errstate(over="ignore"):
            return -np.square((predicted - self.value) / self.error) / 2


def log_likelihood(observations: Sequence[Observation], predicted: Sequence[Floats]) -> Floats:
    """Return that of independent observations together. One that rules a sample out settles it."""
    logs = np.array(
        [each.log_likelihood(own) for each, own in zip(observations, predicted, strict=True)]
    )
    return np.where(np.isneginf(logs).any(axis=0), -np.inf, logs.sum(axis=0))


def predictions(
    observations: Sequence[Observation], inputs: Values, size: int, seeds: Seeds
) -> list[Floats]:
    """Return what some samples say of each observation."""
    return [each.predict(inputs, size, seeds).values for each in observations]


def with_scores(
    inputs: RandomInputs, observations: Sequence[Observation], *more: str
) -> RandomInputs:
    """Return the inputs, followed by the observations' own and by some more scores."""
    names = [*(name for each in observations for name in each.scores), *more]
    return inputs.over(inputs.marginals | dict.fromkeys(names, ot.Normal()))
