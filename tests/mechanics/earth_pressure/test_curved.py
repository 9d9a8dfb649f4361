import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis.strategies import floats

from mechanics.earth_pressure import AtRest, Face, LayeredFill, Leg, face_thrust
from mechanics.ground import Soil
from tests.mechanics.earth_pressure import plain

ACTIVE = ("wedges", "port-standard", "gravity-quay", "rankine-coulomb")


def sand(friction, weight=18.0, saturated=20.0):
    return Soil(
        unit_weight=weight, saturated_unit_weight=saturated, cohesion=0.0, friction_angle=friction
    )


def arch(fineness=1):
    """The wall of Kasugai and Takahashi."""
    legs = [(5, 22 - 200**0.5, None, 8), (15, 22, 15, 14), (15, 29, None, 7)]
    return Face.traced((5, 0), [Leg(*leg[:3], leg[3] * fineness) for leg in legs])


def rubble(wall_friction=15.0, friction=40.0):
    """Its fill, in tf/m³, with the paper's K0."""
    soils = [replace(sand(friction, 1.8, 2.0), k0=0.5)]
    return LayeredFill(
        soils=soils, wall_friction_angle=wall_friction, water_depth=5, water_unit_weight=1
    )


def totals(thrust):
    return thrust.horizontal.sum(), thrust.vertical.sum()


@settings(max_examples=50)
@given(floats(25, 44), floats(0, 1), floats(-20, 14), floats(0, 0.15), floats(0, 30))
def test_a_straight_face_is_coulomb(friction, rough, batter, seismic, surcharge):
    delta = rough * friction
    fill = LayeredFill(soils=[sand(friction)], wall_friction_angle=delta, surcharge=surcharge)
    # With soil over it, gravity-quay loads another plane.
    for method, psi in zip(ACTIVE, (batter, batter, min(batter, 0), batter), strict=True):
        face = Face.traced((0, 0), [Leg(10 * math.tan(math.radians(psi)), 10)])
        thrust = face_thrust(face, fill, method, seismic)
        force = (900 + 10 * surcharge) * plain.mononobe_okabe(friction, delta, 0, psi, seismic)
        angle = math.radians(psi + delta)
        expected = force * math.cos(angle), force * math.sin(angle)
        assert totals(thrust) == pytest.approx(expected, abs=1e-7 * force)
        height = (3000 + 50 * surcharge) / (900 + 10 * surcharge)
        assert thrust.horizontal_moment.sum() == pytest.approx(expected[0] * height)


def test_both_slip_planes_of_a_straight_face_agree():
    face, fill = (
        Face.traced((0, 0), [Leg(2, 10)]),
        LayeredFill(soils=[sand(35)], wall_friction_angle=20),
    )
    one, other = (face_thrust(face, fill, method, 0.15).slip_angle[0, 5] for method in ACTIVE[:2])
    assert one == pytest.approx(other)


@pytest.mark.parametrize("method", ACTIVE)
def test_layers_water_and_a_parapet_give_the_stress_diagram(method):
    face = Face.traced((0, -1.3), [Leg(0, 10, segments=3)])
    fill = LayeredFill(
        soils=[sand(30), sand(40, 17, 21)],
        boundaries=[3],
        surcharge=10,
        water_depth=4,
        water_unit_weight=10,
    )
    lower = (64 + 81) / 2 + (81 + 147) / 2 * 6
    expected = (10 + 64) / 2 * 3 / 3 + lower * math.tan(math.radians(25)) ** 2
    assert totals(face_thrust(face, fill, method)) == pytest.approx((expected, 0), abs=1e-9)


@pytest.mark.parametrize("method", ACTIVE)
def test_drowned_fill_feels_the_apparent_coefficient(method):
    fill = LayeredFill(soils=[sand(38)], water_depth=0, water_unit_weight=10)
    thrust = face_thrust(Face.traced((0, 0), [Leg(0, 10)]), fill, method, 0.15)
    assert totals(thrust)[0] == pytest.approx(500 * plain.mononobe_okabe(38, 0, seismic=0.3))


