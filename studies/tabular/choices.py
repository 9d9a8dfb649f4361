"""The keys that say how to take a file's numbers, and the numbers so taken."""

from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import AfterValidator, BeforeValidator

from reliability.arrays import Floats
from studies.errors import StudyError
from studies.schema.table import Number
from studies.tabular.columns import Columns, Marks
from studies.tabular.gaps import gap_codes, sums_up
from studies.tabular.units import AS_THEY_ARE, conversion, unit_in

_WILD = 4
"""A value so many times the range of the others beyond them draws a warning."""


def _known(unit: str) -> str:
    if conversion(unit, None) is None:
        raise ValueError(f"unknown unit '{unit}'; name one such as m, ft or MPa, or {AS_THEY_ARE}")
    return unit


def listed(value: Any) -> Any:
    """Return a key's list, for which one value may stand alone."""
    return value if isinstance(value, list | tuple) else [value]


Unit = Annotated[str, AfterValidator(_known)]
Missing = Annotated[tuple[Number | str, ...], BeforeValidator(listed)]


class Taken(NamedTuple):
    """Numbers from a file, and what the user must be told about them."""

    values: Floats
    notes: tuple[str, ...]


def converted(
    values: Floats, place: str, named: str | None, unit: str | None, wanted: str | None
) -> Taken:
    """Return values in the `wanted` unit, from the one that is `named` or the user's `unit`.

    `wanted` is None for a variable, which has no unit of its own.
    """
    found = unit or named
    if found is None:
        return Taken(values, ())
    way = conversion(found, wanted)
    keep = f'unit = "{AS_THEY_ARE}" takes the numbers as they are'
    if way is None and wanted is None:
        return Taken(
            values, (f"{place}: '{found}' is no known unit, and is not converted; {keep}",)
        )
    if way is None:
        target = wanted or "a pure number"
        raise StudyError(
            f"{place}: '{found}' cannot be converted to {target}; set unit to the true one; {keep}"
        )
    said = (
        f"{place} gives its unit as {found}, and is converted to {way.target or 'a ratio'} (times "
        f"{way.factor:.6g}); set unit to confirm or overrule that"
    )
    return Taken(values * way.factor, (said,) * (unit is None and way.factor != 1))


def with_gaps(
    table: Columns, position: int, missing: Marks | None, *, measurements: bool
) -> Floats:
    """Return a column with NaN for its gaps. Without `missing`, a likely gap code is refused."""
    values = table.column(position, missing=(*(missing or ()), *[""] * measurements))
    known = np.flatnonzero(~np.isnan(values))
    if (
        missing is None
        and (coded := known[gap_codes(values[known], measurements=measurements)]).size
    ):
        code = f"{values[coded[0]]:.10g}"
        raise StudyError(
            f"{table.place(coded[0], position)}: {code} lies far from the other values, and looks "
            f"like a code for a gap; set missing = [{code}] to leave it out, or missing = [] if "
            "it is a true value"
        )
    return values


def measured(
    table: Columns,
    column: str | int | None,
    missing: Marks | None,
    unit: str | None,
    wanted: str | None,
) -> Taken:
    """Return a column of measurements in the `wanted` unit, without its gaps."""
    position = table.position(column)
    values = with_gaps(table, position, missing, measurements=True)
    known = np.flatnonzero(~np.isnan(values))
    if not len(known):
        raise StudyError(f"{table.file}: column {position} holds nothing but gaps")
    notes = [*table.passed_over, *_outliers(table, position, values, known)]
    gaps = [table.rows[at].line for at in np.flatnonzero(np.isnan(values))]
    if missing is None:  # A column that ends before its neighbours has no gap there.
        gaps = [line for line in gaps if line < table.rows[known[-1]].line]
    if gaps:
        lines = ", ".join(map(str, gaps[:5])) + ", ..." * (len(gaps) > 5)
        notes.append(
            f"{table.file.name}: {len(gaps):,} of the {len(gaps) + len(known):,} rows have a gap "
            f"in column {position}, and are left out (line {lines})"
        )
    place = f"{table.file.name}, column '{table.label(position) or position}'"
    taken = converted(values[known], place, unit_in(table.label(position)), unit, wanted)
    return Taken(taken.values, (*notes, *taken.notes))


def _outliers(table: Columns, position: int, values: Floats, known: np.ndarray) -> list[str]:
    """Refuse a last value that sums up the others, and warn of one that is far from them all."""
    last, numbers = table.rows[known[-1]], values[known]
    digit = 10.0 ** -len(last.cells[position - 1].replace(",", ".").partition(".")[2])
    before = table.rows[known[-2]] if len(known) > 1 else last
    spaced = last.line - before.line > 1 and last.line - table.rows[0].line < 1.5 * len(table.rows)
    if what := sums_up(numbers, digit, spaced or (not last.cells[0] and bool(before.cells[0]))):
        raise StudyError(
            f"{table.place(known[-1], position)}: {numbers[-1]:g} is the {what} of the values "
            "above it, and no measurement; remove the row"
        )
    order = np.argsort(numbers)
    for end, rest in ((order[-1], order[:-1]), (order[0], order[1:])) if len(order) > 7 else ():
        beyond = np.abs(numbers[rest] - numbers[end]).min()
        if beyond > _WILD * np.ptp(numbers[rest]) > 0:
            place = table.place(known[end], position)
            return [f"{place}: {numbers[end]:g} lies far from all other values, and is fitted too"]
    return []
