"""Members, laws of strength, leaning loads and other water, against closed forms and `plain`."""

import dataclasses
import math

import numpy as np
import pytest
from scipy.optimize import brentq

from mechanics.ground import Layer, Section
from mechanics.slip import (
    Circle,
    LineLoad,
    PileRow,
    Polyline,
    PoreField,
    Reinforcement,
    Search,
    Slope,
    SlopeSoil,
    SoilField,
    StripLoad,
    TensionCrack,
    stability,
    yielding,
)
from mechanics.slip.built import LIMITS
from mechanics.slip.holds import ito_matsui
from mechanics.slip.oriented import METHODS
from mechanics.slip.soils import Bedding, DrawdownStrength, HoekBrown, PowerCurve
from tests.mechanics.slip import plain
from tests.mechanics.slip.sections import GROUND, grid_minimum, simple, soil

PLANE = Polyline([[10, 10], [40, 0]])
SIN, COS, LENGTH, WEIGHT = 1 / math.sqrt(10), 3 / math.sqrt(10), math.sqrt(1000), 1000.0
TAN_PHI = math.tan(math.radians(25))
CIRCLE = Circle(36, 25, 26)
ENDS = 36 - math.sqrt(26**2 - 15**2), 36 + math.sqrt(26**2 - 25**2)
NAIL = Reinforcement((30, 5), (10, 0), 120.0)
WATER = [[0, 7], [25, 5], [40, 0], [60, 0]]


def factor(slope, surface=CIRCLE, method="bishop", **more):
    return stability(slope, surface, method=method, **more).safety_factor[0]


def special(**keys):
    return SlopeSoil(unit_weight=20.0, **keys)


def wedge(down=0.0, forward=0.0, c=10.0, tan_phi=TAN_PHI):
    """F of the block on `PLANE`, under more forces."""
    normal = (WEIGHT + down) * COS - forward * SIN
    return (c * LENGTH + normal * tan_phi) / ((WEIGHT + down) * SIN + forward * COS)


@pytest.mark.parametrize("method", ["janbu", "spencer", "morgenstern-price"])
@pytest.mark.parametrize("direction", ["axial", "tangent"])
def test_a_nail_on_a_plane(method, direction):
    nail = dataclasses.replace(NAIL, capacity=60.0, direction=direction)
    down, forward = np.array([5, -20]) / math.hypot(5, 20) if direction == "axial" else (-SIN, -COS)
    active = simple(reinforcement=(dataclasses.replace(nail, application="active"),))
    assert factor(active, PLANE, method) == pytest.approx(wedge(60 * down, 60 * forward), rel=1e-6)
    passive = brentq(lambda F: wedge(60 * down / F, 60 * forward / F) - F, 1, 9)
    assert factor(simple(reinforcement=(nail,)), PLANE, method) == pytest.approx(passive, rel=1e-6)


@pytest.mark.parametrize(
    ("more", "down", "forward"),
    [
        ({"loads": (LineLoad(15, 100.0, 30.0),)}, 100 * math.sqrt(0.75), 50),
        ({"loads": (StripLoad(5, 20, 0.0, 30.0, -30.0),)}, 200 * math.sqrt(0.75), -100),
        ({"loads": (StripLoad(15, 30, 10.0, normal=True),)}, 150, -50),
        ({"vertical_coefficient": -0.1, "seismic_coefficient": 0.2}, -100, 200),
        ({"piles": (PileRow((30, 5), (30, -5), 80.0, application="active"),)}, 0, -80),
    ],
)
def test_loads_on_a_plane(more, down, forward):
    assert factor(simple(**more), PLANE, "janbu") == pytest.approx(wedge(down, forward), rel=1e-6)


@pytest.mark.parametrize(
    ("keys", "share"),
    [
        ({"angle": -math.degrees(math.asin(SIN))}, 0.0),
        ({"angle": 0.0}, 0.1),
        ({"angle": 10.0, "within": (10, 50)}, math.degrees(math.asin(SIN)) / 40),
    ],
)
def test_bedding_on_a_plane(keys, share):
    shale = special(cohesion=10.0, friction_angle=25.0, bedding=Bedding(2.0, 0.0, **keys))
    expected = wedge(c=2 + 8 * share, tan_phi=share * TAN_PHI)
    assert factor(simple(shale), PLANE, "janbu") == pytest.approx(expected, rel=1e-6)


