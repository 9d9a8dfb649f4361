"""A slope, what acts on it, and the surfaces that it may slip on.

Geometry is given in numbers. Whatever is typed `ArrayLike` may have a value for each sample.
"""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from mechanics.ground.section import Section
from mechanics.quantities import Floats, checked


@dataclass(frozen=True)
class StripLoad:
    """A vertical pressure on the ground between two abscissae."""

    left: float
    right: float
    pressure: ArrayLike
    """kPa, on the horizontal projection."""

    def __post_init__(self) -> None:
        checked("a strip load's width", self.right - self.left, above=0)
        checked("pressure", self.pressure, at_least=0)


@dataclass(frozen=True)
class LineLoad:
    """A vertical force on the ground."""

    x: float
    force: ArrayLike
    """kN/m."""

    def __post_init__(self) -> None:
        checked("force", self.force, at_least=0)


@dataclass(frozen=True)
class TensionCrack:
    """A vertical crack, which ends a surface where that first lies `depth` under the ground."""

    depth: ArrayLike
    water_fraction: ArrayLike = 0.0
    """The share of its depth that holds water: 0 dry, 1 full."""

    def __post_init__(self) -> None:
        checked("depth", self.depth, at_least=0)
        checked("water_fraction", self.water_fraction, at_least=0, at_most=1)


@dataclass(frozen=True)
class SoilField:
    """A property of a soil on a regular grid, in place of the soil's single value."""

    layers: tuple[int, ...]
    """The layers that it holds in."""
    name: str
    """The attribute of `Soil`."""
    bounds: tuple[float, float, float, float]
    """The grid's left, bottom, right and top."""
    values: Floats
    """Indexed by sample, x and y."""


@dataclass(frozen=True)
class Slope:
    """A section that may face either way, or both."""

    section: Section
    loads: tuple[StripLoad | LineLoad, ...] = ()
    seismic_coefficient: ArrayLike = 0.0
    """Horizontal force over the soil's weight, in the direction of sliding."""
    tension_crack: TensionCrack | None = None
    fields: tuple[SoilField, ...] = ()

    def __post_init__(self) -> None:
        checked("seismic_coefficient", self.seismic_coefficient, at_least=0)


@dataclass(frozen=True)
class Circle:
    """A given slip circle."""

    x: float
    y: float
    radius: float


@dataclass(frozen=True)
class Polyline:
    """A given slip surface of straight pieces. What lies above the ground is left out."""

    points: ArrayLike
    """(x, y), from left to right."""


@dataclass(frozen=True)
class Search:
    """A search for the surface with the lowest safety factor."""

    circular: bool = True
    entry: tuple[float, float] | None = None
    """Between which x the surface's rear end meets the ground."""
    exit: tuple[float, float] | None = None
    """Between which x its front end does."""
    minimum_depth: float | None = None
    """Of the surface's deepest point under the ground, m.

    If absent it is zero, or with a line load a tenth of the slope's height: such a load fails any
    surface that is small enough.
    """
