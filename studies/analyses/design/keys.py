"""The keys of a design."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import xarray as xr
from pydantic import Discriminator, Field, Tag, model_validator

from reliability.variables import described
from studies.schema.names import Formula
from studies.schema.search import Range, Search, TargetTable
from studies.schema.table import Number, default
from studies.study import Study
from studies.validation import validate

_MOST_SIZES = 10
FOR_MEANS = 'use monte-carlo, with sampling = "importance" if rare samples rule the mean'


def _count_of_keys(value: Any) -> str:
    return "(several)" if isinstance(value, list) else "(one)"


def _count_of_ranges(value: Any) -> str:
    return _count_of_keys(value[0] if isinstance(value, list) and value else None)


Keys = Annotated[
    Annotated[str, Tag("(one)")]
    | Annotated[list[str], Field(min_length=1, max_length=_MOST_SIZES), Tag("(several)")],
    Discriminator(_count_of_keys),
]
Ranges = Annotated[
    Annotated[Range, Tag("(one)")] | Annotated[list[Range], Tag("(several)")],
    Discriminator(_count_of_ranges),
]


class DesignKeys(Search):
    """What a design is asked for. The methods of `Search` apply to one key."""

    kind: Literal["design"]
    solve_for: Keys  # type: ignore[assignment]
    """The dotted key of a number, such as `model.caisson.width` or `variables.R.mean`, or a list
    of them."""
    between: Ranges  # type: ignore[assignment]
    """The lowest and highest value to try; a list of such pairs for a list of keys."""
    target: TargetTable | None = None
    """What one size must just achieve. Without it, the design meets `[targets]` and `[checks]`."""
    cost: Formula | None = None
    """The cost of building, over the variables (at their means) and the last word of each
    `solve_for`, such as `"3.5 * width"`."""
    loss_on_failure: dict[str, Annotated[Number, Field(gt=0)]] = default({})
    """For each limit, what its failure would cost."""
    loss_per_unit: dict[str, Number] = default({})
    """For each output, the loss for one unit of it, such as a metre of settlement."""
    meet: Annotated[list[str], Field(min_length=1)] | None = None
    """The names of the targets and checks that the design must meet; all of them if absent."""
    sampling: Literal["random", "importance"] = "random"
    """How `monte-carlo` draws each trial's samples. `importance` draws them where they tell most
    about the means that have a target or a loss, and weights them back."""

    @model_validator(mode="after")
    def _one_aim(self) -> Self:
        ranges = len(self.between) if isinstance(self.between, list) else 0
        if (len(self.solve_for) if self.several else 0) != ranges:
            raise ValueError(
                "give one key in solve_for with between = [low, high], or a list of keys with a "
                "list of as many such ranges"
            )
        if self.target is not None and (self.several or self.meet):
            raise ValueError(
                "target is for one key and nothing else to meet; state it under [targets] instead"
            )
        if (self.target and self.cost) or (self.has_loss and self.cost is None):
            raise ValueError("give either target, or cost with loss_on_failure or loss_per_unit")
        if ranges > 1 and self.cost is None:
            raise ValueError('several sizes need a cost to choose by, such as cost = "b * h"')
        if self.sampling != "random" and self.method != "monte-carlo":
            raise ValueError(f"sampling is for the method monte-carlo; found {self.method}")
        return self

    @property
    def several(self) -> bool:
        """Whether `solve_for` is a list."""
        return isinstance(self.solve_for, list)

    @property
    def has_loss(self) -> bool:
        """Whether an expected loss adds to the cost."""
        return bool(self.loss_on_failure or self.loss_per_unit)

    @property
    def constrained(self) -> bool:
        """Whether the design is to meet `[targets]` and `[checks]`."""
        return bool(self.several or self.meet or not (self.target or self.has_loss))

    @property
    def total_words(self) -> str:
        """The cost plus the expected loss."""
        assert self.cost is not None
        terms = [f"{loss:g} × pf of {name}" for name, loss in self.loss_on_failure.items()]
        terms += [f"{loss:g} × mean {name}" for name, loss in self.loss_per_unit.items()]
        return " + ".join([f"({self.cost.text})", *terms]) if terms else self.cost.text

    def goal(self) -> TargetTable | None:
        return self.target

    def wanted_means(self, study: Study) -> list[str]:
        """Return the outputs whose expected values have a target or a loss."""
        names = [
            target.output or name
            for name, target in study.frame.targets.items()
            if target.level is not None and (not self.meet or name in self.meet)
        ]
        names += [self.target.output] if self.target and self.target.output else []
        return list(dict.fromkeys([*names, *self.loss_per_unit]))

    def trial(self, study: Study, value: float, changes: Mapping[str, Any]) -> Study:
        inner = self._inner()
        if self.sampling == "importance":
            known = [name for name in self.wanted_means(study) if name in study.model.outputs()]
            inner |= {"sampling": self.sampling, "means": known}
        return validate(study.document.changed({**changes, self.key: value, "analysis": inner}))

    def labelled(self, result: xr.DataTree, study: Study) -> xr.DataTree:
        result = super().labelled(result, study)
        if self.sampling != "random":
            words = "how the samples of each trial were drawn"
            result["analysis"]["trial_sampling"] = described((), self.sampling, None, words)
        return result

    def each_size(self, target: TargetTable | None) -> list[Self]:
        """Return a search for each key alone, with the samples that this target needs."""
        keys: Any = self.solve_for if self.several else [self.solve_for]
        ranges: Any = self.between if self.several else [self.between]
        return [
            self.model_copy(update={"solve_for": key, "between": ends, "target": target})
            for key, ends in zip(keys, ranges, strict=True)
        ]
