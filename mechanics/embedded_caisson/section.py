"""A rectangular caisson in level layers. x is from its axis, and y is above the ground."""

from dataclasses import dataclass

import shapely

from mechanics.fem import Mesh, Refinement
from mechanics.fem.bodies import BodyInGround, Region, bands
from mechanics.quantities import checked

_ELEMENTS_IN_WIDTH = 9


@dataclass(frozen=True, kw_only=True)
class CaissonSection:
    """The dimensions, m."""

    width: float
    height: float
    embedment: float
    """Depth of the base."""
    layer_tops: tuple[float, ...] = (0.0,)
    """Depths, from 0 down."""
    depth: float
    """Of the fixed base of the ground."""
    reach: float
    """Of the ground beyond each side of the caisson."""

    def __post_init__(self) -> None:
        checked("width and reach", [self.width, self.reach], above=0)
        checked("embedment", self.embedment, above=0)
        checked("the height less the embedment", self.height - self.embedment, at_least=0)
        checked("the ground's depth less the embedment", self.depth - self.embedment, above=0)
        for upper, lower in zip(self.layer_tops, self.layer_tops[1:], strict=False):
            checked("a layer's thickness", lower - upper, at_least=0)

    @property
    def top(self) -> float:
        """The elevation of the caisson's top."""
        return self.height - self.embedment

    def regions(self) -> list[Region]:
        """Return the ground, and the caisson cut by the layers that it takes the place of."""
        half, tops = self.width / 2, [-top for top in self.layer_tops]
        buried = shapely.box(-half, -self.embedment, half, 0.0)
        ground = shapely.box(-half - self.reach, -self.depth, half + self.reach, 0.0) - buried
        regions = [Region(area, layer, top) for layer, top, area in bands(ground, tops)]
        regions += [Region(area, layer, top, True) for layer, top, area in bands(buried, tops)]
        if self.top > 0:
            regions.append(Region(shapely.box(-half, 0.0, half, self.top), 0, self.top, True))
        return regions

    def refinements(self, fineness: float) -> list[Refinement]:
        """Return finer zones along the contact, and at its corners."""
        half, foot = self.width / 2, -self.embedment
        size = fineness * max(self.width, self.embedment / 3) / _ELEMENTS_IN_WIDTH
        contact = [(-half, 0.0), (-half, foot), (half, foot), (half, 0.0)]
        corners = [Refinement([corner], size / 3) for corner in contact]
        return [Refinement(contact, size, size), *corners]

    def meshed(self, mesh: Mesh) -> BodyInGround:
        """Return the mesh of `regions`, cut along the caisson and supported."""
        return BodyInGround.of(self.regions(), mesh)
