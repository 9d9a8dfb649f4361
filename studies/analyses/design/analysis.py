"""The three kinds of design: to one target, for the least total, and to all that is required."""

import functools
from collections.abc import Iterator
from typing import cast

import numpy as np
import xarray as xr

from reliability import Workers
from reliability.decisions.design import design
from reliability.decisions.least_cost import least_cost
from reliability.variables import described
from studies.analyses.design.keys import FOR_MEANS, DesignKeys
from studies.analyses.design.sizes import Sizing
from studies.errors import StudyError, unknown_names
from studies.report.blocks import Block
from studies.report.design import design_blocks, design_explanation
from studies.report.sizes import sizes_blocks, sizes_explanation
from studies.schema.search import Range
from studies.study import Study


class Design(DesignKeys):
    """The value of one input that meets a `target` or has the least `cost` plus expected loss, or
    the cheapest sizes that meet all of `[targets]` and `[checks]`."""

    def problems(self, study: Study) -> Iterator[str]:
        if self.constrained:
            yield from Sizing(self, study).problems()
        else:
            yield from self.trial_problems(study, {}, "analysis")
        if self.sampling == "importance" and not self.wanted_means(study):
            yield (
                "analysis.sampling: importance is for a target or a loss on an expected value; for "
                'a small pf, use method = "auto"'
            )
        if self.cost is None:
            return
        if not self.constrained:
            names = [*study.inputs.variables, self._word]
            yield from unknown_names("analysis.cost", self.cost.names, names)
        yield from unknown_names(
            "analysis.loss_on_failure", self.loss_on_failure, study.frame.limits
        )
        yield from unknown_names(
            "analysis.loss_per_unit", self.loss_per_unit, study.model.outputs()
        )
        if self.loss_per_unit and self.method not in ("monte-carlo", "deterministic"):
            yield f"analysis.method: {self.method} gives no mean for loss_per_unit; {FOR_MEANS}"
        if self.loss_on_failure and self.method == "deterministic":
            yield "analysis.method: deterministic gives no probability for loss_on_failure"

    def run(self, study: Study, workers: Workers) -> xr.DataTree:
        if self.constrained:
            return Sizing(self, study).run(workers)
        assess, between = self.assess(study, workers, {}), cast(Range, self.between)
        if self.target is not None:
            result = design(assess, between, self.target.built(), solve_for=self.key)
        else:
            result = least_cost(
                assess,
                between,
                functools.cache(functools.partial(self._cost, study)),
                loss_on_failure=self.loss_on_failure,
                loss_per_unit=self.loss_per_unit,
                solve_for=self.key,
            )
            total = described((), self.total_words, None, "what is minimised")
            result["analysis"] = xr.DataTree(
                result["analysis"].to_dataset().assign(objective=total)
            )
        return self.labelled(result, study)

    def subject(self, study: Study, result: xr.DataTree) -> Study:
        sizes = np.ravel(result["analysis"]["shown_at"]).tolist()
        return (
            Sizing(self, study).at(sizes) if self.constrained else self.trial(study, sizes[0], {})
        )

    @staticmethod
    def report(result: xr.DataTree) -> list[Block]:
        return (sizes_blocks if _is_sized(result) else design_blocks)(result)

    @staticmethod
    def explanation(result: xr.DataTree) -> list[str]:
        return (sizes_explanation if _is_sized(result) else design_explanation)(result)

    @property
    def _word(self) -> str:
        return self.key.rpartition(".")[2]

    def _cost(self, study: Study, value: float) -> float:
        assert self.cost is not None
        known: dict[str, object] = {self._word: value}
        others = set(study.inputs.variables) - {self.key.removeprefix("variables.")}
        if others.intersection(self.cost.names):
            known |= self.trial(study, value, {}).at_means()[1].variables
        if not np.isfinite(cost := np.ravel(self.cost(known))[0]):
            raise StudyError(f"analysis.cost: has no value where {self.key} is {value:g}")
        return float(cost)


def _is_sized(result: xr.DataTree) -> bool:
    return "trial_met" in result["analysis"].data_vars
