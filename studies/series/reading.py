"""A record of sea states as it is downloaded: text, a workbook or NetCDF, in one file or many."""

import contextlib
import gc
import gzip
import io
import itertools
import re
import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import xarray as xr

from reliability.arrays import Floats
from studies.errors import StudyError, suggestion
from studies.files import MEGABYTES, UserFile
from studies.series.layout import HEIGHTS, PERIODS, names_of, stamps_of, table_of, usual_name
from studies.series.times import DateOrder, Times, times_of
from studies.tabular.choices import converted
from studies.tabular.columns import Marks
from studies.tabular.units import unit_in

TO_SIGNIFICANT = {"significant": 1.0, "peak": 1 / 1.05, "spectral": 1 / 0.95, "zero-crossing": 1.2}
"""T1/3 over each kind of period."""
_GAP_WORDS = ("", "MM", "NaN", "NA", "N/A", "#N/A", "null", "None", "-", "--", "***")
_GAP_CODE = re.compile(r"9{2,}(\.9+)?|32767|.*e\+.*")
_HIGHEST, _LONGEST = 25.0, 40.0
"""No sea state has a greater significant height (m) or period (s)."""


@dataclass(frozen=True)
class Choices:
    """How to read a record: the keys of its table."""

    height: str | int | None = None
    period: str | int | None = None
    period_kind: str | None = None
    time: tuple[str | int, ...] = ()
    date_order: DateOrder | None = None
    missing: Marks = ()
    unit: str | None = None
    sort: bool = False


class Series(NamedTuple):
    """Sea states in the order of time."""

    times: Times
    heights: Floats
    """Significant, m."""
    periods: Floats
    """T1/3, s; NaN where there is none."""
    source: str
    """The columns that were read, in words."""
    notes: tuple[str, ...]


class _Column(NamedTuple):
    names: list[str]
    unit: str | None
    values: Callable[[], Floats]


class _Opened(NamedTuple):
    times: Times
    columns: Mapping[int, _Column]
    position: Callable[[str | int], int]
    place: Callable[[int], str]
    """Of a row."""


def read_series(files: tuple[UserFile, ...], choices: Choices) -> Series:
    """Read some files as one record, without the rows that have no height."""
    with _no_collection():
        parts = sorted(((_read(f, choices), f) for f in files), key=lambda part: part[0].times[0])
    for (early, first), (late, second) in itertools.pairwise(parts):
        if late.times[0] <= early.times[-1] and not choices.sort:
            raise StudyError(
                f"{second}: begins at {_when(late.times[0])}, before {first.name} ends, so times "
                "are repeated; leave one out, or set sort = true to keep the higher of two readings"
            )
    every = [part for part, _ in parts]
    times, heights, periods = (
        np.concatenate([getattr(part, name) for part in every])
        for name in ("times", "heights", "periods")
    )
    order = np.lexsort((-heights, times))
    kept = order[np.append(True, np.diff(times[order]).astype(int) > 0)]
    notes = tuple(dict.fromkeys(note for part in every for note in part.notes))[:5]
    return Series(times[kept], heights[kept], periods[kept], every[-1].source, notes)


