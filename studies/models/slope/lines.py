"""A line of the section: points in the study file, or a CSV or DXF file."""

import functools
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Discriminator, Field, PrivateAttr, Tag, ValidationInfo, model_validator

from reliability.arrays import Floats
from studies.errors import StudyError
from studies.files import UserFile
from studies.schema.quantity import Point
from studies.schema.table import Count, FileName, Table, note
from studies.tabular import Columns, read_table
from studies.tabular.choices import Missing, Taken, Unit, converted, with_gaps
from studies.tabular.columns import Marks
from studies.tabular.drawings import Drawing
from studies.tabular.units import unit_in

MOST_POINTS = 5000
_ALONG = ("x", "distance", "dist", "chainage", "offset", "station", "距離", "追加距離", "水平距離")
_UP = ("y", "z", "elevation", "elev", "el", "level", "rl", "height", "altitude", "標高", "地盤高")
_NO_SECTION = (
    "easting",
    "northing",
    "latitude",
    "longitude",
    "lat",
    "lon",
    "depth",
    "水深",
    "深度",
)
_LIKELY_WIDTHS = (3.0, 5000.0)
_ROUNDING = 1e-9

Samples = int | slice
"""One sample of a batch, or a run of samples that share their geometry."""
Column = str | Annotated[Count, Field(ge=1)]


class DrawnFile(Table):
    """A file of coordinates. Its name alone stands for the table."""

    file: FileName
    unit: Unit | None = None
    """The file's unit of length, in the place of the one that it names."""

    @model_validator(mode="before")
    @classmethod
    def _name_alone(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data


class LineFile(DrawnFile):
    """A line read from a file."""

    file: FileName
    """A table with the columns x and y, or a DXF file with lines or polylines, end to end."""
    layer: str | None = None
    """The DXF layer that holds the line, where the drawing has several."""
    columns: tuple[Column, Column] | None = None
    """Those of the distance along the section and of the elevation, by name or position from 1."""
    missing: Missing | None = None
    """The numbers or words that mark a gap in a table's elevations. Those points are left out."""
    _points: Any = PrivateAttr()

    @model_validator(mode="after")
    def _read(self, info: ValidationInfo) -> Self:
        if self.file.name.lower().endswith(".dxf"):
            if self.columns or self.missing is not None:
                raise ValueError("columns and missing are for a table only")
            points, notes = _from_dxf(self.file, self.layer, self.unit)
        elif self.layer is not None:
            raise ValueError("layer is for a DXF file only")
        else:
            points, notes = _from_table(self.file, self.columns, self.missing, self.unit)
        if not 2 <= len(points) <= MOST_POINTS:
            raise ValueError(
                f"{self.file}: must hold 2 to {MOST_POINTS:,} points; found {len(points):,}"
            )
        width = np.ptp(points[:, 0])
        note(info, *notes, *(() if self.unit else size_notes(self.file, "a line", points)))
        self._points = points.copy()
        for step in np.flatnonzero(np.abs(np.diff(points[:, 0])) <= _ROUNDING * width):
            self._points[step + 1, 0] = self._points[step, 0]  # Upright, but for rounding.
        return self


Points = Annotated[list[Point], Field(min_length=2, max_length=MOST_POINTS)]
Line = Annotated[
    Annotated[Points, Tag("(points)")] | Annotated[LineFile, Tag("(file)")],
    Discriminator(lambda line: "(file)" if isinstance(line, str | dict) else "(points)"),
]


def size_notes(file: UserFile, what: str, points: Floats) -> tuple[str, ...]:
    """Return a warning if what a file holds is of an unlikely size in metres."""
    width, height = np.ptp(points, axis=0)
    if _LIKELY_WIDTHS[0] <= width <= _LIKELY_WIDTHS[1]:
        return ()
    return (
        f"{file.name} gives {what} {width:,.3g} m wide and {height:,.3g} m high; if that is not "
        'its size, set unit to the one it was drawn in, such as unit = "m"',
    )


def first_of(samples: Samples) -> int:
    """Return the sample whose geometry stands for all."""
    return samples.start or 0 if isinstance(samples, slice) else samples


def points_of(line: list[Point] | LineFile, sample: int) -> Floats:
    """Return one sample of a line from left to right, whichever way it was drawn."""
    if isinstance(line, LineFile):
        points = line._points
    else:
        points = np.array([(x[sample], y[sample]) for x, y in line])
    return points[::-1] if points[0, 0] > points[-1, 0] else points


@functools.lru_cache(maxsize=64)
def _from_dxf(file: UserFile, layer: str | None, unit: str | None) -> Taken:
    drawing = Drawing.read(file)
    points, notes = drawing.line(layer)
    points, more = converted(points, file.name, drawing.unit, unit, "m")
    return Taken(points, notes + more)


@functools.lru_cache(maxsize=64)
def _from_table(
    file: UserFile, columns: tuple[Column, Column] | None, missing: Marks | None, unit: str | None
) -> Taken:
    table = read_table(file, columns=2)
    along, up = map(table.position, columns) if columns else _section_columns(table)
    if along == up:
        raise StudyError(f"{file}: columns must name two different columns")
    x, y = table.column(along), with_gaps(table, up, missing, measurements=False)
    notes, taken = [*table.passed_over], []
    if gaps := np.isnan(y).sum():
        notes.append(f"{file.name}: {gaps} of its points have a gap, and are left out")
    units = [unit_in(table.label(at)) for at in (along, up)]
    for at, values, named in zip((along, up), (x, y), units, strict=True):
        place = f"{file.name}, column '{table.label(at) or at}'"
        values, more = converted(values, place, named or units[0] or units[1], unit, "m")
        taken.append(values[~np.isnan(y)])
        notes += more
    return Taken(np.column_stack(taken), tuple(notes))


def _section_columns(table: Columns) -> tuple[int, int]:
    """Return the columns of the distance and the elevation: by their names, or the only two."""
    along, up, others = (
        [at for at in table.numeric if any(at in table.named(name) for name in names)]
        for names in (_ALONG, _UP, _NO_SECTION)
    )
    if len(up) > 1:  # Of X, Y and Z, a flat drawing leaves one constant.
        up = [at for at in up if np.ptp(table.column(at))] or up[:1]
    if len(along) == len(up) == 1:
        return along[0], up[0]
    if len(table.numeric) == 2 and not others:
        first, second = table.numeric
        return (second, first) if along == [second] or up == [first] else (first, second)
    raise StudyError(
        f"{table.file}: a section needs the distance along it and the elevation, upwards; found "
        f'{table.listed()}. If two of these are that, name them, as in columns = ["X", "Z"]'
    )
