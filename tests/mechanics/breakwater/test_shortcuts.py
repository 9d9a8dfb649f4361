"""What makes a life quick, beside the same work without it."""

from dataclasses import replace

import numpy as np
import pytest

from mechanics.bearing.factor import arc_factor
from mechanics.bearing.footing import Load, submerged, subsoil
from mechanics.bearing.patches import patch_arc, patch_count
from mechanics.bearing.search import CAREFUL, QUICK, THOROUGH, Effort
from mechanics.breakwater import RegularWaves, Storms, WaveFactors, movement
from mechanics.breakwater.movement import history_of, movement_with
from mechanics.breakwater.structure import footing_of
from mechanics.compiled.kernel import kernel
from mechanics.slip.methods.bishop import bishop_factor, weight_drive
from mechanics.slip.slices import cut_arc
from tests.mechanics.breakwater.sections import STANDARD, breakwater, random_section

ON_CLAY = replace(
    STANDARD, soils=(STANDARD.soils[0], (6.0, 16.0, 60.0, 0.0, 2.5), STANDARD.soils[1])
)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(12))
def test_a_circle_has_the_factor_that_the_slopes_slices_give(seed):
    footings, strata = footing_of(breakwater(random_section(seed)))
    depths, soils = submerged(strata, footings["gamma_w"])
    ground, draw = subsoil(footings[0], depths[0], soils[0]), np.random.default_rng(seed).uniform
    B, panels = footings["B"][0], ground.panels
    for patch in np.tile(range(patch_count(ground.depths)), 10):
        load = Load(200 * B, draw(20, 100) * B, draw(0.05, 1) * B)
        place = draw(0.02, 0.98), np.clip(draw(-0.2, 1.2), 0, 1)
        arc = patch_arc(ground.cells.edges, ground.depths, load.strip, patch, *place)
        count = cut_arc(ground.cells, arc, 0, panels)
        panels["W"] += (panels["x"] < B) * panels["b"] * load.V / load.strip
        drive = weight_drive(panels, count) + load.H * arc.y / arc.radius
        expected = bishop_factor(panels, count, drive, 1.0)
        assert compiled_factor(ground, arc, load, draw(0, 3)) == pytest.approx(expected, rel=2e-5)


@kernel
def compiled_factor(ground, arc, load, guess):
    return arc_factor(ground, arc, load, guess)


def life(section, seed, lives=3, storms=12):
    draw = np.random.default_rng(seed)
    heights = 0.36 * section.base_depth * (1 + 0.5 * draw.weibull(2, (lives, storms)))
    tides, seeds = draw.uniform(0, 2, heights.shape), np.arange(lives)
    return Storms(height=heights, period=5 * heights**0.5, hours=2, tide=tides, seeds=seeds)


@pytest.mark.parametrize("seed", range(12))
def test_passing_over_patches_changes_no_life(seed):
    section = random_section(seed)
    given = breakwater(section), life(section, seed), WaveFactors()
    every_patch = tuple(
        Effort(*effort[: -len(Effort._field_defaults)]) for effort in (QUICK, CAREFUL)
    )
    ours, expected = movement(*given), movement_with(*given, every_patch)
    assert ours.bearing_factor == pytest.approx(expected.bearing_factor, rel=0.001)
    assert ours.settlement == pytest.approx(expected.settlement, rel=0.01, abs=1e-5)


@pytest.mark.parametrize("section", [replace(STANDARD, width=18.0), ON_CLAY])
def test_a_storm_does_in_a_life_what_it_does_alone(section):
    storms = life(section, 0, lives=1)
    together = history_of(breakwater(section), storms, WaveFactors()).blows["settlement"][0]
    # Each storm keeps its place, and so its waves, while the others are all but calm.
    single = replace(storms, height=np.maximum(np.diag(storms.height[0]), 0.1))
    alone = history_of(breakwater(section), single, WaveFactors()).blows["settlement"].diagonal()
    assert (alone > 0).sum() > 2
    assert together == pytest.approx(alone, rel=0.005, abs=1e-6)


def test_a_life_on_clay_does_not_depend_on_its_batch():
    storms = life(ON_CLAY, 1, lives=5)

    def settle(rows):
        some = {name: getattr(storms, name)[rows] for name in ("height", "period", "tide", "seeds")}
        return list(movement(breakwater(ON_CLAY), replace(storms, **some)).settlement)

    assert max(settle(slice(None))) > 0
    assert settle(slice(None)) == settle(slice(None, None, -1))[::-1]


@pytest.mark.parametrize("seed", [296, 312, 820])
def test_a_band_that_is_empty_under_the_peak_is_searched_once_it_opens(seed):
    """An overturned caisson takes its limit from the deepest circle, at first yield."""
    section = random_section(seed)
    heights = np.linspace(1.3, 1.5, 9) * section.base_depth
    given = breakwater(section), RegularWaves(height=heights, period=13.0, significant_height=6.0)
    quick, finest = (
        movement_with(*given, WaveFactors(), (each, each)) for each in (QUICK, THOROUGH)
    )
    assert quick.limit_settlement == pytest.approx(finest.limit_settlement, rel=0.01)
