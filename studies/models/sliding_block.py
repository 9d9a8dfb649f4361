"""The `sliding-block` model: Newmark's rigid block on a ground motion."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
import xarray as xr

from mechanics.newmark.block import slide, sliding_history
from reliability import Response
from reliability.arrays import Floats
from studies.records.report import (
    record_blocks,
    record_cautions,
    record_details,
    record_explanation,
    sliding_details,
)
from studies.records.table import Record
from studies.report.blocks import Block
from studies.schema.model import Batch, Model, Output
from studies.schema.quantity import Physical

_YieldCoefficient = Annotated[Floats, Physical(above=0)]
_UNFINISHED = (
    "the record ends while the block is still sliding, and the displacement leaves out the rest of "
    "that slide; add zeros to the record to include it"
)
_MEASURES = {
    "peak_acceleration": Output("g", "the largest magnitude in the scaled record"),
    "arias_intensity": Output("m/s", "π/2g ∫a² dt of the scaled record"),
    "significant_duration": Output("s", "the time from 5 % to 95 % of the Arias intensity"),
    "time_step": Output("s", "the record's step"),
    "duration": Output("s", "from the record's first value to its last"),
}


class SlidingBlock(Model):
    """A rigid block that slides when the ground's acceleration passes its yield coefficient."""

    kind: Literal["sliding-block"]
    yield_coefficient: _YieldCoefficient
    """The block slides forward once the record is above this many g."""
    direction: Literal["one-way", "both"] = "one-way"
    """Whether the block can also slide back."""
    reverse_yield_coefficient: _YieldCoefficient | None = None
    """With `direction = "both"`, the block slides back once the record is below minus this many g.
    If absent, it equals `yield_coefficient`."""
    record: Record
    """The ground motion."""

    def outputs(self) -> dict[str, Output]:
        if self.direction == "one-way":
            return {"displacement": Output("m", "the slide by the record's end"), **_MEASURES}
        return {
            "displacement": Output("m", "the distance from the start at the record's end"),
            "signed_displacement": Output("m", "the same, negative if the block ends behind"),
            "largest_displacement": Output("m", "the greatest distance from the start at any time"),
            **_MEASURES,
        }

    def problems(self, batch: Batch) -> Iterator[str]:
        if self.direction == "one-way" and self.reverse_yield_coefficient is not None:
            yield 'model.reverse_yield_coefficient: is used only with direction = "both"'

    def evaluate(self, batch: Batch) -> Response:
        motions = self.record.motions(batch)
        sliding = slide(motions, *self._yields())
        outputs = {"displacement": np.abs(sliding.displacement)}
        if self.direction == "both":
            outputs["signed_displacement"] = sliding.displacement
            outputs["largest_displacement"] = sliding.largest_displacement
        outputs |= {name: getattr(motions, name) for name in _MEASURES}
        return Response(outputs, {_UNFINISHED: sliding.unfinished})

    def outline(self, batch: Batch) -> xr.Dataset:
        """Return nothing: a block has no section to draw."""
        return xr.Dataset()

    def cautions(self, batch: Batch, details: xr.Dataset) -> Iterator[str]:
        return record_cautions(self.record, batch)

    def details(self, batch: Batch) -> xr.Dataset:
        yields = [float(each[0]) for each in self._yields()]
        history = sliding_history(self.record.motions(batch).of(0), *yields)
        levels = [yields[0], *(-each for each in yields[1:])]
        sliding = sliding_details(history.velocity, history.displacement, *levels)
        return record_details(self.record, batch).assign(sliding)

    def has_chance(self) -> bool:
        return self.record.has_chance()

    def batch_size(self) -> int:
        return self.record.batch_size()

    @staticmethod
    def report(details: xr.Dataset) -> list[Block]:
        return record_blocks(details)

    @staticmethod
    def explanation(details: xr.Dataset) -> list[str]:
        method = (
            "A rigid block rests on the ground (Newmark, 1965). It starts to slide when the "
            "ground's acceleration a passes the yield acceleration k g, gains speed at a − k g, "
            "and stops when its speed over the ground is zero again. Each start and stop is found "
            "within its time step. The strength is constant: the mass neither deforms nor softens, "
            "and no pore pressure builds up."
        )
        return [method, *record_explanation(details)]

    def _yields(self) -> list[Floats]:
        if self.direction == "one-way":
            return [self.yield_coefficient]
        back = self.reverse_yield_coefficient
        return [self.yield_coefficient, self.yield_coefficient if back is None else back]


MODEL = SlidingBlock
