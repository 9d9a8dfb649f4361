"""A close look at one sample's worst wave: its pressures, its history, and its trough."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from mechanics.breakwater.bearing import bearing_factor
from mechanics.breakwater.body import body_of
from mechanics.breakwater.life import Sample, storm_at
from mechanics.breakwater.loads import Weather, wave_pulse
from mechanics.breakwater.movement import Movement, sample_tables
from mechanics.breakwater.sea import RegularWaves, Storms, WaveFactors
from mechanics.breakwater.search import THOROUGH
from mechanics.breakwater.structure import Breakwater
from mechanics.compiled.kernel import kernel
from mechanics.quantities import Floats
from mechanics.waves.goda import Crest, crest
from mechanics.waves.pulse import fill_history, history_size
from mechanics.waves.trough import trough_pressures


@dataclass(frozen=True)
class WorstWave:
    """The wave with the lowest bearing factor."""

    height: float
    period: float
    tide: float
    breaking_height: float
    weight: float
    """The caisson's, in water, kN/m."""
    crest: Crest
    """Goda's pressures, with the factor on the impulsive force."""
    time: Floats
    """Through the half period of the crest, s."""
    force: Floats
    uplift: Floats
    bearing_factor: Floats
    trough_force: float
    """Towards the sea, kN/m."""
    seaward_factor: float
    """Bishop's factor on the sea side, under the trough."""


def worst_wave(
    breakwater: Breakwater, waves: RegularWaves | Storms, factors: WaveFactors, moved: Movement
) -> WorstWave:
    """Return the worst wave of a breakwater of one sample, which `moved` so."""
    height, history = float(moved.worst_height[0]), np.zeros((3, history_size(2)))
    tables = sample_tables(breakwater, waves, factors)[:4]
    weather, breaking, pressures, steps = _look(int(moved.worst_storm[0]), height, history, *tables)
    time, force, uplift = history[:, :steps]
    tipping = force * pressures.moment / pressures.force + uplift * weather.face.width * 2 / 3
    tide = weather.face.depth - float(np.ravel(breakwater.site.depth)[0])
    scaled = (weather.impulsive_factor * value for value in pressures[1:9])
    return WorstWave(
        height,
        weather.period,
        tide,
        breaking,
        weather.weight,
        Crest._make([pressures.reach, *scaled, *pressures[9:]]),
        time,
        force,
        uplift,
        bearing_factor(breakwater, weather.weight - uplift, force, weather.restoring - tipping),
        *_under_trough(breakwater, weather, tide, height),
    )


def _under_trough(
    breakwater: Breakwater, weather: Weather, tide: float, height: float
) -> tuple[float, float]:
    """Return the trough's force, and the bearing factor of the section seen from the other side."""
    trough, width = trough_pressures(breakwater.wall(tide), height), weather.face.width
    force, downward = weather.slow_factor * trough.force, weather.slow_factor * trough.downward
    restoring = weather.weight * width - weather.restoring + downward * width / 3
    mirrored = replace(
        breakwater, mound=replace(breakwater.mound, harbour_berm=breakwater.mound.sea_berm)
    )
    moment = restoring - weather.slow_factor * trough.moment
    return float(force[0]), float(
        bearing_factor(mirrored, weather.weight + downward, force, moment)[0]
    )


@kernel
def _look(
    number: int,
    height: float,
    history: Floats,
    bodies: Floats,
    walls: Floats,
    seas: Floats,
    seeds: NDArray[np.uint64],
) -> tuple[Weather, float, Crest, int]:
    storm = storm_at(Sample(body_of(bodies[0]), walls[0], seas[0], seeds[0], THOROUGH), number)
    steps = fill_history(wave_pulse(storm.weather, height), 0.0, 2, history)
    pressures = crest(storm.weather.face, storm.weather.exposure, height)
    return storm.weather, storm.breaking_height, pressures, steps
