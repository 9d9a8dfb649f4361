"""OpenTURNS distributions from the parameters that engineers quote."""

from __future__ import annotations

import math
from collections.abc import Callable

from reliability.late import ot

_NARROW = 1e-5
"""Below this cov OpenTURNS cannot find some families' parameters, and their limits stand in."""


def _positive(**values: float) -> None:
    for name, value in values.items():
        if not value > 0:
            raise ValueError(f"{name} must be above 0; found {value:g}")


def _ordered(low: float, high: float) -> None:
    if not low < high:
        raise ValueError(f"low must be below high; found {low:g} and {high:g}")


def _lognormal(mean: float, sd: float) -> ot.Distribution:
    _positive(mean=mean)
    variance = math.log1p((sd / mean) ** 2)
    return ot.LogNormal(math.log(mean) - variance / 2, math.sqrt(variance))


def _weibull_by_moments(mean: float, sd: float) -> ot.Distribution:
    _positive(mean=mean)
    if sd < _NARROW * mean:
        shape = math.pi / math.sqrt(6) * mean / sd
        return ot.WeibullMin(mean / math.gamma(1 + 1 / shape), shape)
    return ot.WeibullMinMuSigma(mean, sd, 0.0).getDistribution()


def _gamma(mean: float, sd: float) -> ot.Distribution:
    _positive(mean=mean)
    if sd < _NARROW * mean:
        return ot.Normal(mean, sd)
    return ot.GammaMuSigma(mean, sd, 0.0).getDistribution()


def _beta(mean: float, sd: float, low: float, high: float) -> ot.Distribution:
    if not low < mean < high:
        raise ValueError(f"mean must lie between low and high; found {mean:g}")
    widest = math.sqrt((mean - low) * (high - mean))
    if not sd < widest:
        raise ValueError(f"sd must be below {widest:g} between these bounds; found {sd:g}")
    return ot.BetaMuSigma(mean, sd, low, high).getDistribution()


def _uniform(low: float, high: float) -> ot.Distribution:
    _ordered(low, high)
    return ot.Uniform(low, high)


def _triangular(low: float, mode: float, high: float) -> ot.Distribution:
    _ordered(low, high)
    if not low <= mode <= high:
        raise ValueError(f"mode must lie between low and high; found {mode:g}")
    return ot.Triangular(low, mode, high)


def _exponential(rate: float, location: float = 0.0) -> ot.Distribution:
    _positive(rate=rate)
    return ot.Exponential(rate, location)


def _weibull(shape: float, scale: float, location: float = 0.0) -> ot.Distribution:
    _positive(shape=shape, scale=scale)
    return ot.WeibullMin(scale, shape, location)


def _gev(shape: float, scale: float, location: float = 0.0) -> ot.Distribution:
    _positive(scale=scale)
    return ot.GeneralizedExtremeValue(location, scale, shape)


def _gpd(shape: float, scale: float, location: float = 0.0) -> ot.Distribution:
    _positive(scale=scale)
    return ot.GeneralizedPareto(scale, shape, location)


BY_MOMENTS: dict[str, Callable[..., ot.Distribution]] = {
    "normal": lambda mean, sd: ot.Normal(mean, sd),
    "lognormal": _lognormal,
    "gumbel": lambda mean, sd: ot.GumbelMuSigma(mean, sd).getDistribution(),
    "weibull": _weibull_by_moments,
    "gamma": _gamma,
    "beta": _beta,
}
"""Families given by mean and standard deviation. The Gumbel distribution is that of maxima."""

BY_PARAMETERS: dict[str, Callable[..., ot.Distribution]] = {
    "uniform": _uniform,
    "triangular": _triangular,
    "exponential": _exponential,
    "weibull": _weibull,
    "gev": _gev,
    "gpd": _gpd,
}
"""Families given by their own parameters. A positive `gev` or `gpd` shape is a heavy tail."""
