"""Finding the header and the numbers among a file's rows."""

import collections
import functools
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from reliability.arrays import Floats
from studies.errors import StudyError, suggestion
from studies.tabular.numbers import Notation, is_number
from studies.tabular.rows import MEGABYTES, Row, is_workbook, text_rows, workbook_rows
from studies.text_files import read_text

_SPOILT_NUMBER = re.compile(
    r"(about|approx\.?|ca\.?|約|[<>~≈(])? ?[+-]?[.,]?\d[\d.,]{0,40}\S{0,3}"
    r"|[+-]?(nan|inf)|n/?a|null|none|[?*]+|#\S+",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"((grand |sub)?total|sum|mean|average|std?\.? ?dev|合計|平均):?", re.IGNORECASE
)
_FOOTNOTE = re.compile(r"\W*(end|eof)\W*|.*[^\W\d]{2}:? \S.*", re.IGNORECASE)


@dataclass(frozen=True)
class Columns:
    """A file's table. Positions count from 1, as in a spreadsheet."""

    path: Path
    preamble: list[str]
    """The lines above the numbers, with the header."""
    header: list[Row]
    """The names, and perhaps a row of units."""
    rows: list[Row]
    numeric: list[int]
    """The positions of the columns that hold numbers."""
    separator: str

    def label(self, position: int) -> str:
        """Return all that the header says of a column."""
        return " ".join(filter(None, (_cell(row, position) for row in self.header)))

    def position(self, column: str | int | None) -> int:
        """Return where a column is. With none named, there must be only one of numbers."""
        if column is None and len(self.numeric) == 1:
            return self.numeric[0]
        if column is None:
            raise StudyError(f"{self.path}: has several columns; choose one of {self.listed()}")
        if isinstance(column, int):
            if column not in self.numeric:
                raise StudyError(
                    f"{self.path}: has no numbers in column {column}; choose one of {self.listed()}"
                )
            return column
        found = self.named(column)
        if len(found) > 1:
            raise StudyError(f"{self.path}: '{column}' names columns {found}; give the position")
        if not found:
            labels = [label for label in map(self.label, self.numeric) if label]
            hint = suggestion(column, labels) if labels else "it has no header; give a position"
            raise StudyError(f"{self.path}: has no column '{column}'; {hint}")
        return found[0]

    def named(self, name: str) -> list[int]:
        """Return the positions with a name: as typed, or else in any case and without a unit."""
        width = max((len(row.cells) for row in self.header), default=0)
        for form in (str.strip, _folded, _without_unit):
            found = [
                at
                for at in range(1, width + 1)
                if form(name) in map(form, [self.label(at), *(_cell(r, at) for r in self.header)])
            ]
            if found and form(name):
                return found
        return []

    def column(self, column: str | int | None, *, skip_blank: bool = False) -> Floats:
        """Return a column's numbers. An empty cell is refused unless `skip_blank`."""
        position = self.position(column)
        values = []
        for row in self.rows:
            cell = _cell(row, position)
            try:
                if cell:
                    values.append(self._notation.value(cell))
                elif not skip_blank:
                    raise ValueError("is empty; fill it or remove the row")
            except ValueError as error:
                place = f"{self.path}, line {row.line}, column {position}"
                raise StudyError(f"{place}: {error}") from None
        return np.array(values, dtype=np.float64)

    def pair(self, first: str, second: str) -> tuple[Floats, Floats]:
        """Return the two columns with these names, or else the only two."""
        if self.named(first) and self.named(second):
            return self.column(first), self.column(second)
        if len(self.numeric) != 2:
            raise StudyError(
                f"{self.path}: needs two columns of numbers, or columns named '{first}' and "
                f"'{second}'; found {self.listed()}"
            )
        one, other = self.numeric
        if self.named(first) == [other] or self.named(second) == [one]:
            one, other = other, one
        return self.column(one), self.column(other)

    def listed(self) -> str:
        """Return the columns of numbers in words."""
        names = (f"{at} '{self.label(at)[:40]}'".removesuffix(" ''") for at in self.numeric[:30])
        return ", ".join(names)

    @functools.cached_property
    def _notation(self) -> Notation:
        cells = [cell for row in self.rows for cell in row.cells]
        commas = any("," in cell and is_number(cell) for cell in cells)
        if not commas:
            return Notation(frozenset("."), frozenset())
        return Notation.of(cells, "," if self.separator == ";" else "")


def read_table(path: Path, *, columns: int = 1) -> Columns:
    """Read a CSV, text or XLSX file. If it must have two `columns`, 3,5 is two numbers."""
    if is_workbook(path):
        return _table(workbook_rows(path), "", path)
    return table_in(read_text(path, megabytes=MEGABYTES, any_encoding=True), path, columns=columns)


def table_in(text: str, path: Path, *, columns: int = 1) -> Columns:
    """Return the table in a text that was read from `path`."""
    return _table(*text_rows(text, path, columns), path)


