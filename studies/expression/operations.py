"""What each operator and function does to arrays.

A condition is held as a margin, negative where it is true and NaN where that is not known. So a
limit has a distance from failure that FORM and subset sampling can follow.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

_TINY = np.finfo(float).tiny


def _less(left: Any, right: Any) -> Any:
    difference = np.subtract(left, right)
    if np.isnan(difference).any():  # Equal infinities are equal.
        return np.where(left == right, 0.0, difference)
    return difference


def _negated(margin: Any) -> Any:
    return np.where(margin == 0, -_TINY, -margin)


def _either(left: Any, right: Any) -> Any:
    known = np.fmin(left, right)
    return np.where(known < 0, known, np.minimum(left, right))


def _both(left: Any, right: Any) -> Any:
    known = np.fmax(left, right)
    return np.where(known >= 0, known, np.maximum(left, right))


def _choose(condition: Any, then: Any, otherwise: Any) -> Any:
    return np.where(condition < 0, then, np.where(condition >= 0, otherwise, np.nan))


def _power(base: Any, exponent: Any) -> Any:
    if np.ndim(exponent) == 0 and exponent == 2:
        return np.square(base)
    return np.power(base, exponent)


COMPARISONS: dict[str, Callable[..., Any]] = {
    "<": _less,
    ">": lambda left, right: _less(right, left),
    "<=": lambda left, right: _negated(_less(right, left)),
    ">=": lambda left, right: _negated(_less(left, right)),
    "==": lambda left, right: _negated(-np.abs(_less(left, right))),
    "!=": lambda left, right: -np.abs(_less(left, right)),
}

FUNCTIONS: dict[str, Callable[..., Any]] = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "abs": np.abs,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "atan": np.arctan,
    "min": lambda *values: functools.reduce(np.minimum, values),
    "max": lambda *values: functools.reduce(np.maximum, values),
    "if": _choose,
}
RESERVED_FUNCTIONS = frozenset(FUNCTIONS)
"""No variable may have one of these names. The others are functions only before a bracket."""

FUNCTIONS |= {
    "ln": np.log,
    "log10": np.log10,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan2": np.arctan2,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "hypot": np.hypot,
    "radians": np.radians,
    "degrees": np.degrees,
    "floor": np.floor,
    "ceil": np.ceil,
    "sign": np.sign,
}

OPERATIONS: dict[str, Callable[..., Any]] = {
    **COMPARISONS,
    **FUNCTIONS,
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "^": _power,
    "negative": np.negative,
    "and": _both,
    "or": _either,
    "not": _negated,
}
