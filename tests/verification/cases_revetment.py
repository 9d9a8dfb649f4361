"""A revetment in an earthquake"""

import functools
from dataclasses import replace

import numpy as np

from mechanics.compiled.records import stacked
from mechanics.fem.dynamics.history import ENERGIES
from mechanics.motions import Motions
from mechanics.newmark import slide
from mechanics.quantities import GRAVITY
from mechanics.revetment.assembly import Assembly
from mechanics.revetment.rigid import zangar_pressure
from mechanics.revetment.section import Sea
from mechanics.revetment.shaking import harmonic, shake
from studies.models.revetment.outputs import shaken
from studies.records import read_record
from tests.mechanics.fem.dynamics.exact import layer_on_rock, rigid_face, westergaard_series
from tests.mechanics.revetment import sections
from tests.mechanics.revetment.sections import ROCK, SURFACE_LAYER, artificial, toki
from tests.verification.checks import SHARED, Check, needs_shared, slow

VARIANTS = ("hydrodynamic", "none", "hydrostatic")
"""The paper's models 1, 2 and 3."""
_PEAKS = ("crest_acceleration", "crest_velocity", "crest_displacement")


def water_on_a_rigid_wall():
    """Water on a rigid wall.

    Westergaard's series for a vertical wall, and Zangar's curve for one that leans.
    """
    for ratio in (0.0, 0.5, 0.8, 0.9):
        pairs = zip(westergaard_series(ratio), rigid_face(ratio), strict=True)
        for name, (exact, ours) in zip(("base pressure / ρah", "force / ρah²"), pairs, strict=True):
            yield Check(f"{name} at {ratio:g} of resonance", exact.real, ours, relative=0.01)
    zangar = 0.735 * (1 - 15 / 90) * (2 / 3 + np.pi / 4) / 2
    yield Check("force / ρah² at 15°, Zangar", zangar, rigid_face(angle=15)[1], relative=0.05)


def cutting_off_the_water():
    """Where the water is cut off.

    The force with the semi-infinite element one depth from the wall, against five depths.
    """
    for ratio in (0.0, 0.9):
        far, near = (rigid_face(ratio, 15, reach)[1] for reach in (5, 1))
        yield Check(f"rigid wall, at {ratio:g} of resonance: / ρah²", far, near, relative=0.01)
    far, near = (Assembly(toki(water_reach=reach)) for reach in (5, 1))
    for hertz in (0.29, far.natural_frequency):
        forces = (abs(harmonic(each, np.array([hertz])).force[0]) for each in (far, near))
        yield Check(f"wall on soil, at {hertz:.3g} Hz: kN/m per g", *forces, relative=0.01)


def level_layer():
    """A level layer in shear.

    A shear layer: Vs/4H on a fixed base, and 1/|cos kH + iα sin kH| on elastic rock.

    The undamped peak is sharp, so the second has elements of 1 m; with 2 m it is 1.2 % high.
    """
    ours = Assembly(sections.level_ground()).natural_frequency
    yield Check("first frequency, Hz", 160 / 40, ours, relative=0.01)
    ratio = SURFACE_LAYER.unit_weight * 160 / (ROCK.unit_weight * ROCK.shear_wave_speed)
    undamped = sections.level_ground(rock=ROCK, absorbing_sides=True, damping=0.0)
    assembly = Assembly(replace(undamped, highest_frequency=20.0))
    hertz = np.array([2.0, 4.0, 8.0])
    for at, gain in zip(hertz, harmonic(assembly, hertz).crest.acceleration[:, 0], strict=True):
        case = f"compliant base and absorbing sides: amplification at {at:g} Hz"
        yield Check(case, layer_on_rock(at, 10, 160, ratio), abs(gain), relative=0.01)


def block_on_a_joint():
    """Newmark's rigid block under an artificial motion of 0.5 g. Still water pushes it one way."""
    motion, sea = artificial(0.5), Sea(depth=2.0, action="hydrostatic")
    push = sea.unit_weight * 2.0**2 / 2 / (23.0 * 2.0 * 4.0)
    for friction in (0.2, 0.3, 0.4):
        rigid = slide(Motions.scaled(motion), friction + push, friction - push).displacement[0]
        ours = shake(Assembly(sections.block(friction, sea=sea)), motion).sliding[-1]
        yield Check(f"μ = {friction:g}, pushed: residual slide, m", rigid, ours, relative=0.03)
    for friction in (0.1, 0.2, 0.3):
        rigid = slide(Motions.scaled(motion), friction, friction).largest_displacement[0]
        ours = np.abs(shake(Assembly(sections.block(friction)), motion).sliding).max()
        yield Check(f"μ = {friction:g}, free: largest slide, m", rigid, ours, relative=0.03)


@functools.cache
def _el_centro(peak):
    motion = read_record(SHARED / "reference/records/elCentro.AT2").motion
    return sections.scaled(motion, peak)


