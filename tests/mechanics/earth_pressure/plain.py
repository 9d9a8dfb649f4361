"""Earth pressure written plainly: textbook formulas, and wedges as polygons under scipy.optimize.

It shares nothing with `mechanics`. Angles are given in degrees.
"""

import itertools
import math
from dataclasses import dataclass
from math import asin, atan, cos, radians, sin, sqrt, tan

import numpy as np
from scipy.optimize import minimize, minimize_scalar


def mononobe_okabe(friction, wall_friction, slope=0.0, batter=0.0, seismic=0.0):
    """K, of a thrust that is inclined at the wall friction angle to the face's normal."""
    phi, delta, beta, psi = map(radians, (friction, wall_friction, slope, batter))
    theta = atan(seismic)
    root = sin(phi + delta) * sin(phi - beta - theta) / (cos(delta + psi + theta) * cos(psi - beta))
    below = cos(theta) * cos(psi) ** 2 * cos(delta + psi + theta) * (1 + sqrt(root)) ** 2
    return cos(phi - psi - theta) ** 2 / below


def rankine(friction, slope):
    """K, of a thrust that is parallel to the slope."""
    beta, root = radians(slope), sqrt(cos(radians(slope)) ** 2 - cos(radians(friction)) ** 2)
    return cos(beta) * (cos(beta) - root) / (cos(beta) + root)


def rankine_seismic_inclination(friction, slope, seismic):
    phi, beta, theta = radians(friction), radians(slope), atan(seismic)
    turn = theta + asin(sin(beta + theta) / sin(phi)) - beta
    return math.degrees(atan(sin(phi) * sin(turn) / (1 - sin(phi) * cos(turn))))


def area(polygon):
    pairs = zip(polygon, [*polygon[1:], *polygon[:1]], strict=True)
    return abs(sum(a[0] * b[1] - b[0] * a[1] for a, b in pairs)) / 2


def below(polygon, level):
    kept = []
    for a, b in zip(polygon, [*polygon[1:], polygon[0]], strict=True):
        if a[1] <= level:
            kept.append(a)
        if (a[1] - level) * (b[1] - level) < 0:
            kept.append((a[0] + (b[0] - a[0]) * (level - a[1]) / (b[1] - a[1]), level))
    return kept


def highest(function, low, high, scan=0):
    """The maximum of a function, after a scan of so many points if it may have several."""
    if scan:
        grid = np.linspace(low, high, scan)
        best = int(np.argmax([function(x) for x in grid]))
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, scan - 1)]
    options = {"xatol": 1e-7 if scan else 1e-5}
    return -minimize_scalar(lambda x: -function(x), bounds=(low, high), options=options).fun


