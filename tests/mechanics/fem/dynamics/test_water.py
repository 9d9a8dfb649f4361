import numpy as np
import pytest

from mechanics.fem.dynamics.water import Reservoir
from tests.mechanics.fem.dynamics.exact import DEPTH, rigid_face, westergaard_series


def reservoir(cut=0, sound_speed=1440.0):
    x, y = np.linspace(-25, 0, 41), np.linspace(0, DEPTH, 8)
    return Reservoir(
        np.column_stack([x, 0 * x]), np.column_stack([0.2 * y, y]), 1.0, sound_speed, cut
    )


@pytest.mark.parametrize("ratio", [1.5, 2.5])
def test_sound_radiates_above_resonance_as_the_series_says(ratio):
    assert rigid_face(ratio, reach=1) == pytest.approx(westergaard_series(ratio), rel=0.01)


def test_added_mass_is_symmetric_and_never_negative():
    mass = reservoir(cut=30).condensed(20.0).added_mass
    assert np.isrealobj(mass)
    assert mass == pytest.approx(mass.T, abs=1e-10)
    assert np.linalg.eigvalsh(mass).min() > -1e-10


def test_a_rising_bed_carries_the_water_above_it():
    water = reservoir(sound_speed=np.inf)
    pressure = water.condensed(0.0).pressure @ np.tile([0.0, 1.0], 49)
    near = water.points[:, 0] > -5
    assert pressure[near] == pytest.approx(DEPTH - water.points[near, 1], abs=0.01)


@pytest.mark.parametrize("circular", [20.0, 300.0, 600.0 - 5j])
def test_the_bed_under_the_semi_infinite_element_acts_as_under_the_others(circular):
    wave = np.column_stack([np.ones(49), np.cos(np.arange(49) / 5)]).ravel()
    whole, cut = (reservoir(at).condensed(circular).added_mass @ wave for at in (0, 32))
    assert np.linalg.norm(cut - whole) < 0.02 * np.linalg.norm(whole)
    assert cut[82::2].sum() == pytest.approx(whole[82::2].sum(), rel=0.005)
