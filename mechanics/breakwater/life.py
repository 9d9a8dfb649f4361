"""One sample's storms: from the most severe down, or in their order if the damage feeds back."""

import numpy as np

from mechanics.bearing.footing import Subsoil, subsoil
from mechanics.breakwater.loads import buoyant
from mechanics.breakwater.storm import (
    Answer,
    Sample,
    Scratch,
    matters,
    still_water,
    storm_at,
    strike,
    survey,
)
from mechanics.compiled.kernel import pasted, small_part
from mechanics.compiled.records import Records
from mechanics.quantities import Floats

_NOTICED = 0.002
"""Damage, in widths, after which a load that was harmless is tried again."""


@pasted
def live(
    sample: Sample, boundaries: Floats, soils: Records, scratch: Scratch, answer: Answer
) -> None:
    """Fill one sample's answer and its `blows`, which start as zeros."""
    answer.total.bearing_factor = answer.total.sliding_factor = answer.total.overturning_factor = (
        np.inf
    )
    answer.total.strip_width = answer.steady = np.inf
    lightest, heaviest, lowest_tide = np.inf, 0.0, 0
    for number in range(len(sample.seas)):
        W = buoyant(sample.body, sample.wall.h_base + sample.seas[number].tide)[0]
        lightest = min(lightest, W)
        if heaviest < W:
            heaviest, lowest_tide = W, number
    # At a given strip, F varies between storms by less than the caisson's weight does.
    safety = 1.06 * heaviest / lightest
    ground = subsoil(sample.body.footing, boundaries, soils)
    if sample.rules.in_order:
        _in_order(sample, ground, boundaries, soils, scratch, answer, safety, lowest_tide)
    else:
        _severest_first(sample, ground, scratch, answer, safety, lowest_tide)
    if answer.afloat:
        answer.overturned, answer.total.bearing_factor = True, 0.0
        answer.total.settlement, answer.total.sliding, answer.total.largest_slide = (
            np.nan,
            np.inf,
            np.inf,
        )
        return
    answer.off_the_mound = answer.total.sliding >= sample.body.edge < np.inf
    answer.total.sliding = min(answer.total.sliding, sample.body.edge)
    answer.total.largest_slide = min(answer.total.largest_slide, sample.body.edge)
    if answer.overturned:
        answer.total.yielding_waves = 0.0
    if (
        answer.overturned
        or answer.unstable
        or answer.total.settlement > answer.total.limit_settlement
    ):
        answer.total.settlement = answer.total.limit_settlement


@pasted
def _severest_first(
    sample: Sample, ground: Subsoil, scratch: Scratch, answer: Answer, safety: float, lowest: int
) -> None:
    """Take the storms from the narrowest strip on, until one is harmless by a `safety` ratio.

    `lowest` is the storm with the lowest tide.
    """
    strips, standing = scratch.strips[: len(sample.seas)], len(sample.seas)
    for number in range(len(strips)):
        survey(sample, storm_at(sample, number), answer)
        strips[number] = sample.blows[number].strip_width
        if strips[number] <= 0:
            standing = min(standing, number)
    if answer.afloat:
        return
    for turn in range(len(strips)):
        storm = storm_at(sample, _take_narrowest(strips))
        harmless = safety * matters(sample, answer, sample.blows[storm.number].strip_width)
        F = strike(sample, storm, ground, scratch, answer, turn == 0, storm.number < standing)
        if harmless < F:
            break
    if _near_failure(sample, answer):
        still_water(sample, storm_at(sample, lowest).sea, ground, scratch.circles, answer)


@pasted
def _in_order(
    sample: Sample,
    ground: Subsoil,
    boundaries: Floats,
    soils: Records,
    scratch: Scratch,
    answer: Answer,
    safety: float,
    lowest: int,
) -> None:
    """Take the storms as they come, but not to the mound where a narrower strip was harmless."""
    footing, wall = sample.body.footing, sample.wall
    berm, h_base, h_c = footing.berm, wall.h_base, wall.h_c
    harmless, sunk, noticed, at_rest = np.inf, 0.0, 0.0, False
    for number in range(len(sample.seas)):
        storm, blow = storm_at(sample, number), sample.blows[number]
        survey(sample, storm, answer)
        blow.sunk = sunk
        if answer.afloat:
            continue
        if blow.strip_width < harmless:
            settles = blow.strip_width > 0 and not answer.overturned
            F = strike(sample, storm, ground, scratch, answer, True, settles)
            if safety * matters(sample, answer, blow.strip_width) < F:
                harmless = blow.strip_width
        fallen = answer.overturned or answer.unstable or answer.total.sliding >= sample.body.edge
        slid, settled = (
            answer.total.sliding,
            min(answer.total.settlement, answer.total.limit_settlement),
        )
        if sample.rules.feeds_back and not fallen and blow.sliding + blow.settlement > 0:
            sunk = min(settled, 0.9 * sample.body.height)
            wall.h_base, wall.h_c = min(h_base + sunk, wall.h), h_c - sunk
            footing.berm, answer.stood = max(berm - slid, 0.0), number + 1
            ground = subsoil(footing, boundaries, soils)
            if slid + settled > noticed + _NOTICED * footing.B:
                harmless, noticed, at_rest = np.inf, slid + settled, False
                answer.steady = np.inf
        if not at_rest and _near_failure(sample, answer):
            still_water(sample, storm_at(sample, lowest).sea, ground, scratch.circles, answer)
            at_rest = True
        blow.bearing_factor = answer.total.bearing_factor
    footing.berm, wall.h_base, wall.h_c = berm, h_base, h_c


@small_part
def _near_failure(sample: Sample, answer: Answer) -> bool:
    """Return whether the mound may fail in still water, and is not yet known to."""
    needed = max(sample.body.footing.F_star, 1.0)
    return answer.total.bearing_factor < 1.5 * needed and not answer.unstable


@small_part
def _take_narrowest(strips: Floats) -> int:
    narrowest = 0
    for storm in range(1, len(strips)):
        if strips[storm] < strips[narrowest]:
            narrowest = storm
    strips[narrowest] = np.inf
    return narrowest
