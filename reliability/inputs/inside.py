"""The chance inside a model, opened so that an analysis can see it and move it.

A seeded function draws its fields and storms from each sample's seed. If its problem has an
`Inside`, the function also heeds some extra columns among its inputs:

- a part's `variables`: standard normal values that take the place of the leading ones which the
  seed would have given. What they leave still comes from the seed, so the distribution is exact;
- `seed_name(key)`: a seed for that key alone;
- `REMAINDER`: a factor on all that the variables leave of a field. At 0 the field is smooth.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from reliability.arrays import Floats, Values
from reliability.inputs.joint import RandomInputs
from reliability.late import ot

if TYPE_CHECKING:
    from reliability.problem import Problem

REMAINDER = "[remainder]"


@dataclass(frozen=True)
class Part:
    """One thing that a model draws for itself, or a group of correlated ones."""

    keys: tuple[str, ...]
    variables: tuple[str, ...]
    field: bool
    """Whether the variables are the modes of fields, of which there are many."""

    @property
    def label(self) -> str:
        """Its name in a result."""
        return " + ".join(self.keys)


@dataclass(frozen=True)
class Inside:
    """The independent parts of the chance inside a model."""

    parts: tuple[Part, ...]
    rest: bool
    """Whether the model draws anything else, such as single waves or a record."""

    @property
    def variables(self) -> list[str]:
        """Those of all the parts, in order."""
        return [name for part in self.parts for name in part.variables]

    @property
    def has_fields(self) -> bool:
        """Whether any part is a field."""
        return any(part.field for part in self.parts)

    @property
    def smooth(self) -> bool:
        """Whether all of it is fields, so that a margin has a gradient."""
        return not self.rest and all(part.field for part in self.parts)

    def squares(self, scores: Floats) -> Floats:
        """Return each part's sum of squares, from values of the variables along the last axis."""
        ends = np.cumsum([len(part.variables) for part in self.parts])
        return np.stack([(each**2).sum(axis=-1) for each in np.split(scores, ends[:-1], -1)], -1)


class _OpenedInputs(RandomInputs):
    """A problem's own inputs, followed by the variables inside its model."""

    def __init__(self, own: RandomInputs, variables: list[str], remainder: float) -> None:
        self._own, self._variables, self._remainder = own, variables, remainder
        self.marginals = own.marginals | dict.fromkeys(variables, ot.Normal())
        self.names = [*own.names, *variables]
        self.correlation = np.eye(len(self.names))
        self.correlation[: len(own.names), : len(own.names)] = own.correlation

    def from_normal(self, normals: Floats) -> dict[str, Floats]:
        own, inner = np.hsplit(normals, [len(self._own.names)])
        values = self._own.from_normal(own) | dict(zip(self._variables, inner.T, strict=True))
        return values | {REMAINDER: np.full(len(normals), self._remainder)}


def seed_name(key: str) -> str:
    """Return the column that holds a key's own seeds."""
    return f"{key} [seed]"


def opened(problem: "Problem", remainder: float = 1.0) -> "Problem":
    """Return the problem with the variables inside its model, if it has any, as further inputs."""
    if problem.inside is None:
        return problem
    inputs = _OpenedInputs(problem.inputs, problem.inside.variables, remainder)
    return replace(problem, inputs=inputs, inside=None)


def smoothed(problem: "Problem") -> "Problem":
    """Return a problem whose inner chance is all fields, as a function of their modes alone."""
    function = functools.partial(_unseeded, problem.function)
    return replace(opened(problem, remainder=0.0), function=function, seeded=False)


def _unseeded(function: Callable[..., Any], inputs: Values) -> Any:
    return function(inputs, np.zeros(len(inputs[REMAINDER]), dtype=np.uint64))
