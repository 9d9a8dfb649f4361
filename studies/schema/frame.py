"""The top level of a study file."""

from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, PlainValidator, model_validator

from reliability.arrays import Floats
from studies.expression.parser import NAME, RESERVED, Expression, parse
from studies.results.targets import RequiredReliability
from studies.schema.quantity import Physical
from studies.schema.table import Number, Table, default

MOST_VARIABLES = 1000


def _usable_name(name: str) -> str:
    if not NAME.fullmatch(name):
        raise ValueError("a name is letters, digits and _, and does not start with a digit")
    if name in RESERVED or name == "sample":
        raise ValueError(f"'{name}' is a reserved word; choose another name")
    return name


def _parser(condition: bool) -> PlainValidator:
    def validate(text: Any) -> Expression:
        if not isinstance(text, str):
            raise ValueError(f"must be an expression in quotes; found {text!r}")
        return parse(text, condition=condition)

    return PlainValidator(validate, json_schema_input_type=str)


Name = Annotated[str, AfterValidator(_usable_name)]
Formula = Annotated[Expression, _parser(condition=False)]
Condition = Annotated[Expression, _parser(condition=True)]


class Correlation(Table):
    """A correlation between two random inputs."""

    between: tuple[str, str]
    """Two variables or dotted keys."""
    spearman: Annotated[Number, Field(gt=-1, lt=1)] | None = None
    """The rank correlation."""
    pearson: Annotated[Number, Field(gt=-1, lt=1)] | None = None
    """The ordinary correlation of the two inputs, after any truncation."""

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        if (self.spearman is None) == (self.pearson is None):
            raise ValueError("give either spearman or pearson")
        return self


class Frame(Table):
    """A study."""

    title: str = ""
    """Heads the summary and the report."""
    model: dict[str, Any]
    """The structure."""
    analysis: dict[str, Any] = default({"kind": "deterministic"})
    """What to compute."""
    variables: Annotated[
        dict[Name, Annotated[Floats, Physical()]], Field(max_length=MOST_VARIABLES)
    ] = default({})
    """Named numbers, distributions or expressions, for use in any expression."""
    correlations: list[Correlation] = default([])
    """Dependence between random inputs."""
    limits: dict[str, Condition] = default({})
    """The ways of failing, each a comparison over outputs and variables."""
    targets: dict[str, RequiredReliability] = default({})
    """The reliability that a limit must have, by its name. The result says whether it does."""
    sweep: dict[str, Any] = default({})
    """A list of values for each dotted key. Each becomes a dimension of the result."""
