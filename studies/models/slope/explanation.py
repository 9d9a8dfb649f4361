"""The method of a slope study in words, for the report."""

import xarray as xr

_METHODS = {
    "ordinary": (
        "The ordinary method of slices balances moments about the circle's centre and leaves out "
        "the forces between slices. The effective normal force is (W − u b) cos α − k W sin α."
    ),
    "bishop": (
        "Bishop's simplified method (1955) balances moments about the circle's centre and vertical "
        "forces on each slice, with no shear between slices."
    ),
    "janbu": (
        "Janbu's simplified method balances horizontal forces on the mass and vertical forces on "
        "each slice, with no shear between slices. No correction factor is applied."
    ),
    "janbu-corrected": (
        "Janbu's simplified method balances forces with no shear between slices. Its result is "
        "multiplied by f₀ = 1 + b (d/L − 1.4 (d/L)²), where d/L is the surface's depth over its "
        "chord and b is 0.69 with no friction, 0.31 with no cohesion and 0.5 otherwise."
    ),
    "spencer": (
        "Spencer's method (1967) balances forces and moments, with the forces between slices all "
        "at one inclination, whose tangent is λ."
    ),
    "morgenstern-price": (
        "Morgenstern and Price's method (1965) balances forces and moments. The shear between "
        "slices is λ times a half sine times the normal force."
    ),
}
_SURFACES = {
    "given": (
        "The surface is given, and is the same in every sample. Another may be weaker, so the "
        "safety factor is an upper bound and a probability of failure a lower bound."
    ),
    "circular search": (
        "Circles are searched afresh in every sample, sliding either way: a survey over entry, "
        "exit and depth, then a descent from each promising circle."
    ),
    "non-circular search": (
        "Circles, and polylines that bend upwards at every corner, are searched afresh in every "
        "sample, sliding either way. The lowest safety factor of either is given. The search for "
        "polylines is local, and can stop above the least safety factor."
    ),
}
_ASSUMPTIONS = (
    "The safety factor divides c and tan φ alike, in plane strain. Pore pressure is the depth "
    "under the water table times the unit weight of water, or r_u times the total vertical stress. "
    "The seismic force acts out of the slope at each slice's centroid, on the soil's total weight "
    "but not on loads or ponded water. No surface enters the base."
)
_FIELDS = (
    "A soil's property with a correlation length is a random field: a normal field with the "
    "correlation exp(−2|Δx|/θx − 2|Δy|/θy), mapped to the property's distribution. θ is the scale "
    "of fluctuation. Fields are independent of each other."
)
_EARTHQUAKE = (
    "The yield coefficient is the least seismic coefficient at which the safety factor is 1. The "
    "record's positive accelerations push the mass out of the slope, and it moves one way only, "
    "with constant strength (Newmark, 1965). As a block it accelerates at (a/g − k) g. Turning on "
    "its circle it slips R Σ W (y₀ − y) / Σ W r² times as far."
)


def slope_explanation(details: xr.Dataset) -> list[str]:
    """Return the method, how the surface was found, and the assumptions."""
    if "method" not in details:
        return []
    method, surface = details["method"].item(), details["surface_kind"].item()
    paragraphs = [f"{_METHODS[method]} {_SURFACES[surface]}", _ASSUMPTIONS]
    paragraphs += [_FIELDS] if "field" in details else []
    return paragraphs + ([_EARTHQUAKE] if "yield_coefficient" in details else [])
