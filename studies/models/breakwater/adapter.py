"""A breakwater's outputs and warnings, from `mechanics.breakwater`."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from mechanics.breakwater import Movement, RegularWaves, Storms, movement
from mechanics.quantities import GRAVITY
from reliability import Response
from reliability.arrays import Flags, Floats
from studies.models.breakwater.details import breakwater_details, section_outline
from studies.models.breakwater.drawings import breakwater_plots
from studies.models.breakwater.structure import BreakwaterTables
from studies.models.breakwater.waves import Life, Storm, Waves
from studies.report.blocks import Block
from studies.schema.model import Batch, Output

OUTPUTS = {
    "settlement": Output("m", "settlement of the caisson's heel, over all waves"),
    "sliding": Output("m", "sliding of the caisson on the mound, over all waves"),
    "overturned": Output("", "1 if a wave's resultant left the base, otherwise 0"),
    "bearing_factor": Output("", "Bishop's factor F under the worst wave; 0 if overturned"),
    "sliding_factor": Output("", "μ (W′ − U) / P, the lowest of all waves"),
    "overturning_factor": Output(
        "", "moment of W′ less that of U, over that of P, about the heel; the lowest of all waves"
    ),
    "horizontal_force": Output("kN/m", "the largest wave force P"),
    "uplift": Output("kN/m", "the uplift U of that wave"),
    "strip_width": Output("m", "2b′, the narrowest width over which the caisson bears"),
    "limit_settlement": Output("m", "S_L, the most that the circles which yielded can settle"),
    "yielding_waves": Output("", "how many waves made the mound slip"),
}

_METHOD = [
    "Wave pressures are Goda's, with Takahashi's impulsive coefficient. In a storm the heights are "
    "Rayleigh about the significant height after Shuto's shoaling, cut off at Goda's breaking "
    "height. In time, the force is the larger of a triangular pulse and a reduced sine; the "
    "constants of that form are standard practice, not confirmed against their source.",
    "The caisson bears on a uniform strip of width 2b′ that ends at the heel. F is the lowest "
    "simplified Bishop factor, with buoyant weights, of the circles through the strip's seaward "
    "end. While F is below F*, the mound turns on its circle by Newmark's method. The caisson "
    "slides by the same method, computed apart, which is on the safe side.",
    "These are revet's choices, where the source is silent: the strip follows the force in time; "
    "the inertia is that of the saturated soil and the whole caisson; a wave settles by the most "
    "that any circle gives which is critical between first yield and its peak; waves add up, each "
    "from the undeformed section, to at most the largest limit settlement of those circles.",
    "Source: Watabe, Shimosako, Asanuma, Inagaki and Isayama, on the expected deformation of a "
    "breakwater mound from large-scale hydraulic model tests (in Japanese).",
]


class BreakwaterModel(BreakwaterTables):
    """A caisson breakwater on a rubble mound."""

    waves: Waves

    def outputs(self) -> dict[str, Output]:
        return OUTPUTS

    def has_chance(self) -> bool:
        return isinstance(self.waves, Storm | Life)

    def batch_size(self) -> int:
        if isinstance(self.waves, Life):
            return max(min(50_000 // self.waves.years, 1000), 10)
        return 1000 if isinstance(self.waves, Storm) else 200

    def problems(self, batch: Batch) -> Iterator[str]:
        return self.structure_problems(self.waves.mean_tide())

    def evaluate(self, batch: Batch) -> Response:
        sea = self.waves.sea(self.site, batch)
        moved = movement(self.breakwater(), sea, self.waves.factors())
        warnings = _failures(moved, self.target_factor) | self.wave_warnings(sea, batch.size)
        return Response({name: getattr(moved, name) for name in OUTPUTS}, warnings, moved.floats)

    def wave_warnings(self, sea: RegularWaves | Storms, size: int) -> dict[str, Flags]:
        """Return where the waves are beyond the range of Goda's formulas."""
        height, period, tide = (
            np.reshape(each, (size, -1)) for each in (sea.height, sea.period, sea.tide)
        )
        beyond = {
            "still water is above the crest, beyond the range of Goda's formula": (
                tide > self.caisson.crest_height[:, None]
            ),
            "a wave is steeper than 1 in 7, which water cannot be: check its period": (
                7 * height > GRAVITY * period**2 / (2 * np.pi)
            ),
            "the wave is higher than the water is deep, beyond the range of Goda's formula": (
                isinstance(sea, RegularWaves) & (height > self.site.depth[:, None] + tide)
            ),
        }
        return {text: np.asarray(mask.any(axis=1)) for text, mask in beyond.items()}

    def outline(self, batch: Batch) -> xr.Dataset:
        names = list(self.soil_names().values())
        return section_outline(self.breakwater(), names, self.waves.mean_tide())

    def details(self, batch: Batch) -> xr.Dataset:
        sea, names = self.waves.sea(self.site, batch), list(self.soil_names().values())
        return breakwater_details(self.breakwater(), names, sea, self.waves.factors())

    @staticmethod
    def report(details: xr.Dataset) -> list[Block]:
        return breakwater_plots(details)

    @staticmethod
    def explanation(details: xr.Dataset) -> list[str]:
        return _METHOD


def _failures(moved: Movement, target: Floats) -> dict[str, Flags]:
    spent = moved.overturned | moved.unstable
    capped = ~spent & (moved.settlement > 0) & (moved.settlement >= moved.limit_settlement)
    return {
        "the caisson floats, which fails every limit": moved.floats,
        "the caisson overturned: the settlement is the limit settlement": (
            moved.overturned & ~moved.floats
        ),
        "the mound fails under the caisson's weight in still water (F < F*): the settlement is "
        "the limit settlement": moved.unstable,
        "the settlement reached its limit, the depth of the slip arc under the heel": capped,
        "the mound yields on a circle whose centre is seaward of the heel: the caisson tilts "
        "seawards, which the heel's settlement of zero does not show": (
            (moved.bearing_factor < 0.99 * target) & (moved.settlement == 0) & ~spent
        ),
        "the critical circle is at the edge of the search, so F may be too high: give the ground "
        "a firm layer, or a strength that grows with depth": moved.search_at_edge,
    }
