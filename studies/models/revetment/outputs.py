"""What each kind of response gives for one sample, and what it warns of."""

import math
from collections.abc import Iterator

import numpy as np

from mechanics.fem.dynamics.modes import Modes
from mechanics.motions import Motion
from mechanics.newmark import slide
from mechanics.revetment.assembly import Assembly
from mechanics.revetment.rigid import yield_coefficient
from mechanics.revetment.section import Revetment
from mechanics.revetment.shaking import Crest, Shaking
from reliability.arrays import Floats
from studies.schema.model import Output

FIRST_MODE = {"natural_frequency": Output("Hz", "the first, on a fixed base with free sides")}
PEAKS = {
    "crest_acceleration": Output("g", "the crest's peak horizontal acceleration, absolute"),
    "crest_velocity": Output("m/s", "its peak horizontal velocity, relative to the model's base"),
    "crest_displacement": Output("m", "its peak horizontal displacement, likewise"),
    "vertical_acceleration": Output("g", "the crest's peak vertical acceleration"),
    "hydrodynamic_force": Output("kN/m", "the peak horizontal force of the moving water"),
}
BASE = {
    "sliding_factor": Output(
        "", "the lowest ratio of the base joint's strength to its shear; 1 if it slides"
    ),
    "overturning_moment": Output(
        "kN·m/m", "the largest moment of the base's reactions about its middle, either way"
    ),
}
RESIDUALS = {
    "displacement": Output("m", "the crest's residual displacement, seaward"),
    "sliding": Output("m", "the residual slip of the wall on its base, seaward"),
    "tilt": Output("°", "the wall's residual rotation, seaward"),
    "settlement": Output("m", "the largest residual settlement of the backfill's surface"),
}
RIGID_BLOCK = {
    "yield_coefficient": Output("", "the seismic coefficient at which the rigid wall slides"),
    "rigid_block_sliding": Output("m", "that wall's slide under the record, not amplified"),
}
CHECKS = {
    "energy_error": Output("", "the largest imbalance of energy, over the energy put in"),
    "subdivided_steps": Output("", "the number of time steps that converged only in parts"),
}
RECORD = {"peak_acceleration": Output("g", "the largest magnitude in the scaled record")}

COLLAPSE = "the wall does not stand under its weight and the still water, before any earthquake"
_RIGID_AT_REST = (
    "as a rigid block, with no cohesion in its fill and no passive support, the wall slides with "
    "no earthquake, so rigid_block_sliding has no finite value"
)
_SLIDING = 1 - 1e-9
"""The factor of a joint that slides, so that `sliding_factor < 1` is not left to rounding."""
_MOST_ENERGY_ERROR = 0.02
_FEWEST_STEPS = 10
_MOST_UNRESOLVED = 0.2
"""Of the record's Arias intensity."""


def higher_modes(count: int) -> dict[str, Output]:
    """Return the outputs of the modes after the first."""
    return {f"natural_frequency_{n}": Output("Hz", f"of mode {n}") for n in range(2, count + 1)}


def peaks(crest: Crest, force: Floats, scale: float = 1.0) -> dict[str, float]:
    """Return `PEAKS` from histories, or from amplitudes at one frequency."""
    series = [*(each[:, 0] for each in crest), crest.acceleration[:, 1], force]
    return {
        name: scale * float(np.abs(each).max()) for name, each in zip(PEAKS, series, strict=True)
    }


def shaken(shaking: Shaking | None) -> dict[str, float]:
    """Return the outputs of a response to a record, or of a wall that fell before it."""
    if shaking is None:
        lost = dict.fromkeys(PEAKS | BASE | RESIDUALS, math.inf)
        return lost | dict.fromkeys(["sliding_factor", *CHECKS], 0.0)
    values = peaks(shaking.crest, shaking.force)
    lowest = float(shaking.sliding_factor.min())
    values["sliding_factor"] = _SLIDING if math.isclose(lowest, 1, rel_tol=1e-6) else lowest
    values["overturning_moment"] = float(np.abs(shaking.overturning_moment).max())
    if shaking.history:
        series = (shaking.crest.displacement[:, 0], shaking.sliding, shaking.tilt)
        residuals = [each[shaking.last_period].mean() for each in series]
        residuals.append(shaking.settlement[shaking.last_period].mean(axis=0).max(initial=0.0))
        values |= dict(zip(RESIDUALS, map(float, residuals), strict=True))
        values["energy_error"] = shaking.history.energy_error
        values["subdivided_steps"] = shaking.history.subdivided
    return values