def test_an_undrained_ratio_gains_nothing_from_a_load():
    clay, load = special(undrained_ratio=0.3), StripLoad(10, 20, 10.0)
    strength = 0.3 * (20 - 9.81) / 20 * WEIGHT / COS
    slope = simple(clay, water=[[0, 30], [60, 30]], loads=(load,))
    expected = strength / ((WEIGHT * (20 - 9.81) / 20 + 100) * SIN)
    assert factor(slope, PLANE, "janbu") == pytest.approx(expected, rel=1e-6)


def test_a_gradient_from_a_datum_on_a_plane():
    clay = special(cohesion=30.0, cohesion_gradient=-2.0, gradient_datum=5.0)
    expected = wedge(c=30 - 2 * 5 / 4, tan_phi=0)
    assert factor(simple(clay), PLANE, "janbu", slices=400) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("method", ["bishop", "janbu", "spencer", "morgenstern-price"])
def test_a_nail_and_a_leaning_load_on_a_circle(method):
    slices = plain.on_circle(simple(), 36, 25, 26, *ENDS)
    cut = brentq(lambda x: 25 - math.sqrt(26**2 - (x - 36) ** 2) - (x - 10) / 4, 15, 30)
    pull = 120 * np.array([5, -20]) / math.hypot(5, 20)
    for x, y, (down, along) in ((cut, (cut - 10) / 4, pull), (18, 10, (80 * 0.6, 80 * 0.8))):
        at = np.abs(slices.x - x).argmin()
        slices.down[at] += down
        slices.along[at] += along
        slices.moment[at] -= x * down + y * along
    slices.drive = (slices.moment + 36 * slices.down + 25 * slices.along).sum() / 26
    shapes = {"spencer": np.ones_like, "morgenstern-price": lambda x: np.sin(np.pi * x)}
    if method in shapes:
        expected = plain.general(slices, shapes[method], (1.7, 0.3))[0]
    else:
        expected = getattr(plain, method)(slices)
    nail = dataclasses.replace(NAIL, application="active")
    slope = simple(reinforcement=(nail,), loads=(LineLoad(18, 80.0, math.degrees(math.acos(0.6))),))
    assert factor(slope, method=method, slices=400) == pytest.approx(expected, rel=5e-4)


def hoek_brown_envelope(sigma):
    """The upper bound of many circles at failure, for σci = 5 MPa, GSI = 20, mi = 8 and D = 0.5."""
    mb, s = 8 * math.exp(-80 / 21), math.exp(-80 / 7.5)
    a = 0.5 + (math.exp(-20 / 15) - math.exp(-20 / 3)) / 6
    minor = -s * 5000 / mb + np.geomspace(1e-6, 400, 1500)
    radius = 2500 * (mb * minor / 5000 + s) ** a
    return np.sqrt(np.maximum(radius**2 - (sigma[:, None] - minor - radius) ** 2, 0)).max(axis=1)


@pytest.mark.parametrize(
    ("law", "envelope"),
    [
        ({"power_curve": PowerCurve(3.0, 0.6, 1.0)}, lambda sigma: 3 * (sigma + 1) ** 0.6),
        ({"hoek_brown": HoekBrown(5000.0, 20.0, 8.0, 0.5)}, hoek_brown_envelope),
    ],
)
def test_curved_envelopes_by_bisection(law, envelope):
    s, stresses = plain.on_circle(simple(), 36, 25, 26, *ENDS), np.geomspace(1e-3, 400, 800) - 0.5
    table = envelope(stresses)

    def excess(F):
        low, high = np.full(len(s.x), -0.499), np.full(len(s.x), 399.0)
        for _ in range(35):
            sigma = (low + high) / 2
            tau = np.interp(sigma, stresses, table)
            over = sigma + tau * s.sin / s.cos / F > s.down / s.width
            low, high = np.where(over, low, sigma), np.where(over, sigma, high)
        return (tau * s.width / s.cos).sum() / F - s.drive

    assert factor(simple(special(**law))) == pytest.approx(brentq(excess, 0.5, 9), rel=5e-4)


