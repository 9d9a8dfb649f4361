"""Sensitivity."""

import math

import numpy as np
import openturns as ot

from reliability import Problem, RandomInputs, Workers
from reliability.sensitivity.sobol import sobol
from tests.verification.checks import Check


def compared(function, marginal, first, total):
    names = [f"x{at + 1}" for at in range(len(first))]
    inputs = RandomInputs(dict.fromkeys(names, marginal))
    problem = Problem(lambda x: {"y": function(*x.values())}, inputs)
    found = sobol(problem, 65536, workers=Workers(1))["analysis"].to_dataset().sel(output="y")
    for kind, exact in (("first_order", first), ("total", total)):
        for name, expected, ours in zip(names, exact, found[kind].values, strict=True):
            yield Check(f"{kind.replace('_', '-')}, {name}", expected, ours, absolute=0.005)


def ishigami():
    """Sobol indices of Ishigami's function.

    sin x1 + 7 sin² x2 + 0.1 x3⁴ sin x1, each input uniform on (−π, π), against the closed form.
    65,536 samples.
    """
    one, two = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 49 / 8
    joint = 0.01 * math.pi**8 * (1 / 18 - 1 / 50)
    first, total = np.array([[one, two, 0], [one + joint, two, joint]]) / (one + two + joint)
    return compared(
        lambda a, b, c: np.sin(a) + 7 * np.sin(b) ** 2 + 0.1 * c**4 * np.sin(a),
        ot.Uniform(-math.pi, math.pi),
        first,
        total,
    )


def g_function():
    """Sobol indices of the g-function.

    The product of (|4 x − 2| + a)/(1 + a) with a = 0, 1, 4.5, 9 and 99, each input uniform on
    (0, 1), against the closed form. 65,536 samples.
    """
    a = np.array([0, 1, 4.5, 9, 99])
    parts = 1 / (3 * (1 + a) ** 2)
    whole = np.prod(1 + parts)
    return compared(
        lambda *x: np.prod((np.abs(4 * np.array(x).T - 2) + a) / (1 + a), axis=1),
        ot.Uniform(0, 1),
        parts / (whole - 1),
        parts * whole / (1 + parts) / (whole - 1),
    )


CASES = [ishigami, g_function]
