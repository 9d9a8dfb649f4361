"""Changing a study's text, with its comments and its order kept."""

import contextlib
import copy
import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import AoT, Array, InlineTable

from studies.document import parse_setting, parsed
from studies.errors import StudyError

Place = tuple[str | int, ...]


class Change(NamedTuple):
    """A new value at a place. None takes the key out."""

    place: Place
    value: Any

    @staticmethod
    def asked(request: dict[str, Any]) -> "Change":
        """Return a change from the page. What was `typed` is read as `--set` reads it."""
        place = tuple(request["place"])
        if "typed" not in request:
            return Change(place, request.get("value"))
        try:
            return Change(place, parse_setting(f"it={request['typed']}")[1])
        except StudyError as error:
            # The parser's own words are of a line that the user never wrote.
            _, quoted, typed = str(error).partition(": value = ")
            words = f"cannot read {typed}" if quoted else str(error).removeprefix("--set it: ")
            raise StudyError(f"{dotted(place)}: {words}") from None


def dotted(place: Place) -> str:
    """Return a place as messages name it."""
    return ".".join(map(str, place))


def edited(text: str, changes: Iterable[Change], name: str) -> str:
    """Return the text with changes made, or raise if it would then say anything else."""
    for change in changes:
        expected, made = parsed(text, name), None
        with contextlib.suppress(LookupError, TypeError, ValueError, TOMLKitError):
            document = tomlkit.parse(text)
            _apply(expected, change, lambda value, *_: copy.deepcopy(value))
            _apply(document, change, _item)
            made = parsed(text := tomlkit.dumps(document), name)
        if made is None or any(_differences(_filled(expected), _filled(made))):
            raise StudyError(f"{dotted(change.place)}: cannot be changed here; edit the text")
    return text


def merged(base: str, draft: str, file: str, name: str) -> tuple[str, list[str]]:
    """Return the file's new text with a draft's changes, and the keys that both have changed.

    Those keep the file's value.
    """
    before = parsed(base, name)
    theirs = [each.place for each in _differences(before, parsed(file, name))]
    kept, lost = [], []
    for change in _differences(before, parsed(draft, name)):
        if any(all(a == b for a, b in zip(change.place, at, strict=False)) for at in theirs):
            lost.append(dotted(change.place))
        else:
            kept.append(change)
    return edited(file, kept, name), lost


def for_json(node: Any) -> Any:
    """Return TOML data with text in the place of what JavaScript cannot hold."""
    if isinstance(node, dict):
        return {key: for_json(each) for key, each in node.items()}
    if isinstance(node, list):
        return [for_json(each) for each in node]
    exact = abs(node) < 2**53 if isinstance(node, int) else isinstance(node, str)
    return node if exact or (isinstance(node, float) and math.isfinite(node)) else str(node)


def _apply(root: Any, change: Change, item: Any) -> None:
    (*above, last), holder = change.place, root
    for depth, part in enumerate(above):
        if isinstance(holder, dict) and part not in holder:
            if change.value is None:
                return
            inner = change.value
            for key in reversed(change.place[depth + 1 :]):
                inner = {key: inner}
            holder[part] = item(inner, holder, None)
            return
        holder = holder[part]
    present = last in holder if isinstance(holder, dict) else int(last) < len(holder)
    if change.value is None:
        if present:
            del holder[last]
    elif present or isinstance(holder, dict):
        holder[last] = item(change.value, holder, holder[last] if present else None)
    else:
        holder.append(item(change.value, holder, None))


def _item(value: Any, holder: Any, old: Any) -> Any:
    """Return a value written as its neighbours are: a table with a heading, or all in one line."""
    if isinstance(old, float) and type(value) is int and abs(value) < 1e15:
        return float(value)
    in_line = isinstance(holder, Array | InlineTable) or isinstance(old, InlineTable)
    if isinstance(value, dict) and not (in_line or "dist" in value):
        table = tomlkit.table()
        table.update({key: _in_line(each) for key, each in value.items()})
        return table
    if isinstance(old, AoT) and value and all(isinstance(each, dict) for each in value):
        return AoT([_item(each, old, None) for each in value])
    return _in_line(value)


def _in_line(value: Any) -> Any:
    return tomlkit.value(_written(value))


def _written(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (f"{tomlkit.key(key).as_string()} = {_written(x)}" for key, x in value.items())
        return f"{{ {', '.join(pairs)} }}" if value else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_written, value))}]"
    return str(tomlkit.item(value).as_string())


def _differences(old: Any, new: Any, place: Place = ()) -> Iterator[Change]:
    """Yield the changes that make one the other. A distribution or a point changes as a whole."""
    if isinstance(old, dict) and isinstance(new, dict) and "dist" not in old:
        for key in old | new:
            yield from _differences(old.get(key), new.get(key), (*place, key))
    elif isinstance(old, list) and isinstance(new, list) and _alike(old, new):
        for at, pair in enumerate(zip(old, new, strict=True)):
            yield from _differences(*pair, (*place, at))
    elif old != new and repr(old) != repr(new):  # NaN is not itself.
        yield Change(place, new)


def _alike(old: list[Any], new: list[Any]) -> bool:
    """Return whether two lists' tables or points can be matched by position: none has moved."""
    nested = len(old) == len(new) and all(isinstance(each, dict | list) for each in old)
    return nested and all(a == b or b not in old for a, b in zip(old, new, strict=True))


def _filled(node: Any) -> Any:
    """Return data without its empty tables and lists, which a text need not mention."""
    if isinstance(node, dict):
        return {key: x for key, each in node.items() if (x := _filled(each)) not in ({}, [])}
    return [_filled(each) for each in node] if isinstance(node, list) else node
