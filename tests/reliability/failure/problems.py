"""Small problems over standard normal inputs, and readers of a result."""

import numpy as np
import openturns as ot

from reliability import Problem, RandomInputs, Workers
from reliability.inputs.streams import inner_normals
from reliability.layout import warnings_of


def normal_problem(margin, size=2, *, seeded=False, limit=None, **settings):
    """`margin` takes the inputs as rows; if `seeded`, also a normal draw from inside the model."""

    def function(inputs, seeds=None):
        rows = np.array([inputs[f"u{index}"] for index in range(size)])
        inner = [inner_normals(seeds, "chance", 1)[:, 0]] if seeded else []
        return {"g": margin(rows, *inner)}

    inputs = RandomInputs({f"u{index}": ot.Normal() for index in range(size)})
    limits = {"failure": limit or (lambda known: known["g"])}
    return Problem(function, inputs, limits, seeded=seeded, **settings)


def diagonal(rows):
    """A standard normal variable to which every input adds alike."""
    return rows.sum(axis=0) / np.sqrt(len(rows))


def four_branches(u):
    along, across = diagonal(u), (u[0] - u[1]) / np.sqrt(2)
    return np.minimum(3 + 0.2 * across**2 - abs(along), np.sqrt(2) * (3.5 - abs(across)))


class Answer:
    """The figures of a result's only limit as attributes, and its warnings as one text."""

    def __init__(self, method, problem, **settings):
        self.tree = method(problem, **{"workers": Workers(1), **settings})
        self.said = "\n".join(warnings_of(self.tree))
        self.own = self.tree["analysis"].to_dataset().isel(limit=0)
        self.evaluations = self.tree.attrs["evaluations"]
        vars(self).update({key: each.item() for key, each in self.tree["limits"].data_vars.items()})

    def holds(self, truth):
        """Whether the truth is within the interval, doubled so that chance never decides a test."""
        return self.pf_low**2 <= truth * self.pf <= self.pf_high**2
