"""`curved-wall` by finite elements: the fill is placed, the wall is moved, and a wave comes."""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Literal

import numpy as np
import xarray as xr
from pydantic import Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from mechanics.earth_pressure import Face
from mechanics.fem import Outcome, Water
from mechanics.walls.finite_element import FillSection, FillState, RetainedFill
from reliability import Response
from studies.fem import bodies
from studies.fem.details import water_details
from studies.fem.plots import FINITE_ELEMENTS
from studies.fem.samples import (
    Answer,
    gathered,
    kept_for_details,
    one_sample,
    recalled,
    without_fields,
)
from studies.fem.settings import MaterialTable
from studies.models.curved_wall import pressures
from studies.models.curved_wall.checks import (
    BODY_KEYS,
    body_problems,
    section_problems,
    water_cautions,
)
from studies.models.curved_wall.details import section_details
from studies.models.curved_wall.staging import BothPhases, GroundTable, MovementTable, unread_keys
from studies.models.curved_wall.tables import WallSection, traced
from studies.report.blocks import Block
from studies.schema.model import Batch, Output
from studies.schema.quantity import Ratio
from studies.schema.soil import unknown_soils
from studies.schema.table import Count, default
from studies.walls.tables import OF_A_BODY, BearingTable, FoundationTable, buoyancy_problems

_REACH_IN_HEIGHTS = 2.5
_LIFTS = 6
_NOT_HERE = {
    "": [*(key for key in OF_A_BODY if key != "foundation"), "vertical_coefficient"],
    "wall": ["base_adhesion", "top_surcharge"],
    "foundation": [
        key for key in BearingTable.model_fields if key not in FoundationTable.model_fields
    ],
}
"""By table, the keys that only limit equilibrium takes."""
_WHEN = {
    "initial": "as the fill is placed",
    "moved": "as the wall is moved",
    "released": "when the moved wall is let go",
    "crest": "under the crest",
    "trough": "under the trough",
}
_RELIEVED = (
    "the wall cannot hold the pressure at rest: it moves until the fill has shed enough, and the "
    "initial thrust is less than K0 gives"
)
_DROWNED = "the sea is above the top of the wall's front, and its weight on the top is left out"
_ROUGH = "the wall friction angle is above that of cohesionless fill, which takes its place there"
_FAR = "the wall moves by more than 2 % of its height, beyond small displacements"


