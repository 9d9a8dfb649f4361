"""`curved-wall` by limit equilibrium, or at rest."""

from collections.abc import Iterator
from typing import Literal, cast

import numpy as np
import xarray as xr

from mechanics.earth_pressure import AtRest, FaceThrust, face_thrust
from mechanics.earth_pressure.backfill import MOST_LAYERS
from mechanics.earth_pressure.curved import FaceMethod
from mechanics.walls import SeaWall, SeaWallState, sea_wall_state
from mechanics.walls.loads import NO_LOAD
from mechanics.walls.sea_wall import FROM_LOADS
from mechanics.walls.site import Site, sea_wall_site
from reliability import Response
from reliability.arrays import Flags
from studies.models.curved_wall import report
from studies.models.curved_wall.checks import (
    BODY_KEYS,
    body_problems,
    section_problems,
    water_cautions,
)
from studies.models.curved_wall.details import section_details, thrust_details
from studies.models.curved_wall.tables import AtRestTable, WallSection, traced
from studies.records.report import record_cautions
from studies.report.blocks import Block
from studies.schema.model import Batch, Output
from studies.schema.soil import ELEMENT_KEYS, unread_soils
from studies.walls.checks import Body, base_cautions, base_problems, fill_problems
from studies.walls.details import stability_details
from studies.walls.model import TOO_SHAKEN, StandingWall
from studies.walls.tables import OF_A_BODY

_THRUST = {
    "horizontal_thrust": Output(
        "kN/m", "the effective earth force, with the inertia of any soil that moves with the wall"
    ),
    "vertical_thrust": Output("kN/m", "downwards, with the weight of the soil over the face"),
    "thrust_height": Output("m", "of the horizontal thrust above the foot"),
    "thrust_x": Output("m", "x of the vertical thrust, in the face's coordinates"),
}
_OPTIONAL = ("bearing_capacity", "base_adhesion", "top_surcharge")
_UNREAD = {
    "overburden": ("crown_depth", "diameter", "side_friction"),
    "terzaghi": ("side_friction",),
}
_UNSOLVED = (
    "the method {} has no solution on segment {} of the face, counted from the top: {}; the wall "
    "counts as failed (rankine-coulomb has no such limit)"
)
_CUT_SHORT = (
    "the yield coefficient is where the method {} loses its solution on a flat part of the face, "
    "not where the wall slides, so it is too low; use rankine-coulomb or gravity-quay for it"
)
_ROUGH = "the wall friction angle is above a layer's friction angle, which takes its place there"
_SLOPING = (
    "much of the wetted front leans by more than 15°, and Goda's and Westergaard's pressures are "
    "those on an upright wall"
)
_SHALLOW = (
    "Terzaghi's loosening load needs a cover of more than twice model.at_rest.diameter, so the "
    "whole overburden is used"
)
_DROWNED = "the sea is above the top of the wall's front, and is taken as level with it"


