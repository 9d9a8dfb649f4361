"""Taking one sample through its stages, and what is stored of that."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from mechanics.fem import Construction, Outcome
from mechanics.fem.construction import StageResult
from mechanics.fem.reduction import Reduction, reduce_strength
from mechanics.ground import Soil
from reliability.variables import described
from studies.fem.details import curve_details
from studies.models.fem import probes
from studies.models.fem.layout import Layout
from studies.models.fem.stages import construction_of, stages_of
from studies.models.fem.tables import FemTables


@dataclass(frozen=True)
class History:
    """The stages that were begun, the initial one first, and the probes of those that ended."""

    ground: Construction
    """At the last equilibrium."""
    results: list[StageResult]
    readings: dict[str, float]
    reduction: Reduction | None


def followed(model: FemTables, layout: Layout, soils: Mapping[str, Soil]) -> History:
    """Go through the stages until one finds no equilibrium."""
    ground, names = construction_of(model, layout, soils), model.stage_names()
    results, readings = [], dict.fromkeys(model.probes, math.nan)
    for name, stage in zip(names, [None, *stages_of(model, layout)], strict=True):
        if stage is None:
            results.append(ground.start("k0" if model.initial_stress == "k0" else "gravity"))
        else:
            results.append(ground.advance(stage))
        if results[-1].outcome:
            break
        for probe, table in model.probes.items():
            if (table.stage or names[-1]) == name:
                readings[probe] = probes.read(probe, model, layout, ground)
    reduction = None
    decided = results[-1].outcome != Outcome.UNDECIDED
    if model.strength_reduction and len(results) == len(names) and decided:
        reduction = reduce_strength(ground, model.tolerance)
    return History(ground, results, readings, reduction)


def stage_details(model: FemTables, history: History) -> xr.Dataset:
    """Return how each stage went."""
    results = history.results
    columns: dict[str, tuple[Any, str]] = {
        "name": (model.stage_names()[: len(results)], "stage"),
        "outcome": ([each.outcome.name.lower() for each in results], "outcome"),
        "share": ([each.share for each in results], "share made"),
        "steps": ([len(each.steps) - 1 for each in results], "steps"),
        "iterations": ([each.iterations for each in results], "iterations"),
    }
    return xr.Dataset(
        {
            f"stage_{k}": described("stage", values, "", words)
            for k, (values, words) in columns.items()
        }
    )


def load_curve(model: FemTables, layout: Layout, history: History) -> xr.Dataset:
    """Return the first probes of reaction and of displacement in each step, or what stands in."""
    stages = list(zip(model.stage_names(), history.results, strict=False))
    steps = [(name, step) for name, result in stages[1:] or stages for step in result.steps]
    moved = np.array([step.displacement for _, step in steps])
    reactions = np.array([step.reactions for _, step in steps])
    x, x_name = np.linalg.norm(moved, axis=2).max(axis=1), "largest displacement"
    y, y_name, unit = np.array([step.share for _, step in steps]), "share of the stage", ""
    everywhere = np.ones(len(layout.structure.mesh.cells), dtype=bool)
    for name, probe in reversed(model.probes.items()):
        if probes.output_of(probe).unit == "m":
            x, x_name = probes.displacement(name, model, layout, moved, everywhere), name
        elif probe.along is not None:
            held = np.ones(moved.shape[1:], dtype=bool)
            y, y_name, unit = probes.reaction(name, model, layout, reactions, held), name, "kN/m"
    names = [name for name, _ in steps]
    return curve_details(
        x, y, displacement_name=x_name, load_name=y_name, load_unit=unit, stages=names
    )
