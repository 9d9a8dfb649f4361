"""Closed forms for water on a rigid wall and for a level layer."""

import numpy as np

from mechanics.fem.dynamics.water import Reservoir

DEPTH = 5.0


def westergaard_series(ratio):
    """The pressure at the base over ρah and the force over ρah², at ω over the resonant ω.

    Above resonance both are complex, for a motion exp(iωt).
    """
    n = np.arange(1, 4001, 2)
    decay = np.sqrt(1 - (ratio / n) ** 2 + 0j)
    base = 8 / np.pi**2 * np.sum((-1.0) ** (n // 2) / (n**2 * decay))
    return base, 16 / np.pi**3 * np.sum(1 / (n**3 * decay))


def rigid_face(ratio=0.0, angle=0.0, reach=3.0):
    """The same two by finite elements, seven in the depth, as the default mesh has."""
    y, x = np.linspace(0, DEPTH, 8), np.linspace(-reach * DEPTH, 0, round(6 * reach) + 1)
    face, bed = np.column_stack([y * np.tan(np.radians(angle)), y]), np.column_stack([x, 0 * x])
    water = Reservoir(bed, face, 1.0, 1440.0)
    seaward = np.tile([-1.0, 0.0], len(x) + len(y))
    pressure = water.condensed(ratio * water.resonance).pressure @ seaward
    return pressure[water.on_face][0] / DEPTH, water.thrust(pressure) / DEPTH**2


def layer_on_rock(frequency, thickness, speed, impedance_ratio):
    """The surface's motion over the outcrop's, for an undamped layer."""
    phase = 2 * np.pi * frequency * thickness / speed
    return 1 / np.abs(np.cos(phase) + 1j * impedance_ratio * np.sin(phase))
