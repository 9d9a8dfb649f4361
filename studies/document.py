"""A study file as plain TOML data, and dotted keys into it."""

import copy
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from studies.errors import StudyError
from studies.text_files import read_text


@dataclass(frozen=True)
class Document:
    """A study before validation."""

    data: dict[str, Any]
    text: str
    folder: Path
    """What file names in the study are relative to."""
    changes: dict[str, Any] = field(default_factory=dict)
    """The dotted keys that were set on top of the text."""

    @staticmethod
    def read(path: Path) -> "Document":
        """Parse a study file."""
        text = read_text(path, megabytes=10)
        try:
            return Document(tomllib.loads(text), text, path.absolute().parent)
        except tomllib.TOMLDecodeError as error:
            raise StudyError(f"{path}: {error}{_quoted_line(text, str(error))}") from None
        except RecursionError:
            raise StudyError(f"{path}: is nested too deeply") from None

    def changed(self, changes: Mapping[str, Any]) -> "Document":
        """Return a copy with dotted keys set, whether or not the file has them."""
        data = copy.deepcopy(self.data)
        for key, value in changes.items():
            _assign(data, key, copy.deepcopy(value))
        return replace(self, data=data, changes={**self.changes, **changes})


def parse_setting(setting: str) -> tuple[str, Any]:
    """Split `KEY=VALUE`. The value is TOML, and a bare word is a string."""
    key, equals, text = setting.partition("=")
    if not equals or not key.strip():
        raise StudyError(f"--set {setting}: expected KEY=VALUE, such as model.caisson.width=22")
    try:
        return key.strip(), tomllib.loads(f"value = {text}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        if text.lstrip().startswith(("[", "{", '"', "'")):
            raise StudyError(f"--set {key}: the value is not TOML: {error}") from None
        return key.strip(), text.strip()


def _assign(data: dict[str, Any], key: str, value: Any) -> None:
    parts = key.replace('"', "").split(".")
    if parts[0] == "sweep" and len(parts) > 1:  # What follows is itself a dotted key.
        parts = ["sweep", ".".join(parts[1:])]
    holder: Any = data
    for depth, part in enumerate(parts):
        place = _place(holder, part, key, ".".join(parts[:depth]))
        if depth == len(parts) - 1:
            holder[place] = value
        elif isinstance(holder, dict):
            holder = holder.setdefault(place, [] if parts[depth + 1] == "0" else {})
        else:
            holder = holder[place]


def _place(holder: Any, part: str, key: str, parent: str) -> str | int:
    """Return the index or key for `part`. The position just past a list's end adds a table."""
    if isinstance(holder, dict) and part:
        return part
    if not isinstance(holder, list):
        raise StudyError(f"{key}: {parent or 'the key'} is not a table, so it has no '{part}'")
    if not part.isdecimal() or int(part) > len(holder):
        raise StudyError(f"{key}: {parent} is a list of {len(holder)}, counted from 0")
    if int(part) == len(holder):
        holder.append({})
    return int(part)


def _quoted_line(text: str, message: str) -> str:
    found = re.search(r"line (\d+)", message)
    return f": {text.split(chr(10))[int(found[1]) - 1].strip()[:120]}" if found else ""