class StagedWall(bodies.BodyModel, WallSection):
    """A rigid wall with elasto-plastic fill behind it."""

    kind: Literal["curved-wall"]
    method: Literal["finite-element"]
    """How the fill loads the face."""
    soils: dict[str, MaterialTable]  # type: ignore[assignment]
    """The soils, each under a name of your choice. Here a fill may have cohesion."""
    initial_stress: Literal["k0", "lifts"] = "k0"
    """How the fill gets its first stresses: at rest with each soil's `k0`, or by being placed in
    `lifts`."""
    lifts: Annotated[Count, Field(ge=1, le=100)] = _LIFTS
    """The number of lifts, of about equal thickness, with `initial_stress = "lifts"`."""
    movement: MovementTable | None = None
    wave: BothPhases | None = None
    """A wave's crest and trough, which come last. A wall that was moved is let go first."""
    foundation: FoundationTable | None = None
    """The ground under a wall with a front. If absent, the fill's layers go on down."""
    ground: GroundTable = default({})
    steps: Annotated[Count, Field(ge=1, le=1000)] = 10
    """The number of load steps in each of the movement, the crest and the trough."""
    seismic_coefficient: SkipJsonSchema[Ratio] = default(0.0)
    """Must be 0. It is here to be refused with its reason."""

    @model_validator(mode="before")
    @classmethod
    def _refuse_limit_equilibrium(cls, data: Any) -> Any:
        given = [
            ".".join(filter(None, ("model", name, key)))
            for name, keys in (_NOT_HERE.items() if isinstance(data, dict) else ())
            if isinstance(table := data.get(name) if name else data, dict)
            for key in keys
            if key in table
        ]
        if given:
            raise ValueError(
                f"finite elements cannot honour {', '.join(given)}; use a limit-equilibrium method"
                + ", or draw the mound with [model.ground]" * ("model.mound" in given)
            )
        return data

    def outputs(self) -> dict[str, Output]:
        by_stage = {
            f"{stage}_{name}": Output(pressures.FIGURES[name].unit, f"{name} {words}")
            for stage, words in pressures.STAGES.items()
            for name in pressures.BY_STAGE
            if stage in self._stages() and (stage, name) != ("initial", "displacement")
        }
        free = self.wall.front is not None and self._last() != "moved"
        last = pressures.FIGURES | (pressures.OF_THE_BASE if free else {})
        return last | by_stage | {"collapsed": bodies.COLLAPSED}

    def problems(self, batch: Batch) -> Iterator[str]:
        one: StagedWall = one_sample(self, 0)
        named = self.backfill.named()
        named |= {"model.foundation.soil": self.foundation.soil} if self.foundation else {}
        found = [*unknown_soils(named, self.soils), *section_problems(self), *self._body_problems()]
        found += unread_keys(one.ground, one.foundation, self.wall.front is not None)
        if one.seismic_coefficient > 0:
            found.append(
                "model.seismic_coefficient: must be 0 with finite elements; use a limit-"
                f"equilibrium method for earthquakes; found {one.seismic_coefficient:g}"
            )
        if not found and self.water and self.foundation:
            name = self.foundation.soil
            found += buoyancy_problems(name, self.soils[name], self.water)
        yield from found or self.ground_problems(self._section(0), one.soils, self._names(), batch)

    def evaluate(self, batch: Batch) -> Response:
        return gathered(self._answer(batch, sample) for sample in range(batch.size))

    def outline(self, batch: Batch) -> xr.Dataset:
        meshed = self.meshed(self._section(0))
        return section_details(self).assign(bodies.body_details(meshed, self._names(), "wall"))

    def cautions(self, batch: Batch, details: xr.Dataset) -> Iterator[str]:
        one, meshed = one_sample(self, 0), self.meshed(self._section(0))
        resting = math.inf if self.initial_stress == "k0" else 1
        warnings = bodies.ground_cautions(meshed, one.soils, self._names(), resting)
        warnings += water_cautions(self)
        if self.wall.bearing_capacity is not None:
            warnings.append("model.wall.bearing_capacity is not used: the ground itself may yield")
        if self.initial_stress == "k0" and self.lifts != _LIFTS:
            warnings.append('model.lifts is used only with initial_stress = "lifts"')
        yield from warnings

    def details(self, batch: Batch) -> xr.Dataset:
        wall, states = recalled(self) or self._solved(without_fields(batch), 0)
        shown = self._failed(states) or self._last()
        fields = bodies.body_details(wall.meshed, self._names(), "wall", states[shown].ground)
        fields = fields.drop_dims("table_point", errors="ignore")
        fields.update(water_details(wall.meshed.mesh, _both_levels(wall)))
        stages = pressures.stage_details(wall, states, shown)
        return self.outline(batch).assign(fields).assign(stages)

    @staticmethod
    def report(details: xr.Dataset) -> list[Block]:
        return pressures.stage_blocks(details)

    @staticmethod
    def explanation(details: xr.Dataset) -> list[str]:
        return [FINITE_ELEMENTS, *pressures.METHOD]

    def _names(self) -> list[str]:
        own = [self.foundation.soil] if self.foundation else []
        return [*(layer.soil for layer in self.backfill.layers), *own]

    def _stages(self) -> list[str]:
        return ["initial", *["moved"] * bool(self.movement), *["crest", "trough"] * bool(self.wave)]

    def _last(self) -> str:
        return self.wave.phase if self.wave else self._stages()[-1]

    @staticmethod
    def _failed(states: dict[str, FillState]) -> str | None:
        """Return the first stage that collapsed, or else the first that was left undecided."""
        worst = (Outcome.COLLAPSE, Outcome.UNDECIDED)
        return next((n for each in worst for n, at in states.items() if at.outcome == each), None)

    def _body_problems(self) -> Iterator[str]:
        wall, ground = self.wall, self.ground
        if wall.front is not None:
            yield from body_problems(self)
            if wall.base_friction is not None and wall.base_friction[0] == 0:
                yield "model.wall.base_friction: must be above 0; found 0"
            return
        keys: dict[str, Any] = {"foundation": self.foundation, "wave": self.wave}
        keys |= {f"wall.{key}": getattr(wall, key) for key in BODY_KEYS}
        keys |= {f"ground.{k}": getattr(ground, k) for k in ("thickness", "berm", "side_slope")}
        for key in (key for key, value in keys.items() if value is not None):
            yield f"model.{key}: is for a wall with a body, which needs model.wall.front"

    def _section(self, sample: int) -> FillSection:
        one: StagedWall = one_sample(self, sample)
        face, front, ground = _line(traced("model.wall.face", one.wall.face)), None, one.ground
        height = -face[-1][1]
        if one.wall.front is not None:
            front = _line(traced("model.wall.front", one.wall.front))
            if abs(front[-1][1] + height) > 1e-6:
                raise ValueError("the front and the face must end at one depth")
        return FillSection(
            face=face,
            front=front,
            layer_tops=tuple(float(layer.top) for layer in one.backfill.layers),
            lifts=self.lifts if self.initial_stress == "lifts" else 1,
            reach=float(ground.reach or _REACH_IN_HEIGHTS * height),
            thickness=float(ground.thickness or height / 2),
            berm=float(height if ground.berm is None else ground.berm),
            side_slope=None if ground.side_slope is None else float(ground.side_slope),
            own_foundation=self.foundation is not None,
            smooth_base=ground.base == "smooth",
        )

    def _wall(self, batch: Batch, sample: int) -> RetainedFill:
        one, section = one_sample(self, sample), self._section(sample)
        meshed, water = self.meshed(section), one.water
        sea = None if water is None else water.depth_in_front
        return RetainedFill(
            section=section,
            meshed=meshed,
            soils=bodies.layer_soils(one.soils, self._names(), meshed, batch, sample),
            wall_friction_angle=one.backfill.wall_friction_angle,
            surcharge=one.backfill.surcharge,
            water=Water(-water.depth_behind, water.unit_weight) if water else Water(),
            sea_level=-math.inf if sea is None else -sea,
            unit_weight=one.wall.unit_weight or 0.0,
            base_friction=one.wall.base_friction or 0.0,
            steps=self.steps,
            unbalance=self.unbalance,
            iterations=self.iterations,
        )

    def _solved(self, batch: Batch, sample: int) -> tuple[RetainedFill, dict[str, FillState]]:
        wall = self._wall(batch, sample)
        state = wall.at_rest() if self.initial_stress == "k0" else wall.in_lifts()
        states = {"initial": state}
        if self.movement is not None:
            movement = one_sample(self.movement, sample).movement(-wall.section.foot)
            states["moved"] = state = wall.moved(state, movement)
            if self.wave is not None:
                states["released"] = state = wall.released(state)
        for phase in ("crest", "trough") if self.wave else ():
            wave = self.wave_pressure(phase)
            assert wave is not None and self.wave is not None, "a wave without a sea is refused"
            depths, values = wave.depths[sample], wave.pressures[sample]
            states[phase] = wall.under_wave(state, -depths, values, wave.under_toe[sample])
            state = states[phase] if self.wave.in_turn else state
        return wall, states

    def _answer(self, batch: Batch, sample: int) -> Answer:
        wall, states = kept_for_details(self, batch, self._solved(batch, sample))
        found = {stage: pressures.figures(wall, state) for stage, state in states.items()}
        values = {f"{s}_{name}": each for s in found for name, each in found[s].items()}
        values = {name: (values | found[self._last()]).get(name, 0.0) for name in self.outputs()}
        failed = self._failed(states)
        outcome = states[failed].outcome if failed else Outcome.EQUILIBRIUM
        outputs, warnings = bodies.judged(outcome, _WHEN[failed or "initial"], values, ())
        moved = [abs(each["displacement"]) / -wall.section.foot for each in found.values()]
        cautions = {_RELIEVED: states["initial"].relieved}
        cautions[_DROWNED] = wall.sea_level > (wall.section.front or [(0, math.inf)])[0][1]
        cautions[_ROUGH] = wall.too_rough()
        cautions[_FAR] = any(0.02 < each < math.inf for each in moved)
        return outputs, [*warnings, *(text for text, applies in cautions.items() if applies)]


def _both_levels(wall: RetainedFill) -> Water:
    """Return the water as it is drawn: the sea up to the toe, and the table from the heel on."""
    front, face = wall.section.front, wall.section.face
    if front is None or math.isinf(wall.sea_level):
        return wall.water
    behind = wall.water.level(np.zeros(1))[0]
    return Water([(front[-1][0], wall.sea_level), (face[-1][0], behind)])


def _line(face: Face) -> tuple[tuple[float, float], ...]:
    return tuple(map(tuple, np.column_stack([face.x[0], -face.depth[0]]).tolist()))


MODEL = StagedWall
