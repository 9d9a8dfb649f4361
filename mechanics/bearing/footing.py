"""A rigid base on a mound and level layers, all under water, and the load that it puts on them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mechanics.compiled.kernel import kernel
from mechanics.compiled.lanes import Lanes
from mechanics.compiled.records import Records, over_samples, record
from mechanics.ground.cells import Cells, empty_cells, fill_cells
from mechanics.ground.section import NO_WATER, Columns
from mechanics.ground.soil import soil_table
from mechanics.ground.strata import Strata
from mechanics.quantities import Floats, checked, per_sample
from mechanics.slip.slices import empty_panels

REACH = 4.0
"""Circles leave the seabed within so many times the length from x = 0 to the mound's toe."""
_SLIVER = 1e-6
"""In widths of the base: what a berm, a mound or a layer of no size is given."""


@record
class Footing:
    """One sample of a body's base and of the mound beyond its heel. Lengths are in m."""

    B: float
    """The base's width."""
    berm: float
    side_slope: float
    """Horizontal per vertical."""
    gamma_w: float
    """kN/m³."""
    F_star: float
    """The mound yields while Bishop's factor is below this."""
    mass: float
    """Of the body, t/m."""
    centroid_x: float
    centroid_y: float
    gyration_squared: float
    """Its polar moment about its centroid over its mass, m²."""
    old_rule: bool
    """Whether settlement is taken at the arc's start along its tangent, and not at the heel."""


class Load(NamedTuple):
    """The load on the mound: a uniform strip that ends at the heel, and a force at base level."""

    V: float
    H: float
    """kN/m."""
    strip: float
    """2b′, at most B. Not positive when the resultant has left the base."""


@record
class Terms:
    """What eight slices bring to the resistance in Bishop's equation."""

    strength: Lanes
    """(c b + W tan φ) / cos α, kN/m."""
    lean: Lanes
    """tan α tan φ."""


class Subsoil(NamedTuple):
    """One sample's section, with room for the slices of one circle."""

    cells: Cells
    """Its columns are under the base, the berm, the slope and the seabed."""
    depths: Floats
    """Below the base, of the seabed and of each layer's bottom."""
    panels: Records
    terms: Records


def submerged(strata: Strata, gamma_w: ArrayLike) -> tuple[Floats, Records]:
    """Return, by sample, the boundaries and the buoyant soils of strata that start with a mound."""
    tables = strata.tops[:, 1:], soil_table(strata.soils), per_sample(gamma_w)
    boundaries, soils, water = over_samples(*tables)
    checked("pore_pressure_ratio under water", soils["r_u"], at_most=0)
    soils["gamma"] = checked("a soil's buoyant unit weight", soils["gamma_sat"] - water, above=0)
    return boundaries, soils


@kernel
def subsoil(footing: Footing, boundaries: Floats, soils: Records) -> Subsoil:
    """Build the section from one sample of `submerged`."""
    sliver = _SLIVER * footing.B
    depths = np.empty(len(boundaries))
    for layer in range(len(depths)):
        depths[layer] = max(boundaries[layer], (depths[layer - 1] if layer else 0.0) + sliver)
    edges = np.zeros(5)
    edges[1] = footing.B
    edges[2] = edges[1] + max(footing.berm, sliver)
    edges[3] = edges[2] + footing.side_slope * depths[0]
    edges[4] = edges[3] * (1 + REACH) + 2 * depths[-1]
    tops = np.zeros((len(soils), 4, 2))
    tops[0, 2, 1] = tops[0, 3, 0] = tops[0, 3, 1] = -depths[0]
    for layer in range(len(depths)):
        for column in range(4):
            tops[layer + 1, column, 0] = tops[layer + 1, column, 1] = -depths[layer]
    columns = Columns(edges, tops, np.full((4, 2), NO_WATER))
    cells = empty_cells(columns)
    fill_cells(columns, soils, 0.0, cells)
    panels = empty_panels(cells, 0, 0)
    return Subsoil(cells, depths, panels, np.zeros(len(panels), Terms))
