"""The drawings of a `fem` section, its table of stages, and the words on its method."""

import xarray as xr

from studies.fem import reduction
from studies.fem.plots import FINITE_ELEMENTS, field_plots
from studies.report.blocks import Block, Listing, number

_STAGES = (
    "A stage collapses when its displacement grows to many times the elastic one while the "
    "unbalanced forces stay. Its step is then halved five times to find the load carried. A "
    "seismic coefficient acts on the total weight of every region; free water adds no "
    "hydrodynamic pressure."
)


def blocks(details: xr.Dataset) -> list[Block]:
    """Return the mesh, the stages, any strength reduction, and the fields."""
    plots = field_plots(details, "at the last equilibrium")
    return [*plots[:1], *_stages(details), *reduction.reduction_plots(details), *plots[1:]]


def explanation(details: xr.Dataset) -> list[str]:
    """Return the method."""
    return [FINITE_ELEMENTS, _STAGES, *([reduction.METHOD] * ("trial_factor" in details))]


def _stages(details: xr.Dataset) -> list[Listing]:
    if "stage_name" not in details:
        return []
    stages = details.dropna("stage", subset=["stage_share"])
    names = ("name", "outcome", "share", "steps", "iterations")
    columns = [stages[f"stage_{name}"] for name in names]
    values = zip(*(column.values for column in columns), strict=True)
    rows = [
        (str(name), str(outcome), number(share, 3), f"{steps:.0f}", f"{iterations:.0f}")
        for name, outcome, share, steps, iterations in values
    ]
    return [Listing("Stages at the mean values", [each.long_name for each in columns], rows)]
