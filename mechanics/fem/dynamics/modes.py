"""Natural modes of an elastic body, each with the water's added mass at its own frequency."""

import functools
from dataclasses import dataclass

import numpy as np
from scipy import linalg, optimize
from scipy.sparse.linalg import eigsh

from mechanics.fem.dynamics.system import Body, places_of
from mechanics.fem.dynamics.water import Reservoir
from mechanics.quantities import Flags, Floats

_SPARE_MODES = 4
_NEAR_RESONANCE = 0.999


@dataclass(frozen=True)
class Modes:
    """The lowest modes."""

    frequencies: Floats
    """Hz."""
    shapes: Floats
    """By mode, node and direction. The largest movement is 1."""
    radiating: Flags
    """Which lie above the water's resonance. They have the mass of incompressible water."""


def natural_modes(body: Body, fixed: Flags, count: int) -> Modes:
    """Return the undamped modes of a body on given supports, with every joint stuck."""
    free = np.flatnonzero(~fixed.ravel())
    stiffness, mass = body.stuck_stiffness(), body.mass_with(body.condensed(0.0))
    wanted = min(count + (_SPARE_MODES if body.water else 0), len(free) - 1)
    if wanted < count:
        raise ValueError(f"modes must be at most {wanted} on this mesh; found {count}")
    start = np.random.default_rng(0).random(len(free))
    squares, vectors = eigsh(
        stiffness[free][:, free].tocsc(), wanted, mass[free][:, free], 0.0, v0=start, tol=1e-9
    )
    basis = np.zeros((wanted, fixed.size))
    basis[:, free] = vectors.T[np.argsort(squares)]
    circular, mixes = np.sqrt(np.sort(squares)), np.eye(wanted)
    radiating = np.zeros(count, dtype=bool)
    if body.water:
        wet, dry = basis[:, places_of(body.wet)], basis @ (body.mass @ basis.T)
        found = [_wet_mode(body.water, wet, dry, circular, mode) for mode in range(count)]
        circular, mixes, radiating = (np.array(part) for part in zip(*found, strict=True))
    shapes = mixes[:count] @ basis
    shapes /= np.take_along_axis(shapes, np.abs(shapes).argmax(axis=1)[:, None], axis=1)
    return Modes(circular[:count] / (2 * np.pi), shapes.reshape(count, -1, 2), radiating)


def _wet_mode(
    water: Reservoir, wet: Floats, dry: Floats, incompressible: Floats, mode: int
) -> tuple[float, Floats, bool]:
    """Return a mode in compressible water, as a mixture of those in incompressible water."""

    @functools.cache
    def with_mass_at(circular: float) -> tuple[float, Floats]:
        mass = dry + wet @ water.condensed(circular).added_mass @ wet.T
        squares, mixes = linalg.eigh(np.diag(incompressible**2), mass)
        return float(np.sqrt(squares[mode])), mixes[:, mode]

    # The added mass grows with frequency, so one trial brackets the answer.
    high = min(incompressible[mode], _NEAR_RESONANCE * water.resonance)
    low, mix = with_mass_at(high)
    if low > high * (1 + 1e-6):
        return incompressible[mode], np.eye(len(dry))[mode], True
    if high - low > 1e-4 * high:
        root = optimize.brentq(lambda trial: with_mass_at(trial)[0] - trial, low, high, rtol=1e-6)
        low, mix = with_mass_at(root)
    return low, mix, False
