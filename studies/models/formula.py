"""The `formula` model: outputs written as expressions over the study's variables."""

from collections.abc import Iterator
from typing import Annotated, Literal

import xarray as xr
from pydantic import Field

from reliability import Response
from studies.errors import unknown_names
from studies.schema.frame import Formula, Name
from studies.schema.model import Batch, Model, Output


class FormulaModel(Model):
    """Your own formulas."""

    kind: Literal["formula"]
    formulas: Annotated[dict[Name, Formula], Field(alias="outputs", min_length=1)]
    """An expression for each output, over the variables and the outputs before it."""

    def outputs(self) -> dict[str, Output]:
        return {name: Output("", formula.text) for name, formula in self.formulas.items()}

    def problems(self, batch: Batch) -> Iterator[str]:
        known = list(batch.variables)
        for name, formula in self.formulas.items():
            yield from unknown_names(f"model.outputs.{name}", formula.names, known)
            known.append(name)

    def evaluate(self, batch: Batch) -> Response:
        values = dict(batch.variables)
        for name, formula in self.formulas.items():
            values[name] = formula(values)
        return Response({name: values[name] for name in self.formulas})

    def batch_size(self) -> int:
        return 100_000

    @staticmethod
    def explanation(details: xr.Dataset) -> list[str]:
        return ["The outputs are the study's own formulas, as listed under Definitions."]


MODEL = FormulaModel
