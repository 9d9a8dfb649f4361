"""A line of the section: points in the study file, or a CSV or DXF file."""

from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Discriminator, Field, PrivateAttr, Tag, model_validator

from reliability.arrays import Floats
from studies.errors import StudyError, suggestion
from studies.schema.quantity import Point
from studies.schema.table import FileName, Table
from studies.tabular import read_table

MOST_POINTS = 5000
_METRES = {0: 1.0, 1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 6: 1.0}
"""In a DXF drawing's unit, by its code. Code 0 is a drawing that names none."""


class LineFile(Table):
    """A line read from a file."""

    file: FileName
    """A CSV file with the columns x and y, or a DXF file with a polyline."""
    layer: str | None = None
    """The DXF layer that holds the polyline, where the drawing has several polylines."""
    _points: Any = PrivateAttr()

    @model_validator(mode="before")
    @classmethod
    def _name_alone(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _read(self) -> Self:
        is_drawing = self.file.suffix.lower() == ".dxf"
        if self.layer is not None and not is_drawing:
            raise ValueError("layer is for a DXF file only")
        points = _from_dxf(self.file, self.layer) if is_drawing else _from_csv(self.file)
        if not 2 <= len(points) <= MOST_POINTS:
            raise ValueError(
                f"{self.file}: must hold 2 to {MOST_POINTS:,} points; found {len(points):,}"
            )
        self._points = points
        return self


Line = Annotated[
    Annotated[list[Point], Field(min_length=2, max_length=MOST_POINTS), Tag("(points)")]
    | Annotated[LineFile, Tag("(file)")],
    Discriminator(lambda line: "(file)" if isinstance(line, str | dict) else "(points)"),
]


def points_of(line: list[Point] | LineFile, sample: int) -> Floats:
    """Return one sample of a line from left to right, whichever way it was drawn."""
    if isinstance(line, LineFile):
        points = line._points
    else:
        points = np.array([(x[sample], y[sample]) for x, y in line])
    return points[::-1] if points[0, 0] > points[-1, 0] else points


def _from_csv(path: Path) -> Floats:
    return np.column_stack(read_table(path, columns=2).pair("x", "y"))


def _from_dxf(path: Path, layer: str | None) -> Floats:
    drawing = _drawing(path)
    lines = list(drawing.modelspace().query("LWPOLYLINE POLYLINE"))
    layers = sorted({line.dxf.layer for line in lines})
    if layer is not None:
        lines = [line for line in lines if line.dxf.layer.casefold() == layer.casefold()]
        if not lines:
            raise StudyError(f"{path}: no polyline on layer '{layer}'; {suggestion(layer, layers)}")
    if len(lines) != 1:
        advice = f"; name a layer that has one, from {', '.join(layers)}" if lines else ""
        raise StudyError(f"{path}: must hold one polyline; found {len(lines)}{advice}")
    if drawing.units not in _METRES:
        raise StudyError(f"{path}: must be drawn in m, cm, mm, feet or inches")
    return _vertices(path, lines[0]) * _METRES[drawing.units]


def _drawing(path: Path) -> Any:
    try:
        import ezdxf
    except ImportError:
        raise StudyError(f"{path}: reading DXF needs ezdxf; install revet[dxf]") from None
    try:
        return ezdxf.readfile(path)
    except OSError as error:
        raise StudyError(f"{path}: cannot be read: {error.strerror or 'not a DXF file'}") from None
    except Exception as error:  # A damaged file raises whatever the parser trips over.
        raise StudyError(f"{path}: is not a whole DXF file: {error}") from None


def _vertices(path: Path, line: Any) -> Floats:
    if line.is_closed or line.has_arc:
        raise StudyError(f"{path}: the polyline must be open, and of straight pieces")
    light = line.dxftype() == "LWPOLYLINE"
    vertices = line.vertices_in_wcs() if light else line.points_in_wcs()
    points = np.array([tuple(vertex) for vertex in vertices]).reshape(-1, 3)
    if len(points) and np.ptp(points[:, 2]) > 1e-6 * np.ptp(points[:, 0]):
        raise StudyError(f"{path}: the polyline must lie in the x-y plane, with y the elevation")
    return points[:, :2]
