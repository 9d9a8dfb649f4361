"""A study file as plain TOML data, and dotted keys into it."""

import copy
import functools
import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from studies.errors import StudyError
from studies.files import BACKSLASHES, Folder, UserFile

MOST_MEGABYTES, MOST_NESTING = 10, 32
_TYPED_NUMBER = re.compile(r"\s*([-+]?\d+,\d+|[-+.\d．－]*[０-９][.\d．]*)\s*")
_CAUSES = (
    (r"[０-９]", "it has full-width digits: type them in half-width (ASCII) characters"),
    (r"[\u3000！-～]", "it has a full-width space or sign: type it in half-width (ASCII)"),
    (r"[“”‘’]", 'it has curly quotes: use straight ones, "like these"'),
    (r"[−–\xa0]", "it has a typographic minus, dash or space: type a plain one"),
    (r"=\s*[-+]?\d+,\d", "it has a decimal comma: write a point, as in 1.5"),
    (r"=\s*[-+]?(\.\d|\d+\.(?!\d))", "a number needs a digit on both sides of its point"),
    (r"=\s*[-+]?[\d.]+\s*[^\s\deE.,_}\]]", "write the number alone, without a unit"),
    (r"=\s*(?!true|false|inf|nan)[A-Za-z]", "text needs quotes"),
)


@dataclass(frozen=True)
class Document:
    """A study before validation."""

    data: dict[str, Any]
    text: str
    folder: Folder
    """What file names in the study are relative to."""
    changes: dict[str, Any] = field(default_factory=dict)
    """The dotted keys that were set on top of the text."""

    @staticmethod
    def read(path: Path) -> "Document":
        """Parse a study file."""
        text = UserFile.read(path, MOST_MEGABYTES).text()
        return Document(parsed(text, str(path)), text, Folder(str(path.absolute().parent)))

    def changed(self, changes: Mapping[str, Any]) -> "Document":
        """Return a copy with dotted keys set, whether or not the file has them."""
        data = copy.deepcopy(self.data)
        for key, value in changes.items():
            before = data.get(key)
            if key == "analysis" and isinstance(before, dict) and isinstance(value, dict):
                # The life is the study's, whichever analysis is put in the place of its own.
                value = {name: before[name] for name in before.keys() & {"years"}} | value
            _assign(data, key, copy.deepcopy(value))
        return replace(self, data=data, changes={**self.changes, **changes})

    def unstorable(self) -> Iterator[str]:
        """Yield an error for each key or text with a character that no result file can hold."""
        for key, text in _keys_and_texts([self.data, self.changes], ""):
            if found := re.search("[\0\ud800-\udfff]", text):
                code = f"U+{ord(found[0]):04X}"
                yield f"{key}: holds the character {code}, which cannot be stored; remove it"

    def may_read(self, variable: str) -> bool:
        """Return whether a text in the study has a variable's name in it, as an expression would.

        A Python function may read any.
        """
        model = self.data.get("model")
        return (
            isinstance(model, dict) and model.get("kind") == "python"
        ) or variable in self._words

    @functools.cached_property
    def _words(self) -> set[str]:
        tables = [*self.data.items(), *_original(self.text).items()]  # With and without changes.
        rest = [each for key, each in tables if key not in ("title", "correlations")]
        return set(re.findall(r"\w+", " ".join(texts_in(rest))))


def parse_setting(setting: str) -> tuple[str, Any]:
    """Split `KEY=VALUE`. The value is TOML, and a bare word is a string."""
    key, equals, text = setting.partition("=")
    if not equals or not key.strip():
        raise StudyError(f"--set {setting}: expected KEY=VALUE, such as model.caisson.width=22")
    try:
        return key.strip(), parsed(f"value = {text}", f"--set {key}")["value"]
    except StudyError:
        if text.lstrip().startswith(("[", "{", '"', "'")) or _TYPED_NUMBER.fullmatch(text):
            raise
        return key.strip(), text.strip()


@functools.lru_cache(maxsize=1)
def _original(text: str) -> dict[str, Any]:
    return tomllib.loads(text)


def parsed(text: str, source: str) -> dict[str, Any]:
    """Return TOML's data, or raise with the line of the mistake and its likely cause."""
    too_deep = StudyError(f"{source}: is nested more than {MOST_NESTING} deep")
    if any(line.count(".") > MOST_NESTING for line in re.findall(r"(?m)^[^=#\n,]*", text)):
        raise too_deep  # A long dotted key would take the parser minutes.
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise StudyError(f"{source}: {error}{_explained(text, str(error))}") from None
    level: list[Any] = [data]
    for _ in range(MOST_NESTING):
        holders = (each.values() if isinstance(each, dict) else each for each in level)
        level = [each for holder in holders for each in holder if isinstance(each, dict | list)]
    if level:
        raise too_deep
    return data


def texts_in(node: Any) -> Iterator[str]:
    """Yield every value that is text."""
    if isinstance(node, str):
        yield node
    elif isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from texts_in(child)


def _keys_and_texts(node: Any, key: str) -> Iterator[tuple[str, str]]:
    if isinstance(node, str):
        yield key, node
    for name, child in node.items() if isinstance(node, dict) else ():
        yield from _keys_and_texts([name, child], f"{key}.{name}".removeprefix("."))
    for child in node if isinstance(node, list) else ():
        yield from _keys_and_texts(child, key)


def _assign(data: dict[str, Any], key: str, value: Any) -> None:
    parts = key.replace('"', "").split(".")
    if len(parts) > MOST_NESTING:
        raise StudyError(f"{key[:80]}: is nested more than {MOST_NESTING} deep")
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


def _explained(text: str, message: str) -> str:
    """Quote the line of a syntax error, and name its cause if it is a usual one."""
    number = re.search(r"line (\d+)", message)
    line = text.split("\n")[int(number[1]) - 1] if number else text.rstrip().rpartition("\n")[2]
    bare = re.sub(r"\"[^\"]*\"|'[^']*'", '""', line[:2000]).partition("#")[0]
    cause = next((f"; {words}" for pattern, words in _CAUSES if re.search(pattern, bare)), "")
    if re.search(r'"[^"]*\\', line[:2000]) and re.search("escape|hex|Unescaped", message):
        cause = f"; {BACKSLASHES}"
    return f": {line.strip()[:120]}{cause}"
