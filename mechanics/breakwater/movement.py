"""A batch of breakwaters through their waves."""

from dataclasses import dataclass, field

import numpy as np

from mechanics.bearing.search import CAREFUL, QUICK, THOROUGH, Effort
from mechanics.breakwater.critical_circles import empty_circles
from mechanics.breakwater.history import History, Lives
from mechanics.breakwater.life import live
from mechanics.breakwater.loads import body_tables
from mechanics.breakwater.sea import RegularWaves, Storms, WaveFactors, sea_states
from mechanics.breakwater.storm import Answer, Blow, Rules, Sample, Scratch
from mechanics.breakwater.structure import Breakwater
from mechanics.compiled.kernel import kernel
from mechanics.compiled.records import Records, over_samples, stacked
from mechanics.quantities import Flags, Floats, Ints
from mechanics.waves.pulse import empty_history
from mechanics.waves.random_breaking import tables

_FRICTIONAL = 0.45
"""tan φ above which F falls steadily with the load."""


def _unset() -> Flags:
    return np.zeros(1, dtype=bool)


@dataclass(frozen=True)
class Movement:
    """What the waves did, one value per sample."""

    settlement: Floats
    """Of the heel, m."""
    sliding: Floats
    """m. It ends where the caisson's centre reaches the edge of the harbour berm."""
    limit_settlement: Floats
    """The largest S_L of the circles that yielded, m."""
    yielding_waves: Floats
    """How many waves turned the mound. None is counted once it is overturned or unstable."""
    bearing_factor: Floats
    """Bishop's F under the worst wave; 0 if overturned."""
    sliding_factor: Floats
    """The lowest μ (W′ − U) / P."""
    overturning_factor: Floats
    """The lowest net restoring moment over the force's, about the heel."""
    horizontal_force: Floats
    """The largest P, kN/m."""
    uplift: Floats
    """Of that wave, kN/m."""
    strip_width: Floats
    """The narrowest 2b′, m."""
    worst_storm: Ints
    """The number, from 0, of the sea state with the lowest `bearing_factor`."""
    worst_height: Floats
    """Of its highest wave, m."""
    overturned: Flags
    """A wave's resultant left the base, so the mound takes its limit settlement."""
    unstable: Flags
    """F is below 1, or below F*, in still water, so the mound takes its limit settlement."""
    afloat: Flags
    """The caisson floats or capsizes in still water: no settlement, and endless sliding."""
    search_at_edge: Flags
    """The critical circle leaves the seabed as far out as the search goes."""
    circle_centre: Floats
    """(x, y) of the critical circle under the worst wave, m."""
    circle_radius: Floats
    circle_ends: Floats
    """x of its arc's two ends, m."""
    off_the_mound: Flags = field(default_factory=_unset)
    """The caisson's centre slid to the edge of the harbour berm."""
    allowance_on_clay: Flags = field(default_factory=_unset)
    """A circle through clay has F < 1, and is judged by an F* below 1."""
    ruled_by_breaking: Flags = field(default_factory=_unset)
    """More than one wave in fifty of the worst storm is cut off at the breaking height."""
    largest_slide: Floats = field(default_factory=lambda: np.zeros(1))
    """By one wave, m."""

    @property
    def collapsed(self) -> Flags:
        """Whether the caisson overturned or left its mound, or the mound failed in still water."""
        return self.overturned | self.off_the_mound | self.unstable


def movement(
    breakwater: Breakwater, waves: RegularWaves | Storms, factors: WaveFactors | None = None
) -> Movement:
    """Return the settlement and sliding of a breakwater, and its factors under the worst wave."""
    return outcome(history_of(breakwater, waves, factors or WaveFactors()))


def movement_with(
    breakwater: Breakwater,
    waves: RegularWaves | Storms,
    factors: WaveFactors,
    efforts: tuple[Effort, Effort],
) -> Movement:
    """Return the movement, with one effort on a single frictional soil and another elsewhere."""
    return outcome(history_of(breakwater, waves, factors, efforts))


def history_of(
    breakwater: Breakwater,
    waves: RegularWaves | Storms,
    factors: WaveFactors,
    efforts: tuple[Effort, Effort] | None = None,
    in_order: bool = False,
) -> History:
    """Return what each storm did. `in_order` is slower, and finds the lowest F up to each."""
    usual = (QUICK, CAREFUL) if isinstance(waves, Storms) else (THOROUGH, THOROUGH)
    lives, damage = lives_of(breakwater, waves, factors), getattr(waves, "damage", "")
    feeds_back = damage == "feeds-back"
    rules = Rules(feeds_back, damage == "repaired", in_order or feeds_back)
    blows, history = np.zeros(lives.seas.shape, Blow), empty_history(THOROUGH.resolution)
    answers = _move_each(lives, efforts or usual, rules, history, blows)
    return History(lives, blows, answers, rules.repaired)


def outcome(history: History) -> Movement:
    """Return the movement at the end of the lives."""
    answers = history.answers
    columns = {
        name: each[name] for each in (answers, answers["total"]) for name in each.dtype.names or ()
    }
    return Movement(
        circle_centre=stacked(answers, "centre_x", "centre_y"),
        circle_ends=stacked(answers, "arc_start", "arc_end"),
        **{name: columns[name].copy() for name in Movement.__annotations__.keys() & columns.keys()},
    )


def lives_of(breakwater: Breakwater, waves: RegularWaves | Storms, factors: WaveFactors) -> Lives:
    """Check a batch, and return it as kernels read it."""
    seas = sea_states(waves, breakwater.site.depth, breakwater.site.seabed_slope)
    lowest_tide = seas["tide"].min(axis=1)
    walls = breakwater.wall(lowest_tide, factors.modification).values()
    seas["tide"] -= lowest_tide[:, None]
    seeds = np.atleast_1d(np.asarray(getattr(waves, "seeds", 0), dtype=np.uint64))
    broken = isinstance(waves, Storms) and waves.breaking == "goda"
    bodies, boundaries, soils, walls, seas, seeds = over_samples(
        *body_tables(breakwater, factors), walls, seas, seeds
    )
    heights = tables().heights if broken else np.zeros((0, 0, 0))
    return Lives(bodies, boundaries, soils, walls, seas, seeds, heights)


@kernel
def _move_each(
    lives: Lives, efforts: tuple[Effort, Effort], rules: Rules, history: Records, blows: Records
) -> Records:
    answers = np.zeros(len(lives.bodies), Answer)
    circles = empty_circles(lives.boundaries[0], efforts[1].resolution)
    scratch = Scratch(circles, history, np.zeros(lives.seas.shape[1]))
    for each in range(len(answers)):
        body, soils, seas = lives.bodies[each], lives.soils[each], lives.seas[each]
        frictional = len(soils) == 2 and min(soils[0].tan_phi, soils[1].tan_phi) > _FRICTIONAL
        effort, met = efforts[0] if frictional else efforts[1], len(seas)
        while met > 1 and seas[met - 1].waves == 0:
            met -= 1
        wall, seed = lives.walls[each], lives.seeds[each]
        sample = Sample(body, wall, seas[:met], seed, effort, rules, lives.heights, blows[each])
        live(sample, lives.boundaries[each], soils, scratch, answers[each])
    return answers
