"""A design code's check: one evaluation at characteristic values, with partial factors on them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Annotated, Any, Self

import numpy as np
import xarray as xr
from pydantic import BeforeValidator, Field, model_validator

from reliability.inputs.marginals import mean_of
from reliability.variables import described
from studies.errors import unknown_names
from studies.expression.parser import Expression
from studies.inputs.quantities import file_key
from studies.schema.search import Range
from studies.schema.table import Number, Table, default
from studies.study import Study


def _input_names(value: Any) -> Any:
    names = value if isinstance(value, list) else [value]
    return [each.removeprefix("variables.") if isinstance(each, str) else each for each in names]


InputNames = Annotated[
    list[str], BeforeValidator(_input_names, json_schema_input_type=str | list[str])
]


class FactorTable(Table):
    """A safety factor. It is named in `check`, or else it multiplies or divides some inputs."""

    between: Range | None = None
    """The range in which to find it. Without one, it stays at `current`."""
    current: Annotated[Number, Field(gt=0)] = 1.0
    """The value in use, for the comparison before and after."""
    multiplies: InputNames = default([])
    """A variable or dotted key, or a list of them: the loads that it increases."""
    divides: InputNames = default([])
    """Likewise, the strengths that it reduces. A friction angle is divided in its tangent."""

    @model_validator(mode="after")
    def _positive(self) -> Self:
        if self.between is not None and self.between[0] <= 0:
            raise ValueError(f"between must be above 0; found {self.between[0]:g}")
        return self


class Characteristic(Table):
    """An input's characteristic value, by one of three rules."""

    fractile: Annotated[Number, Field(gt=0, lt=1)] | None = None
    """The probability of a lower value, such as 0.05 for a strength."""
    bias: Annotated[Number, Field(gt=0)] | None = None
    """The mean over the characteristic value."""
    value: Number | None = None
    """The value itself."""

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        if len(self.model_dump(exclude_none=True)) != 1:
            raise ValueError("give one of fractile, bias and value")
        return self

    @property
    def words(self) -> str:
        """The rule, as it follows an input's name."""
        if self.fractile is not None:
            return f"at its {100 * self.fractile:g} % fractile"
        return f"at {self.value:g}" if self.bias is None else f"at its mean / {self.bias:g}"

    def of(self, distribution: Any, mean: float) -> float:
        """Return the value for an input; `distribution` is None for a constant."""
        if self.fractile is not None and distribution is not None:
            return float(distribution.computeQuantile(self.fractile)[0])
        return mean / (self.bias or 1.0) if self.value is None else self.value


@dataclass(frozen=True)
class CodeCheck:
    """A condition that a design must meet, and the values at which it is evaluated."""

    condition: Expression
    factors: Mapping[str, FactorTable]
    characteristic: Mapping[str, Characteristic]

    def margin(self, study: Study, values: Mapping[str, float]) -> float:
        """Return how well the study meets the check with these factors: negative if it does not."""
        fixed = replace(study.inputs, constants=self._design_values(study, values))
        fixed = replace(fixed, marginals={}, inner={})
        try:
            model, batch = replace(study, inputs=fixed).batch({}, np.zeros(1, dtype=np.uint64))
            with np.errstate(all="ignore"):
                response = model.evaluate(batch)
        except ValueError as error:
            raise RuntimeError(
                f"the check cannot be evaluated at {dict(values)}: {error}"
            ) from None
        margin = -float(
            np.ravel(self.condition({**batch.variables, **response.outputs, **values}))[0]
        )
        return -np.inf if np.any(response.collapsed) and not margin < 0 else margin

    def described(self, study: Study) -> dict[str, xr.Variable]:
        """Return the check, its characteristic values and what each factor does, in words."""
        rules = (f"{key} {rule.words}" for key, rule in self.characteristic.items())
        roles = [_role(study, factor) for factor in self.factors.values()]
        return {
            "check": described((), self.condition.text, None, "what a design must just meet"),
            "characteristic": described((), "; ".join(rules), None, "values in the check"),
            "role": described("factor", roles, None, "what the factor does"),
        }

    def problems(self, study: Study) -> Iterator[str]:
        """Yield the reasons why the check cannot be made on a study."""
        inputs, outputs = study.inputs, study.model.outputs()
        names = [*inputs.variables, *outputs]
        yield from unknown_names("analysis.check", self.condition.names, [*names, *self.factors])
        yield from _not_inputs("analysis.characteristic", list(self.characteristic), study)
        for name, factor in self.factors.items():
            key, applied = f"analysis.factors.{name}", factor.multiplies + factor.divides
            yield from _not_inputs(key, applied, study)
            if name in names:
                yield f"{key}: is also the name of a variable or an output; choose another"
            elif applied and name in self.condition.names:
                yield f"{key}: would count twice; name it in check, or give multiplies or divides"
            elif not applied and name not in self.condition.names:
                yield f"{key}: has no effect; name it in check, or give multiplies or divides"
        drawn = [key for key, each in inputs.inner.items() if not each.correlation_length]
        if drawn or study.model.has_chance():
            yield (
                "analysis.check_with: the check is one evaluation, and this model has chance "
                "inside it; set a single design wave or record here"
            )

    def _design_values(self, study: Study, values: Mapping[str, float]) -> dict[str, float]:
        inputs = study.inputs
        found = inputs.constants | {key: mean_of(each) for key, each in inputs.marginals.items()}
        spread = inputs.marginals | {key: each.distribution for key, each in inputs.inner.items()}
        for key, rule in self.characteristic.items():
            found[key] = rule.of(spread.get(key), found[key])
        for name, factor in self.factors.items():
            for keys, power in ((factor.multiplies, 1), (factor.divides, -1)):
                for key in keys:
                    found[key] = _factored(study, key, found[key], values[name] ** power)
        return found


def _role(study: Study, factor: FactorTable) -> str:
    roles = [
        f"{verb} " + ", ".join(f"tan {k}" if _is_friction_angle(study, k) else k for k in keys)
        for verb, keys in (("multiplies", factor.multiplies), ("divides", factor.divides))
        if keys
    ]
    return "; ".join(roles) or "stands in the check"


def _is_friction_angle(study: Study, key: str) -> bool:
    same = [name for name, each in study.inputs.expressions.items() if each.steps == (key,)]
    return any(
        name.startswith("model.") and name.endswith("friction_angle") for name in (key, *same)
    )


def _factored(study: Study, key: str, value: float, ratio: float) -> float:
    if _is_friction_angle(study, key):
        return float(np.degrees(np.arctan(np.tan(np.radians(value)) * ratio)))
    return value * ratio


def _not_inputs(key: str, names: list[str], study: Study) -> Iterator[str]:
    yield from unknown_names(key, names, study.inputs.quantities)
    for name in names:
        if name in study.inputs.expressions:
            yield f"{key}: {file_key(name)} is an expression; name a variable that it reads"
