"""The adapter from a `cantilever-wall` study to `mechanics`."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from mechanics.earth_pressure import HeelThrust
from mechanics.earth_pressure.heel import LONG_SLOPE
from mechanics.walls import CantileverState, CantileverWall, cantilever_state
from mechanics.walls.site import Site, cantilever_site
from reliability import Response
from reliability.arrays import Flags
from reliability.variables import all_described, described
from studies.models.cantilever_wall import report
from studies.models.cantilever_wall.checks import wall_cautions, wall_problems
from studies.models.cantilever_wall.details import pressure_details, section_details
from studies.models.cantilever_wall.tables import CantileverTables
from studies.records.report import record_cautions
from studies.report.blocks import Block
from studies.schema.model import Batch, Output
from studies.walls.details import stability_details
from studies.walls.model import TOO_SHAKEN

_THRUST = {
    "horizontal_thrust": Output("kN/m", "effective, on the vertical through the heel's end"),
    "vertical_thrust": Output("kN/m", "on that vertical, downwards"),
    "thrust": Output("kN/m", "P, the resultant of the two"),
    "thrust_inclination": Output("°", "δ, of P below the horizontal"),
    "thrust_height": Output("m", "where P acts, above the underside of the base"),
    "rear_angle": Output("°", "ω1, of the slip plane that rises into the fill"),
    "front_angle": Output("°", "ω2, of the one that rises towards the stem; 90 with one wedge"),
}
_STEM = {
    "stem_shear": Output("kN/m", "at the top of the slab, from earth, water and inertia"),
    "stem_moment": Output("kN·m/m", "the bending moment there"),
}
_TOO_STEEP = (
    "no active state exists: {} is steeper than its friction angle (less "
    "arctan k in an earthquake), so the slope itself slides; the wall counts as failed"
)
_STEEP = (
    "part of the fill's surface is steeper than its friction angle (less arctan k in an "
    f"earthquake); being under {LONG_SLOPE:g} wall heights long, or falling away, it gives a "
    "finite thrust, but its own stability needs a check"
)
_LIFTING = (
    "the ground falls away from the wall, so the method {} assumes a thrust that lifts it; that "
    "can be far more than under level ground, and two-wedge needs no such assumption"
)
_ROUGH = "the wall friction angle is above the fill's friction angle, which is used in its place"
_OUTCROP = "a layer's top is above the fill's lowest point, and is lowered to it"
_FLOODED = "the water is above the wall's top or the fill's lowest point, and is lowered to it"


class CantileverModel(CantileverTables):
    """An inverted-T or L wall."""

    def outputs(self) -> dict[str, Output]:
        return self.stability_outputs(_THRUST | _STEM)

    def problems(self, batch: Batch) -> Iterator[str]:
        return wall_problems(self)

    def evaluate(self, batch: Batch) -> Response:
        wall, state = self._solved()
        thrust = state.thrust
        outputs = {
            "horizontal_thrust": thrust.horizontal,
            "vertical_thrust": thrust.vertical,
            "thrust": np.hypot(thrust.horizontal, thrust.vertical),
            "thrust_inclination": thrust.inclination,
            "thrust_height": thrust.height,
            "rear_angle": thrust.rear_angle,
            "front_angle": thrust.front_angle,
            "stem_shear": state.stem_shear,
            "stem_moment": state.stem_moment,
        }
        earth = Response(outputs, self._warnings(thrust), thrust.no_active_state)
        return self.with_stability(earth, self.solved(wall, state), batch)

    def site(self, wall: CantileverWall) -> Site:
        return cantilever_site(wall, self.fill())

    def details(self, batch: Batch) -> xr.Dataset:
        (wall, state), ground = self._solved(), self.ground()
        names, found = list(self.backfill.named().values()), self.finds_height(ground)
        details = stability_details(self, self.solved(wall, state), names, batch)
        details = details.assign(section_details(self.wall, ground, wall.front_water_level))
        details["fill_soil"] = described((), names[0], "", "fill")
        details["method"] = described((), self.method, "", "method")
        if len(names) > 1:
            levels = ground.strengths["top"][0, 1:], "m", "height of the layer's top"
            rows = {"lower_layer_y": levels, "lower_layer_soil": (names[1:], "", "soil")}
            details = details.assign(all_described("lower_layer", rows))
        if found and self.method != "two-wedge":
            details["thrust_acts_at"] = described((), "centroid", "", "height of the thrust")
        if not state.thrust.no_active_state[0]:
            pressures = pressure_details(self.wall, ground, self.method, state.thrust, found)
            details = details.assign(pressures)
        return details

    def cautions(self, batch: Batch, details: xr.Dataset) -> Iterator[str]:
        yield from record_cautions(self.record, batch)
        yield from wall_cautions(self, self.ground(), details)

    @staticmethod
    def report(details: xr.Dataset) -> list[Block]:
        return report.blocks(details)

    @staticmethod
    def explanation(details: xr.Dataset) -> list[str]:
        return report.explanation(details)

    def _solved(self) -> tuple[CantileverWall, CantileverState]:
        wall, k, centroid = self.body(), self.seismic_coefficient, self.thrust_height == "centroid"
        return wall, cantilever_state(wall, self.fill(), self.method, k, centroid=centroid)

    def _warnings(self, thrust: HeelThrust) -> dict[str, Flags]:
        slope = "a long slope of the fill"
        if self.method in ("rankine", "area"):
            slope = f"the uniform slope that the method {self.method} puts in the ground's place"
        warnings = {
            TOO_SHAKEN: thrust.too_shaken,
            _TOO_STEEP.format(slope): thrust.too_steep,
            _STEEP: thrust.steep,
        }
        if self.method != "two-wedge":
            warnings[_LIFTING.format(self.method)] = thrust.inclination < -1
        if (on_stem := self.backfill.wall_friction_angle) is not None:
            angles = [self.soils[name].friction_angle for name in self.backfill.named().values()]
            warnings[_ROUGH] = on_stem > np.min(angles, axis=0)
        if len(layers := self.backfill.layers) > 1:
            lowest = np.minimum(-self.backfill.line()[1].min(axis=0), self.wall.height)
            warnings[_OUTCROP] = layers[1].top < lowest
        if levels := self.water_levels():
            warnings[_FLOODED] = np.any([level > top for level, top in levels.values()], axis=0)
        return warnings
