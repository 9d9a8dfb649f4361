"""Where a record's file has its header, its times, its heights and its periods."""

import collections
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from studies.errors import StudyError
from studies.files import UserFile
from studies.series.times import CLOCK, is_date
from studies.tabular import Columns
from studies.tabular.numbers import is_number
from studies.tabular.rows import Row, is_workbook, text_rows, workbook_rows

HEIGHTS = {
    "significant": r"wvht|v?hm0|hs|hsig|h1/?3|.*sig.*height.*|有義波高",
    "total": r"swh|waveheight|height|波高",
}
PERIODS = {
    "significant": r"t1/?3|ts|tsig|.*sig.*period.*|有義波?周期",
    "peak": r"dpd|tp|tpk|vtpk|pp1d|.*(peak|dominant).*period.*|.*period.*maximum",
    "spectral": r"te|v?tm10|mwp|.*energy.*period.*",
    "zero-crossing": r"apd|tz|v?tm?02|.*zero.*crossing.*",
}
"""The usual names of a column, by what it holds, the best first."""
_PARTS = {
    "year": "yy|yyyy|yr|year|年",
    "month": "mm|mo|mon|month|月",
    "day": "dd|dy|day|日",
    "hour": "hh|hr|hour|時",
    "minute": "mm|mn|min|minute|分",
}
_DAY_AND_CLOCK = re.compile(r"(?<=\d) +(?=\d\d?:\d\d)")


def table_of(file: UserFile) -> Columns:
    """Return a record's table, whose rows each have a time."""
    if is_workbook(file):
        rows, separator = workbook_rows(file), ""
    else:
        text = file.text(any_encoding=True)
        rows, separator = text_rows(text, file, 2)
        if separator == " " and _one_name_for_day_and_clock(rows):
            rows, separator = text_rows(_DAY_AND_CLOCK.sub("T", text), file, 2)
    body = [row for row in rows if not row.comment]
    if len(body) < 2:
        raise StudyError(f"{file}: {'has no rows of sea states' if rows else 'is empty'}")
    usual = body[len(body) // 2]
    start = next(at for at, row in enumerate(rows) if _alike(row, usual))
    header = _header(rows[:start], len(usual.cells))
    repeated = [row.cells for row in header]
    body = [row for row in rows[start:] if not row.comment and row.cells not in repeated]
    while len(body) > 1 and not _alike(body[-1], usual) and not body[-1].cells[0][:1].isdigit():
        body.pop()  # A note under the table.
    _check_widths(body, header, separator, file)
    some = body[:: len(body) // 2000 + 1]
    numeric = {at for row in some for at, cell in enumerate(row.cells, 1) if is_number(cell)}
    return Columns(file, [], header, body, sorted(numeric), separator)


def stamps_of(table: Columns, given: Sequence[str | int]) -> list[str]:
    """Return each row's date and time, from the `given` columns or the usual ones."""
    places = [each if isinstance(each, int) else _named(table, each) for each in given]
    places = [at - 1 for at in places or _time_columns(table)]
    if short := next((row for row in table.rows if len(row.cells) <= max(places)), None):
        raise StudyError(
            f"{table.file}, line {short.line}: has no time in column {max(places) + 1}"
        )
    if len(places) < 5:
        return [" ".join([row.cells[at] for at in places]) for row in table.rows]
    *start, minute = places[:5]
    return [
        " ".join([*(row.cells[at] for at in start), row.cells[minute].zfill(2)])
        for row in table.rows
    ]


def usual_name(names: Iterable[str], patterns: Mapping[str, str]) -> str | None:
    """Return the first of the `patterns` that one of a column's names follows."""
    folded = [_folded(name) for name in names]
    return next((k for k, p in patterns.items() if any(re.fullmatch(p, n) for n in folded)), None)


def names_of(table: Columns, position: int) -> list[str]:
    """Return what each row of the header calls a column."""
    return [row.cells[position - 1] for row in table.header if position <= len(row.cells)]


def _folded(name: str) -> str:
    bare = re.split(r"[(\[]", unicodedata.normalize("NFKC", name).casefold())[0].strip()
    return re.sub(r"[\s_.,#-]+", "", re.sub(r"[ _,/]+(in )?(m|cm|ft|s|sec)$", "", bare))


def _named(table: Columns, name: str) -> int:
    found = table.named(name)
    exact = [at for at in found if name in names_of(table, at)]
    return (exact or found)[0] if found else table.position(name)


def _time_columns(table: Columns) -> list[int]:
    cells = table.rows[len(table.rows) // 2].cells
    for at, cell in enumerate(cells, 1):
        if is_date(cell) and not re.fullmatch(r"[\d,]*\.\d*", cell):
            hour = usual_name(names_of(table, at + 1), {"hour": _PARTS["hour"] + "|time"})
            clock = at < len(cells) and (hour or CLOCK.fullmatch(cells[at]))
            return [at, at + 1] if clock else [at]
    found: list[int] = []
    for part, pattern in _PARTS.items():
        free = (at for at in range(1, len(cells) + 1) if at not in found)
        if not (
            at := next((a for a in free if usual_name(names_of(table, a), {part: pattern})), 0)
        ):
            break
        found.append(at)
    if len(found) < 3:
        raise StudyError(
            f"{table.file}, line {table.rows[0].line}: has no date such as 2020-01-31 18:00, and "
            "no columns named year, month, day and hour; write the dates so, or give their "
            "columns as time = [1, 2, 3, 4]"
        )
    return found


def _alike(row: Row, usual: Row) -> bool:
    """Return whether a row has its date, or its first numbers, where the `usual` row has."""
    if row.comment:
        return False
    dated = [at for at, cell in enumerate(usual.cells) if is_date(cell)][:1]
    places = dated or [at for at, cell in enumerate(usual.cells) if is_number(cell)][:3]
    fits = is_date if dated else is_number
    return len(row.cells) > 1 and all(at < len(row.cells) and fits(row.cells[at]) for at in places)


def _header(above: list[Row], width: int) -> list[Row]:
    """Return the last row of names, and the one before it if that has as many cells."""
    named = [row for row in above if len(row.cells) > 1 and re.search(r"[^\W\d]", row.text)][-2:]
    return [row for row in named if len(row.cells) >= min(width, len(named[-1].cells))]


def _one_name_for_day_and_clock(rows: list[Row]) -> bool:
    usual = rows[len(rows) // 2]
    start = next((at for at, row in enumerate(rows) if _alike(row, usual)), 0)
    short = bool(start) and len(rows[start - 1].cells) == len(usual.cells) - 1
    return short and bool(_DAY_AND_CLOCK.search(usual.text))


def _check_widths(body: list[Row], header: list[Row], separator: str, file: UserFile) -> None:
    """Refuse a row or a header whose cells may have slipped into the wrong column."""
    usual = collections.Counter(len(row.cells) for row in body).most_common(1)[0][0]
    named = max((len(row.cells) for row in header), default=usual)
    if named < usual or (separator == " " and named > usual):
        raise StudyError(
            f"{file}, line {header[-1].line}: has {named} names above {usual} columns; give each "
            "column one name, and write numbers with a decimal point"
        )
    for row in body:
        if len(row.cells) > named or (separator == " " and len(row.cells) < usual):
            raise StudyError(
                f"{file}, line {row.line}: '{row.text.strip()[:60]}' has {len(row.cells)} values "
                f"where {named} are expected"
            )
