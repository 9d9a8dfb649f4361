"""The `slope` model by methods of slices."""

import math
from collections.abc import Iterator

import numpy as np
import xarray as xr

from mechanics.newmark.block import slide, sliding_history
from mechanics.quantities import GRAVITY
from mechanics.slip import SlipSurface, Yielding, stability, yielding
from reliability import Response
from reliability.arrays import Flags, Floats
from studies.models.slope import details as stored
from studies.models.slope.checks import surface_cautions, surface_problems
from studies.models.slope.faults import areas_of, drawn
from studies.models.slope.flow_checks import coarse_flow_cautions, flow_cautions, flow_problems
from studies.models.slope.flow_net import flow_blocks, flow_explanation, section_with_flow
from studies.models.slope.flows import flow_answers, flow_outputs
from studies.models.slope.ground_checks import ground_cautions, ground_problems
from studies.models.slope.member_checks import force_cautions
from studies.models.slope.report import slope_blocks, slope_explanation
from studies.models.slope.samples import given_surface, sample_runs, search_of, slope_of
from studies.models.slope.tables import SlopeTables
from studies.records.report import (
    record_blocks,
    record_cautions,
    record_details,
    record_explanation,
    sliding_details,
)
from studies.records.table import Record
from studies.report.blocks import Block
from studies.schema.model import Batch, Output

_FAILS_AT_REST = (
    "the slope fails with no earthquake, so its yield coefficient is 0 and its displacement has "
    "no bound"
)
_UNFINISHED = (
    "the record ends while the slope is still sliding, and the displacement leaves out the rest of "
    "that slide; add zeros to the record to include it"
)
_SHAKEN = {
    "displacement": Output("m", "the slide of a rigid block with the slope's yield coefficient"),
    "yield_coefficient": Output("", "the least seismic coefficient that gives F = 1"),
}
_ON_A_CIRCLE = {
    "rotational_displacement": Output(
        "m", "the slip along the circle that yields, as the mass turns"
    ),
    "rotation": Output("°", "the angle that it turns through"),
}


