"""The outputs, warnings and details of a wall's stability and movement."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from mechanics.newmark import slide, sliding_history
from mechanics.quantities import GRAVITY
from mechanics.walls import Stability
from reliability import Response
from reliability.arrays import Flags, Floats
from studies.records.report import record_details, sliding_details
from studies.records.table import Record
from studies.report.blocks import Block, Listing, number
from studies.schema.model import Batch, Output

TOO_SHAKEN = (
    "no active state exists: the seismic coefficient (the apparent one, under water) is above "
    "tan φ, so even level fill slides; the wall counts as failed"
)
_GIVEN = "the given ultimate bearing capacity over the greater base pressure"
_COMPUTED = "the computed ultimate bearing capacity over V/(B − 2|e|)"
_STATE = {
    "eccentricity": Output("m", "e, of the load on the base, from its middle towards the toe"),
    "toe_pressure": Output("kPa", "effective, on a base that takes no tension"),
    "heel_pressure": Output("kPa", "the same, at the other edge"),
    "bearing_capacity": Output("kPa", "ultimate, not allowable"),
    "horizontal_load": Output("kN/m", "H, the sum of all horizontal forces, away from the fill"),
    "vertical_load": Output("kN/m", "V, the sum of all vertical forces, less the uplift"),
}
_LOADS = {
    "horizontal": ("kN/m", "horizontal"),
    "vertical": ("kN/m", "vertical"),
    "overturning": ("kN·m/m", "overturning moment"),
    "restoring": ("kN·m/m", "restoring moment"),
}


def stability_outputs(
    earth: Mapping[str, Output], computed_bearing: bool, record: Record | None
) -> dict[str, Output]:
    """Return the definitions of what `stability_response` gives, with the earth's among them."""
    moved = Output("m", "the slide on the base by the record's end, as a rigid block")
    return {
        "sliding_factor": Output("", "μV/|H|"),
        "overturning_factor": Output("", "B/|2e|: the wall tips at 1, and its base lifts below 3"),
        "bearing_factor": Output("", _COMPUTED if computed_bearing else _GIVEN),
        **earth,
        **_STATE,
        "yield_coefficient": Output("", "the seismic coefficient at which the wall slides"),
        **({} if record is None else {"displacement": moved}),
    }


def stability_response(
    earth: Response, state: Stability, yielding: Floats, record: Record | None, batch: Batch
) -> Response:
    """Return the response to the earth pressure, with the wall's stability and movement added."""
    factors = ("sliding_factor", "overturning_factor", "bearing_factor")
    outputs = {name: getattr(state, name) for name in factors} | dict(earth.outputs)
    outputs |= {name: getattr(state, name) for name in _STATE} | {"yield_coefficient": yielding}
    floats = state.vertical_load <= 0
    stands = ~earth.collapsed & ~floats
    warnings = {
        "the uplift is more than the wall's weight; the wall counts as failed": floats,
        "the load falls outside the base: the wall tips over, and the pressure under its edge has "
        "no finite value": stands & (state.overturning_factor <= 1),
        "the net load is towards the fill, whose passive resistance is left out; the three factors "
        "are on the safe side": stands & (state.horizontal_load < 0),
    }
    if record is not None:
        outputs["displacement"], cautions = _movement(yielding, record, batch)
        warnings |= cautions
    return Response(outputs, {**earth.warnings, **warnings}, earth.collapsed | floats)


def _movement(yielding: Floats, record: Record, batch: Batch) -> tuple[Floats, dict[str, Flags]]:
    holds = yielding > 0
    resisted = np.where(holds, yielding, 1e3)
    sliding = slide(record.motions(batch), resisted)
    to_rest = sliding.final_velocity**2 / (2 * GRAVITY * resisted)
    return np.where(holds, sliding.displacement, np.inf), {
        "the wall slides with no earthquake, so its displacement has no finite value": ~holds,
        "the record ends while the wall is still sliding, and the displacement leaves out the rest "
        "of that slide": to_rest > 0.01 * sliding.displacement,
    }


def described(dimension: Any, rows: Mapping[str, tuple[Any, str, str]]) -> dict[str, Any]:
    """Return variables for `details`, from the values, unit and long name of each."""
    return {
        name: (dimension, values, {"units": unit, "long_name": words})
        for name, (values, unit, words) in rows.items()
    }


def stability_details(
    state: Stability, yielding: float, record: Record | None, batch: Batch
) -> xr.Dataset:
    """Return each load, the base's reaction, and the wall's slide under a record."""
    loads = {
        name: load
        for name, load in state.loads.items()
        if np.any([*map(np.any, vars(load).values())])
    }
    columns = {
        f"load_{part}": ([np.ravel(getattr(load, part))[0] for load in loads.values()], *words)
        for part, words in _LOADS.items()
    }
    pressures = [state.toe_pressure[0], state.heel_pressure[0]]
    details = xr.Dataset(
        described("load", {"load_name": (list(loads), "", "load"), **columns})
        | described("edge", {"base_pressure": (pressures, "kPa", "at the toe and the heel")})
        | {"eccentricity": ((), state.eccentricity[0], {"units": "m"})}
    )
    if record is None:
        return details
    shaking = record_details(record, batch)
    if yielding > 0:
        history = sliding_history(record.motions(batch).of(0), yielding)
        shaking = shaking.assign(sliding_details(history.velocity, history.displacement, yielding))
    return shaking.assign(details)


def with_cautions(details: xr.Dataset, cautions: list[str]) -> xr.Dataset:
    """Return the details with more warnings."""
    lines = [*details.attrs.get("warnings", "").splitlines(), *cautions]
    return details.assign_attrs(warnings="\n".join(lines))


def load_listing(details: xr.Dataset) -> list[Block]:
    """Return the table of loads with their sums, for checking by hand."""
    if "load_name" not in details or not np.isfinite(details["eccentricity"]):
        return []
    table = np.array([details[f"load_{part}"].values for part in _LOADS]).T
    named = [*zip(details["load_name"].values, table, strict=True), ("sum", table.sum(axis=0))]
    header = ("load", *(f"{words} ({unit})" for unit, words in _LOADS.values()))
    rows = [(str(name), *map(number, row)) for name, row in named]
    return [Listing("Loads at the mean values, with moments about the toe", header, rows)]


def stability_explanation(details: xr.Dataset) -> list[str]:
    """Return how the factors and the movement are found."""
    if "load_name" not in details:
        return []
    return [
        "The wall is a rigid body. Soil and surcharge that rest on it count as its weight, and "
        "soil in front gives no resistance. Water presses hydrostatically on both sides, and the "
        "uplift is linear between them. In an earthquake every mass has the inertia k times its "
        "total weight, and open water in front pulls with Westergaard's 7/8 k γw √(h y). The "
        "sliding factor is μV/|H|, and the overturning factor B/|2e|; Ushiro et al. ask for 1.5, "
        "3 and, in bearing, 3 without an earthquake.",
        "A given bearing capacity is ultimate, and is set against the greater base pressure. One "
        "from a foundation soil is c Nc ic + q Nq iq + ½ γ′ B′ Nγ iγ on the effective width "
        "B′ = B − 2|e|, with the factors of EN 1997-1 Annex D for a strip on level ground, and is "
        "set against V/B′. Deep slips, a sloping mound and settlement are not checked.",
        "The yield coefficient is the seismic coefficient at which the sliding factor is 1 in calm "
        "water, with the thrust found anew, or at which the active state is lost if that comes "
        "first. Under a record, wall and wedge slide outwards as one rigid block (Newmark, 1965).",
    ]
