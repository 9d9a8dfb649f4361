"""Artificial motions: waves of random phase under a spectrum and an envelope."""

import functools

import numpy as np

from mechanics.motions.motion import Motion
from mechanics.quantities import Floats, checked

HIGHEST_FREQUENCY = 25.0
"""Hz."""
_LOW_CUT, _LOW_CUT_DAMPING = 0.1, 0.6
"""The second filter's frequency over the ground's, and its damping ratio."""
_RISE_ENDS, _DECAY_STARTS, _LAST_HEIGHT = 0.1, 0.4, 0.05


def generated_motion(
    seed: int,
    *,
    duration: float = 20.0,
    time_step: float = 0.01,
    frequency: float = 2.5,
    damping: float = 0.6,
) -> Motion:
    """Return a motion with a peak of 1 g that ends at rest where it began.

    The spectrum is Kanai and Tajimi's with Clough and Penzien's low cut, up to 25 Hz. The envelope
    rises as t² for a tenth of the duration, holds until four tenths and decays exponentially to
    5 %. A finer `time_step` gives the same waves.

    Parameters
    ----------
    frequency, damping
        The ground's natural frequency in Hz, and its damping ratio.
    """
    if not 0 < time_step <= duration / 20:
        raise ValueError(
            f"time_step must be above 0 and at most 1/20 of the duration; found {time_step:g}"
        )
    steps = round(duration / time_step)
    amplitudes = _amplitudes(steps, time_step, frequency, damping)
    bits = np.random.PCG64DXSM(seed).random_raw(len(amplitudes))
    waves = np.fft.irfft(amplitudes * np.exp(2j * np.pi * 2.0**-64 * bits), steps)
    envelope, drifts, corrections = _envelope(steps)
    values = envelope * np.append(waves, waves[0])
    for drift, correction in zip(drifts, corrections, strict=True):
        values -= (drift * values).sum() * correction
    return Motion(values / np.abs(values).max(), time_step)


@functools.lru_cache(maxsize=4)
def _amplitudes(steps: int, time_step: float, frequency: float, damping: float) -> Floats:
    checked("frequency", frequency, above=0)
    checked("damping", damping, above=0)
    frequencies = np.fft.rfftfreq(steps, time_step)[:-1]
    ratio = (frequencies[frequencies <= HIGHEST_FREQUENCY] / frequency) ** 2
    ground = (1 + 4 * damping**2 * ratio) / ((1 - ratio) ** 2 + 4 * damping**2 * ratio)
    low = ratio / _LOW_CUT**2
    return np.sqrt(ground * low**2 / ((1 - low) ** 2 + 4 * _LOW_CUT_DAMPING**2 * low))


@functools.lru_cache(maxsize=4)
def _envelope(steps: int) -> tuple[Floats, Floats, Floats]:
    """Return it, the weights that sum to the last velocity and displacement, and their remedies."""
    time = np.linspace(0, 1, steps + 1)
    decay = _LAST_HEIGHT ** ((time - _DECAY_STARTS) / (1 - _DECAY_STARTS))
    envelope = np.minimum(np.minimum((time / _RISE_ENDS) ** 2, decay), 1)
    weights = np.ones(steps + 1)
    weights[[0, -1]] = 0.5
    drifts = np.stack([weights, weights * (1 - time)])
    shapes = np.stack([envelope, envelope * time])
    return envelope, drifts, np.linalg.solve(shapes @ drifts.T, shapes)
