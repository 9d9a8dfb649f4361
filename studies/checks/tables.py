"""The keys of a code check."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, ConfigDict, Discriminator, Field, Tag, model_validator

from studies.errors import suggestion
from studies.expression.parser import Expression
from studies.schema.changes import Changes, dotted
from studies.schema.names import Condition, Name
from studies.schema.table import Number, Table, default

_MOST_CHECKS = 200


def _input_names(value: Any) -> Any:
    names = value if isinstance(value, list) else [value]
    return [each.removeprefix("variables.") if isinstance(each, str) else each for each in names]


InputNames = Annotated[
    list[str], BeforeValidator(_input_names, json_schema_input_type=str | list[str])
]


class Role(Table):
    """What a safety factor does."""

    multiplies: InputNames = default([])
    """The loads that the factor multiplies: a variable or a dotted key, or a list of them."""
    divides: InputNames = default([])
    """The strengths that the factor divides: a variable or a dotted key, or a list of them. A
    friction angle is divided in its tangent."""
    action: Literal["permanent", "variable"] | None = None
    """Makes it a factor on actions. Each input that it multiplies is also tried with `favourable`,
    and the worst combination counts. On a wall it needs no inputs, and acts on every such load."""
    favourable: Annotated[Number, Field(ge=0)] | None = None
    """The factor's value on an action that helps. If absent: 1 on a permanent action, and 0 on a
    variable one, which is so left out."""

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.favourable is not None and self.action is None:
            raise ValueError('favourable needs action = "permanent" or "variable"')
        if self.action and self.divides:
            raise ValueError("a factor on actions multiplies them; leave out action or divides")
        if twice := [key for key in self.inputs if self.inputs.count(key) > 1]:
            raise ValueError(f"names {twice[0]} twice")
        return self

    @property
    def inputs(self) -> list[str]:
        """All that it multiplies or divides."""
        return self.multiplies + self.divides

    @property
    def on_all_loads(self) -> bool:
        """Whether it stands for a wall's own factor on a kind of action."""
        return self.action is not None and not self.inputs

    @property
    def when_favourable(self) -> float:
        """The value on an action that helps."""
        return float(self.action == "permanent") if self.favourable is None else self.favourable


class PartialFactor(Role):
    """A partial factor. It is named in `require`, or else it multiplies or divides some inputs.
    A number alone stands for its `value`."""

    value: Annotated[Number, Field(gt=0)]
    """The factor's value. On an action, this is its value where the action is unfavourable."""


class Characteristic(Table):
    """An input's characteristic value, by one rule."""

    fractile: Annotated[Number, Field(gt=0, lt=1)] | None = None
    """The probability of a lower value, such as 0.05 for a strength."""
    mean_fractile: Annotated[Number, Field(gt=0, lt=1)] | None = None
    """For an input fitted to data, the probability of a lower mean: 0.05 is a cautious mean."""
    bias: Annotated[Number, Field(gt=0)] | None = None
    """The ratio of the mean to the characteristic value."""
    value: Number | None = None
    """The characteristic value itself. A number alone stands for this."""

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        if len(self.model_dump(exclude_none=True)) != 1:
            raise ValueError("give one of fractile, mean_fractile, bias and value")
        return self

    @property
    def words(self) -> str:
        """The rule, as it follows an input's name."""
        if self.fractile is not None:
            return f"at its {100 * self.fractile:g} % fractile"
        if self.mean_fractile is not None:
            return f"at the {100 * self.mean_fractile:g} % fractile of its mean"
        return f"at {self.value:g}" if self.bias is None else f"at its mean / {self.bias:g}"


def _as_table(value: Any) -> Any:
    return value if isinstance(value, dict) else {"value": value}


def _by_input(table: Any) -> Any:
    if not isinstance(table, dict):
        return table
    flat = dotted(table, whole=tuple(Characteristic.model_fields))
    return {key.removeprefix("variables."): _as_table(value) for key, value in flat.items()}


Characteristics = Annotated[
    dict[str, Characteristic], BeforeValidator(_by_input, json_schema_input_type=dict[str, Any])
]
Requirement = Annotated[
    Annotated[Condition, Tag("(one)")]
    | Annotated[dict[str, Condition], Field(min_length=1), Tag("(several)")],
    Discriminator(lambda value: "(several)" if isinstance(value, dict) else "(one)"),
]


class CheckTable(Table):
    """A code check: the model at characteristic values, with partial factors."""

    # For an editor, `require` may be left to the check that this one is `like`.
    model_config = ConfigDict(
        json_schema_extra={
            "required": [],
            "anyOf": [{"required": [k]} for k in ("require", "like")],
        }
    )

    require: Requirement
    """What the design must meet, such as `"sliding_factor >= 1.2"`, or a table of such conditions
    by name. The utilisation is the side that must be the smaller, over the other."""
    characteristic: Characteristics = default({})
    """For each variable or dotted key, its value before any factor: a number, or a table with one
    of `fractile`, `mean_fractile`, `bias` and `value`. The other inputs are at their means."""
    factors: dict[
        Name,
        Annotated[
            PartialFactor, BeforeValidator(_as_table, json_schema_input_type=PartialFactor | float)
        ],
    ] = default({})
    """The partial factors, by name."""
    set: Changes = default({})
    """Values by dotted key for this check alone, such as a design wave in place of a life."""
    limit: str | None = None
    """The limit whose β is given beside the check. If absent: the limit of the condition's name, or
    else the least reliable of those that read the same outputs, or else of all."""
    like: str | None = None
    """An earlier check, whose keys hold where this one gives no other. A number alone changes only
    the value of one of its factors."""

    @model_validator(mode="after")
    def _only_the_model(self) -> Self:
        for key in self.set:
            if key.startswith(("limits", "correlations")):
                raise ValueError(f"set: a check has no use for {key}")
        return self

    def conditions(self, name: str) -> dict[str, Expression]:
        """Return the conditions by label: the check's name, and after a dot their own."""
        if isinstance(self.require, dict):
            return {f"{name}.{part}": each for part, each in self.require.items()}
        return {name: self.require}


def _inherited(checks: Any) -> Any:
    """Fill each check that is `like` another from that one."""
    if not isinstance(checks, dict):
        return checks
    filled: dict[str, Any] = {}
    for name, own in checks.items():
        like = own.get("like") if isinstance(own, dict) else None
        if isinstance(like, str) and like not in filled:
            raise ValueError(
                f"{name}.like: must name an earlier check; found '{like}'; "
                + suggestion(like, filled)
            )
        base = filled[like] if isinstance(like, str) else None
        filled[name] = _over(base, own) if isinstance(base, dict) else own
    return filled


def _over(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    both = [key for key in own if isinstance(own[key], dict) and isinstance(base.get(key), dict)]
    merged = base | own
    for key, flat in (("set", dotted), ("characteristic", _by_input), ("factors", dict)):
        if key in both:
            merged[key] = flat(base[key]) | flat(own[key])
    for name, factor in own["factors"].items() if "factors" in both else ():
        if not isinstance(factor, dict):
            merged["factors"][name] = _as_table(base["factors"].get(name)) | {"value": factor}
    return merged


Checks = Annotated[
    dict[str, CheckTable], Field(max_length=_MOST_CHECKS), BeforeValidator(_inherited)
]
