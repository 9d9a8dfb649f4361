"""The samples that a result stores: the first ones, and those that could not be evaluated."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from reliability.arrays import Floats, Values
from reliability.problem import Evaluation

MOST_SAMPLES = 1_000_000
MOST_VALUES = 10_000_000
"""Of inputs and outputs together, by default: 80 MB."""
_MOST_UNEVALUATED_VALUES = 1_000_000


def default_keep(columns: int) -> int:
    """Return how many samples of so many inputs and outputs are kept by default."""
    return min(MOST_SAMPLES, MOST_VALUES // max(columns, 1))


@dataclass(frozen=True)
class Excerpt:
    """What one batch offers for storing."""

    first: Evaluation | None
    unevaluated: int
    rows: Floats
    """Of each sample that could not be evaluated: its number, then its inputs."""

    @staticmethod
    def of(batch: Evaluation, start: int, keep: int | None) -> "Excerpt":
        """Return the excerpt of a batch whose first sample has the number `start`."""
        room = (keep or default_keep(len(batch.inputs) + len(batch.outputs))) - start
        unknown = np.full(batch.size, not batch.outputs)
        for column in (*batch.outputs.values(), *batch.margins.values()):
            unknown |= np.isnan(column)
        lost = np.flatnonzero(unknown)
        rows = np.column_stack([lost + start, *(each[lost] for each in batch.inputs.values())])
        return Excerpt(_first(batch, room) if room > 0 else None, len(lost), rows.astype(float))


@dataclass
class Kept:
    """The excerpts of the batches so far, within bounds that do not depend on their number."""

    keep: int | None
    parts: list[Evaluation] = field(default_factory=list)
    rows: list[Floats] = field(default_factory=list)
    unevaluated: int = 0
    stored: int = 0
    """How many of the unevaluated samples have their inputs here."""

    def add(self, excerpt: Excerpt) -> None:
        """Take the next batch's excerpt."""
        if excerpt.first is not None:
            self.parts.append(excerpt.first)
        room = _MOST_UNEVALUATED_VALUES // excerpt.rows.shape[1] - self.stored
        if len(rows := excerpt.rows[:room]):
            self.rows.append(rows)
            self.stored += len(rows)
        self.unevaluated += excerpt.unevaluated

    def samples(self, outputs: Sequence[str]) -> Evaluation:
        """Return the first samples as one batch with these outputs."""
        joined = Evaluation.joined(self.parts)
        self.parts = [joined]
        blank = np.broadcast_to(np.nan, joined.size)
        columns = {name: joined.outputs.get(name, blank) for name in outputs}
        whole = Evaluation(joined.size, joined.inputs, columns, {}, {})
        return _first(whole, self.keep or default_keep(len(whole.inputs) + len(columns)))

    def unevaluated_table(self, inputs: list[str]) -> xr.Dataset:
        """Return the number and the inputs of the samples that could not be evaluated."""
        if not self.rows:
            return xr.Dataset()
        rows = np.concatenate(self.rows)
        number = {"long_name": "number of a sample that could not be evaluated, from 0"}
        table = xr.Dataset({"unevaluated_sample": ("unevaluated", rows[:, 0], number)})
        if inputs:
            about = {"long_name": "inputs of a sample that could not be evaluated"}
            table["unevaluated_inputs"] = (("unevaluated", "input"), rows[:, 1:], about)
            table.coords["input"] = np.array(inputs, dtype=str)
        return table


def _first(batch: Evaluation, count: int) -> Evaluation:
    def cut(values: Values) -> Values:
        return {name: column[:count] for name, column in values.items()}

    return Evaluation(min(count, batch.size), cut(batch.inputs), cut(batch.outputs), {}, {})
