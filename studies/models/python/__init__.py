"""The `python` model: the user's own function. A study with this model runs code."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any, Literal

import numpy as np
import xarray as xr
from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo

from reliability import Response
from reliability.problem import FunctionError, machine_fault, merged_reasons, reason_of
from studies.errors import suggestion
from studies.models.python.script import Script
from studies.schema.frame import Name
from studies.schema.model import Batch, Model, Output
from studies.schema.table import Count, Switch, folder_of

_SEED = "seed"
_SINGLE = (
    "the function gave one value of {} for a whole batch, so it was called for each sample alone; "
    "return one value a sample (np.maximum in the place of np.max, np.full for a constant)"
)


def _script(value: Any, info: ValidationInfo) -> Script:
    file, _, name = str(value).rpartition(":")
    if not isinstance(value, str) or not file or not name.isidentifier():
        raise ValueError(
            f'must be a file and a function, such as "wall.py:margin"; found {value!r}'
        )
    return Script.read(folder_of(info), file, name)


def _with_units(value: Any) -> Any:
    names = [value] if isinstance(value, str) else value
    if isinstance(names, list) and all(isinstance(name, str) for name in names):
        return dict.fromkeys(names, "")
    return value


class PythonModel(Model):
    """Your own function. Checking or running such a study runs its file."""

    kind: Literal["python"]
    function: Annotated[Script, PlainValidator(_script, json_schema_input_type=str)]
    """Your function, as `file.py:function`, relative to the study. Its arguments are named after
    variables."""
    units: Annotated[
        dict[Name, str],
        BeforeValidator(_with_units, json_schema_input_type=list[str] | dict[str, str]),
        Field(alias="outputs", min_length=1),
    ]
    """What the function returns: a list of names, or a table of names and their units."""
    batch: Switch = False
    """Whether the function takes arrays of samples. If not, it is called for each sample, with
    numbers."""
    samples_at_once: Annotated[Count, Field(ge=1, le=10**6)] | None = Field(
        None, alias="batch_size"
    )
    """How many samples a worker takes at a time: 10,000 with `batch`, or else 100."""
    seeded: Switch = False
    """Whether the function draws random numbers of its own, and so takes each sample's `seed` as an
    argument."""

    def outputs(self) -> dict[str, Output]:
        source = f"returned by {self.function.name} in {self.function.file.name}"
        return {name: Output(unit, source) for name, unit in self.units.items()}

    def problems(self, batch: Batch) -> Iterator[str]:
        try:
            parameters = _parameters(self.function.function())
        except FunctionError as error:
            yield f"model.function: {error}"
            return
        given, name = self._given(batch), self.function.name
        for each in parameters:
            if each.kind is each.POSITIONAL_ONLY or each.kind is each.VAR_POSITIONAL:
                yield f"model.function: {name} must take its arguments by name; found {each}"
            elif each.name in given or each.kind is each.VAR_KEYWORD:
                continue
            elif each.name == _SEED:
                yield f"model.seeded: must be true, since {name} takes a {_SEED}"
            elif each.default is each.empty:
                hint = suggestion(each.name, given)
                yield f"model.function: {name} takes '{each.name}', not in [variables]; {hint}"
        if self.seeded and (_SEED in batch.variables or _SEED not in self._arguments(batch)):
            yield f"model.seeded: {name} must take an argument '{_SEED}' that is not a variable"

    def evaluate(self, batch: Batch) -> Response:
        function, arguments = self.function.function(), self._arguments(batch)
        if not self.batch:
            numbers = {name: values.tolist() for name, values in arguments.items()}
            return self._one_by_one(function, numbers, batch.size)
        try:
            # Copies, since the function may write to them, and they are stored in the result.
            answer = function(**{name: np.array(each) for name, each in arguments.items()})
        except SystemExit as error:
            raise RuntimeError(f"the function called exit({error})") from None
        outputs = {name: _unmasked(each) for name, each in self._named(answer).items()}
        single = [name for name, each in outputs.items() if np.size(each) == 1]
        if batch.size == 1 or not single:
            return Response(outputs)
        # It may be a constant, or np.max or np.sum over the samples: only each alone can tell.
        rows = {name: list(np.array(each)[:, None]) for name, each in arguments.items()}
        found = self._one_by_one(function, rows, batch.size)
        slow = {_SINGLE.format(name): np.ones(batch.size, dtype=bool) for name in single}
        return Response(found.outputs, {**found.warnings, **slow})

    def has_chance(self) -> bool:
        return self.seeded

    def batch_size(self) -> int:
        return self.samples_at_once or (10_000 if self.batch else 100)

    def releases_gil(self) -> bool:
        return False

    @staticmethod
    def explanation(details: xr.Dataset) -> list[str]:
        return ["The outputs come from the study's own Python function, named under Definitions."]

    def _given(self, batch: Batch) -> dict[str, Any]:
        return {**batch.variables, **({_SEED: batch.seeds} if self.seeded else {})}

    def _arguments(self, batch: Batch) -> dict[str, Any]:
        parameters, given = _parameters(self.function.function()), self._given(batch)
        if any(each.kind is each.VAR_KEYWORD for each in parameters):
            return given
        return {each.name: given[each.name] for each in parameters if each.name in given}

    def _one_by_one(
        self, function: Callable[..., Any], columns: Mapping[str, list[Any]], size: int
    ) -> Response:
        outputs = {name: np.full(size, np.nan) for name in self.units}
        lost: dict[str, list[int]] = {}
        for row in range(size):
            try:
                answer = function(**{name: column[row] for name, column in columns.items()})
            except (Exception, SystemExit) as error:
                if machine_fault(error):
                    raise
                lost.setdefault(f"{reason_of(error)} ({self.function.place(error)})", []).append(
                    row
                )
                continue
            for name, value in self._named(answer).items():
                outputs[name][row] = value if type(value) is float else _number(name, value)
        masks = {reason: np.isin(np.arange(size), rows) for reason, rows in lost.items()}
        return Response(outputs, merged_reasons(masks))

    def _named(self, answer: Any) -> dict[str, Any]:
        names = list(self.units)
        if answer is None:
            return dict.fromkeys(names, np.nan)
        if hasattr(answer, "_asdict"):
            answer = answer._asdict()
        if hasattr(answer, "keys"):
            if missing := [name for name in names if name not in answer]:
                hint = suggestion(missing[0], map(str, answer.keys()))
                raise FunctionError(f"{self.function.name} returned no '{missing[0]}'; {hint}")
            return {name: answer[name] for name in names}
        if isinstance(answer, tuple) and len(answer) == len(names):
            return dict(zip(names, answer, strict=True))
        if len(names) == 1:
            return {names[0]: answer}
        raise FunctionError(
            f"{self.function.name} must return a dict or a tuple of {', '.join(names)}; "
            f"found {answer!r:.60}"
        )


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(function).parameters.values())
    except ValueError:
        raise FunctionError("its arguments have no names; wrap it in a Python function") from None


def _unmasked(value: Any) -> Any:
    """Return NaN where an array is masked, and not the number that lies under the mask."""
    return np.ma.filled(value * 1.0, np.nan) if np.ma.isMaskedArray(value) else value


def _number(name: str, value: Any) -> float:
    """Return one sample's output. None, and the root of a negative number, have no value."""
    try:
        number = complex(np.nan if value is None else np.asarray(_unmasked(value)).item())
    except (ValueError, TypeError):
        raise FunctionError(f"the output {name} must be one number; found {value!r:.60}") from None
    return np.nan if number.imag else number.real


MODEL = PythonModel
