"""A wall's face: straight legs and arcs, traced downwards as a polyline.

x is positive into the fill, and depth is below the fill's surface. Arrays have a row for each
sample.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mechanics.quantities import Floats, Ints, checked, per_sample

SEGMENTS = 16
"""Into how many equal parts a leg is divided, unless it says otherwise."""
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Leg:
    """A straight line or an arc from the end of the leg before it."""

    x: ArrayLike
    """Where it ends, m."""
    depth: ArrayLike
    radius: ArrayLike | None = None
    """m; positive for an arc that bulges towards larger x, negative for a hollow one."""
    segments: int = SEGMENTS


@dataclass(frozen=True)
class Face:
    """A polyline from the top of a wall to its foot."""

    x: Floats
    """Of each vertex, m."""
    depth: Floats
    batter: Floats
    """Of each segment, radians from the vertical; positive where the fill rests on it."""
    turn: Floats
    """Radians of arc for which each segment stands; 0 on a straight leg."""
    number: Ints
    """Of each segment, from 1 at the top. The parts of a segment that was cut share it."""

    @staticmethod
    def traced(top: tuple[ArrayLike, ArrayLike], legs: Sequence[Leg]) -> "Face":
        """Return the face that starts at `top`, as (x, depth), and follows the legs down."""
        if not legs:
            raise ValueError("a face must have at least one leg; found none")
        given = [(leg.x, leg.depth, 0.0 if leg.radius is None else leg.radius) for leg in legs]
        table = checked("a face's points", per_sample(*top, *(v for row in given for v in row)))
        x, depth = table[:, :1], table[:, 1:2]
        parts = [(x, depth, x[:, :0], x[:, :0])]
        for index, leg in enumerate(legs):
            end_x, end_depth, radius = (table[:, [2 + 3 * index + each]] for each in range(3))
            run, drop = end_x - x, end_depth - depth
            across, down, batter, turn = _leg(run, drop, radius, leg, f"point {index + 1}")
            parts.append((x + across, depth + down, batter, turn))
            x, depth = end_x, end_depth
        xs, depths, batters, turns = (np.hstack(each) for each in zip(*parts, strict=True))
        checked("a face's height", depths[:, -1] - depths[:, 0], above=0)
        number = np.broadcast_to(np.arange(1, batters.shape[1] + 1), batters.shape)
        return Face(xs, np.maximum.accumulate(depths, axis=1), batters, turns, number)

    def cut(self, *depths: ArrayLike) -> "Face":
        """Return the face with one more vertex for each depth: at an end, if it is out of reach."""
        levels = per_sample(*depths, self.x[:, 0])[:, :-1]
        size, count = len(levels), self.batter.shape[1]
        tops, drops = self.depth[:, None, :-1], np.diff(self.depth)[:, None]
        passed = np.clip((levels[..., None] - tops) / np.maximum(drops, 1e-100), 0, 1).sum(axis=2)
        whole = np.broadcast_to(np.arange(count + 1.0), (size, count + 1))
        places = np.sort(np.hstack([whole, passed]), axis=1)
        parent = np.minimum(places.astype(np.int64), count - 1)
        rows = np.arange(size)[:, None] % len(self.x)
        x, depth = (
            each[rows, parent] + (places - parent) * np.diff(each)[rows, parent]
            for each in (self.x, self.depth)
        )
        own = (rows, parent[:, :-1])
        return Face(x, depth, self.batter[own], self.turn[own], self.number[own])


def _leg(
    run: Floats, drop: Floats, radius: Floats, leg: Leg, name: str
) -> tuple[Floats, Floats, Floats, Floats]:
    """Return a leg's vertices from its start, and each segment's batter and turn."""
    checked("segments", leg.segments, at_least=1)
    if (drop < 0).any():
        found = f"found {-drop.min():g} m above (depths count downwards)"
        raise ValueError(f"{name} must not lie above the one before; {found}")
    fraction = np.arange(1, leg.segments + 1) / leg.segments
    chord, batter = np.hypot(run, drop), np.arctan2(run, drop)
    if leg.radius is None:
        straight = np.zeros((len(run), leg.segments))
        return run * fraction, drop * fraction, batter + straight, straight
    if (short := 2 * abs(radius) <= chord * (1 - _ROUNDING)).any():
        least = f"{radius[short][0]:g} m for a chord of {chord[short][0]:g} m"
        raise ValueError(f"the radius to {name} must be at least half its chord; found {least}")
    half = np.arcsin(np.clip(chord / (2 * radius), -1, 1))
    if (abs(batter) + abs(half) > np.pi / 2 + 1e-3).any():
        raise ValueError(f"the arc to {name} must nowhere rise; give it a larger radius")
    reach, heading = 2 * radius * np.sin(half * fraction), batter + half * (1 - fraction)
    turn = np.repeat(2 * half / leg.segments, leg.segments, axis=1)
    batters = batter + half * (1 - 2 * fraction) + turn / 2
    return reach * np.sin(heading), reach * np.cos(heading), batters, turn
