"""The mistakes in a given surface or a search, and the warnings that a surface draws."""

from collections.abc import Iterator

import numpy as np

from mechanics.slip import SlipSurface, Slope, TensionCrack
from mechanics.slip.oriented import both_ways
from mechanics.slip.safety import SlipAnalysis
from mechanics.slip.searches.polyline_moves import SMALL_M_ALPHA, STEEPEST_RISE
from reliability.arrays import Flags, Floats
from studies.models.slope.samples import given_surface, search_of
from studies.models.slope.tables import SlopeTables

_NOTICEABLE_LOSS = 0.03
"""Of F. Any cohesion gives some tension at the very top."""
_LEVEL_FORCES = 0.005
_SKIN = 0.01
"""Of the height from the base to the highest ground."""


def surface_cautions(
    model: SlopeTables, name: str, found: SlipSurface
) -> Iterator[tuple[str, Flags]]:
    """Yield each warning about the surfaces of some samples, with the samples that it is for."""
    circle, unbalanced = found.radius < np.inf, np.isnan(found.interslice_ratio)
    no_balance = f"no inclination of the interslice forces balances {name}, so its safety factor is"
    cautions = {
        f"{name} touches the edge of the section, and a lower safety factor may lie beyond it; "
        "widen the section": found.at_edge,
        f"{name} relies on tension at its rear for more than {_NOTICEABLE_LOSS * 100:g} % of its "
        "safety factor; consider a tension_crack": found.crack_loss > _NOTICEABLE_LOSS,
        f"{name} has a slice with m_α below {SMALL_M_ALPHA:g}, where the normal force, and so "
        "the safety factor, is unreliable": found.least_m_alpha < SMALL_M_ALPHA,
        f"{no_balance} Bishop's": unbalanced & circle,
        f"{no_balance} Janbu's, uncorrected": unbalanced & ~circle,
        f"the search for {name} did not converge, and a lower safety factor may exist": (
            ~found.converged
        ),
        _nothing_slides(model, name): np.isinf(found.safety_factor),
    }
    if model.search == "non-circular" and name != "the given surface":
        cautions |= _at_a_bound(model, name, found)
    if model.minimum_depth is None and name != "the given surface":
        cautions |= _too_shallow(model, name, found)
    return ((text, mask) for text, mask in cautions.items() if mask.any())


def _at_a_bound(model: SlopeTables, name: str, found: SlipSurface) -> dict[str, Flags]:
    """Return where the search was stopped by its own rules for a polyline, not by a minimum."""
    polyline = np.isinf(found.radius) & np.isfinite(found.safety_factor)
    inclined = model.method in ("spencer", "morgenstern-price")
    run, rise = np.moveaxis(np.diff(found.corners, axis=1), -1, 0)
    rests, check = (
        f"{name} rests on a bound of the search",
        "check it by circles and by finite elements",
    )
    return {
        f"{rests}, λ = 0: no shear acts between its slices, as in Janbu's uncorrected method, and "
        f"its safety factor may be much too low; {check}": (
            polyline & inclined & (found.interslice_ratio < _LEVEL_FORCES)
        ),
        f"{rests}, m_α = {SMALL_M_ALPHA:g}, which sets its safety factor; {check}": (
            polyline & (found.least_m_alpha < 1.02 * SMALL_M_ALPHA)
        ),
        f"{rests}, a rise of 50° at its front, which sets its safety factor; {check}": (
            polyline & (rise > 0.99 * STEEPEST_RISE * np.abs(run)).any(axis=1)
        ),
    }


def _too_shallow(model: SlopeTables, name: str, found: SlipSurface) -> dict[str, Flags]:
    if any(load.x is not None for load in model.loads):
        text = (
            f"{name} is the shallowest allowed under a line load (a tenth of the slope's height), "
            "and its safety factor depends on that; set minimum_depth, or give the load its width"
        )
        return {text: found.at_minimum_depth}
    _, base, _, top = model.bounds()
    text = (
        f"{name} only skims the ground, as it does in soil with no cohesion or at the edge of a "
        "load; set minimum_depth to find a deeper one"
    )
    return {text: np.isfinite(found.safety_factor) & (found.depth < _SKIN * (top - base))}


def _nothing_slides(model: SlopeTables, name: str) -> str:
    if name == "the given surface":
        return f"nothing drives {name}, so its safety factor has no finite value"
    if model.entry or model.exit or model.minimum_depth:
        return "no surface within entry, exit and minimum_depth can slide; widen those bounds"
    return "nothing drives any surface, so the safety factor has no finite value"


_BOUNDS = ("entry", "exit", "minimum_depth")


def surface_problems(model: SlopeTables) -> Iterator[str]:
    """Yield the mistakes in the surface or the search, on a section that has none."""
    if model.circle is not None and model.surface is not None:
        yield "model.surface: give circle or surface, not both"
    elif model.method in ("ordinary", "bishop") and (
        model.surface is not None or model.search == "non-circular"
    ):
        yield (
            f"model.method: '{model.method}' needs a circle; for any other surface use spencer, "
            "morgenstern-price, janbu or janbu-corrected"
        )
    elif model.composite and (stepped := _stepped_base(model)):
        yield f"model.composite: {stepped}"
    elif (given := given_surface(model, 0)) is not None:
        try:
            crack = TensionCrack(model.tension_crack.depth) if model.tension_crack else None
            slope = Slope(model.section(), tension_crack=crack, composite=model.composite)
            SlipAnalysis(slope, given, model.method, model.slices)
        except ValueError as error:
            key = "circle" if model.circle is not None else "surface"
            yield f"model.{key}: {str(error).removeprefix('the slip surface ')}"
    if search_of(model) is not None:
        yield from _bound_problems(model)
        return
    for key in _BOUNDS:
        if getattr(model, key) is not None:
            yield f"model.{key}: bounds a search, but the surface is given; add search or remove it"


def _stepped_base(model: SlopeTables) -> str:
    try:
        both_ways(Slope(model.section(), composite=True), model.method, model.slices)
    except ValueError as error:
        return str(error)
    return ""


def _bound_problems(model: SlopeTables) -> Iterator[str]:
    left, base, right, top = model.bounds()
    if (model.minimum_depth or 0) >= top - base:
        yield (
            f"model.minimum_depth: must be less than the {top - base:g} m from the highest ground "
            f"to the base; found {model.minimum_depth:g}"
        )
    ranges = {"entry": model.entry or (left, right), "exit": model.exit or (left, right)}
    outside = [key for key, ends in ranges.items() if max(ends) < left or min(ends) > right]
    for key in outside:
        yield f"model.{key}: must lie on the section, from x = {left:g} to {right:g}"
    by_weight_alone = not (outside or model.loads or model.seismic_coefficient[0])
    if by_weight_alone and (model.entry or model.exit):
        entry, exit = (_ground_between(model, each) for each in ranges.values())
        if entry.max() < exit.min():
            yield "model.entry: lies wholly lower than exit; entry is at the crest, exit at the toe"


def _ground_between(model: SlopeTables, ends: tuple[float, float]) -> Floats:
    columns = model.section().columns(ends)
    x = np.repeat(columns.edges, 2)[1:-1]
    return columns.tops[0].ravel()[(x > min(ends) - 1e-6) & (x < max(ends) + 1e-6)]