@pytest.mark.parametrize("method", METHODS)
def test_nothing_gives_the_plain_result(method):
    expected = factor(simple(water=WATER), method=method)
    drained = DrawdownStrength(10.0, 25.0)
    clay = special(cohesion=10.0, friction_angle=25.0, drawdown_strength=drained)
    own = Section((Layer(soil(), GROUND, WATER),), -10.0)
    for slope in (
        simple(water=WATER, reinforcement=(dataclasses.replace(NAIL, capacity=0.0),)),
        simple(special(power_curve=PowerCurve(TAN_PHI, 1.0, 10 / TAN_PHI)), water=WATER),
        simple(clay, water=WATER, drawdown=WATER),
        simple(water=WATER, composite=True),
    ):
        assert factor(slope, method=method) == pytest.approx(expected, rel=1e-6)
    assert factor(Slope(own), method=method) == pytest.approx(expected, rel=3e-4)
    if method != "janbu-corrected":  # All three stages. Its factor depends on which soils have φ.
        barely = simple(clay, water=WATER, drawdown=np.array(WATER) - [0, 1e-6])
        assert factor(barely, method=method) == pytest.approx(expected, rel=1e-4)


def test_a_soil_is_weighed_by_its_own_water_table():
    fill = soil(saturated_unit_weight=24.0)
    expected = factor(simple(fill, water=WATER, seismic_coefficient=0.1), slices=400)
    section = Section((Layer(fill, GROUND, WATER),), -10.0, [[0, 9], [40, -3]])
    slope = Slope(section, seismic_coefficient=0.1)
    assert factor(slope, slices=400) == pytest.approx(expected, rel=1e-5)


def test_soil_that_drains_is_solved_with_the_water_after():
    fill, after = soil(saturated_unit_weight=24.0), [[0, 3], [60, 3]]
    lowered = simple(fill, water=[[0, 9], [60, 9]], drawdown=after)
    for method in ("bishop", "spencer"):
        expected = factor(simple(fill, water=after), method=method, slices=400)
        assert factor(lowered, method=method, slices=400) == pytest.approx(expected, rel=1e-5)


def test_a_hydrostatic_field_is_a_water_table():
    levels = np.array([-1.0, 0.0])
    nodes = 9.81 * (levels[:, None, None] - np.linspace(-10, 10, 5)) * np.ones((1, 3, 1))
    found = stability(simple(pore_field=PoreField((0, -10, 60, 10), nodes)), CIRCLE, slices=400)
    expected = [factor(simple(water=[[0, y], [60, y]])) for y in levels]
    assert found.safety_factor == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    "fill", [soil(200.0), special(power_curve=PowerCurve(TAN_PHI, 1.0, 200 / TAN_PHI))]
)
def test_uplift_takes_away_cohesion(fill):
    slope = simple(fill, pore_field=PoreField((0, 0, 1, 1), np.full((1, 2, 2), 50.0)))
    expected = wedge(c=200 - 50 * TAN_PHI)
    assert factor(slope, PLANE, "janbu") == pytest.approx(expected, rel=1e-6)


def test_a_composite_circle_by_moments():
    def height(x):
        return np.maximum(25 - np.sqrt(26**2 - (x - 36) ** 2), -0.4)

    s = plain.sliced(simple(), height, *ENDS)

    def moment(F):
        shear = (10 * s.width + s.down * TAN_PHI) / (F * s.cos + s.sin * TAN_PHI)
        normal = (s.down - shear * s.sin) / s.cos
        up, forward = normal * s.cos + shear * s.sin, normal * s.sin - shear * s.cos
        return ((s.x - 36) * (up - s.down) - (s.y - 25) * forward).sum()

    slope = simple(base=-0.4, composite=True)
    assert factor(slope) == pytest.approx(brentq(moment, 1, 3), rel=2e-4)
    spencer = plain.general(s, np.ones_like, (1.6, 0.3))[0]
    assert factor(slope, method="spencer") == pytest.approx(spencer, rel=2e-4)


