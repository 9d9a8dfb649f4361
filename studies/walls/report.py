"""The table of a wall's loads, and the words on its stability."""

import numpy as np
import xarray as xr

from studies.report.blocks import Block, Listing, number
from studies.walls.details import LOADS


def load_listing(details: xr.Dataset) -> list[Block]:
    """Return the table of loads with their sums, for checking by hand."""
    if "load_name" not in details or not np.isfinite(details["eccentricity"]):
        return []
    table = np.array([details[f"load_{part}"].values for part in LOADS]).T
    named = [*zip(details["load_name"].values, table, strict=True), ("sum", table.sum(axis=0))]
    header = ("load", *(f"{words} ({unit})" for unit, words in LOADS.values()))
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
