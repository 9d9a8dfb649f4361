"""What a summary or a report is made of. All text is plain: the renderers escape it."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

INK, BLUE, RED, GREEN, AMBER, GREY = (
    "#1d2733",
    "#1f6fb2",
    "#c0392b",
    "#2e8b57",
    "#d98e04",
    "#8a94a0",
)
WATER, CONCRETE = "#d6eaf8", "#c9ced4"
SOIL_COLOURS = ("#d9c8a4", "#b9a58a", "#cfd6b0", "#c7b0a8", "#e6d9b8", "#a9b5a0", "#bfb8c9")
LONG_TABLE = 40
"""Rows that fill a printed page."""
_ROUND_OFF, _SECTION_UNITS = 1e-12, ("m", "°", "kPa", "kN/m", "kN·m/m")


@dataclass(frozen=True)
class Paragraph:
    """Some sentences, shown in the terminal and the report."""

    text: str


@dataclass(frozen=True)
class Listing:
    """A table, shown in the terminal and the report."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Plot:
    """A picture, shown in the report. `draw` fills an empty matplotlib figure."""

    title: str
    caption: str
    draw: Callable[["Figure"], None]
    height: float = 3.2
    """Inches; the width is 7."""


Block = Paragraph | Listing | Plot


def number(value: float, digits: int = 4) -> str:
    """Return a number to so many significant digits, or a dash where there is none."""
    value = float(value)
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if 10 ** (digits - 1) <= abs(value) < 1e7:
        return f"{value:.0f}"
    return f"{value:#.{digits}g}".replace(".e", "e").rstrip(".") if value else "0"


def without_round_off(value: float, unit: str) -> float:
    """Return 0 for a length, an angle or a force that only round-off keeps from being so."""
    return 0.0 if unit in _SECTION_UNITS and abs(value) < _ROUND_OFF else value


def with_unit(name: str, unit: str) -> str:
    """Return an axis label or a row's name."""
    return f"{name} ({unit})" if unit else name
