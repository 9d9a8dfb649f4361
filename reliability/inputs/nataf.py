"""The correlation of normal variables that gives two distributions a stated Pearson correlation.

Each distribution is expanded in Hermite polynomials of its normal variable. By Mehler's formula the
Pearson correlation is then a power series in the normal one, which stays well behaved up to ±1,
where the usual double integral turns singular.
"""

import math

import numpy as np
from numpy.polynomial import Polynomial
from scipy.optimize import brentq

from reliability.arrays import Floats
from reliability.inputs.marginals import Quantiles

_NORMAL, _STEP = np.linspace(-36.0, 36.0, 3601, retstep=True)
_TERMS = 200


def hermite_terms(quantiles: Quantiles, name: str) -> Floats:
    """Return the standardised distribution's coefficients. Their squares sum to 1."""
    root = np.exp(-(_NORMAL**2) / 4) * math.sqrt(_STEP / math.sqrt(2 * math.pi))
    with np.errstate(all="ignore"):
        values = quantiles.from_normal(_NORMAL)
        values = (values - values[len(values) // 2]) * root
        values -= (values * root).sum() * root
        values /= np.sqrt(np.square(values).sum())
    if not np.abs(values[[0, -1]]).max() < 1e-4:
        raise ValueError(
            f"{name} has too heavy a tail to have a variance, and so a Pearson correlation; "
            "give spearman"
        )
    terms, before, current = np.zeros(_TERMS), np.zeros_like(root), root
    for order in range(1, _TERMS):
        following = (_NORMAL * current - math.sqrt(order - 1) * before) / math.sqrt(order)
        before, current = current, following
        terms[order] = (values * current).sum()
    return terms / np.sqrt(np.square(terms).sum())


def normal_correlation(first: Floats, second: Floats, pearson: float) -> float:
    """Return the normal correlation, from the `hermite_terms` of two distributions."""
    series = Polynomial(first * second)
    least, most = series(-1.0), series(1.0)
    if not least < pearson < most:
        raise ValueError(
            f"distributions of these shapes can only have one between {least:.4f} and {most:.4f}"
        )
    return float(brentq(series - pearson, -1.0, 1.0, xtol=1e-14))