class CurvedWall(WallSection, StandingWall):
    """A gravity wall whose back face is any polyline or arcs."""

    method: Literal[
        "rankine-coulomb", "wedges", "port-standard", "gravity-quay", "at-rest", "finite-element"
    ] = "rankine-coulomb"
    """How the fill loads the face."""
    at_rest: AtRestTable | None = None
    """The vertical load, for `at-rest`."""

    def outputs(self) -> dict[str, Output]:
        if self.wall.front is None:
            return dict(_THRUST)
        return self.stability_outputs(_THRUST)

    def problems(self, batch: Batch) -> Iterator[str]:
        yield from fill_problems(self.backfill.named(), self.soils)
        yield from self._at_rest_problems()
        yield from section_problems(self)
        if self.wall.front is not None:
            yield from self._body_problems()
            return
        keys = {f"wall.{key}": getattr(self.wall, key) for key in (*BODY_KEYS, *_OPTIONAL)}
        keys |= {key: getattr(self, key) or None for key in (*OF_A_BODY, "wave")}
        for key in (key for key, value in keys.items() if value is not None):
            yield f"model.{key}: is for the wall's stability, which needs model.wall.front"

    def evaluate(self, batch: Batch) -> Response:
        thrust, standing = self._solved()
        wall, state = standing or (None, None)
        parts = thrust.horizontal, thrust.vertical, thrust.horizontal_moment, thrust.vertical_moment
        horizontal, vertical, about_foot, about_origin = (part.sum(axis=1) for part in parts)
        if wall and state and self.loads:
            loads = state.stability.loads
            more = sum((loads.get(name, NO_LOAD) for name in FROM_LOADS.values()), NO_LOAD)
            horizontal, vertical = horizontal + more.horizontal, vertical + more.vertical
            about_foot = about_foot + more.overturning
            about_origin = about_origin + more.restoring + more.vertical * wall.toe
        height = about_foot / np.where(horizontal == 0, 1, horizontal)
        x = about_origin / np.where(vertical == 0, 1, vertical)
        x = np.where(vertical == 0, thrust.face.x[:, -1], x)
        totals = np.where(thrust.failed, np.inf, [horizontal, vertical, height, x])
        warnings = self._warnings(thrust, wall)
        if state:
            warnings[_CUT_SHORT.format(self.method)] = state.yield_unsolved
        earth = Response(dict(zip(_THRUST, totals, strict=True)), warnings, thrust.failed)
        return self.with_stability(earth, self.solved(*standing), batch) if standing else earth

    def site(self, wall: SeaWall) -> Site:
        return sea_wall_site(wall, self.fill())

    def details(self, batch: Batch) -> xr.Dataset:
        thrust, standing = self._solved()
        details = section_details(self).assign(thrust_details(thrust, self.method))
        if standing:
            fills = [layer.soil for layer in self.backfill.layers]
            details = stability_details(self, self.solved(*standing), fills, batch).assign(details)
        return details

    def cautions(self, batch: Batch, details: xr.Dataset) -> Iterator[str]:
        if self.wall.front is not None:
            yield from record_cautions(self.record, batch)
        yield from self._cautions()

    @staticmethod
    def report(details: xr.Dataset) -> list[Block]:
        return report.blocks(details)

    @staticmethod
    def explanation(details: xr.Dataset) -> list[str]:
        return report.explanation(details)

    def _solved(self) -> tuple[FaceThrust, tuple[SeaWall, SeaWallState] | None]:
        method, k = cast(FaceMethod, self.method), self.seismic_coefficient
        at_rest, fill = AtRest(**dict(self.at_rest or {})), self.fill()
        if self.wall.front is None:
            k_v = self.vertical_coefficient
            return face_thrust(
                self.face(), fill, method, k, at_rest, vertical_coefficient=k_v
            ), None
        body = self._body()
        state = sea_wall_state(body, fill, method, k, at_rest=at_rest, wave=self.design_wave())
        return state.thrust, (body, state)

    def _body(self) -> SeaWall:
        wall, water = self.wall, self.water
        return SeaWall(
            **self.fittings(),
            back=self.face(),
            front=traced("model.wall.front", wall.front or []),
            top_surcharge=0.0 if wall.top_surcharge is None else wall.top_surcharge,
            front_water_depth=water.depth_in_front if water else None,
            hydrodynamic=water is None or water.action == "hydrodynamic",
        )

    def _warnings(self, thrust: FaceThrust, wall: SeaWall | None) -> dict[str, Flags]:
        unsolved = thrust.unsolved_segment
        why = "δ + ψ + θ is above 90° there, which makes the coefficient's root negative"
        why = "no finite force holds its wedge" if self.method == "wedges" else why
        warnings = {TOO_SHAKEN: thrust.too_shaken}
        for number in np.unique(unsolved[unsolved > 0]):
            warnings[_UNSOLVED.format(self.method, number, why)] = unsolved == number
        if self.method != "at-rest":
            angles = [self.soils[layer.soil].friction_angle for layer in self.backfill.layers]
            warnings[_ROUGH] = self.backfill.wall_friction_angle > np.min(angles, axis=0)
        if wall and self.water and self.water.depth_in_front is not None:
            warnings[_DROWNED] = self.water.depth_in_front < wall.front.depth[:, 0]
        return warnings

    def _cautions(self) -> list[str]:
        layers, foot = self.backfill.layers, self.face().depth[0, -1]
        used = [
            *(each.soil for each in layers),
            *self.under_base().values(),
            str(self.soil_in_front()),
        ]
        unread = [key for key in ELEMENT_KEYS if (key, self.method) != ("k0", "at-rest")]
        found = list(unread_soils(self.soils, used, unread))
        found += [
            f"model.backfill.layers.{index} lies below the wall's foot, and plays no part"
            for index, layer in enumerate(layers)
            if layer.top[0] >= foot
        ]
        found += [*self._at_rest_cautions(foot), *water_cautions(self)]
        sea = self.water and self.water.depth_in_front is not None
        found += base_cautions(
            self, bool(sea and self.water and self.water.action == "hydrodynamic")
        )
        if (mound := self.mound) and (wave := self.wave):
            no_berm = wave.phase == "crest" and wave.berm[0] == 0 < mound.berm[0]
            if wave.seabed_depth is None or no_berm:
                found.append(
                    "model.wave does not read model.mound, and by itself takes the seabed at the "
                    "wall's foot, with no berm; give its seabed_depth and its berm"
                )
        if self.overall and self.wave:
            found.append("overall_factor is that in calm water: it leaves out model.wave")
        if self._moves_water_on_a_slope():
            found.append(_SLOPING)
        return found

    def _at_rest_cautions(self, foot: float) -> Iterator[str]:
        if (rest := self.at_rest) is None:
            return
        if self.method != "at-rest":
            yield 'model.at_rest is used only with method = "at-rest"'
            return
        for key in _UNREAD.get(rest.vertical_load, ()):
            if getattr(rest, key) is not None:
                yield f'model.at_rest.{key} is not used by vertical_load = "{rest.vertical_load}"'
        if rest.crown_depth is None or rest.diameter is None:
            return
        if rest.crown_depth[0] > foot:
            yield "model.at_rest.crown_depth lies below the wall's foot, so no arching is counted"
        elif rest.vertical_load == "terzaghi" and rest.crown_depth[0] <= 2 * rest.diameter[0]:
            yield _SHALLOW

    def _moves_water_on_a_slope(self) -> bool:
        """Return whether a wave or an earthquake acts on a front that is far from upright."""
        if self.wall.front is None or self.water is None or self.water.depth_in_front is None:
            return False
        shaken = self.water.action == "hydrodynamic" and self.seismic_coefficient[0] > 0
        front = traced("model.wall.front", self.wall.front)
        wet = np.diff(np.maximum(front.depth[0], self.water.depth_in_front[0]))
        sloping = wet[abs(front.batter[0]) > np.radians(15)].sum() > wet.sum() / 4
        return bool(sloping and (shaken or self.wave is not None))

    def _at_rest_problems(self) -> Iterator[str]:
        for key in ("seismic_coefficient", "vertical_coefficient"):
            if self.method == "at-rest" and (found := getattr(self, key)[0]) != 0:
                yield (
                    f"model.{key}: must be 0 with the method at-rest, which has no seismic form; "
                    f"found {found:g}"
                )
        if (rest := self.at_rest) is None:
            return
        arching = rest.vertical_load != "overburden"
        for key in ("crown_depth", "diameter"):
            if arching and getattr(rest, key) is None:
                yield f"model.at_rest.{key}: is missing, and the {rest.vertical_load} load needs it"

    def _body_problems(self) -> Iterator[str]:
        yield from body_problems(self)
        front, back = traced("model.wall.front", self.wall.front or []), self.face()
        height = back.depth[0, -1] - min(front.depth[0, 0], back.depth[0, 0])
        body = Body(front.x.min(), back.x.max(), back.x[0, -1] - front.x[0, -1], height)
        yield from base_problems(self, self.water, body)
        if self.overall and ((np.diff(front.x) > 1e-6).any() or (np.diff(back.x) < -1e-6).any()):
            yield (
                "model.overall: needs a wall that nowhere overhangs; for this one, draw the "
                'section with kind = "slope"'
            )
        fill_begins = np.interp(-1e-9, back.depth[0], back.x[0])
        for index, load in enumerate(self.loads):
            if load.x[0] + load.width[0] / 2 <= fill_begins + 1e-9 or load.vertical[0] <= 0:
                continue
            if self.method == "at-rest":
                yield (
                    f"model.loads.{index}: lies on the fill, where its thrust comes from an active "
                    "wedge, which is too little for the method at-rest"
                )
            if len(self.backfill.layers) > MOST_LAYERS:
                yield f"model.loads.{index}: is on the fill; give {MOST_LAYERS} layers or fewer"
