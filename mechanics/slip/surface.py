"""The safety factor of one surface: its crack, its slices, their loads, and the chosen method."""

import math
from typing import NamedTuple

import numpy as np

from mechanics.compiled.kernel import part, small_part
from mechanics.quantities import Floats
from mechanics.slip.bishop import bishop_factor
from mechanics.slip.face import (
    JANBU,
    JANBU_CORRECTED,
    MORGENSTERN_PRICE,
    ORDINARY,
    SPENCER,
    Face,
    line_in,
)
from mechanics.slip.interslice import balanced_factor
from mechanics.slip.loading import Point, clear_loads, load_slices
from mechanics.slip.polyline import cut_polyline, piece_of
from mechanics.slip.simplified import janbu_correction, janbu_factor, moment_drive, ordinary_factor
from mechanics.slip.slices import Arc, column_at, cut_arc, span_below
from mechanics.slip.varying import vary_slices


class Solution(NamedTuple):
    """A surface's equilibrium. Its slices are left in the face's table."""

    factor: float
    """Infinite where nothing drives the mass."""
    ratio: float
    """λ: 0 without interslice shear. NaN if none balances, and F is then Bishop's or Janbu's."""
    slices: int
    rear: Point
    """Where the surface starts: on the ground, or at the foot of the crack."""


@part
def solve_surface(face: Face, corners: int, radius: float, slices: int) -> Solution:
    """Solve the polyline in `face.points`; or with a finite `radius`, the arc between its ends."""
    points, table = face.points, face.table
    rear, front = (points[0, 0], points[0, 1]), (points[corners - 1, 0], points[corners - 1, 1])
    circular, cracked = radius < np.inf, False
    x, y = centre_of(rear, front, radius)
    if face.crack_depth > 0:
        foot = _crack_foot(face, corners, Arc(x, y, radius, rear[0], front[0]))
        if foot[0] < front[0]:
            rear, cracked = foot, True
    if circular:
        count = cut_arc(face.cells, Arc(x, y, radius, rear[0], front[0]), slices, table)
    else:
        count = cut_polyline(face, corners, rear[0], slices)
    if count == 0:
        return Solution(np.inf, 0.0, 0, rear)
    if face.loaded:
        clear_loads(face, count)
        if len(face.nodes):
            vary_slices(face, count)
        load_slices(face, count, rear, front, cracked)
    factor, ratio = _simplified_factor(face, count, radius), 0.0
    if face.method == JANBU_CORRECTED:
        factor *= janbu_correction(table, count, _depth_ratio(points, corners, radius, rear, front))
    elif face.method >= SPENCER and 1e-9 < factor < np.inf:
        slope = (rear[1] - front[1]) / (front[0] - rear[0])
        half_sine = face.method == MORGENSTERN_PRICE
        factor, ratio = balanced_factor(table, count, half_sine, factor, slope)
    return Solution(factor, ratio, count, rear)


@small_part
def centre_of(rear: Point, front: Point, radius: float) -> Point:
    """Return the centre of the circle whose lower side passes through two points."""
    run, rise = front[0] - rear[0], front[1] - rear[1]
    offset = math.sqrt(max(radius * radius / (run * run + rise * rise) - 0.25, 0.0))
    return rear[0] + run / 2 - offset * rise, rear[1] + rise / 2 + offset * run


@small_part
def _simplified_factor(face: Face, count: int, radius: float) -> float:
    if radius == np.inf or JANBU <= face.method <= JANBU_CORRECTED:
        return janbu_factor(face.table, count)
    drive = moment_drive(face.table, count, radius)
    if face.method == ORDINARY:
        return ordinary_factor(face.table, count, drive)
    return bishop_factor(face.table, count, drive, 1.0)


@part
def _crack_foot(face: Face, corners: int, arc: Arc) -> Point:
    """Return where the surface first lies as deep as the crack; x is infinite if it never does."""
    edges, points = face.cells.edges, face.points
    left, column, corner = arc.start, column_at(edges, arc.start), 0
    while corner < corners - 1 and column < len(edges) - 1:
        right = min(points[corner + 1, 0], edges[column + 1])
        level, slope = line_in(edges, face.tops[0], column)
        if arc.radius < np.inf:
            enters, leaves = span_below(arc, level - face.crack_depth, slope)
            x = max(enters, left)
            if x < min(leaves, right):
                return x, arc.y - math.sqrt(max(arc.radius**2 - (x - arc.x) ** 2, 0.0))
        else:
            own, own_slope = piece_of(points, corner)
            spare, gain = level - face.crack_depth - own, slope - own_slope
            x = left if spare + gain * left >= 0 else -spare / gain
            if left <= x < right:
                return x, own + own_slope * x
        if points[corner + 1, 0] <= edges[column + 1]:
            corner += 1
        else:
            column += 1
        left = right
    return np.inf, np.nan


@small_part
def _depth_ratio(points: Floats, corners: int, radius: float, rear: Point, front: Point) -> float:
    """Return the surface's greatest distance from its chord, over the chord's length."""
    run, rise = front[0] - rear[0], front[1] - rear[1]
    squared, ratio = run * run + rise * rise, 0.0
    if radius < np.inf:
        return math.sqrt(squared) / 4 / (radius + math.sqrt(max(radius**2 - squared / 4, 0.0)))
    for corner in range(1, corners - 1):
        x, y = points[corner, 0] - rear[0], points[corner, 1] - rear[1]
        if x > 0:
            ratio = max(ratio, (x * rise - y * run) / squared)
    return ratio