@pytest.mark.parametrize(
    ("keys", "force", "limit"),
    [
        ({}, 120.0, "capacity"),
        ({"development_length": (8.0, 8.0), "end_capacity": (10.0, 0.0)}, 85.0, "head"),
        ({"bond": 20.0, "bond_length": 3.0, "end_capacity": (120.0, 0.0)}, 60.0, "tail"),
        # 5 m of sheet, under a cover that grows to 2.5 m.
        ({"interaction": 0.5}, 2 * 0.5 * TAN_PHI * 20 * 6.25, "head"),
        ({"tail": (26, 5)}, 0.0, "not cut"),
    ],
)
def test_what_limits_a_force(keys, force, limit):
    sheet = Reinforcement(**{"head": (30, 5), "tail": (14, 5), "capacity": 120.0, **keys})
    found = stability(simple(reinforcement=(sheet,)), PLANE, method="janbu")
    assert found.member_forces[0, 0] == pytest.approx(force, rel=1e-3)
    assert LIMITS[found.member_limits[0, 0]] == limit


def test_a_sheet_that_sliding_would_shorten_gives_nothing():
    sheet = Reinforcement((36, -0.5), (55, -0.5), 500.0)
    found = stability(simple(reinforcement=(sheet,)), CIRCLE)
    assert LIMITS[found.member_limits[0, 0]] == "not stretched"
    assert found.safety_factor[0] == pytest.approx(factor(simple()))


def test_ito_and_matsui():
    """The worked figures of xslope's manual, and the paper's own formula for φ = 0."""
    assert ito_matsui(2.5, 1.0, math.radians(10)) == pytest.approx((3.2298, 1.5695), abs=1e-4)
    clay = 2.5 * (3 * math.log(2.5 / 1.5) + math.tan(math.pi / 8) / 1.5) - 2
    assert ito_matsui(2.5, 1.0, 0.0) == pytest.approx((clay, 1.0), rel=1e-4)
    row = PileRow((30, 5), (30, -5), diameter=1.0, spacing=2.5)
    found = stability(simple(soil(10.0, 10.0), piles=(row,)), PLANE, method="janbu")
    expected = (10 * 3.2298 * 5 / 3 + 20 * 1.5695 * (5 / 3) ** 2 / 2) / 2.5
    assert found.member_forces[0, 0] == pytest.approx(expected, rel=1e-3)


def everything(sign=1, scale=1.0, **more):
    def line(points):
        return (np.array(points, dtype=float) * [sign, 1])[::sign]

    rock = special(power_curve=PowerCurve(2.0 * scale, 0.8))
    clay = special(
        cohesion=8.0,
        friction_angle=26.0,
        bedding=Bedding(4.0, 20.0, sign * 10.0),
        drawdown_strength=DrawdownStrength(15.0 * scale, 14.0),
    )
    layers = Layer(rock, line(GROUND)), Layer(clay, line([[0, 4], [60, 2]]))
    ends = (12, 18, 5.0, 20.0) if sign > 0 else (-18, -12, 20.0, 5.0)
    return Slope(
        Section(layers, -4.0, line([[0, 8], [60, 8]]), floor=line([[0, 1], [35, -1], [60, -4]])),
        (StripLoad(*ends, sign * 20.0),),
        reinforcement=(
            Reinforcement((sign * 30, 5), (sign * 14, 5), 90.0 * scale, interaction=0.6),
        ),
        piles=(PileRow((sign * 34, 3), (sign * 34, -4), 150.0, 0.6, 2.0),),
        drawdown=line([[0, 3], [60, 1]]),
        composite=True,
        **more,
    )