def _table(rows: list[Row], separator: str, path: Path) -> Columns:
    numeric = _numeric_positions([row for row in rows if not row.comment])
    if not numeric:
        raise StudyError(f"{path}: {'has no column of numbers' if rows else 'is empty'}")
    start = _first_data_row(rows, numeric)
    body = [row for row in rows[start:] if not row.comment]
    while len(body) > 1 and _is_footnote(body[-1], numeric):
        body.pop()
    above = rows[:start]
    header = _header(above, numeric)
    if separator == " ":
        header = _aligned(header, len(body[-1].cells))
    _check_rows(body, header, separator, path)
    counts = collections.Counter(
        at for row in body[:100] for at, cell in enumerate(row.cells, 1) if is_number(cell)
    )
    short = [at for at in counts if any(_cell(row, at) for row in header) and counts[at] > 1]
    preamble = [row.text for row in above]
    return Columns(path, preamble, header, body, sorted({*numeric, *short}), separator)


def _numeric_positions(rows: list[Row]) -> list[int]:
    """Return the columns that are mostly numbers, in the rows that have any."""
    counts: collections.Counter[int] = collections.Counter()
    for row in rows[:: len(rows) // 500 + 1]:
        counts.update(at for at, cell in enumerate(row.cells, 1) if is_number(cell))
    return sorted(at for at, count in counts.items() if 2 * count >= max(counts.values()))


def _first_data_row(rows: list[Row], numeric: list[int]) -> int:
    """Return it, counting spoilt rows as data so that they are refused and not passed over."""
    filled = [
        0 if row.comment else sum(is_number(_cell(row, at)) for at in numeric)
        for row in rows[:1000]
    ]
    start = filled.index(max(filled))
    while start and _looks_like_data(rows[start - 1], numeric):
        start -= 1
    return start


def _looks_like_data(row: Row, numeric: list[int]) -> bool:
    cells = [cell for at in numeric if (cell := _cell(row, at))]
    if row.comment or not cells:
        return False
    if len(cells) > 1 and is_number(cells[-1]) and re.search(r"\d", cells[0]):
        return True
    return is_number(cells[0]) or all(_SPOILT_NUMBER.fullmatch(cell) for cell in cells)


def _is_footnote(row: Row, numeric: list[int]) -> bool:
    numbers = any(is_number(_cell(row, at)) for at in numeric)
    return not numbers and bool(_FOOTNOTE.fullmatch(row.text.strip(" \t,;")[:200]))


def _header(above: list[Row], numeric: list[int]) -> list[Row]:
    """Return the last row of names, and the one before it if the last holds units."""
    named = [row for row in above if re.search(r"\w", row.text)][-2:]
    if not named or not any(_cell(named[-1], at) for at in numeric):
        return []
    if len(numeric) > 1 and len(named[-1].cells) == 1:
        return []
    units = all(len(cell) <= 6 or cell[0] in "([" for cell in named[-1].cells)
    alike = len(named[0].cells) >= len(named[-1].cells) and all(named[0].cells[1:])
    bracketed = named[-1].cells[-1][0] in "(["
    return named if units and alike and (len(named[-1].cells) > 1 or bracketed) else named[-1:]


def _aligned(header: list[Row], width: int) -> list[Row]:
    """Return the rows with a name for each column, where a name may hold a single space."""
    wide = [re.split(r"\s{2,}|\t", row.text.strip(" \t#%!/")) for row in header]
    rows = [
        row if len(row.cells) == width else row._replace(cells=names)
        for row, names in zip(header, wide, strict=True)
    ]
    return [row for row in rows if len(row.cells) == width]


def _check_rows(body: list[Row], header: list[Row], separator: str, path: Path) -> None:
    """Refuse rows whose cells may have slipped into the wrong column, and rows of totals."""
    widths = collections.Counter(len(row.cells) for row in body)
    usual, named = widths.most_common(1)[0][0], max((len(row.cells) for row in header), default=0)
    split = separator == "," and 1 < named < usual and not any("." in row.text for row in body)
    for row in body:
        extra = row.cells[named if split else max(usual, named) :]
        if any(map(is_number, extra)) or (separator == " " and len(row.cells) < usual):
            raise StudyError(
                f"{path}, line {row.line}: '{row.text.strip()[:60]}' has {len(row.cells)} values "
                f"where {named if split else usual} are expected; give each row one value in each "
                "column, with decimal points"
            )
        if _SUMMARY.fullmatch(row.cells[0]):
            raise StudyError(
                f"{path}, line {row.line}: '{row.cells[0]}' is not a measurement; remove the row"
            )


def _cell(row: Row, position: int) -> str:
    return row.cells[position - 1] if position <= len(row.cells) else ""


def _folded(name: str) -> str:
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name).casefold())


def _without_unit(name: str) -> str:
    return re.split(r"[(\[]", _folded(name))[0]
