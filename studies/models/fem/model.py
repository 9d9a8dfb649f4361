"""The `fem` model: regions, supports, loads and stages, with probes as its outputs."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from mechanics.fem import Outcome
from mechanics.fem.structure import Unsupported
from mechanics.ground import Soil
from reliability import Response
from studies.fem import reduction, settings
from studies.fem.details import construction_details, mesh_details
from studies.fem.plots import field_plots
from studies.fem.samples import (
    Answer,
    gathered,
    kept_for_details,
    one_sample,
    recalled,
    with_fields,
)
from studies.fem.wording import FINITE_ELEMENTS
from studies.inputs.fields import field_problems, soil_fields
from studies.models.fem import probes
from studies.models.fem.history import History, followed, load_curve, stage_details
from studies.models.fem.layout import Layout, layout_of, line_problems
from studies.models.fem.mistakes import gap_cautions, key_problems
from studies.models.fem.stages import construction_of, stages_of
from studies.models.fem.tables import FemKeys
from studies.report.blocks import Block, Listing, number
from studies.schema.model import Batch, Output

_ALWAYS = {
    "largest_displacement": Output("m", "of any node at the end; infinite after a collapse"),
    "collapsed": Output("", "1 if a stage has no equilibrium, which fails every limit"),
    "load_fraction": Output("", "the share of that stage that was carried; 1 without a collapse"),
}
_SMALL = 0.05
"""Of the section's smaller dimension: the displacement up to which small strain is trusted."""


