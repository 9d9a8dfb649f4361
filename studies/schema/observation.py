"""`[[observations]]`: what has been seen."""

import re
from typing import Annotated, Any, Self

from pydantic import Field, PlainValidator, model_validator

from studies.expression.parser import Expression, parse
from studies.schema.table import Count, Number, Table, default

MOST_YEARS = 1000
_DOTTED = re.compile(r"\b(?:model|variables)(?:\.\w+)+")


def _parser(condition: bool) -> PlainValidator:
    def validate(text: Any) -> Expression:
        if not isinstance(text, str):
            raise ValueError(f"must be an expression in quotes; found {text!r}")
        keys = {
            key.replace(".", "__"): key.removeprefix("variables.") for key in _DOTTED.findall(text)
        }
        plain = _DOTTED.sub(lambda found: found[0].replace(".", "__"), text)
        return Expression(text, parse(plain, condition=condition).renamed(keys).steps)

    return PlainValidator(validate, json_schema_input_type=str)


class ObservationTable(Table):
    """Something that was seen: give `held`, or `measured` with `value` and `error`."""

    name: str = ""
    """What the summary calls this observation."""
    held: Annotated[Expression, _parser(condition=True)] | None = None
    """A comparison that was true, over outputs, variables and dotted keys."""
    measured: Annotated[Expression, _parser(condition=False)] | None = None
    """What was measured: an output, a variable, a dotted key, or an expression of them."""
    value: Number | None = None
    """What the measurement gave."""
    error: Annotated[Number, Field(gt=0)] | None = None
    """The standard deviation of the measurement's error. Where an output is measured, include the
    model's own error."""
    set: dict[str, Any] = default({})
    """How things stood at the time: values by dotted key, in place of the study's."""
    year: Number | None = None
    """With `analysis.years`: what `year` was at the time; 0 if absent."""
    years: Annotated[Count, Field(ge=1, le=MOST_YEARS)] | None = None
    """With `analysis.years`: for how many years in a row `held` was true; 1 if absent."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        measurement = (self.measured, self.value, self.error)
        if self.held is not None and any(each is not None for each in measurement):
            raise ValueError("give either held, or measured with value and error; not both")
        if self.held is None and any(each is None for each in measurement):
            raise ValueError("give either held, or all of measured, value and error")
        if self.years and self.held is None:
            raise ValueError("years is for held; a measurement is made once")
        return self

    @property
    def expression(self) -> Expression:
        """What it reads."""
        expression = self.held or self.measured
        assert expression is not None
        return expression

    @property
    def words(self) -> str:
        """What was seen."""
        if self.held is None:
            return f"{self.expression.text} = {self.value:g} ± {self.error:g}"
        return self.held.text + f", for {self.years} years" * ((self.years or 1) > 1)
