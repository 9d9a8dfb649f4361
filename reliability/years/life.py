"""Any problem over a life of years, in each of which some inputs are drawn afresh.

A life fails a limit if any of its years does. Each yearly input gives the life two inputs of its
own, which set its highest and its lowest year. So a search for rare failures sees one region of
failure, and not one for every year. The other years, and the order of all, come from the seed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import log_ndtr, ndtri

from reliability.arrays import Floats, Seeds, Values
from reliability.inputs.joint import RandomInputs
from reliability.inputs.posterior import Redrawing
from reliability.inputs.streams import inner_uniforms, mixed
from reliability.late import ot
from reliability.problem import Evaluation, Problem, Wrapped
from reliability.years.timeline import dates_of

YEAR = "year"
"""The input that tells the function and the limits which year it is."""


@dataclass(frozen=True)
class Years:
    """How a problem becomes a life. Calling it does that."""

    count: int
    yearly: RandomInputs
    """Those of the problem's inputs that are drawn for each year."""
    uncertain: Mapping[str, Redrawing] = field(default_factory=dict)
    """Those of them whose parameters are drawn once for the life."""
    fresh_chance: bool = False
    """Whether the chance inside the model is drawn for each year too."""
    at_means: bool = False
    """Whether the yearly inputs are at their means instead."""
    first: float = 0.0
    """What `year` counts from."""

    def __call__(self, problem: Problem) -> "Life":
        marginals = problem.inputs.marginals.items()
        lasting = {name: each for name, each in marginals if name not in self.yearly.names}
        drawn = [] if self.at_means else self.yearly.names
        scores = [score for name in drawn for score in self.extremes(name)]
        scores += [name for each in self.uncertain.values() for name in each.names if drawn]
        life = Life.around(
            problem,
            inputs=problem.inputs.over(lasting | dict.fromkeys(scores, ot.Normal())),
            batch_size=max(problem.batch_size // self.count, 1),
            years=self.count,
            plan=self,
        )
        return life.with_chance() if drawn and self.count > 1 else life

    def extremes(self, name: str) -> list[str]:
        """Return the life's inputs that stand for a yearly one. They are normal scores."""
        return [f"{name} (highest year)", f"{name} (lowest year)"][: self.count]

    def drawn(self, inputs: Values, size: int, seeds: Seeds) -> dict[str, Floats]:
        """Return each yearly input over every year of every life."""
        if self.at_means or not self.yearly.names:
            return {
                name: np.tile(each, size * self.count) for name, each in self.yearly.means().items()
            }
        scores = [self._scores(name, inputs, seeds).ravel() for name in self.yearly.names]
        values = self.yearly.from_normal(np.column_stack(scores))
        for name, redrawing in self.uncertain.items():
            parameters = {each: inputs[each][:, None] for each in redrawing.names}
            values[name] = redrawing(values[name].reshape(size, -1), parameters).ravel()
        return values

    def _scores(self, name: str, inputs: Values, seeds: Seeds) -> Floats:
        """Return independent standard normal values, a row a life, given its extreme ones."""
        n, (highest, *lowest) = self.count, (inputs[each] for each in self.extremes(name))
        if not lowest:
            return highest[:, None]
        above = -np.expm1(log_ndtr(highest) / n)[:, None]
        below = (1 - above) * -np.expm1(log_ndtr(-lowest[0]) / (n - 1))[:, None]
        places = inner_uniforms(seeds, name, n)
        # Given their least and their greatest, the others are uniform between those.
        least, most = places.min(axis=1, keepdims=True), places.max(axis=1, keepdims=True)
        between = (1 - above - below) / (most - least)
        below, above = below + (places - least) * between, above + (most - places) * between
        return np.copysign(ndtri(np.maximum(np.minimum(below, above), 1e-300)), below - above)


@dataclass(frozen=True, kw_only=True)
class Life(Wrapped):
    """Its margins are the least of its years'.

    Its outputs, with the yearly inputs and `year`, are those of the year in which the first limit's
    margin is least. Without limits, they are the last year's.
    """

    plan: Years

    def evaluate_inputs(self, inputs: Values, size: int, seeds: Seeds | None = None) -> Evaluation:
        seeds = np.zeros(size, dtype=np.uint64) if seeds is None else seeds
        count, numbers = self.plan.count, np.tile(np.arange(self.plan.count), size)
        yearly = self.plan.drawn(inputs, size, seeds)
        yearly[YEAR] = numbers.astype(float) + self.plan.first
        own = np.repeat(seeds, count)
        if self.plan.fresh_chance:
            own = mixed(mixed(own) + numbers.astype(np.uint64))
        lasting: dict[str, Floats] = {name: np.repeat(each, count) for name, each in inputs.items()}
        year = replace(self.within, limits=self.limits, years=0)
        batch = year.evaluate_inputs(lasting | yearly, size * count, own if year.seeded else None)
        margins = {name: each.reshape(size, count) for name, each in batch.margins.items()}
        worst = np.arange(size) * count + count - 1
        for each in list(margins.values())[:1]:
            worst -= np.where(np.isnan(each), -np.finfo(float).tiny, each)[:, ::-1].argmin(axis=1)
        outputs = {**batch.outputs, **yearly, **batch.outputs} if batch.outputs else {}
        return Evaluation(
            size,
            inputs,
            {name: np.asarray(each[worst], dtype=float) for name, each in outputs.items()},
            {name: _least(each) for name, each in margins.items()},
            {
                text: np.asarray(mask.reshape(size, count).any(axis=1))
                for text, mask in batch.warnings.items()
            },
            {name: dates_of(each) for name, each in margins.items()},
        )


def _least(margins: Floats) -> Floats:
    """Return each life's margin. One year that is known to fail settles it."""
    known = np.fmin.reduce(margins, axis=1)
    return np.where(known < 0, known, margins.min(axis=1))
