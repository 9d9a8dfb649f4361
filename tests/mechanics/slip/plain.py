"""The methods of slices as a textbook has them: many equal slices, and every force as it acts.

It shares no code with the kernels. The mass slides to the right.
"""

from types import SimpleNamespace

import numpy as np
from scipy.optimize import brentq, fsolve

from mechanics.slip import LineLoad

COUNT = 4000


def sliced(slope, height, left, right, crack_water=0.0):
    """Slices above `height(x)`. Each has its loads, and their anticlockwise moment about (0, 0)."""
    section, sides = slope.section, np.linspace(left, right, COUNT + 1)
    x, width = (sides[1:] + sides[:-1]) / 2, sides[1] - sides[0]
    y, alpha = height(x), np.arctan(-np.diff(height(sides)) / width)
    tops = np.minimum.accumulate([_at(layer.top, x) for layer in section.layers])
    water = np.full(COUNT, -1e6) if section.water_table is None else _at(section.water_table, x)
    gamma = section.water_unit_weight
    soil, lift, cohesion, friction, ratio = np.zeros((5, COUNT))
    for layer, top, foot in zip(section.layers, tops, [*tops[1:], -np.inf], strict=True):
        each, low = layer.soil, np.minimum(np.maximum(foot, y), top)
        middle = np.clip(water, low, top)
        for a, b, unit in ((low, middle, each.weight_under_water), (middle, top, each.unit_weight)):
            soil += unit * (b - a)
            lift += unit * (b * b - a * a) / 2
        here = (y <= top) & (y > foot)
        cohesion[here] = (each.cohesion + each.cohesion_gradient * (top - y))[here]
        friction[here], ratio[here] = (
            np.tan(np.radians(each.friction_angle)),
            each.pore_pressure_ratio,
        )
    pond = gamma * np.maximum(water - tops[0], 0)
    pore = np.where(ratio > 0, ratio * (soil + pond), gamma * np.maximum(water - y, 0))
    down, ground = (soil + pond) * width, _at(section.layers[0].top, sides)
    for load in slope.loads:
        if isinstance(load, LineLoad):
            down[np.argmin(np.abs(x - load.x))] += load.force
        else:
            down += load.pressure * np.diff(np.clip(sides, load.left, load.right))
    inertia = slope.seismic_coefficient * soil * width
    wetted = pond - gamma * (ground[1:] + ground[:-1] - 2 * tops[0]) / 2 * (pond > 0)
    thrust, arm = wetted * np.diff(ground), (ground[1:] + ground[:-1]) / 2
    moment = -x * down - slope.seismic_coefficient * lift * width - thrust * arm
    thrust[0] += gamma * crack_water**2 / 2
    moment[0] -= gamma * crack_water**2 / 2 * (height(left) + crack_water / 3)
    forces = {"down": down, "along": inertia + thrust, "inertia": inertia, "moment": moment}
    base = {"x": x, "y": y, "sin": np.sin(alpha), "cos": np.cos(alpha), "width": width}
    return SimpleNamespace(**forces, **base, cohesion=cohesion, friction=friction, pore=pore)


def on_circle(slope, x, y, radius, left, right, crack_water=0.0):
    slices = sliced(
        slope, lambda at: y - np.sqrt(radius**2 - (at - x) ** 2), left, right, crack_water
    )
    slices.drive = (slices.moment + x * slices.down + y * slices.along).sum() / radius
    return slices


def ordinary(s):
    normal = np.maximum((s.down - s.pore * s.width) * s.cos - s.inertia * s.sin, 0)
    return (s.cohesion * s.width / s.cos + normal * s.friction).sum() / s.drive


def bishop(s):
    return _root(s, lambda factor: _shear(s, factor).sum() - s.drive)


def janbu(s):
    drive = (s.down * s.sin / s.cos + s.along).sum()
    return _root(s, lambda factor: (_shear(s, factor) / s.cos).sum() - drive)


def general(s, shape, start):
    """F and λ, with each slice's two equations solved for its normal force and its front force."""
    f = shape(np.linspace(0, 1, COUNT + 1))

    def left_over(unknowns):
        factor, ratio = unknowns
        fixed, rate = (
            (s.cohesion - s.pore * s.friction) * s.width / s.cos / factor,
            s.friction / factor,
        )
        out, up = s.sin - rate * s.cos, s.cos + rate * s.sin
        pushed, carried = s.along - fixed * s.cos, s.down - fixed * s.sin
        side, normal = 0.0, np.empty(COUNT)
        for i in range(COUNT):
            ahead = ratio * f[i + 1]
            normal[i] = (carried[i] + ratio * f[i] * side - ahead * (side + pushed[i])) / (
                up[i] + ahead * out[i]
            )
            side += pushed[i] + normal[i] * out[i]
        lifted, driven = normal * up + fixed * s.sin, normal * out - fixed * s.cos
        return side, (s.moment + s.x * lifted - s.y * driven).sum()

    return fsolve(left_over, start)


def _shear(s, factor):
    strength = s.cohesion * s.width + (s.down - s.pore * s.width) * s.friction
    return strength / (factor * s.cos + s.sin * s.friction)


def _root(s, balance):
    return brentq(balance, max((-s.sin / s.cos * s.friction).max(), 0) + 1e-6, 100)


def _at(line, x):
    return np.interp(x, *np.transpose(line))
