"""The product beside the plain version, which takes no shortcut."""

from dataclasses import replace

import numpy as np
import pytest

from mechanics.breakwater import RegularWaves, Storms, movement
from mechanics.breakwater.bearing import bearing_factor
from tests.mechanics.breakwater import plain
from tests.mechanics.breakwater.sections import STANDARD, breakwater, every_wave, random_section


def slow(*seeds):
    return [pytest.param(seed, marks=pytest.mark.slow) for seed in seeds]


@pytest.mark.parametrize("seed", [*range(24), *slow(*range(24, 200))])
def test_search_finds_the_minimum_of_a_dense_grid(seed, monkeypatch):
    monkeypatch.setattr(plain, "DEPTHS", 160)
    monkeypatch.setattr(plain, "STARTS", 8)
    section, draw = random_section(seed), np.random.default_rng([seed, 1]).uniform
    vertical = plain.buoyant_weight(section, 0.0) * draw(0.7, 1)
    strip = section.width * draw(0.05, 1)
    horizontal = vertical * (section.width - strip) / section.width * draw(0.5, 1)
    dense = plain.grid_minimum(section, vertical, horizontal, strip)[0]
    ours = bearing_factor(breakwater(section), vertical, horizontal, vertical * strip / 2)
    assert ours[0] == pytest.approx(dense, rel=0.005)


def yielding_height(section, share):
    """The height of the wave whose F is a share of F*, or else of the highest one tried."""
    heights = np.linspace(0.2, 1.5, 27) * section.base_depth
    factors = movement(
        breakwater(section), RegularWaves(height=heights, period=13.0)
    ).bearing_factor
    return heights[factors < share * section.target_factor].min(initial=heights[-1])


@pytest.mark.parametrize("seed", [1, 4, *slow(*range(5, 25))])
def test_one_wave_on_a_random_section(seed):
    section = random_section(seed)
    height = yielding_height(section, 0.7)
    expected = plain.wave(section, height, 13.0, 0.4, 6.0)
    waves = RegularWaves(height=height, period=13.0, tide=0.4, significant_height=6.0)
    ours = movement(breakwater(section), waves)
    assert expected.settlement > 0
    assert ours.settlement[0] == pytest.approx(expected.settlement, rel=0.02)
    assert ours.sliding[0] == pytest.approx(expected.sliding, rel=0.01, abs=1e-5)


def assert_life_agrees(section, storms):
    expected = plain.life(section, every_wave(section, storms))
    ours = movement(breakwater(section), storms)
    assert ours.settlement[0] == pytest.approx(expected.settlement, rel=0.02)
    assert ours.sliding[0] == pytest.approx(expected.sliding, rel=0.02)
    assert ours.bearing_factor[0] == pytest.approx(expected.bearing_factor, rel=0.005)
    assert ours.overturned[0] == expected.overturned
    return expected


def storms(seed, heights, tides, hours):
    heights = np.array([heights])
    period = np.sqrt(2 * np.pi * heights / 0.025 / plain.G)
    return Storms(height=heights, period=period, tide=np.array([tides]), hours=hours, seeds=seed)


def test_a_short_life_agrees_with_trying_every_wave():
    section = replace(STANDARD, width=17.5, friction=0.55)
    expected = assert_life_agrees(section, storms(3, [6.0, 9.0, 8.0], [0.2, 1.3, 0.6], 0.08))
    assert expected.settlement > 0.01
    assert expected.sliding > 0.01


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_longer_lives_agree_with_trying_every_wave(seed):
    """Half are on random ground; tides range over four metres."""
    section = replace(STANDARD, width=19.0) if seed % 2 else random_section(seed // 2)
    draw = np.random.default_rng(seed).uniform
    heights = 0.62 * yielding_height(section, 0.85) * draw(0.8, 1.1, 5)
    assert_life_agrees(section, storms(seed, heights, draw(-1, 3, 5), 0.25))