class FemModel(FemKeys):
    """Any section, by finite elements."""

    def outputs(self) -> dict[str, Output]:
        own = {name: probes.output_of(probe) for name, probe in self.probes.items()}
        return own | (reduction.FACTORS if self.strength_reduction else {}) | _ALWAYS

    def problems(self, batch: Batch) -> Iterator[str]:
        one = one_sample(self, 0)
        found = list(
            key_problems(one, _ALWAYS | (reduction.FACTORS if one.strength_reduction else {}))
        )
        found = found or list(line_problems(one, layout_of(one).structure.mesh))
        yield from found or _rehearsed(one, layout_of(one))
        if not found:
            yield from field_problems(batch, layout_of(one).structure.mesh.bounds)

    def evaluate(self, batch: Batch) -> Response:
        return gathered(self._answer(batch, sample) for sample in range(batch.size))

    def outline(self, batch: Batch) -> xr.Dataset:
        one = one_sample(self, 0)
        structure, soils = layout_of(one).structure, self._soil_names()
        warnings = [*settings.soil_cautions(self.soils, soils), *gap_cautions(one)]
        warnings += settings.element_cautions(structure.mesh)
        warnings += [
            f"model.soils.{name} is in no region" for name in self.soils if name not in soils
        ]
        if (
            self.tolerance != FemKeys.model_fields["tolerance"].default
            and not self.strength_reduction
        ):
            warnings.append("model.tolerance is not used without strength_reduction; see unbalance")
        outline = mesh_details(structure.mesh, soils, structure.fixed)
        return outline.assign_attrs(warnings="\n".join(warnings))

    def details(self, batch: Batch) -> xr.Dataset:
        one, layout, history = recalled(self) or self._followed(replace(batch, inner={}), 0)
        details = self.outline(batch).assign(
            construction_details(history.ground, self._soil_names())
        )
        details = details.assign(stage_details(one, history)).assign(
            load_curve(one, layout, history)
        )
        if history.reduction is not None:
            details = details.assign(reduction.reduction_details(history.reduction))
        return details

    def moves_in_steps(self) -> bool:
        return bool(self.strength_reduction)

    def takes_fields(self) -> bool:
        return True

    def batch_size(self) -> int:
        return 2

    @staticmethod
    def report(details: xr.Dataset) -> list[Block]:
        blocks: list[Block] = [*field_plots(details, "at the last equilibrium")]
        if "stage_name" in details:
            stages = details.dropna("stage", subset=["stage_share"])
            names = ("name", "outcome", "share", "steps", "iterations")
            columns = [stages[f"stage_{name}"] for name in names]
            rows = [
                (str(name), str(outcome), number(share, 3), f"{steps:.0f}", f"{iterations:.0f}")
                for name, outcome, share, steps, iterations in zip(
                    *(c.values for c in columns), strict=True
                )
            ]
            blocks.append(
                Listing("Stages at the mean values", [c.long_name for c in columns], rows)
            )
        return [*blocks, *reduction.reduction_plots(details)]

    @staticmethod
    def explanation(details: xr.Dataset) -> list[str]:
        collapse = (
            "A stage collapses when its displacement grows to many times the elastic one while the "
            "unbalanced forces stay. Its step is then halved five times to find the load carried."
        )
        return [FINITE_ELEMENTS, collapse, *([reduction.METHOD] * ("trial_factor" in details))]

    def _soil_names(self) -> list[str]:
        return [region.soil for region in self.regions.values()]

    def _followed(self, batch: Batch, sample: int) -> tuple[FemKeys, Layout, History]:
        one = one_sample(self, sample)
        layout = layout_of(one)
        fields, seed = (
            soil_fields(batch, layout.structure.mesh.bounds),
            batch.seeds[sample : sample + 1],
        )
        soils = with_fields(_soils(one), fields, seed, layout.structure.mesh.points)
        return one, layout, followed(one, layout, soils)

    def _answer(self, batch: Batch, sample: int) -> Answer:
        _, layout, history = kept_for_details(self, batch, self._followed(batch, sample))
        outputs = dict.fromkeys(self.outputs(), math.nan) | history.readings
        stage, warnings = self.stage_names()[len(history.results) - 1], []
        largest = float(np.linalg.norm(history.ground.displacement, axis=1).max())
        if history.outcome == Outcome.UNDECIDED:
            return outputs, [
                f"the solver ran out of iterations in stage '{stage}', before it showed either "
                "equilibrium or collapse; raise model.iterations, or the stage's steps"
            ]
        if history.outcome == Outcome.COLLAPSE:
            warnings.append(f"the section collapses in stage '{stage}': it has no equilibrium")
        elif (
            not self.updated_geometry
            and largest > _SMALL * np.ptp(layout.structure.mesh.nodes, axis=0).min()
        ):
            warnings.append(
                "the displacement is not small beside the section; set updated_geometry"
            )
        if history.reduction is not None:
            outputs |= reduction.factors(history.reduction)
            warnings += reduction.reduction_warnings(history.reduction, self.tolerance)
        outputs["largest_displacement"] = math.inf if history.outcome else largest
        return outputs | {
            "collapsed": float(history.outcome),
            "load_fraction": history.results[-1].share,
        }, warnings


def _soils(model: FemKeys) -> dict[str, Soil]:
    return {region.soil: model.soils[region.soil].soil() for region in model.regions.values()}


def _rehearsed(model: FemKeys, layout: Layout) -> Iterator[str]:
    """Go through the stages without solving, to find loose bodies and probes with no place."""
    names, stages = model.stage_names(), stages_of(model, layout)
    name = names[0]
    try:
        ground = construction_of(model, layout, _soils(model))
        for name, stage in zip(names, [None, *stages], strict=True):
            if stage is not None:
                ground.arrange(stage)
            for probe, table in model.probes.items():
                if (table.stage or names[-1]) == name:
                    probes.read(probe, model, layout, ground)
    except Unsupported as error:
        body = (
            "model.bars"
            if error.region is None
            else f"model.regions.{layout.regions[error.region]}"
        )
        when = "at first" if name == names[0] else f"in stage '{name}'"
        yield (
            f"{body}: is not supported {when}, and can move freely at {error.place}; hold it by "
            "[[model.supports]], or make it touch a region that is held"
        )
