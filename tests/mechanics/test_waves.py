import numpy as np
import pytest
from scipy import integrate, stats

from mechanics.waves import (
    Wall,
    crest_pressures,
    design_wave,
    shoaling_coefficient,
    trough_pressures,
)
from mechanics.waves.pulse import reduction
from mechanics.waves.rayleigh import next_lower, rayleigh_height
from tests.mechanics.breakwater import plain

WALL = {"depth": 16.0, "base_depth": 12.0, "armour_depth": 10.5, "width": 20.0, "berm": 8.0}


@pytest.mark.parametrize("depth", [2.0, 5.0, 9.0, 12.0, 16.0, 40.0, 500.0])
def test_shoaling_in_each_of_shutos_ranges(depth):
    assert shoaling_coefficient(6, 12, depth) == pytest.approx(
        plain.shoaling(6, 12, depth), rel=1e-5
    )


def test_a_small_wave_shoals_to_the_linear_minimum():
    """Linear theory's least coefficient is 0.913, at h/L0 = 0.159."""
    assert shoaling_coefficient(0.01, 10, 0.159 * 156.08) == pytest.approx(0.913, abs=5e-4)


def test_deep_water_has_no_surf_zone():
    wave = design_wave(5.0, 10.0, 500.0, 0.01)
    assert (wave.significant_height, wave.highest) == pytest.approx((5.0, 9.0))


@pytest.mark.parametrize(("peak", "share"), [(1, 0.48), (1, 0.3), (1.3, 0.16), (2.5, 0.1)])
def test_the_sine_loses_the_impulse_that_the_triangle_adds(peak, share):
    time = np.linspace(0, 0.5, 200_001)
    gap = np.interp(time, [0, share / 2, share], [0, peak, 0]) - np.sin(2 * np.pi * time)
    expected = 1 - np.pi * integrate.trapezoid(np.maximum(gap, 0), time)
    assert reduction(float(peak), share) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("crest", [-2.0, 5.0, 30.0])
def test_force_and_moment_are_the_integrals_of_the_pressure(crest):
    found = crest_pressures(Wall(**WALL, crest_height=crest), 10.0, 13.0, angle=20)
    level = np.linspace(-12, crest, 100_001)
    ordinates = [found.at_base[0], found.at_still_water[0], 0]
    pressure = np.interp(level, [-12, 0, found.reach[0]], ordinates)
    assert found.force[0] == pytest.approx(integrate.trapezoid(pressure, level))
    assert found.moment[0] == pytest.approx(integrate.trapezoid(pressure * (level + 12), level))


def test_modification_factors_act_on_their_own_parts():
    plain_wall, screened = (
        crest_pressures(Wall(**WALL, crest_height=5.0, modification=each), 10.0, 13.0)
        for each in ((1, 1, 1), (0.8, 0, 0.5))
    )
    standing = plain_wall.at_still_water * plain_wall.slow_force / plain_wall.force
    assert screened.at_still_water == pytest.approx(0.8 * standing)
    assert screened.reach == pytest.approx(0.8 * 15.0)
    assert screened.uplift == pytest.approx(0.5 * plain_wall.uplift)


@pytest.mark.parametrize("height", [8.0, 30.0])
def test_trough_suction(height):
    depth = np.linspace(0, 12, 100_001)
    suction = 10.1 * np.minimum(depth, height / 2)
    found = trough_pressures(Wall(**WALL, crest_height=5.0), height)
    assert found.force[0] == pytest.approx(integrate.trapezoid(suction, depth))
    assert found.moment[0] == pytest.approx(integrate.trapezoid(suction * (12 - depth), depth))


def test_waves_drawn_from_the_top_down_are_a_rayleigh_sample():
    storms = np.empty((300, 40))
    for storm in range(300):
        level = 0.0
        for rank in range(40):
            level = next_lower(np.uint64(5), storm, rank, 40.0, level)
            storms[storm, rank] = rayleigh_height(level, 6.0)
    rayleigh = stats.rayleigh(scale=3.0)
    assert (np.diff(storms) < 0).all()
    assert stats.kstest(storms.ravel(), rayleigh.cdf).pvalue > 0.01
    assert stats.kstest(rayleigh.cdf(storms[:, 0]) ** 40, "uniform").pvalue > 0.01
