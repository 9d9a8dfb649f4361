"""The product beside the plain version, which takes no shortcut."""

from dataclasses import replace

import numpy as np
import pytest

from mechanics.bearing.search import CAREFUL, QUICK, bearing_factor
from mechanics.breakwater import RegularWaves, Storms, WaveFactors, movement
from mechanics.breakwater.movement import movement_with
from mechanics.breakwater.structure import footing_of
from tests.mechanics.breakwater import plain
from tests.mechanics.breakwater.sections import STANDARD, breakwater, every_wave, random_section


def slow(*seeds):
    return [pytest.param(seed, marks=pytest.mark.slow) for seed in seeds]


@pytest.mark.parametrize("seed", [*range(8), *slow(*range(8, 200))])
def test_search_finds_the_minimum_of_a_dense_grid(seed, monkeypatch):
    monkeypatch.setattr(plain, "DEPTHS", 160)
    monkeypatch.setattr(plain, "STARTS", 8)
    section, draw = random_section(seed), np.random.default_rng([seed, 1]).uniform
    vertical = plain.buoyant_weight(section, 0.0) * draw(0.7, 1)
    strip = section.width * draw(0.05, 1)
    horizontal = vertical * (section.width - strip) / section.width * draw(0.5, 1)
    dense = plain.grid_minimum(section, vertical, horizontal, strip)[0]
    ours = bearing_factor(
        *footing_of(breakwater(section)), vertical, horizontal, vertical * strip / 2
    )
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


@pytest.mark.parametrize(
    ("seed", "depths"), [(864, 1.446), (964, 1.121), (504, 0.85), (87, 1.446), (242, 0.742)]
)
def test_a_dip_on_a_kink_hides_no_lower_circle_from_a_storm(seed, depths):
    """The lowest circle is a small one on the berm, one above the toe, or one under the mound."""
    section = random_section(seed)
    waves = RegularWaves(height=depths * section.base_depth, period=13.0, significant_height=6.0)
    peak = plain.goda(section, waves.height, 13.0, 0.0, 6.0)
    load = plain.base_load(section, 0.0, peak, peak.force, peak.uplift)
    found = movement_with(breakwater(section), waves, WaveFactors(), (QUICK, CAREFUL))
    assert found.bearing_factor[0] == pytest.approx(
        plain.grid_minimum(section, *load)[0], rel=0.005
    )


@pytest.mark.slow
def test_the_search_in_storms_is_close_to_the_finest():
    """The figures of docs/models/breakwater.md; `-s` prints them."""
    factors, settlements = [], []
    for section in map(random_section, [*range(320), *range(320, 1200, 4)]):
        heights = np.linspace(0.2, 1.5, 25) * section.base_depth
        waves = RegularWaves(height=heights, period=13.0, significant_height=6.0)
        finest = movement(breakwater(section), waves)
        quick = movement_with(breakwater(section), waves, WaveFactors(), (QUICK, CAREFUL))
        stands, settles = ~finest.overturned, finest.settlement > 0.001
        factors += list(quick.bearing_factor[stands] / finest.bearing_factor[stands])
        settlements += list(quick.settlement[settles] / finest.settlement[settles])
    for ratios, near in ((factors, 0.005), (settlements, 0.05)):
        errors = np.abs(np.subtract(ratios, 1))
        print(len(errors), [np.mean(errors < each) for each in (0.005, 0.02, 0.05)], errors.max())
        assert np.mean(errors < near) > 0.99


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
