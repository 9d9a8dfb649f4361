"""The `breakwater` model by finite elements, beside its slip-circle answer."""

import math
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

import numpy as np
import xarray as xr
from pydantic import Field, field_validator

from mechanics.breakwater.finite_element import (
    Cracks,
    MoundHistory,
    MoundSection,
    WaveCycle,
    mound_history,
)
from mechanics.breakwater.finite_element.resultants import wave_cycle, weight_in_water
from mechanics.fem import Outcome
from reliability import Response
from studies.fem import bodies
from studies.fem.plots import FINITE_ELEMENTS
from studies.fem.samples import (
    Answer,
    gathered,
    kept_for_details,
    one_sample,
    recalled,
    without_fields,
)
from studies.models.breakwater import cycled
from studies.models.breakwater.model import LOW_CREST, ODD_BERM, BreakwaterModel
from studies.models.breakwater.waves import Design, Regular
from studies.report.blocks import Block
from studies.schema.model import Batch, Output
from studies.schema.quantity import Factor, Length
from studies.schema.table import Count, Switch, Table, default

_MOST_WAVES = 1000
_DEPTH_IN_WIDTHS, _REACH_IN_WIDTHS = 2, 2
_FAR_IN_WIDTHS = 0.02
_SLIDES = (
    "the wave's force exceeds the friction on the base, so no static equilibrium exists; the "
    "slip-circle method follows such sliding in time"
)
_FAR = (
    "the caisson moves by more than 2 % of its width, which small strains understate: set "
    "model.updated_geometry = true, under which it may overturn"
)
_DISTORTED = "not evaluated: the mound moved so far that its mesh lost its shape"
_WALK_IN_WIDTHS = 1e-4
_WALKS = (
    "the caisson still moves on in the last wave, though it does not slide as a whole: parts of "
    "its base slip in turn, so more waves take it further. How far depends much on the mesh"
)
_NEAR = 1.2
_COARSE = (
    "the mound is near collapse (F < 1.2 F*), where the settlement grows as the mesh is refined: "
    "repeat with a larger model.mesh.elements"
)
_MESH_DEPENDENT = (
    "the settlement that stays tends to grow as the mesh is refined: repeat with a larger "
    "model.mesh.elements"
)
_ELASTIC = 0.02
"""A settlement that stays is of no account below this share of the largest."""
_SCATTERS = "a yielding mound's settlement scatters by a few per cent between almost equal inputs"
_MEAN_FIELDS = "the slip circle's outputs take each random field at its mean"


class GroundTable(Table):
    """How much of the seabed is meshed."""

    depth: Length | None = None
    """Depth of the mesh's fixed base below the seabed. If absent, twice the caisson's width."""
    reach: Length | None = None
    """How far the mesh reaches beyond each foot of the mound. If absent, twice the caisson's
    width."""


