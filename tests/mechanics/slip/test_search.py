import itertools

import numpy as np
import pytest

from mechanics.ground import Layer, Section
from mechanics.slip import (
    Circle,
    LineLoad,
    Polyline,
    Search,
    Slope,
    StripLoad,
    TensionCrack,
    stability,
)
from mechanics.slip.oriented import METHODS
from mechanics.slip.searches import survey
from tests.mechanics.slip import plain
from tests.mechanics.slip.sections import (
    GROUND,
    grid_minimum,
    mirrored,
    random_slope,
    simple,
    soil,
)

POLYLINES = Search(circular=False)


def seam(friction_angle=10.0):
    tops = (GROUND, [[0, -0.2], [60, -2.6]], [[0, -0.5], [60, -2.9]])
    soils = (soil(25, 25), soil(0, friction_angle), soil(40, 35))
    return Slope(Section(tuple(map(Layer, soils, tops)), -10))


@pytest.mark.parametrize("seed", range(8))
def test_the_search_is_as_low_as_a_dense_grid(seed):
    slope = random_slope(seed)
    assert stability(slope).safety_factor < 1.005 * grid_minimum(slope, steps=40, zooms=2)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["bishop", "janbu", "spencer"])
def test_the_search_is_as_low_as_a_dense_grid_on_many_sections(method):
    for slope in map(random_slope, range(100, 140)):
        found = stability(slope, method=method).safety_factor
        assert found < 1.005 * grid_minimum(slope, method, steps=40, zooms=3)


