"""The description of a breakwater. Each value is a number, or an array with one for each sample."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from mechanics.compiled.kernel import small_part
from mechanics.ground.soil import MOIST_WEIGHT, PORE_RATIO, SATURATED_WEIGHT, Soil, soil_table
from mechanics.quantities import Floats, checked, per_sample
from mechanics.waves.goda import Wall


@dataclass(frozen=True, kw_only=True)
class Site:
    """The seabed and the ground under it."""

    depth: ArrayLike
    """m below chart datum."""
    soil: Soil
    """Under the last of `layers`, to any depth."""
    layers: tuple[tuple[Soil, ArrayLike], ...] = ()
    """Level layers from the seabed down, each with its thickness in m."""
    seabed_slope: ArrayLike = 0.0
    """Rise over run; it bears on the waves alone."""
    water_unit_weight: ArrayLike = 10.1


@dataclass(frozen=True, kw_only=True)
class Caisson:
    """A rectangular caisson."""

    width: ArrayLike
    base_depth: ArrayLike
    """m below chart datum."""
    crest_height: ArrayLike
    """m above chart datum."""
    weight: ArrayLike
    """In air, kN/m."""
    friction: ArrayLike
    """Coefficient of friction on the mound."""
    centroid: tuple[ArrayLike, ArrayLike] | None = None
    """m from the seaward face and above the base; the middle if absent."""


@dataclass(frozen=True, kw_only=True)
class Mound:
    """The mound between the seabed and the caisson's base."""

    soil: Soil
    armour_depth: ArrayLike
    """Goda's d, m below chart datum."""
    sea_berm: ArrayLike
    harbour_berm: ArrayLike
    side_slope: ArrayLike
    """Horizontal per vertical."""


@dataclass(frozen=True)
class Breakwater:
    """A composite breakwater."""

    site: Site
    caisson: Caisson
    mound: Mound
    target_factor: ArrayLike = 0.8
    """F*: the mound yields while Bishop's factor is below it."""
    settlement_rule: Literal["new", "old"] = "new"
    """At the heel along the arc; or at the arc's start along its tangent."""

    def wall(
        self,
        tide: ArrayLike = 0.0,
        modification: tuple[ArrayLike, ArrayLike, ArrayLike] = (1, 1, 1),
    ) -> Wall:
        """Return what the waves see at a tide."""
        return Wall(
            depth=np.add(self.site.depth, tide),
            base_depth=np.add(self.caisson.base_depth, tide),
            armour_depth=np.add(self.mound.armour_depth, tide),
            crest_height=np.subtract(self.caisson.crest_height, tide),
            width=self.caisson.width,
            berm=self.mound.sea_berm,
            seabed_slope=self.site.seabed_slope,
            water_unit_weight=self.site.water_unit_weight,
            modification=modification,
        )

    def centroid(self) -> tuple[ArrayLike, ArrayLike]:
        """Return the caisson's centre of mass."""
        height = np.add(self.caisson.base_depth, self.caisson.crest_height)
        return self.caisson.centroid or (np.divide(self.caisson.width, 2), height / 2)

    def bodies(self) -> Floats:
        """Return a checked row for each sample, in the order of `Body`."""
        caisson, (x, y) = self.caisson, self.centroid()
        checked("centroid's x over the width", np.divide(x, caisson.width), above=0, below=1)
        return per_sample(
            checked("width", caisson.width, above=0),
            checked(
                "the caisson's height", np.add(caisson.base_depth, caisson.crest_height), above=0
            ),
            checked("weight", caisson.weight, above=0),
            x,
            checked("centroid's height", y, above=0),
            checked("friction", caisson.friction, above=0),
            checked("harbour_berm", self.mound.harbour_berm, at_least=0),
            checked("side_slope", self.mound.side_slope, above=0),
            checked("water_unit_weight", self.site.water_unit_weight, above=0),
            checked("target_factor", self.target_factor, above=0),
            self.settlement_rule == "old",
        )

    def boundaries(self) -> Floats:
        """Return the depth below the base of the seabed and of each layer's bottom, by sample."""
        mound = np.subtract(self.site.depth, self.caisson.base_depth)
        layers = (checked("thickness", thickness, at_least=0) for _, thickness in self.site.layers)
        return per_sample(checked("the mound's thickness", mound, at_least=0), *layers).cumsum(
            axis=1
        )

    def buoyant_soils(self) -> Floats:
        """Return the table of soils from the mound down, with their weights under water."""
        soils = soil_table(
            [self.mound.soil, *(soil for soil, _ in self.site.layers), self.site.soil]
        )
        checked("pore_pressure_ratio under water", soils[..., PORE_RATIO], at_most=0)
        buoyant = soils[..., SATURATED_WEIGHT] - per_sample(self.site.water_unit_weight)
        soils = np.broadcast_to(soils, (len(buoyant), *soils.shape[1:])).copy()
        soils[..., MOIST_WEIGHT] = checked("a soil's buoyant unit weight", buoyant, above=0)
        return soils


class Body(NamedTuple):
    """One sample of the caisson and the mound, for kernels."""

    width: float
    height: float
    weight: float
    centroid_x: float
    centroid_y: float
    friction: float
    berm: float
    side_slope: float
    water_weight: float
    target_factor: float
    old_rule: float


@small_part
def body_of(row: Floats) -> Body:
    """Return a row of `Breakwater.bodies`."""
    caisson = row[0], row[1], row[2], row[3], row[4], row[5]
    return Body(*caisson, row[6], row[7], row[8], row[9], row[10])


def over_samples(*tables: np.ndarray) -> list[np.ndarray]:
    """Return fresh copies of tables, all with a row for every sample."""
    (size,) = np.broadcast_shapes(*(table.shape[:1] for table in tables))
    return [np.broadcast_to(table, (size, *table.shape[1:])).copy() for table in tables]
