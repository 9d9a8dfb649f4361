"""The caisson sliding on the mound."""

from mechanics.breakwater.loads import Body, SeaAtWall, wave_pulse
from mechanics.compiled.kernel import part, small_part
from mechanics.newmark.integrator import advance, coasting
from mechanics.quantities import GRAVITY
from mechanics.waves.pulse import instant_after

ADDED_MASS = 1.0855
"""Of the water on both faces, in ρ h′²."""


@small_part
def grip(body: Body, V: float) -> float:
    """Return the weaker of the base's friction and the strength of the soil under it, kN/m."""
    return min(body.mu * V, body.c * body.footing.B + body.tan_phi * V)


@small_part
def sliding_onset(sea: SeaAtWall, P: float, U: float) -> float:
    """Return the share of a force and an uplift at which the caisson starts to slide."""
    body = sea.body
    on_base = body.mu * sea.W / (P + body.mu * U)
    return min(on_base, (body.c * body.footing.B + body.tan_phi * sea.W) / (P + body.tan_phi * U))


@part
def sliding(sea: SeaAtWall, H: float, resolution: int) -> float:
    """Return the distance slid under a wave `H` m high, from (M + M_a) ẍ = P − μ (W′ − U)."""
    body, wave = sea.body, wave_pulse(sea, H)
    onset = sliding_onset(sea, wave.P, wave.U)
    quiet_from = wave.tau_0 / 2 if wave.P_slow <= grip(body, sea.W - wave.U_slow) else wave.T
    mass = (body.W_air + ADDED_MASS * body.footing.gamma_w * sea.goda.h_base**2) / GRAVITY
    time = velocity = slid = 0.0
    before = -grip(body, sea.W) / mass
    while time < wave.T / 2 and (velocity > 0 or time <= quiet_from):
        t, P, U = instant_after(wave, onset, resolution, time)
        after = (P - grip(body, sea.W - U)) / mass
        velocity, more = advance(velocity, before, after, t - time)
        time, slid, before = t, slid + more, after
    return slid + coasting(velocity, before)