@pytest.mark.parametrize("seed", range(40))
def test_the_circle_found_gives_the_same_factor_when_it_is_given(seed):
    found = stability(random_slope(seed))
    again = stability(random_slope(seed), Circle(*found.centre[0], found.radius[0]))
    assert again.safety_factor == pytest.approx(found.safety_factor, rel=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_sand_tends_to_the_infinite_slope(method):
    found = stability(simple(soil(0, 35)), method=method)
    assert found.safety_factor == pytest.approx(np.tan(np.radians(35)) / 0.5, rel=1e-3)


def test_a_vertical_cut_has_taylors_stability_number():
    cut = simple(soil(50, 0), [[0, 10], [30, 10], [30, 0], [60, 0]])
    assert stability(cut).safety_factor == pytest.approx(3.83 * 50 / 200, rel=1e-3)


@pytest.mark.parametrize("behind", [30.0, 300.0, 3000.0])
def test_a_heavy_load_far_behind_the_crest_is_found(behind):
    """It fails the clay under it at 5.52 c (Fellenius), long before the slope fails."""
    load = StripLoad(-behind, 2 - behind, 500.0)
    found = stability(simple(soil(60, 0), [[-2 * behind, 10], *GROUND[1:]], loads=(load,)))
    assert found.safety_factor == pytest.approx(5.52 * 60 / 500, rel=1e-3)
    assert np.abs(found.corners[0, :, 0] + behind).max() < 5


def test_a_line_load_is_searched_from_a_least_depth():
    found = stability(simple(soil(60, 0), loads=(LineLoad(8.0, 1000.0),)))
    assert found.at_minimum_depth and found.depth == pytest.approx(1, rel=0.01)


def test_a_dam_fails_on_its_weaker_side():
    dam = [[-40, 0], [-15, 0], [0, 10], *GROUND[1:]]
    steep = stability(simple(ground=dam))
    assert steep.corners[0, 1, 0] < steep.corners[0, 0, 0]
    assert steep.safety_factor == pytest.approx(stability(simple(ground=dam[:4])).safety_factor)
    gentle = stability(simple(ground=dam), Search(exit=(20, 60)))
    assert gentle.safety_factor == pytest.approx(stability(simple()).safety_factor)


@pytest.mark.parametrize("circular", [True, False])
def test_the_bounds_are_kept(circular):
    search = Search(circular, entry=(2, 8), exit=(45, 50), minimum_depth=11)
    found = stability(simple(), search, method="spencer")
    line = found.trace(0, 2001)
    x = np.linspace(line[0, 0], line[-1, 0], 5001)
    assert 2 <= line[0, 0] <= 8 + 1e-6 and 45 - 1e-6 <= line[-1, 0] <= 50
    assert (np.interp(x, *np.transpose(GROUND)) - np.interp(x, *line.T)).max() > 10.995


def test_a_surveyed_line_gives_the_answer_of_its_corners():
    x = np.linspace(0, 60, 301)
    y = np.interp(x, *np.transpose(GROUND)) + np.random.default_rng(0).normal(0, 0.01, 301)
    found = stability(simple(ground=np.column_stack([x, y])))
    assert found.safety_factor == pytest.approx(stability(simple()).safety_factor, rel=3e-3)


def test_level_ground_with_no_load_cannot_slide():
    assert stability(simple(ground=[[0, 0], [9, 0]])).safety_factor == np.inf


@pytest.mark.parametrize("method", ["janbu", "spencer", "morgenstern-price"])
def test_a_polyline_follows_a_dipping_seam(method):
    found = stability(seam(), POLYLINES, method=method)
    by_hand = Polyline([[13, 10], [23, -1.41], [39, -2.05], [43, 0]])
    assert found.safety_factor < stability(seam(), by_hand, method=method).safety_factor
    assert found.safety_factor < 0.95 * stability(seam(), method=method).safety_factor
    assert np.interp(32, *found.trace(0).T) == pytest.approx(-0.5 - 0.04 * 32, abs=0.02)
    again = stability(seam(), Polyline(found.corners[0]), method=method)
    assert again.safety_factor == pytest.approx(found.safety_factor, rel=1e-6)
    turned = stability(mirrored(seam()), POLYLINES, method=method)
    assert turned.safety_factor == pytest.approx(found.safety_factor, rel=1e-3)


def test_the_polyline_found_has_the_textbook_factor():
    found = stability(seam(), POLYLINES, method="spencer")
    x, y = found.corners[0].T
    slices = plain.sliced(seam(), lambda at: np.interp(at, x, y) + 1e-5, x[0], x[-1])
    expected, _ = plain.general(slices, np.ones_like, (1.2, 0.2))
    assert found.safety_factor == pytest.approx(expected, rel=2e-3)


def test_a_polyline_gains_little_in_uniform_soil():
    circle, free = (stability(simple(), s, method="spencer") for s in (Search(), POLYLINES))
    assert 0.98 < free.safety_factor / circle.safety_factor <= 1


@pytest.mark.parametrize("search", [Search(), POLYLINES])
def test_a_sample_does_not_depend_on_its_batch(search):
    angles = np.array([30.0, 8.0, 14.0])
    together = stability(seam(angles), search, method="spencer").safety_factor
    alone = [stability(seam(each), search, method="spencer").safety_factor[0] for each in angles]
    assert together.tolist() == alone


@pytest.mark.parametrize(("search", "span"), [(Search(), 0.4), (POLYLINES, 0.02)])
def test_the_factor_is_smooth_enough_for_finite_differences(search, span):
    """A polyline's is smooth only within a step of the rounded soils, about 1 %."""
    angles = np.linspace(10, 10 + span, 11)
    slopes = np.diff(stability(seam(angles), search, method="spencer").safety_factor)
    assert np.abs(np.diff(slopes)).max() < 1e-3 * slopes.mean()


def test_a_polyline_factor_jumps_little_between_steps_of_the_rounded_soils():
    angles = np.linspace(10, 10.4, 11)
    factors = stability(seam(angles), POLYLINES, method="spencer").safety_factor
    assert np.abs(np.diff(factors, 2)).max() < 1e-3 * factors.mean()


@pytest.mark.parametrize("method", ["ordinary", "bishop", "janbu-corrected", "spencer"])
@pytest.mark.parametrize("room", [500_000, 100])
def test_a_survey_that_is_kept_gives_each_sample_its_own_numbers(method, room, monkeypatch):
    """In pairs, the samples gain and lose an earthquake, a load and a crack."""
    monkeypatch.setattr(survey, "_MOST_KEPT", room)
    random = np.random.default_rng(0)
    values = np.vstack(
        [
            random.uniform([8, 15, 17], [30, 60, 22], (10, 3)).T,
            np.repeat([[0, 0.2, 0, 0, 0], [0, 0, 0, 600, 0], [0, 0, 0, 2, 3]], 2, axis=1),
        ]
    )

    def factors(angle, cohesion, weight, k, pressure, depth):
        layers = Layer(soil(9, angle, weight), GROUND), Layer(soil(cohesion, 0), [[0, 1], [60, -3]])
        loads, crack = (StripLoad(50.0, 53.0, pressure),), TensionCrack(depth)
        return stability(Slope(Section(layers, -10), loads, k, crack), method=method).safety_factor

    assert factors(*values).tolist() == [factors(*each)[0] for each in values.T]


@pytest.mark.parametrize("method", ["bishop", "janbu", "spencer", "morgenstern-price"])
def test_no_neighbour_undercuts_a_circle_that_was_placed_with_few_slices(method):
    found = stability(simple(), Search(exit=(41, 60), entry=(0, 10)), method=method)
    (x, y), (rear, front) = found.centre[0], found.corners[0]
    for move in (-0.02, 0.02):  # The centre moves square to the chord, so the ends stay.
        centre = np.array([x, y]) + move * np.array([rear[1] - front[1], front[0] - rear[0]]) / 30
        near = stability(simple(), Circle(*centre, np.hypot(*(centre - rear))), method=method)
        assert found.safety_factor < near.safety_factor


@pytest.mark.parametrize("crest", [0.0, 3.0, -1.0])
def test_behind_a_crack_a_circle_may_have_its_centre_under_the_crest(crest):
    """A steep cut on a firm base, against circles that touch the base. The crest may slope."""
    ground = [[0, 6 + crest], [17, 6], [18, 0], [30, 0]]
    slope = simple(soil(30, 10), ground, base=0.0, tension_crack=TensionCrack(2.0))
    found = stability(slope)
    again = stability(slope, Circle(*found.centre[0], found.radius[0]))
    assert again.safety_factor == pytest.approx(found.safety_factor, rel=1e-4)
    for x, y in itertools.product((17.0, 17.5, 18.0), (4.9, 5.4, 5.9, 6.4)):
        assert found.safety_factor < 1.0001 * stability(slope, Circle(x, y, y)).safety_factor