@pytest.mark.parametrize("method", ["bishop", "morgenstern-price"])
def test_a_mirror_changes_nothing(method):
    circles = (Circle(sign * 36, 25, 27.5) for sign in (1, -1))
    right, left = (factor(everything(int(np.sign(c.x))), c, method) for c in circles)
    assert left == pytest.approx(right, rel=1e-6)


def test_samples_do_not_mix_and_a_flat_field_is_uniform():
    scales = np.array([0.8, 1.0, 1.3])
    alone = [factor(everything(scale=scale)) for scale in scales]
    assert stability(everything(scale=scales), CIRCLE).safety_factor.tolist() == alone
    assert alone == sorted(alone)
    flat = scales[:, None, None] * np.ones((1, 2, 2))
    fields = tuple(
        SoilField((layer,), name, (0, -5, 60, 10), value * flat)
        for layer, name, value in ((0, "power_curve.a", 2), (1, "drawdown_strength.intercept", 15))
    )
    slope = dataclasses.replace(
        everything(scale=scales), section=everything().section, fields=fields
    )
    assert stability(slope, CIRCLE).safety_factor == pytest.approx(alone, rel=1e-9)


def test_the_yield_coefficient_brings_the_factor_to_one():
    k = yielding(everything(scale=np.array([1.2, 1.5])), CIRCLE).coefficient
    shaken = everything(scale=np.array([1.2, 1.5]), seismic_coefficient=k)
    assert k.min() > 0 and stability(shaken, CIRCLE).safety_factor == pytest.approx(1, abs=1e-6)


def nailed(seed):
    """A steep face with two to nine rows, short or long, whose ends may hold everything."""
    random = np.random.default_rng(seed)
    run, rows, dip = random.uniform(1, 12), random.integers(2, 10), random.choice([0, 0.25])
    length, capacity = random.uniform(3, 12), random.uniform(20, 150)
    developed = random.choice([0.0, 2.0])
    lines = []
    for y in np.sort(random.uniform(0.3, 9.5, rows)):
        x, reach = 20 + run * (1 - y / 10), length * random.uniform(0.8, 1.2)
        ends = (x, y), (x - reach, y - dip * reach)
        lines.append(Reinforcement(*ends, capacity, (0.0, developed)))
    ground = [[0, 10], [20, 10], [20 + run, 0], [50, 0]]
    fill = soil(random.uniform(5, 20), random.uniform(20, 35))
    return simple(fill, ground, -6.0, reinforcement=tuple(lines))


@pytest.mark.parametrize(
    "seed", [*range(3), *(pytest.param(s, marks=pytest.mark.slow) for s in range(3, 20))]
)
def test_no_circle_on_a_dense_grid_is_lower_among_nails(seed):
    slope = nailed(seed)
    assert factor(slope, Search()) <= 1.005 * grid_minimum(slope, steps=40, zooms=2)


def test_a_search_keeps_out_of_an_uneven_base():
    floor = np.array([[0, 6], [25, 2], [32, 2.5], [42, -3], [60, -3]])
    slope = Slope(Section((Layer(soil(20.0, 5.0), GROUND),), -3.0, floor=floor))
    x, y = stability(slope).trace(0, 2001).T
    assert (y - np.interp(x, *floor.T)).min() == pytest.approx(0, abs=2e-3)
    assert factor(dataclasses.replace(slope, composite=True), Search()) < factor(slope, Search())


def test_a_nailed_cutting_with_a_crack_fails_on_a_circle_with_a_low_centre():
    nail = Reinforcement((12.0, 4.0), (17.8, 2.4), 80.0)
    ground, crack = [[0, 0], [10, 0], [13, 6], [30, 6]], TensionCrack(1.0)
    slope = simple(soil(10, 30, 19.5), ground, -6.0, reinforcement=(nail,), tension_crack=crack)
    found = stability(slope)
    assert found.centre[0, 1] < 5.9
    assert found.safety_factor < factor(slope, Circle(8.9, 5.2, 5.314))
    again = factor(slope, Circle(*found.centre[0], found.radius[0]))
    assert again == pytest.approx(found.safety_factor[0], rel=1e-4)