@contextlib.contextmanager
def _no_collection() -> Iterator[None]:
    """Pause the garbage collector, which would go through a long file's rows again and again."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def _read(file: UserFile, choices: Choices) -> Series:
    file = _unpacked(file)
    netcdf = file.content.startswith((b"CDF\x01", b"CDF\x02", b"\x89HDF"))
    opened = _netcdf(file, choices) if netcdf else _table(file, choices)
    if not choices.sort:
        _check_order(opened)
    height = _column(opened, choices.height, HEIGHTS, "height")
    if height is None:
        listed = ", ".join(f"{at} '{' '.join(c.names)[:40]}'" for at, c in opened.columns.items())
        raise StudyError(
            f"{file}: no column has a usual name for the significant wave height; set height to "
            f"one of {listed}"
        )
    heights, notes = _measured(opened, height, choices.unit, "m", file)
    if netcdf and (choices.time or choices.date_order):
        notes += ("time and date_order are not used for NetCDF, whose own times are read",)
    if np.isnan(heights).all():
        raise StudyError(f"{file}: the column of heights holds nothing but gaps")
    source, periods = f"heights from {_called(height)}", np.full(len(heights), np.nan)
    if period := _column(opened, choices.period, PERIODS, "period"):
        if not (kind := choices.period_kind or usual_name(period.names, PERIODS)):
            raise StudyError(
                f"{file}: it is not known which period {_called(period)} holds; set period_kind "
                f"to one of {', '.join(TO_SIGNIFICANT)}"
            )
        periods = TO_SIGNIFICANT[kind] * _measured(opened, period, None, "s", file)[0]
        source += f", and {kind} periods from {_called(period)}"
    elif choices.period_kind:
        raise StudyError(f"{file}: period_kind has no meaning without a column; set period")
    kept = np.flatnonzero(~np.isnan(heights))
    kept = kept[np.argsort(opened.times[kept], kind="stable")]
    periods = np.where(periods > 0, periods, np.nan)
    return Series(opened.times[kept], heights[kept], periods[kept], source, notes)


def _unpacked(file: UserFile) -> UserFile:
    if not file.content.startswith(b"\x1f\x8b"):
        return file
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(file.content)).read(MEGABYTES * 2**20 + 1)
    except (OSError, EOFError, zlib.error):
        raise StudyError(f"{file}: is a damaged gzip file; download it again") from None
    if len(content) > MEGABYTES * 2**20:
        raise StudyError(f"{file}: unpacks to more than the limit of {MEGABYTES} MB")
    return UserFile(file.path, content)


def _table(file: UserFile, choices: Choices) -> _Opened:
    table, marks = table_of(file), (*_GAP_WORDS, *choices.missing)

    def place(row: int) -> str:
        return f"{file}, line {table.rows[row].line}"

    def values(at: int) -> Floats:
        """Return a column, reading each of its different cells once."""
        cells = [row.cells[at - 1] if at <= len(row.cells) else "" for row in table.rows]
        number = {cell: n for n, cell in enumerate(dict.fromkeys(cells))}
        which = np.fromiter(map(number.__getitem__, cells), int, len(cells))
        firsts = [table.rows[row] for row in np.unique(which, return_index=True)[1]]
        return replace(table, rows=firsts).column(at, missing=marks)[which]

    def column(at: int) -> _Column:
        names = names_of(table, at) or [f"column {at}"]
        return _Column(names, unit_in(table.label(at)), lambda: values(at))

    width = max(len(row.cells) for row in (*table.header, table.rows[0]))
    columns = {at: column(at) for at in range(1, max(width, *table.numeric, 0) + 1)}
    times = times_of(stamps_of(table, choices.time), choices.date_order, place)
    table.numeric[:] = columns  # One that is nearly all gaps may be chosen too.
    return _Opened(times, columns, table.position, place)


def _netcdf(file: UserFile, choices: Choices) -> _Opened:
    engine = "scipy" if file.content.startswith(b"CDF") else "h5netcdf"
    try:
        with xr.open_dataset(io.BytesIO(file.content), engine=engine, decode_timedelta=False) as it:
            data = it.load().squeeze(drop=True)
    except Exception:  # A damaged file raises whatever its library does.
        raise StudyError(f"{file}: cannot be read as NetCDF; save it as CSV") from None
    dated = [each for each in data.variables.values() if each.dtype.kind == "M" and each.ndim == 1]
    if not dated or np.isnat(dated[0].values).any():
        raise StudyError(
            f"{file}: has no variable of times, in the usual calendar and without gaps"
        )
    along = {str(n): v for n, v in data.data_vars.items() if dated[0].dims[0] in v.dims}
    marks = [mark for mark in choices.missing if not isinstance(mark, str)]

    def column(name: str) -> _Column:
        def values() -> Floats:
            if (each := along[name]).ndim > 1:
                raise StudyError(f"{file}: {name} has several places {each.dims}; save only one")
            return np.where(np.isin(each.values, marks), np.nan, each.values.astype(float))

        return _Column([name], along[name].attrs.get("units"), values)

    def position(name: str | int) -> int:
        if name not in along:
            raise StudyError(f"{file}: has no variable '{name}'; {suggestion(str(name), along)}")
        return list(along).index(str(name)) + 1

    times = (dated[0].values + np.timedelta64(500, "ms")).astype("datetime64[s]")
    columns = dict(enumerate(map(column, along), 1))
    return _Opened(times, columns, position, lambda row: f"{file}, time {row + 1}")


def _column(
    opened: _Opened, given: str | int | None, patterns: Mapping[str, str], key: str
) -> _Column | None:
    """Return the `given` column, or the one with the best of the usual names."""
    if given is not None:
        return opened.columns[opened.position(given)]
    for kind in patterns:
        found = [c for c in opened.columns.values() if usual_name(c.names, patterns) == kind]
        if len(found) > 1:
            either = " or ".join(map(_called, found))
            raise StudyError(f"{opened.place(0)}: the {key} may be {either}; set {key}")
        if found:
            return found[0]
    return None


def _called(column: _Column) -> str:
    return f"'{column.names[0][:40]}'"


def _measured(
    opened: _Opened, column: _Column, unit: str | None, wanted: str, file: UserFile
) -> tuple[Floats, tuple[str, ...]]:
    """Return a column in m or s, with NaN for negative values and for codes such as 99.0."""
    raw, most = column.values(), _HIGHEST if wanted == "m" else _LONGEST
    values, notes = converted(raw, f"{file.name}, {_called(column)}", column.unit, unit, wanted)
    large = np.unique(raw[(values > most) | (raw >= 999)])
    codes = [each for each in large if _GAP_CODE.fullmatch(f"{each:.6g}")]
    values = np.where(np.isin(raw, codes) | (raw < 0), np.nan, values)
    if (values > most).any():
        at = int(np.argmax(values > most))
        raise StudyError(
            f"{opened.place(at)}: no sea state has {values[at]:g} {wanted}, as {_called(column)} "
            f"does; if it marks a gap set missing = [{raw[at]:g}], or else check the column's unit"
        )
    return values, notes


def _check_order(opened: _Opened) -> None:
    """Refuse times that neither all rise nor, as in a file with the newest first, all fall."""
    steps = np.sign(np.diff(opened.times).astype(int))
    wrong = np.flatnonzero(steps != (1 if steps.sum() >= 0 else -1))
    if len(wrong):
        at = int(wrong[0]) + 1
        before = _when(opened.times[at - 1])
        fault = f"is out of order: it follows {before}" if steps[at - 1] else "is repeated"
        raise StudyError(
            f"{opened.place(at)}: the time {_when(opened.times[at])} {fault}; mend the file, or "
            "set sort = true to put the rows in order and keep the higher of two readings"
        )


def _when(time: np.datetime64) -> str:
    return str(time.astype("datetime64[m]")).replace("T", " ")