@pytest.mark.parametrize(
    ("fineness", "delta", "seismic"), [(1, 15, 0), (1, 15, 0.2), (1, 0, 0.2), (5, 15, 0)]
)
def test_wedges_agree_with_polygons_under_an_optimiser(fineness, delta, seismic):
    thrust = face_thrust(arch(fineness), rubble(delta), "wedges", seismic)
    face = arch(fineness)
    line = face.x[0].tolist(), face.depth[0].tolist()
    slow = plain.stacked_wedges(*line, 40, delta, 1.8, 1.0, 5, (seismic, 2 * seismic))
    assert totals(thrust) == pytest.approx(slow, rel=1e-5)


def test_fine_wedges_reach_their_limit():
    """From a separate scan of slip angles, 0.005° apart, on 2,900 segments."""
    thrust = face_thrust(arch(30), rubble(), "wedges")
    assert totals(thrust) == pytest.approx((130.103, 125.042), abs=0.002)


def test_soil_on_a_step_is_counted_with_its_weight_and_inertia():
    face = Face.traced((0, 0), [Leg(0, 4), Leg(3, 4), Leg(3, 10)])
    fill = LayeredFill(soils=[sand(35)], wall_friction_angle=15, surcharge=10)
    thrust = face_thrust(face, fill, "gravity-quay", 0.1)
    ratio = plain.mononobe_okabe(35, 15, seismic=0.1)
    normal, shear = (ratio * f(math.radians(15)) for f in (math.cos, math.sin))
    assert totals(thrust) == pytest.approx((1000 * normal + 24.6, 1000 * shear + 246))
    assert thrust.horizontal_moment.sum() == pytest.approx(3500 * normal + 21.6 * 8 + 3 * 10)
    assert thrust.vertical_moment.sum() == pytest.approx(3000 * shear + 246 * 1.5)


def test_soil_on_a_slope_is_counted_at_its_centroid():
    face, fill = Face.traced((0, 0), [Leg(3, 9, segments=2)]), LayeredFill(soils=[sand(35)])
    thrust = face_thrust(face, fill, "gravity-quay", 0.1)
    plane = 729 * plain.mononobe_okabe(35, 0, seismic=0.1)
    assert thrust.horizontal_moment.sum() == pytest.approx(plane * 3 + 24.3 * 6)
    assert thrust.vertical_moment.sum() == pytest.approx(243 * 2)


def test_a_long_shaken_heel_has_the_thrust_of_two_wedges():
    face = Face.traced((0, 0), [Leg(0, 5), Leg(5, 5)])
    thrust = face_thrust(face, LayeredFill(soils=[sand(35, 20)]), "rankine-coulomb", 0.2)
    assert totals(thrust) == pytest.approx((85.55 + 100, 50.0 + 500), abs=0.01)


@pytest.mark.parametrize("seismic", [0.1, 0.25, 0.5])
def test_a_tiny_ledge_does_not_let_a_shaken_face_take_more_than_its_friction(seismic):
    face = Face.traced((0, 0), [Leg(0, 10), Leg(0.001, 10)])
    fill = LayeredFill(soils=[sand(33)], wall_friction_angle=15)
    force = 900 * plain.mononobe_okabe(33, 15, seismic=seismic)
    expected = force * math.cos(math.radians(15)), force * math.sin(math.radians(15))
    found = totals(face_thrust(face, fill, "rankine-coulomb", seismic))
    assert found == pytest.approx(expected, abs=0.5)


@pytest.mark.parametrize("legs", [[Leg(2, 10)], [Leg(5, 10)], [Leg(1, 8), Leg(2, 8), Leg(2, 10)]])
def test_the_combined_method_is_continuous_in_the_seismic_coefficient(legs):
    fill = LayeredFill(soils=[sand(33)], wall_friction_angle=15)
    seismic = np.linspace(0, 0.4, 401)
    thrust = face_thrust(Face.traced((0, 0), legs), fill, "rankine-coulomb", seismic)
    for part in (thrust.horizontal, thrust.vertical):
        assert 0 < np.diff(part.sum(axis=1)).min() < np.diff(part.sum(axis=1)).max() < 3