class CycledBreakwater(bodies.BodyModel, BreakwaterModel):
    """A caisson breakwater whose mound is loaded and unloaded by each wave."""

    kind: Literal["breakwater"]
    method: Literal["finite-element"]
    """How the mound's settlement is found."""
    target_factor: Factor = default(0.8)
    """The target factor F*: each soil's c and tan φ are divided by it."""
    waves: Annotated[Regular | Design, Field(discriminator="kind")]
    ground: GroundTable = default({})
    trough: Switch = False
    """Whether a trough's suction follows each crest."""
    cracks: Cracks = "closing"
    """Whether a crack in Mohr-Coulomb soil must close before it bears again. `permanent` is plain
    Mohr-Coulomb with a tension cut-off: the soil keeps its stretch and bears at once."""
    updated_geometry: Switch = False
    """Whether the mesh moves with the soil after each step of the waves."""
    steps: Annotated[Count, Field(ge=1, le=1000)] = 16
    """The number of load steps in each rise and each fall of a wave's load."""

    @field_validator("waves", mode="before")
    @classmethod
    def _equal_waves(cls, waves: Any) -> Any:
        if isinstance(waves, dict) and waves.get("kind") in ("storm", "life"):
            raise ValueError(
                "finite elements follow each wave, so its kind must be regular or design; found "
                f"{waves['kind']}"
            )
        return waves

    def outputs(self) -> dict[str, Output]:
        beside = {cycled.renamed(name): output for name, output in super().outputs().items()}
        return cycled.FIGURES | beside | cycled.BESIDE | {"collapsed": bodies.COLLAPSED}

    def problems(self, batch: Batch) -> Iterator[str]:
        found = list(super().problems(batch))
        if (count := self._count()) > _MOST_WAVES:
            found.append(
                f"model.waves.count: must be at most {_MOST_WAVES} with finite elements; "
                f"found {count}"
            )
        one: CycledBreakwater = one_sample(self, 0)
        yield from found or self.ground_problems(one._section(), one.soils, self._names(), batch)

    def roughness(self) -> str | None:
        laws = {soil.law for name, soil in self.soils.items() if name in self._names()}
        return _SCATTERS if laws & {"mohr-coulomb", "drucker-prager"} else None

    def evaluate(self, batch: Batch) -> Response:
        circle = super().evaluate(batch)
        beside = {cycled.renamed(name): values for name, values in circle.outputs.items()}
        own = gathered(self._answer(batch, each, beside) for each in range(batch.size))
        waves = self.wave_warnings(self.waves.sea(self.site, batch), batch.size)
        warnings = {
            text
            if text in waves or text in (LOW_CREST, ODD_BERM)
            else f"by the slip circle, {text}": mask
            for text, mask in circle.warnings.items()
        }
        warnings[_MEAN_FIELDS] = bool(batch.inner)
        outputs = beside | dict(own.outputs)
        return Response(
            {name: outputs[name] for name in self.outputs()},
            warnings | dict(own.warnings),
            own.collapsed,
        )

    def outline(self, batch: Batch) -> xr.Dataset:
        one: CycledBreakwater = one_sample(self, 0)
        meshed = self.meshed(one._section())
        details = super().outline(batch)
        details.update(bodies.body_details(meshed, self._names(), "caisson"))
        return details

    def cautions(self, batch: Batch, details: xr.Dataset) -> Iterator[str]:
        one: CycledBreakwater = one_sample(self, 0)
        yield from bodies.ground_cautions(self.meshed(one._section()), one.soils, self._names())
        yield from super().cautions(batch, details)

    def details(self, batch: Batch) -> xr.Dataset:
        outline, circle = self.outline(batch), super().details(batch)
        beside = {cycled.renamed(n): v for n, v in super().evaluate(batch).outputs.items()}
        history = recalled(self) or self._history(without_fields(batch), 0, beside)
        meshed = self.meshed(one_sample(self, 0)._section())
        details = outline.assign(circle).assign(
            bodies.body_details(meshed, self._names(), "caisson", cycled.shown(history))
        )
        settled = beside["slip_circle_settlement"][0]
        details.update(cycled.history_details(history, settled, self._count()))
        return details

    @staticmethod
    def report(details: xr.Dataset) -> list[Block]:
        section, *wave = BreakwaterModel.report(details)
        return [section, *cycled.history_blocks(details), *wave]

    @staticmethod
    def explanation(details: xr.Dataset) -> list[str]:
        return [FINITE_ELEMENTS, *cycled.METHOD, *BreakwaterModel.explanation(details)]

    def _names(self) -> list[str]:
        return list(self.soil_names().values())

    def _count(self) -> int:
        return self.waves.count if isinstance(self.waves, Regular) else 1

    def _section(self) -> MoundSection:
        width, mound = float(self.caisson.width), self.mound
        return MoundSection(
            width=width,
            crest_level=float(self.caisson.crest_height),
            base_level=-float(self.caisson.base_depth),
            seabed_level=-float(self.site.depth),
            sea_berm=float(mound.sea_berm),
            harbour_berm=float(mound.harbour_berm),
            side_slope=float(mound.side_slope),
            layer_tops=tuple(np.cumsum([0.0, *(layer.thickness for layer in self.site.layers)])),
            depth=float(self.ground.depth or _DEPTH_IN_WIDTHS * width),
            reach=float(self.ground.reach or _REACH_IN_WIDTHS * width),
        )

    def _cycle(self, batch: Batch, sample: int, beside: Mapping[str, Any]) -> WaveCycle:
        sea, factors = self.waves.sea(self.site, batch), self.waves.factors()
        peak = beside["horizontal_force"], beside["uplift"]
        crest, trough = wave_cycle(self.breakwater(), sea, factors, peak, sample)
        return WaveCycle(crest, self._count(), trough if self.trough else None, self.steps)

    def _history(self, batch: Batch, sample: int, beside: Mapping[str, Any]) -> MoundHistory:
        one: CycledBreakwater = one_sample(self, sample)
        meshed = self.meshed(one._section())
        return mound_history(
            meshed,
            bodies.layer_soils(one.soils, self._names(), meshed, batch, sample),
            weight_in_water(one.breakwater(), float(one.waves.tide)),
            self._cycle(batch, sample, beside),
            friction=float(one.caisson.friction),
            target_factor=float(one.target_factor),
            water_unit_weight=float(one.site.water_unit_weight),
            cracks=self.cracks,
            updated_geometry=self.updated_geometry,
            unbalance=self.unbalance,
            iterations=self.iterations,
        )

    def _answer(self, batch: Batch, sample: int, beside: Mapping[str, Any]) -> Answer:
        # Statics alone shows these to have no equilibrium.
        slides, overturned = beside["sliding_factor"][sample] < 1, beside["overturned"][sample]
        if slides or overturned:
            outputs, warnings = bodies.judged(
                Outcome.COLLAPSE, "under the wave", {}, cycled.FIGURES
            )
            return outputs, [*warnings, *([] if overturned else [_SLIDES])]
        if beside["collapsed"][sample]:  # F* raises the strength for waves, not for a lasting load.
            return bodies.judged(Outcome.COLLAPSE, "in still water", {}, cycled.FIGURES)
        history = kept_for_details(self, batch, self._history(batch, sample, beside))
        when = "under the wave" if history.instants else "in still water"
        values = {} if history.outcome else cycled.figures(history)
        outputs, warnings = bodies.judged(history.outcome, when, values, cycled.FIGURES)
        if history.distorted:
            return outputs, [_DISTORTED]
        factor = beside["bearing_factor"][sample]
        return outputs, warnings or list(self._doubts(outputs, history, factor, sample))

    def _doubts(
        self, outputs: Mapping[str, float], history: MoundHistory, factor: float, sample: int
    ) -> Iterator[str]:
        """Yield the warnings for a mound that carried its waves, given Bishop's factor."""
        heel = math.hypot(outputs["peak_settlement"], outputs["horizontal_displacement"])
        moved, last = max(heel, history.sway), history.instants[-1]
        walked = (
            last.shift - history.instants[-1 - (len(history.instants) - 1) // self._count()].shift
        )
        if moved > _FAR_IN_WIDTHS * self.caisson.width[sample] and not self.updated_geometry:
            yield _FAR
        if self._count() > 2 and walked > _WALK_IN_WIDTHS * self.caisson.width[sample]:
            yield _WALKS
        if factor < _NEAR * self.target_factor[sample]:
            yield _COARSE
        elif outputs["settlement"] > _ELASTIC * outputs["peak_settlement"]:
            yield _MESH_DEPENDENT


MODEL = CycledBreakwater
