"""The base of every table in a study file, and its errors in a user's words."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from studies.errors import StudyError, suggestion
from studies.files import Folder, UserFile


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def folder_of(info: ValidationInfo) -> Folder:
    """Return the folder of the study that is being validated."""
    return (info.context or {}).get("folder") or Folder(".")


def note(info: ValidationInfo, *warnings: str) -> None:
    """Add to the warnings of the study that is being validated."""
    (info.context or {}).get("warnings", []).extend(warnings)


def _beside_study(value: Any, info: ValidationInfo) -> UserFile:
    if not isinstance(value, str):
        raise ValueError(f"must be a file name in quotes; found {value!r}")
    return folder_of(info).file(value)


Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
"""A setting that cannot be a distribution."""
Count = Annotated[int, Field(strict=True), BeforeValidator(_whole)]
"""A whole number, which may be written 1e6."""
Switch = Annotated[bool, Field(strict=True)]
FileName = Annotated[UserFile, PlainValidator(_beside_study, json_schema_input_type=Path)]
"""A file, relative to the study. It is read as it is validated."""


def default(value: Any) -> Any:
    """Return a default as the study file would write it, which is validated like any value."""
    return Field(default=value)


@dataclass(frozen=True)
class _Unknown:
    """Stands for the value of an unknown key, and carries the keys that were possible."""

    known: tuple[str, ...]


class Table(BaseModel):
    """A TOML table. A field's docstring is its entry in the reference."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        validate_default=True,
        arbitrary_types_allowed=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _mark_unknown_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known = tuple(field.alias or name for name, field in cls.model_fields.items())
        return {key: value if key in known else _Unknown(known) for key, value in data.items()}


AnyTable = TypeVar("AnyTable", bound=Table)


def validated(
    table: type[AnyTable], data: Any, key: str, folder: Folder, warnings: list[str]
) -> AnyTable:
    """Validate the data at a dotted key, or raise all of its errors at once. Add to `warnings`."""
    try:
        return table.model_validate(data, context={"folder": folder, "warnings": warnings})
    except ValidationError as error:
        raise StudyError(*(_message(each, data, key) for each in error.errors())) from None


def _message(error: Any, data: Any, prefix: str) -> str:
    parts, kind, context = _key_parts(error, data), error["type"], error.get("ctx", {})
    key, found = ".".join(filter(None, [prefix, *parts])), error["input"]
    if isinstance(found, _Unknown):
        return f"{key}: unknown key; {suggestion(parts[-1], found.known)}"
    if kind == "missing":
        return f"{key}: is missing"
    if kind == "value_error":
        return f"{key}: {context['error']}"
    if kind.startswith("union_tag"):
        tag = context["discriminator"].strip("'")
        if kind == "union_tag_not_found":
            return f"{key}.{tag}: is missing"
        return f"{key}.{tag}: must be one of {context['expected_tags']}; found '{context['tag']}'"
    rule = (
        error["msg"]
        .replace("Input should", "must")
        .replace("should", "must")
        .replace(" after validation", "")
    )
    if kind in ("model_type", "dict_type", "model_attributes_type"):
        rule = "must be a table"
    return f"{key}: {rule[0].lower()}{rule[1:]}; found {repr(found)[:80]}"


def _key_parts(error: Any, data: Any) -> list[str]:
    """Return the error's place, without the names that pydantic gives to a union's members."""
    parts = []
    for depth, part in enumerate(error["loc"], start=1):
        in_list = isinstance(data, list) and isinstance(part, int) and part < len(data)
        if in_list or (isinstance(data, dict) and part in data):
            data = data[part]
        elif error["type"] != "missing" or depth < len(error["loc"]):
            continue
        parts.append(str(part))
    return parts