def test_the_tangent_point_moves_smoothly_along_an_arc():
    thrust = face_thrust(arch(), rubble(friction=np.linspace(28, 45, 500)))
    steps = np.diff(thrust.horizontal.sum(axis=1))
    assert (steps < 0).all() and steps.min() > 2 * steps.mean()


def test_a_negative_root_names_its_segment():
    thrust = face_thrust(arch(), rubble(), "port-standard", [0.0, 0.2])
    assert thrust.unsolved_segment.tolist() == [0, 9]


@pytest.mark.parametrize("method", ACTIVE)
def test_wild_faces_give_a_number_or_a_flag_whatever_their_batch(method):
    def thrust_of(u):
        legs = [
            Leg(4 * u[0] - 1, 4 * u[1]),
            Leg(6 * u[2], 4 * u[1]),
            Leg(6 * u[2] + 1, 12, 9 + 9 * u[3]),
        ]
        fill = LayeredFill(
            soils=[sand(15 + 30 * u[4]), sand(15 + 30 * u[5])],
            boundaries=[14 * u[6]],
            wall_friction_angle=25 * u[7],
            water_depth=14 * u[8],
        )
        return face_thrust(Face.traced((0, -u[9]), legs), fill, method, 0.4 * u[10] ** 3)

    draws = np.random.default_rng(2).random((11, 500))
    thrust = thrust_of(draws)
    assert 0 < thrust.too_shaken.mean() < 0.5
    assert np.isfinite([thrust.horizontal, thrust.vertical_moment, thrust.slip_angle]).all()
    assert (thrust.horizontal.sum(axis=1)[~thrust.failed] > 0).all()
    assert np.array_equal(thrust_of(draws[:, 5:9]).horizontal, thrust.horizontal[5:9])


def test_arching_changes_only_the_vertical_load():
    face = Face.traced((0, 0), [Leg(0, 30), Leg(5, 30), Leg(5, 35)])
    fill, mu = LayeredFill(soils=[sand(30)]), math.tan(math.radians(30))
    width = 5 / math.tan(math.radians(30))
    expected = {
        "overburden": 540,
        "terzaghi": 18 * width / mu * (1 - math.exp(-mu * 30 / width)),
        "ditch": 180 * (1 - math.exp(-2 * mu)) / (2 * mu / 3),
        "projection": 180 * (math.exp(2 * mu) - 1) / (2 * mu / 3),
    }
    for load, stress in expected.items():
        rest = AtRest(vertical_load=load, crown_depth=30, diameter=10)
        thrust = face_thrust(face, fill, "at-rest", at_rest=rest)
        assert totals(thrust) == pytest.approx((0.5 * 9 * 35**2, 5 * stress))


def test_at_rest_each_layer_has_its_own_k0():
    soils = [replace(sand(30), k0=np.array([0.8, 1.0])), sand(30)]
    fill = LayeredFill(soils=soils, boundaries=[4.0])
    thrust = face_thrust(Face.traced((0, 0), [Leg(0, 10)]), fill, "at-rest")
    assert thrust.horizontal.sum(axis=1) == pytest.approx(9 * (np.array([0.8, 1]) * 16 + 0.5 * 84))


def test_an_arc_lies_on_its_circle_and_may_be_hollow():
    face = arch()
    assert np.hypot(face.x[0, 8:23], face.depth[0, 8:23] - 22) == pytest.approx(15)
    assert face.batter[0] == pytest.approx(np.arctan2(np.diff(face.x[0]), np.diff(face.depth[0])))
    hollow = Face.traced((0, 0), [Leg(5, 5, -5)])
    assert np.hypot(hollow.x - 5, hollow.depth) == pytest.approx(5)


@pytest.mark.parametrize(
    ("leg", "words"),
    [
        (Leg(1, -1), "above the one before"),
        (Leg(5, 5, 3), "half its chord"),
        (Leg(8, 1, 5), "rise"),
    ],
)
def test_an_impossible_leg_raises(leg, words):
    with pytest.raises(ValueError, match=words):
        Face.traced((0, 0), [leg])