@dataclass
class PlainWall:
    """`ground` is above the underside of the base, and each strip is (pressure, from, to)."""

    ground: list
    heel: float
    friction: float
    wall_friction: float
    weight: float = 20.0
    saturated: float = 20.0
    water: float = 0.0
    seismic: float = 0.0
    strips: tuple = ()
    scan: int = 0

    def __post_init__(self):
        self.phi, self.delta = radians(self.friction), radians(self.wall_friction)
        self.line = [(0.0, -1.0), *self.ground, (1e5, self.ground[-1][1])]
        self.top = float(np.interp(self.heel, *zip(*self.ground, strict=True)))

    def wedge(self, x, y, angle, side):
        """Return the effective weight, the inertia and the far corner of a wedge from (x, y)."""
        ahead = [p for p in self.line[1 if side > 0 else 0 :] if side * (p[0] - x) > 0][::side]
        polygon = [(x, y), (x, self.top if x else self.ground[0][1])]
        for point in ahead:
            last = polygon[-1]
            over = [(p[1] - y) * cos(angle) - side * (p[0] - x) * sin(angle) for p in (last, point)]
            share = 1.0 if over[1] > 0 else over[0] / (over[0] - over[1])
            polygon.append(tuple(a + share * (b - a) for a, b in zip(last, point, strict=True)))
            if over[1] <= 0:
                break
        near, far = sorted((x, polygon[-1][0]))
        total = self.weight * area(polygon)
        total += sum(q * max(min(far, end) - max(near, start), 0) for q, start, end in self.strips)
        wet = area(below(polygon, self.water)) if self.water > y else 0.0
        total += (self.saturated - self.weight) * wet
        return total - 9.81 * wet, self.seismic * total, polygon[-1]

    def single(self, x, y, delta):
        """The thrust of one trial wedge, inclined at `delta` radians."""

        def thrust(angle):
            weight, inertia, _ = self.wedge(x, y, angle, 1)
            past = angle - self.phi
            return (weight * sin(past) + inertia * cos(past)) / cos(past - delta)

        return highest(thrust, 0.05, 1.56, self.scan)

    def two_wedges(self, angles, y):
        """Solve both wedges' four equations of equilibrium for the thrust's two components."""
        rear, front = (each - self.phi for each in angles)
        weight1, inertia1, _ = self.wedge(self.heel, y, angles[0], 1)
        weight2, inertia2, corner = self.wedge(self.heel, y, angles[1], -1)
        stem = 0.0
        if corner[0] < 1e-12 and corner[1] < self.ground[0][1]:
            stem = self.single(0.0, corner[1], self.delta)
        sideways = inertia1 + inertia2 - stem * cos(self.delta)
        down = weight1 + weight2 - stem * sin(self.delta)
        reaction = (down * sin(front) - sideways * cos(front)) / sin(rear + front)
        return inertia1 + reaction * sin(rear), weight1 - reaction * cos(rear)

    def active(self, y=0.0, start=None):
        """Return the thrust's components above a height, and the angles in radians."""
        bounds = [(self.phi + 1e-3, 1.57)] * 2

        def negative(angles):
            return -self.two_wedges(angles, y)[0]

        if self.scan:
            start = min(itertools.product(np.linspace(*bounds[0], 14), repeat=2), key=negative)
            options = {"xatol": 1e-5, "fatol": 1e-7}
            found = minimize(negative, start, method="Nelder-Mead", bounds=bounds, options=options)
        else:
            start = [math.pi / 4 + self.phi / 2] * 2 if start is None else start
            found = minimize(negative, start, method="L-BFGS-B", bounds=bounds)
        return *self.two_wedges(found.x, y), found.x

    def whole(self, depths=16):
        """Return the thrust's components and height. Each depth starts from the one below."""
        horizontal, vertical, angles = self.active()
        moment = 0.0
        for node, weight in zip(*np.polynomial.legendre.leggauss(depths), strict=True):
            above, _, angles = self.active(self.top * (node + 1) / 2, angles)
            moment += above * weight * self.top / 2
        return horizontal, vertical, moment / horizontal


def stacked_wedges(x, depth, friction, wall_friction, dry, buoyant, water, seismic=(0.0, 0.0)):
    """Return the horizontal and vertical totals on a face. `seismic` is dry, then apparent."""
    phi, delta = radians(friction), radians(wall_friction)
    face = list(zip(x, depth, strict=True))
    horizontal = vertical = 0.0
    for end in range(1, len(face)):
        batter = math.atan2(x[end] - x[end - 1], depth[end] - depth[end - 1])

        def thrust(angle, end=end, batter=batter, horizontal=horizontal, vertical=vertical):
            polygon = [*face[: end + 1], (x[end] + depth[end] / tan(angle), 0.0)]
            upper = area(below(polygon, water))
            parts = dry * upper, buoyant * (area(polygon) - upper)
            out = parts[0] * seismic[0] + parts[1] * seismic[1] - horizontal
            past = angle - phi
            return ((sum(parts) - vertical) * sin(past) + out * cos(past)) / cos(
                past - batter - delta
            )

        low = max(batter + delta + phi - math.pi / 2, 0) + 0.01
        force = highest(thrust, low, math.pi / 2 + min(batter, 0) - 1e-6, 12)
        horizontal += force * cos(batter + delta)
        vertical += force * sin(batter + delta)
    return horizontal, vertical
