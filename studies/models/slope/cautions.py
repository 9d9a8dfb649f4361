"""The warnings that a slip surface draws."""

from collections.abc import Iterator

import numpy as np

from mechanics.slip import SlipSurface
from mechanics.slip.polyline_moves import SMALL_M_ALPHA
from reliability.arrays import Flags
from studies.models.slope.keys import SlopeKeys

_NOTICEABLE_TENSION = 0.02
"""Of the surface's length: one slice in fifty. Any cohesion gives some at the very top."""
_SKIN = 0.01
"""Of the height from the base to the highest ground."""


def surface_cautions(
    model: SlopeKeys, name: str, found: SlipSurface
) -> Iterator[tuple[str, Flags]]:
    """Yield each warning about the surfaces of some samples, with the samples that it is for."""
    circle, unbalanced = found.radius < np.inf, np.isnan(found.interslice_ratio)
    no_balance = f"no inclination of the interslice forces balances {name}, so its safety factor is"
    cautions = {
        f"{name} touches the edge of the section, and a lower safety factor may lie beyond it; "
        "widen the section": found.at_edge,
        f"{name} has slices in tension over more than {_NOTICEABLE_TENSION * 100:g} % of its "
        "length; consider a tension_crack": found.share_in_tension > _NOTICEABLE_TENSION,
        f"{name} has a slice with m_α below {SMALL_M_ALPHA:g}, where the normal force, and so "
        "the safety factor, is unreliable": found.least_m_alpha < SMALL_M_ALPHA,
        f"{no_balance} Bishop's": unbalanced & circle,
        f"{no_balance} Janbu's, uncorrected": unbalanced & ~circle,
        f"the search for {name} did not converge, and a lower safety factor may exist": (
            ~found.converged
        ),
        _nothing_slides(model, name): np.isinf(found.safety_factor),
    }
    if model.minimum_depth is None and name != "the given surface":
        cautions |= _too_shallow(model, name, found)
    return ((text, mask) for text, mask in cautions.items() if mask.any())


def _too_shallow(model: SlopeKeys, name: str, found: SlipSurface) -> dict[str, Flags]:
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


def _nothing_slides(model: SlopeKeys, name: str) -> str:
    if name == "the given surface":
        return f"nothing drives {name}, so its safety factor has no finite value"
    if model.entry or model.exit or model.minimum_depth:
        return "no surface within entry, exit and minimum_depth can slide; widen those bounds"
    return "nothing drives any surface, so the safety factor has no finite value"
