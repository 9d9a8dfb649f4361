"""The `fem` model: regions, supports, loads and stages, with probes as its outputs."""

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr

from mechanics.fem import Outcome
from mechanics.fem.structure import Unsupported
from mechanics.ground import Soil
from reliability import Response
from studies.fem import reduction, settings
from studies.fem.details import construction_details, load_details, mesh_details
from studies.fem.samples import (
    Answer,
    gathered,
    kept_for_details,
    one_sample,
    recalled,
    with_fields,
    without_fields,
)
from studies.inputs.fields import field_problems
from studies.models.fem import probes, report
from studies.models.fem.checks import cautions, key_problems
from studies.models.fem.details import History, followed, load_curve, stage_details
from studies.models.fem.layout import Layout, layout_of, line_problems
from studies.models.fem.stages import construction_of, stages_of
from studies.models.fem.tables import FemTables
from studies.report.blocks import Block
from studies.schema.model import Batch, Output

_ALWAYS = {
    "largest_displacement": Output("m", "of any node at the end; infinite after a collapse"),
    "collapsed": Output("", "1 if a stage has no equilibrium, which fails every limit"),
    "load_fraction": Output("", "the share of that stage that was carried; 1 without a collapse"),
}
_SMALL = 0.05
"""Of the section's smaller dimension: the displacement up to which small strain is trusted."""
_FAR = "the displacement is not small beside the section; set updated_geometry"
_COLLAPSED = "the section collapses in stage '{}': it has no equilibrium"
_UNDECIDED = (
    "the solver ran out of iterations in stage '{}', before it showed either equilibrium or "
    "collapse; raise model.iterations, or the stage's steps"
)
_DISTORTED = "not evaluated: the mesh moved so far in stage '{}' that an element turned inside out"


class FemModel(FemTables):
    """Any section, by finite elements."""

    def outputs(self) -> dict[str, Output]:
        probed = {name: probes.output_of(probe) for name, probe in self.probes.items()}
        return probed | self._own_outputs()

    def problems(self, batch: Batch) -> Iterator[str]:
        one = one_sample(self, 0)
        found = list(key_problems(one, self._own_outputs()))
        found = found or list(line_problems(one, layout_of(one).structure.mesh))
        found = found or list(_rehearsed(one, layout_of(one)))
        yield from found or field_problems(batch, layout_of(one).structure.mesh.bounds)

    def evaluate(self, batch: Batch) -> Response:
        return gathered(self._answer(batch, sample) for sample in range(batch.size))

    def outline(self, batch: Batch) -> xr.Dataset:
        structure = layout_of(one_sample(self, 0)).structure
        return mesh_details(structure.mesh, self.soil_names(), structure.fixed)

    def cautions(self, batch: Batch, details: xr.Dataset) -> Iterator[str]:
        yield from cautions(one := one_sample(self, 0))
        yield from settings.element_cautions(layout_of(one).structure.mesh)

    def details(self, batch: Batch) -> xr.Dataset:
        one, layout, history = recalled(self) or self._followed(without_fields(batch), 0)
        details = self.outline(batch)
        details.update(construction_details(history.ground, self.soil_names()))
        details.update(load_details(history.ground))
        details.update(stage_details(one, history))
        details.update(load_curve(one, layout, history))
        if history.reduction is not None:
            details.update(reduction.reduction_details(history.reduction))
        return details

    def roughness(self) -> str | None:
        return reduction.IN_STEPS if self.strength_reduction else None

    def takes_fields(self) -> bool:
        return True

    def batch_size(self) -> int:
        return 2

    @staticmethod
    def report(details: xr.Dataset) -> list[Block]:
        return report.blocks(details)

    @staticmethod
    def explanation(details: xr.Dataset) -> list[str]:
        return report.explanation(details)

    def _own_outputs(self) -> dict[str, Output]:
        return (reduction.FACTORS if self.strength_reduction else {}) | _ALWAYS

    def _followed(self, batch: Batch, sample: int) -> tuple[FemTables, Layout, History]:
        one = one_sample(self, sample)
        layout = layout_of(one)
        soils = with_fields(_soils(one), layout.structure.mesh, batch, sample)
        return one, layout, followed(one, layout, soils)

    def _answer(self, batch: Batch, sample: int) -> Answer:
        _, layout, history = kept_for_details(self, batch, self._followed(batch, sample))
        outputs = dict.fromkeys(self.outputs(), math.nan) | history.readings
        stage, last = self.stage_names()[len(history.results) - 1], history.results[-1]
        if last.outcome == Outcome.UNDECIDED:
            return outputs, [(_DISTORTED if last.distorted else _UNDECIDED).format(stage)]
        largest = float(np.linalg.norm(history.ground.displacement, axis=1).max())
        far = largest > _SMALL * np.ptp(layout.structure.mesh.nodes, axis=0).min()
        warnings = [_COLLAPSED.format(stage)] if last.outcome else []
        warnings += [_FAR] if far and not (last.outcome or self.updated_geometry) else []
        if history.reduction is not None:
            outputs |= reduction.factors(history.reduction)
            warnings += reduction.reduction_warnings(history.reduction, self.tolerance)
        outputs["largest_displacement"] = math.inf if last.outcome else largest
        outputs |= {"collapsed": float(last.outcome), "load_fraction": last.share}
        return outputs, warnings


def _soils(model: FemTables) -> dict[str, Soil]:
    return {region.soil: model.soils[region.soil].soil() for region in model.regions.values()}


def _rehearsed(model: FemTables, layout: Layout) -> Iterator[str]:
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