class SlopeModel(SlopeTables):
    """A slope, an embankment or a dam, by limit equilibrium."""

    record: Record | None = None
    """An earthquake, for which the yield coefficient and the displacement are found."""

    def outputs(self) -> dict[str, Output]:
        where = "the critical surface" if search_of(self) else "the given surface"
        outputs = {
            "safety_factor": Output("", f"F: shear strength over the shear needed to hold {where}")
        }
        if self._has_both():
            outputs["given_safety_factor"] = Output("", "the same on the given surface")
        outputs |= flow_outputs(self)
        if self.record is None:
            return outputs
        circular = self.search == "circular" or (self.search is None and self.surface is None)
        return _SHAKEN | (_ON_A_CIRCLE if circular and not self.composite else {}) | outputs

    def problems(self, batch: Batch) -> Iterator[str]:
        found = list(super().problems(batch)) or self._flow_problems()
        yield from found or [*ground_problems(self, batch), *surface_problems(self)]

    def evaluate(self, batch: Batch) -> Response:
        outputs = {name: np.empty(batch.size) for name in self.outputs()}
        warnings: dict[str, Flags] = {}
        yields = []
        for samples in sample_runs(self, batch):
            found, given, onset = self._solved(batch, samples)
            outputs["safety_factor"][samples] = self._if_found(found.safety_factor, found)
            if given is not None:
                outputs["given_safety_factor"][samples] = given.safety_factor
            flowing, masks = flow_answers(self, batch, samples)
            for name, values in flowing.items():
                outputs[name][samples] = values
            for text, mask in [*self._cautions(found, given, onset), *masks.items()]:
                warnings.setdefault(text, np.zeros(batch.size, dtype=bool))[samples] |= mask
            yields += [onset] if onset else []
        if self.record is not None:
            shaken, more = self._shaken(self.record, batch, yields)
            outputs |= {name: shaken[name] for name in outputs.keys() & shaken.keys()}
            warnings |= more
        return Response(outputs, warnings)

    def outline(self, batch: Batch) -> xr.Dataset:
        given = stored.as_drawn(given_surface(self, 0))
        return stored.along_the_base(self, section_with_flow(self, batch).assign(given))

    def cautions(self, batch: Batch, details: xr.Dataset) -> Iterator[str]:
        yield from super().cautions(batch, details)
        yield from [*ground_cautions(self, details), *force_cautions(details)]
        yield from flow_cautions(self, batch)
        if "safety_factor" in details:
            yield from coarse_flow_cautions(self, batch)
        yield from record_cautions(self.record, batch)

    def details(self, batch: Batch) -> xr.Dataset:
        uniform = Batch(1, batch.variables, batch.seeds, {})
        found, given, onset = self._solved(uniform, slice(0, 1))
        details = section_with_flow(self, batch).assign(stored.mean_surface(self, found))
        if given is not None:
            details = details.assign(stored.trace("given", "the given surface", given))
        if self.record is not None and onset is not None:
            shaking = record_details(self.record, batch)
            details = details.assign(shaking).assign(stored.yield_surface(onset))
            if 0 < (level := float(onset.coefficient[0])) < math.inf:
                history = sliding_history(self.record.motions(batch).of(0), level)
                moving = sliding_details(history.velocity, history.displacement, level)
                details = details.assign(moving)
        return stored.along_the_base(self, details)

    def sampled_details(self, batch: Batch, failed: Floats) -> xr.Dataset:
        count = int(failed.sum()) or batch.size
        traces, factors = [], []
        for samples in sample_runs(self, batch, count):
            found, _, onset = self._solved(batch, samples)
            moving = onset.surface if onset else found
            traces += [moving.trace(at, stored.CLOUD_POINTS) for at in range(len(moving.radius))]
            factors += list(found.safety_factor)
        worst = int(np.argmin(factors))
        fields = slope_of(self, batch, slice(worst, worst + 1)).fields
        cloud = stored.cloud(traces, np.array(factors), failed[:count])
        cloud = stored.along_the_base(self, cloud)
        return cloud.assign(stored.first_field(self, fields) if fields else {})

    def has_chance(self) -> bool:
        return self.record is not None and self.record.has_chance()

    def takes_fields(self) -> bool:
        return True

    def batch_size(self) -> int:
        search = search_of(self)
        size = 10_000 if search is None else 400 if search.circular else 40
        size = size if self.seepage is None else min(size, 40)
        return size if self.record is None else min(max(size // 4, 40), self.record.batch_size())

    @staticmethod
    def report(details: xr.Dataset) -> list[Block]:
        return [*slope_blocks(details), *flow_blocks(details), *record_blocks(details)]

    @staticmethod
    def explanation(details: xr.Dataset) -> list[str]:
        return [
            *slope_explanation(details),
            *flow_explanation(details),
            *record_explanation(details),
        ]

    def _flow_problems(self) -> list[str]:
        """Return the mistakes in any seepage, each with at least the section to draw."""
        found = list(flow_problems(self))
        if all(hasattr(each, "drawing") for each in found):
            return found
        return drawn([(each, ()) for each in found], areas_of(self.section(), self.layer_soils()))

    def _has_both(self) -> bool:
        return self.search is not None and (self.circle is not None or self.surface is not None)

    def _solved(
        self, batch: Batch, samples: slice
    ) -> tuple[SlipSurface, SlipSurface | None, Yielding | None]:
        """Return the governing surfaces, the given ones beside a search, and those at yield."""
        slope, given = slope_of(self, batch, samples), given_surface(self, samples.start)
        surface, method, slices = search_of(self) or given, self.method, self.slices
        return (
            stability(slope, surface, method=method, slices=slices),
            stability(slope, given, method=method, slices=slices) if self._has_both() else None,
            yielding(slope, surface, method=method, slices=slices) if self.record else None,
        )

    def _if_found(self, values: Floats, found: SlipSurface) -> Floats:
        """A search that its bounds left with no surface has not shown the slope to be safe."""
        bounded = self.entry or self.exit or self.minimum_depth
        return np.where(np.isinf(found.safety_factor) & bool(bounded), np.nan, values)

    def _cautions(
        self, found: SlipSurface, given: SlipSurface | None, onset: Yielding | None
    ) -> Iterator[tuple[str, Flags]]:
        name = "the critical surface" if search_of(self) else "the given surface"
        yield from surface_cautions(self, name, found)
        if given is not None:
            yield from surface_cautions(self, "the given surface", given)
        if onset is not None:
            for text, mask in surface_cautions(self, "the surface at yield", onset.surface):
                yield text, mask & (onset.coefficient > 0)

    def _shaken(
        self, record: Record, batch: Batch, yields: list[Yielding]
    ) -> tuple[dict[str, Floats], dict[str, Flags]]:
        coefficient = np.concatenate([self._if_found(y.coefficient, y.surface) for y in yields])
        leverage = np.concatenate([each.surface.leverage for each in yields])
        radius = np.concatenate([each.surface.radius for each in yields])
        slides = (coefficient > 0) & (coefficient < np.inf)
        sliding = slide(record.motions(batch), np.where(slides, coefficient, 1e6))
        block = np.select(
            [coefficient == 0, coefficient > 0], [np.inf, sliding.displacement], np.nan
        )
        with np.errstate(all="ignore"):
            slip = np.where(slides, leverage * block, block)
            rest = sliding.final_velocity**2 / (2 * GRAVITY * coefficient)
            outputs = {
                "yield_coefficient": coefficient,
                "displacement": block,
                "rotational_displacement": slip,
                "rotation": np.where(slides, np.degrees(slip / radius), block),
            }
        return outputs, {_FAILS_AT_REST: coefficient == 0, _UNFINISHED: rest > 0.01 * block}
