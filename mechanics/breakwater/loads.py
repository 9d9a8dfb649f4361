"""From a wave to the load that the caisson puts on the mound."""

from typing import NamedTuple

from mechanics.breakwater.body import Body
from mechanics.compiled.kernel import part, small_part
from mechanics.waves.goda import Exposure, Face, crest
from mechanics.waves.pulse import Pulse, loads_at, pulse


class Weather(NamedTuple):
    """One sea state at the wall, and the caisson's weight at its tide."""

    face: Face
    exposure: Exposure
    period: float
    impulsive_factor: float
    slow_factor: float
    weight: float
    """W′, kN/m."""
    restoring: float
    """The moment of W′ about the heel."""


class Peak(NamedTuple):
    """A wave's loads at the moment when they tip the caisson most."""

    height: float
    force: float
    uplift: float
    arm: float
    """Height of the force above the base."""


class Load(NamedTuple):
    """The load on the mound: a uniform strip that ends at the heel, and a force at base level."""

    vertical: float
    horizontal: float
    strip: float
    """2b′, at most the caisson's width. Not positive when the resultant has left the base."""


@small_part
def buoyant(body: Body, base_depth: float) -> tuple[float, float]:
    """Return the caisson's weight in water, and its moment about the heel."""
    buoyancy = body.water_weight * body.width * min(base_depth, body.height)
    moment = body.weight * (body.width - body.centroid_x) - buoyancy * body.width / 2
    return body.weight - buoyancy, moment


@part
def wave_pulse(weather: Weather, height: float) -> Pulse:
    """Return a wave's loads in time."""
    pressures = crest(weather.face, weather.exposure, height)
    relative = height / weather.face.depth
    return pulse(pressures, relative, weather.period, weather.impulsive_factor, weather.slow_factor)


@part
def wave_peak(weather: Weather, height: float) -> Peak:
    """Return a wave's peak. It is the triangle's, unless the sine is scaled up more."""
    if not height > 0:
        return Peak(0.0, 0.0, 0.0, 0.0)
    pressures, factor = crest(weather.face, weather.exposure, height), weather.impulsive_factor
    arm = pressures.moment / pressures.force
    if weather.slow_factor <= factor:
        return Peak(height, factor * pressures.force, factor * pressures.uplift, arm)
    wave = wave_pulse(weather, height)
    early = Peak(height, *loads_at(wave, wave.duration / 2), arm)
    late = Peak(height, *loads_at(wave, wave.period / 4), arm)
    return early if tipping(weather, early) >= tipping(weather, late) else late


@small_part
def tipping(weather: Weather, peak: Peak) -> float:
    """Return the moment of the force and the uplift about the heel."""
    return peak.force * peak.arm + peak.uplift * weather.face.width * (2 / 3)


@small_part
def base_load(weather: Weather, force: float, uplift: float, arm: float) -> Load:
    """Return the load on the mound under a force and an uplift."""
    vertical = weather.weight - uplift
    moment = weather.restoring - tipping(weather, Peak(0.0, force, uplift, arm))
    strip = min(2 * moment / vertical, weather.face.width) if vertical > 0 else -1.0
    return Load(vertical, force, strip)


@small_part
def load_at_level(weather: Weather, peak: Peak, level: float) -> Load:
    """Return the load on the mound at a share of a wave's peak."""
    return base_load(weather, level * peak.force, level * peak.uplift, peak.arm)