def rigid_block(section: Revetment, motion: Motion) -> tuple[dict[str, float], list[str]]:
    """Return `RIGID_BLOCK`, and why it has no value if it has none."""
    try:
        coefficient = yield_coefficient(section)
    except ValueError as error:
        reason = str(error).split("; found")[0]
        return dict.fromkeys(RIGID_BLOCK, math.nan), [f"there is no rigid-block estimate: {reason}"]
    if coefficient <= 0:
        return {"yield_coefficient": 0.0, "rigid_block_sliding": math.inf}, [_RIGID_AT_REST]
    moved = float(slide(motion, coefficient).displacement[0])
    return {"yield_coefficient": coefficient, "rigid_block_sliding": moved}, []


def mode_cautions(section: Revetment, modes: Modes) -> Iterator[str]:
    """Yield what makes some natural frequencies rough."""
    if modes.frequencies.max() > section.highest_frequency:
        yield (
            "a natural frequency is above highest_frequency, where the mesh may be too coarse; "
            "raise highest_frequency"
        )
    if modes.radiating.any():
        yield (
            "a mode lies above the water's own resonance, and radiates sound; its frequency is "
            "that in incompressible water"
        )


def shaking_cautions(assembly: Assembly, motion: Motion, shaking: Shaking | None) -> Iterator[str]:
    """Yield what makes a response to a record doubtful."""
    highest = assembly.section.highest_frequency
    power = np.abs(np.fft.rfft(motion.acceleration)) ** 2
    unresolved = np.fft.rfftfreq(len(motion.acceleration), motion.time_step) > highest
    if assembly.natural_frequency > highest or (
        power[unresolved].sum() > _MOST_UNRESOLVED * power.sum()
    ):
        yield (
            "the first natural frequency, or over a fifth of the record's intensity, is above "
            "highest_frequency, which the mesh and the time step resolve; raise it"
        )
    if shaking is None:
        yield COLLAPSE
    elif shaking.history:
        yield from _nonlinear_cautions(assembly, shaking)
    elif shaking.sliding_factor.min() < 1:
        yield 'the wall would slide, which a linear response forbids; use response = "nonlinear"'


def _nonlinear_cautions(assembly: Assembly, shaking: Shaking) -> Iterator[str]:
    section, water, values = assembly.section, assembly.body.water, shaken(shaking)
    if values["subdivided_steps"]:
        yield "some time steps converged only when subdivided; subdivided_steps counts them"
    if values["energy_error"] > _MOST_ENERGY_ERROR:
        yield "the energy is out of balance by more than 2 %; give a shorter time_step"
    if shaking.time_step * assembly.natural_frequency > 1 / _FEWEST_STEPS:
        yield (
            f"the first natural period has fewer than {_FEWEST_STEPS} time steps, which damps the "
            "response; give a shorter time_step"
        )
    if water and water.resonance < 2 * np.pi * 1.5 * section.highest_frequency:
        yield (
            "the water is so deep that it resonates near the frequencies of the response, so a "
            'constant added mass is rough; compare with response = "linear"'
        )
    if values["crest_displacement"] > 0.1 * section.wall.height or np.abs(shaking.tilt).max() > 3:
        yield (
            "the wall moves over a tenth of its height or tilts over 3°: it has failed, and the "
            "theory of small displacements no longer says how far it goes"
        )
    drift = abs(shaking.crest.velocity[shaking.last_period, 0].mean())
    if drift > 0.002 + 0.02 * abs(values["displacement"]):  # In one more second.
        yield (
            "the wall is still moving at the end, so the residual values are not final; it may "
            "have lost its footing, or the record may need zeros added"
        )
