"""The `design` analysis."""

import functools
from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
import xarray as xr
from pydantic import Field, model_validator

from reliability import Workers
from reliability.decisions.design import design
from reliability.decisions.least_cost import least_cost
from reliability.variables import described
from studies.errors import StudyError, unknown_names
from studies.report.blocks import Block
from studies.report.design import design_blocks, design_explanation
from studies.schema.frame import Formula
from studies.schema.search import Search, TargetTable
from studies.schema.table import Number, default
from studies.study import Study


class Design(Search):
    """The value of one input that meets a `target`, or has the least `cost` plus expected loss."""

    kind: Literal["design"]
    target: TargetTable | None = None
    """What the design must achieve."""
    cost: Formula | None = None
    """The cost of building, over the variables (at their means) and the last word of
    `solve_for`, such as `"3.5 * width"`."""
    loss_on_failure: dict[str, Annotated[Number, Field(gt=0)]] = default({})
    """For each limit, what its failure would cost."""
    loss_per_unit: dict[str, Number] = default({})
    """For each output, the loss for one unit of it, such as a metre of settlement."""

    @model_validator(mode="after")
    def _one_aim(self) -> Self:
        has_loss = bool(self.loss_on_failure or self.loss_per_unit)
        if (self.target is None) == (self.cost is None) or has_loss != (self.cost is not None):
            raise ValueError("give either target, or cost with loss_on_failure or loss_per_unit")
        return self

    def goal(self) -> TargetTable | None:
        return self.target

    def problems(self, study: Study) -> Iterator[str]:
        yield from self.trial_problems(study, {}, "analysis")
        if self.cost is None:
            return
        yield from unknown_names(
            "analysis.cost", self.cost.names, [*study.inputs.variables, self._word]
        )
        yield from unknown_names(
            "analysis.loss_on_failure", self.loss_on_failure, study.frame.limits
        )
        yield from unknown_names(
            "analysis.loss_per_unit", self.loss_per_unit, study.model.outputs()
        )
        if self.loss_per_unit and self.method not in ("monte-carlo", "deterministic"):
            yield f"analysis.method: {self.method} gives no mean for loss_per_unit; use monte-carlo"
        if self.loss_on_failure and self.method == "deterministic":
            yield "analysis.method: deterministic gives no probability for loss_on_failure"

    def run(self, study: Study, workers: Workers) -> xr.DataTree:
        assess = self.assess(study, workers, {})
        if self.target is not None:
            result = design(assess, self.between, self.target.built(), solve_for=self.key)
        else:
            result = least_cost(
                assess,
                self.between,
                functools.cache(functools.partial(self._cost, study)),
                loss_on_failure=self.loss_on_failure,
                loss_per_unit=self.loss_per_unit,
                solve_for=self.key,
            )
            total = described((), self._total(), None, "what is minimised")
            result["analysis"] = xr.DataTree(
                result["analysis"].to_dataset().assign(objective=total)
            )
        return self.labelled(result, study)

    def subject(self, study: Study, result: xr.DataTree) -> Study:
        return self.trial(study, float(result["analysis"]["shown_at"]), {})

    @staticmethod
    def report(result: xr.DataTree) -> list[Block]:
        return design_blocks(result)

    @staticmethod
    def explanation(result: xr.DataTree) -> list[str]:
        return design_explanation(result)

    @property
    def _word(self) -> str:
        return self.key.rpartition(".")[2]

    def _total(self) -> str:
        assert self.cost is not None
        terms = [f"{loss:g} × pf of {name}" for name, loss in self.loss_on_failure.items()]
        terms += [f"{loss:g} × mean {name}" for name, loss in self.loss_per_unit.items()]
        return " + ".join([f"({self.cost.text})", *terms])

    def _cost(self, study: Study, value: float) -> float:
        assert self.cost is not None
        known: dict[str, object] = {self._word: value}
        others = set(study.inputs.variables) - {self.key.removeprefix("variables.")}
        if others.intersection(self.cost.names):
            known |= self.trial(study, value, {}).at_means()[1].variables
        if not np.isfinite(cost := np.ravel(self.cost(known))[0]):
            raise StudyError(f"analysis.cost: has no value where {self.key} is {value:g}")
        return float(cost)


ANALYSIS = Design
