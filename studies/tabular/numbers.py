"""Numbers as they are typed: with a decimal point or comma, in groups, in full width."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

_EXPONENT = r"(?:[eEdD][+-]?\d{1,3})?"
_UNGROUPED = re.compile(rf"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+){_EXPONENT}", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([,.' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", re.ASCII)
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_SIGNS = str.maketrans({"−": "-", "–": "-", "‐": "-", "’": "'"})
_POWERS = re.compile("[²³¹⁰-⁹]")
_LONGEST = 60


def plain(cell: str) -> str:
    """Return a cell without padding, and with ordinary digits and signs."""
    if not cell.isascii() and not _POWERS.search(cell):
        cell = unicodedata.normalize("NFKC", cell).translate(_SIGNS).replace("\u200b", "")
    return cell.strip()


def is_number(cell: str) -> bool:
    """Return whether a plain cell is a number under some convention."""
    return len(cell) <= _LONGEST and bool(_UNGROUPED.fullmatch(cell) or _GROUPED.fullmatch(cell))


@dataclass(frozen=True)
class Notation:
    """What a table's clear numbers show about those, such as 1,234, that could be read two ways."""

    decimal_marks: frozenset[str]
    group_marks: frozenset[str]

    @staticmethod
    def of(cells: Iterable[str], usual_mark: str) -> "Notation":
        """Learn it from all the cells. Where none shows a decimal mark, it is the usual one."""
        decimal: set[str] = set()
        group: set[str] = set()
        for cell in cells:
            if is_number(cell) and not _EITHER.fullmatch(cell):
                if grouped := _GROUPED.fullmatch(cell):
                    group.add(grouped[1])
                    cell = cell.replace(grouped[1], "")
                decimal.update(mark for mark in ".," if mark in cell)
        return Notation(frozenset(decimal or usual_mark), frozenset(group))

    def value(self, cell: str) -> float:
        """Return a cell's number, or raise a `ValueError` that says what to do."""
        if not is_number(cell):
            raise ValueError(f"'{cell[:40]}' is not a number; correct it or remove the row")
        digits = cell
        if grouped := _GROUPED.fullmatch(cell):
            mark = grouped[1]
            if not _EITHER.fullmatch(cell) or mark in self.group_marks - self.decimal_marks:
                digits = cell.replace(mark, "")
            elif self.decimal_marks != {mark}:
                raise ValueError(
                    f"'{cell}' may be {cell.replace(mark, '.')} or {cell.replace(mark, '')}; "
                    "write every number with a decimal point and no thousands separator"
                )
        number = float(digits.replace(",", ".").lower().replace("d", "e"))
        if not math.isfinite(number):
            raise ValueError(f"'{cell}' is too large a number")
        return number
