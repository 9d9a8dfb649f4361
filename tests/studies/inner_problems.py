"""Cheap models with fields or storms inside them, whose probabilities of failure are known."""

import functools
from dataclasses import dataclass, replace
from unittest import mock

import numpy as np
import openturns as ot
from scipy.special import log_ndtr, ndtr
from scipy.stats import multivariate_normal

from reliability import Problem, RandomInputs
from reliability.inputs.inside import REMAINDER, Inside, Part
from reliability.inputs.streams import inner_normals, sample_seeds
from studies.inputs.events import Events, InnerChance, correlated_fields
from studies.inputs.fields import field_problems, soil_fields
from studies.inputs.opening import Opening
from studies.schema.model import Batch
from studies.schema.quantity import Physical

A, B = "model.soils.clay.a", "model.soils.clay.b"
HEIGHT, TIDE, YEARS = "storm.height", "storm.tide", 20


@dataclass
class _Model:
    bounds: tuple | None = None

    def problems(self, batch):
        return field_problems(batch, self.bounds)

    def has_chance(self):
        return self.bounds is None


def posed(margin, inner, bounds=None, inputs=None, events=None):
    """Return a problem whose `margin` takes the inputs and a batch, as a study would pose it."""
    first = Batch(1, {}, sample_seeds(0, 0, 1), inner, events or Events())
    opening = Opening.of(_Model(bounds), first)

    def function(values, seeds):
        batch = opening.applied(replace(first, size=len(seeds), seeds=seeds), values)
        return {"g": margin(values, batch)}

    limits = {"failure": lambda known: known["g"]}
    return Problem(function, RandomInputs(inputs or {}), limits, seeded=True, inside=opening.inside)


def two_fields(correlation=0.0):
    """Fields with sd 3 and 5 and θ = 4 m, whose sum's average over 10 m must not fall by 12."""
    bounds = (0.0, 0.0, 10.0, 1.0)
    marginals = {A: ot.Normal(0, 3), B: ot.Normal(0, 5)}
    inner = {key: InnerChance(each, (4.0, 1e12)) for key, each in marginals.items()}
    inner = correlated_fields(inner, RandomInputs(marginals, pearson={(A, B): correlation}))

    def margin(_, batch):
        line = sum(each.on_grid(batch.seeds) for each in soil_fields(batch, bounds).values())[
            ..., 0
        ]
        return 12 + np.trapezoid(line, axis=1) / (line.shape[1] - 1)

    return posed(margin, inner, bounds)


def seams(rows, length=10.0, strength=3.0, modes=40):
    """A standard field over 16 m by 16 m, which fails if its mean along any of some rows is low.

    Returns the problem and its exact pf. Few `modes` make it quick, and leave more to the seed.
    """
    bounds = (0.0, 0.0, 16.0, 16.0)

    def margin(_, batch):
        (field,) = soil_fields(batch, bounds).values()
        return strength + field.on_grid(batch.seeds)[:, :, rows].mean(axis=1).min(axis=1)

    x = np.linspace(0, 16, max(int(np.ceil(160 / length)), 16) + 1)
    rho = np.exp(-2 * np.abs(x - x[:, None]) / length)
    beta = strength / np.sqrt(rho.mean())
    pf = len(rows) * ndtr(-beta)
    if len(rows) == 2:
        pf -= multivariate_normal(cov=rho[np.ix_(rows, rows)], seed=0).cdf([-beta, -beta])
    with mock.patch("studies.inputs.opening._MOST_MODES", modes):
        return posed(margin, {A: InnerChance(ot.Normal(), (length, length))}, bounds), pf


def storms(resistance=5.5):
    """A life in which a storm's height, its tide and a wave together must not pass a resistance.

    Returns the problem and its exact pf.
    """
    inner = {HEIGHT: InnerChance(ot.Normal(), None), TIDE: InnerChance(ot.Normal(0, 0.4), None)}
    events = Events(dict.fromkeys(inner, Physical(inside=True)))

    def margin(values, batch):
        each = batch.each_event(np.zeros((batch.size, YEARS)))
        load = each[HEIGHT] + each[TIDE] + 0.3 * inner_normals(batch.seeds, "wave", YEARS)
        return values["R"] - load.max(axis=1)

    z, weights = _hermite()
    pf = weights @ -np.expm1(YEARS * log_ndtr((resistance + 0.3 * z) / np.sqrt(1.25)))
    return posed(margin, inner, inputs={"R": ot.Normal(resistance, 0.3)}, events=events), pf


def tiny(margin, count, field):
    """Return a problem of `margin(variables, detail)`, both drawn inside it, at almost no cost."""
    names = tuple(f"inner [{number}]" for number in range(count))

    def function(values, seeds):
        if names[0] in values:
            variables = np.column_stack([values[name] for name in names])
        else:
            variables = inner_normals(seeds, "variables", count)
        detail = inner_normals(seeds, "detail", 2) * np.reshape(values.get(REMAINDER, 1.0), (-1, 1))
        return {"g": margin(variables, detail)}

    inside = Inside((Part(("inner",), names, field),), rest=not field)
    limits = {"failure": lambda known: known["g"]}
    return Problem(function, RandomInputs({}), limits, seeded=True, inside=inside)


def tiny_field(step=0.0, beta=4.0, modes=24):
    """Two equal weak zones, each over half of the modes, with a tenth of its variance in detail.

    With `step` the margin is rounded down, as strength reduction leaves it. Returns pf too.
    """

    def margin(variables, detail):
        zones = variables.reshape(-1, 2, modes // 2).sum(axis=2) / np.sqrt(modes / 2)
        exact = beta - (np.sqrt(0.9) * zones + np.sqrt(0.1) * detail).max(axis=1)
        return np.floor(exact / step) * step if step else exact

    return tiny(margin, modes, field=True), 1 - ndtr(beta) ** 2


def tiny_life():
    """A storm and its tide that can be moved, and waves, with a fifth of the variance, that cannot.

    Returns the problem and its exact pf.
    """
    problem = tiny(lambda u, waves: 4 - u @ [0.8, 0.4] - np.sqrt(0.2) * waves[:, 0], 2, False)
    return problem, ndtr(-4.0)


@functools.cache
def _hermite():
    z, weights = np.polynomial.hermite_e.hermegauss(40)
    return z, weights / weights.sum()