@slow
@needs_shared
def small_amplitude():
    """Time steps beside the frequency domain.

    The frequency domain, against time steps under El Centro at 0.001 g.
    """
    modern = toki(water_table=5.0, rock=ROCK, absorbing_sides=True)
    for name, section in (("fixed base", toki()), ("compliant base", modern)):
        assembly = Assembly(section)
        linear, ours = (shaken(shake(assembly, _el_centro(0.001), nonlinear=n)) for n in (0, 1))
        for key in (*_PEAKS, "hydrodynamic_force"):
            yield Check(f"{name}: {key}", linear[key], ours[key], relative=0.02)


@slow
@needs_shared
def time_step_and_energy():
    """Finer steps and elements, and the balance of energy.

    El Centro at 0.3 g, with ground water. The first value has half the step or size.
    """
    section, motion = toki(water_table=5.0), _el_centro(0.3)
    shaking = shake(Assembly(section), motion)
    ours = shaken(shaking)
    halved = shaken(shake(Assembly(section), motion, time_step=shaking.time_step / 2))
    fine = replace(section, element_size=0.375, highest_frequency=20.0)
    finer = shaken(shake(Assembly(fine), motion, time_step=shaking.time_step))
    for key in ("displacement", "sliding", "settlement"):
        yield Check(f"half the step: {key}, m", halved[key], ours[key], relative=0.05)
        yield Check(f"half the element size: {key}, m", finer[key], ours[key])
    energy = stacked(shaking.history.energy, *ENERGIES)[-1]
    yield Check(
        "energy put in and taken, kJ/m", energy[-2:].sum(), energy[:-2].sum(), relative=0.01
    )


@slow
def paper_in_frequency():
    """Toki, Miura and Terada's wall in steady shaking.

    Toki, Miura and Terada, sections 3.1 to 3.3, on a plausible section: theirs is lost.
    """
    wet, dry = Assembly(toki()), Assembly(toki("none"))
    published = (3.37, 5.07, 6.60, 6.99, 7.75)
    for mode, pair in enumerate(zip(published, dry.modes(5).frequencies, strict=True), 1):
        yield Check(f"dry frequency {mode}, Hz", *pair)
    yield Check(
        "fall in the first with water, Hz", 0.02, dry.natural_frequency - wet.natural_frequency
    )
    water, steady = wet.body.water, harmonic(wet, np.array([0.29, wet.natural_frequency]))
    zangar = zangar_pressure(1.0, 5.0, 5.0 - water.points[:, 1], 15.0, GRAVITY)
    low, resonant = np.abs(steady.force)
    yield Check("force at 0.29 Hz over Zangar's", 1.0, low / water.thrust(zangar))
    yield Check("force at resonance over that at 0.29 Hz (5 to 7)", 6.0, resonant / low)
    bed = slice(water.on_face.start)
    for name, pressure in zip(("0.29 Hz", "resonance"), np.abs(steady.pressure), strict=True):
        share = np.interp(-15.0, water.points[bed, 0], pressure[bed]) / pressure[bed][-1]
        yield Check(f"share of the bed's pressure left at three depths, at {name}", 0.0, share)


@slow
@needs_shared
def paper_under_el_centro():
    """Toki, Miura and Terada's wall under El Centro.

    Toki, Miura and Terada, Tables 3, 5 and 6, on the same plausible section.
    """
    units = dict(zip(_PEAKS, ((100 * GRAVITY, "gal"), (100, "cm/s"), (1000, "mm")), strict=True))
    units |= {"sliding_factor": (1, "-"), "overturning_moment": (1 / GRAVITY, "tf·m")}
    published = {
        ("linear", 100): [(330, 14, 6.0), (313, 13, 5.9)],
        ("nonlinear", 100): [
            (327, 14, 6.2, 4.43, 26.9),
            (310, 13, 6.1, 3.20, 31.4),
            (304, 14, 6.0, 4.90, 23.2),
        ],
        ("nonlinear", 200): [
            (680, None, None, 1.64, 44.7),
            (680, None, None, 1.62, 45.1),
            (None, None, None, 1.71, 38.4),
        ],
    }
    for (response, gal), rows in published.items():
        for water, row in zip(VARIANTS, rows, strict=False):
            motion, nonlinear = _el_centro(gal / (100 * GRAVITY)), response == "nonlinear"
            ours = shaken(shake(Assembly(toki(water)), motion, nonlinear=nonlinear))
            for (key, (factor, unit)), value in zip(units.items(), row, strict=False):
                if value is not None:
                    case = f"{response}, {gal} gal, water {water}: {key} ({unit})"
                    yield Check(case.removesuffix(" (-)"), value, factor * ours[key])


CASES = [
    water_on_a_rigid_wall,
    cutting_off_the_water,
    level_layer,
    block_on_a_joint,
    small_amplitude,
    time_step_and_energy,
    paper_in_frequency,
    paper_under_el_centro,
]
