import numpy as np
import pytest
from hypothesis import given, strategies

from mechanics.motions import Motion, Motions, generated_motion
from mechanics.newmark.block import slide, sliding_history
from mechanics.newmark.integrator import advance
from mechanics.quantities import GRAVITY

SMALL = strategies.integers(-100, 100).map(lambda value: value / 100)


def crawl(acceleration, step, forward, backward, velocity=0.0, parts=400):
    """The last velocity and displacement, over g, by Euler's rule on tiny steps."""
    middles = (np.arange((len(acceleration) - 1) * parts) + 0.5) / parts
    position, tiny = 0.0, step / parts
    for ground in np.interp(middles, np.arange(len(acceleration)), acceleration).tolist():
        if velocity > 0 or (velocity == 0 and ground > forward):
            new = max(velocity + (ground - forward) * tiny, 0.0)
        elif velocity < 0 or ground < -backward:
            new = min(velocity + (ground + backward) * tiny, 0.0)
        else:
            new = 0.0
        position, velocity = position + (velocity + new) * tiny / 2, new
    return velocity, position


@given(SMALL.map(lambda value: abs(value) / 4), SMALL, SMALL)
def test_one_step_matches_tiny_steps(velocity, before, after):
    slow = crawl([before, after], 1.0, 0.0, np.inf, velocity, parts=2000)
    assert advance(velocity, before, after, 1.0) == pytest.approx(slow, abs=1e-6)


@given(SMALL.map(abs), SMALL, SMALL)
def test_two_half_steps_are_one_step(velocity, before, after):
    middle = (before + after) / 2
    halfway, first = advance(velocity, before, middle, 0.5)
    last, second = advance(halfway, middle, after, 0.5)
    assert advance(velocity, before, after, 1.0) == pytest.approx((last, first + second), abs=1e-12)


@pytest.mark.parametrize("backward", [None, 0.15, 0.4, 0.0])
@pytest.mark.parametrize("seed", range(3))
def test_white_noise_matches_tiny_steps(seed, backward):
    """Noise stops and turns the block within most steps."""
    noise = np.random.default_rng(seed).normal(0, 0.4, 70)
    sliding = slide(Motion(noise, 0.1), 0.15, backward)
    slow = crawl(noise, 0.1, 0.15, np.inf if backward is None else backward, parts=1000)
    ours = sliding.final_velocity[0], sliding.displacement[0]
    assert ours == pytest.approx(GRAVITY * np.array(slow), abs=1e-3)


@given(strategies.lists(SMALL, min_size=2, max_size=40), SMALL.map(abs), SMALL.map(abs))
def test_points_added_on_the_lines_change_nothing(values, forward, backward):
    finer = np.interp(np.arange(3 * len(values) - 2) / 3, np.arange(len(values)), values)
    coarse = slide(Motion(values, 0.03), forward / 2, backward / 2).displacement
    assert slide(Motion(finer, 0.01), forward / 2, backward / 2).displacement == pytest.approx(
        coarse, abs=1e-9
    )


def test_turning_the_record_and_the_block_round_mirrors_the_slide():
    motion = generated_motion(1)
    there = slide(motion, 0.1, 0.3)
    back = slide(Motions.scaled(motion, -1), 0.3, 0.1)
    assert there.displacement > 0.1
    assert back.displacement == pytest.approx(-there.displacement)
    assert back.largest_displacement == pytest.approx(there.largest_displacement)


def test_a_block_that_cannot_slide_back_slides_one_way():
    motion = generated_motion(2)
    assert slide(motion, 0.2, 5).displacement == pytest.approx(slide(motion, 0.2).displacement)


def test_displacement_falls_to_zero_as_the_yield_rises_to_the_peak():
    motion = generated_motion(3)
    moved = slide(motion, np.linspace(0.01, motion.acceleration.max(), 50)).displacement
    assert (np.diff(moved) < 0).all()
    assert moved[-1] == 0


def test_displacement_scales_with_acceleration_and_the_square_of_time():
    motion = generated_motion(4)
    scaled = slide(Motion(3 * motion.acceleration, 2 * motion.time_step), 0.6).displacement
    assert scaled == pytest.approx(12 * slide(motion, 0.2).displacement)


@pytest.mark.parametrize("backward", [None, 0.2])
def test_a_batch_gives_each_sample_the_end_of_its_own_history(backward):
    records = (generated_motion(5), generated_motion(6, duration=7.3, time_step=0.02))
    random = np.random.default_rng(0)
    motions = Motions(records, random.integers(0, 2, 20), random.normal(0, 0.6, 20))
    yields = random.uniform(0.02, 0.3, 20)
    alone = [sliding_history(motions.of(at), yields[at], backward) for at in range(20)]
    together = slide(motions, yields, backward).displacement
    assert together == pytest.approx([each.displacement[-1] for each in alone], rel=1e-12)


@pytest.mark.parametrize("value", [-0.1, np.nan])
def test_an_impossible_yield_coefficient_is_refused(value):
    with pytest.raises(ValueError, match="yield_coefficient must be at least 0"):
        slide(generated_motion(0), value)
