"""β and pf over another reference period."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr, ndtri_exp

from reliability.arrays import Floats
from reliability.variables import described


def convert_beta(beta: ArrayLike, *, reference_period: ArrayLike, period: ArrayLike) -> Floats:
    """Return β over `period`, given β over `reference_period`. Both are in one unit, as years.

    Φ(β′) = Φ(β)^(period / reference_period) takes failures in different periods to be independent.
    Where a lasting uncertainty such as the soil's strength matters, it overstates pf for a longer
    period and understates it for a shorter one.
    """
    for name, value in (("reference_period", reference_period), ("period", period)):
        if not (np.isfinite(value) & (np.asarray(value) > 0)).all():
            raise ValueError(f"{name} must be above 0; found {value!r}")
    return ndtri_exp(log_ndtr(beta) * np.divide(period, reference_period))


def period_table(limits: xr.Dataset, own: float, others: Sequence[float]) -> xr.Dataset:
    """Return each limit's β, pf and interval over its own period and some others, in years."""
    periods = described("period", np.unique([own, *others]).astype(float), "years", "period")
    table = xr.Dataset(coords={"limit": limits["limit"].variable, "period": periods})
    for beta, pf in (("beta", "pf"), ("beta_low", "pf_high"), ("beta_high", "pf_low")):
        if beta in limits:
            given = limits[beta].values[:, None]
            converted = convert_beta(given, reference_period=own, period=periods.values)
            for name, values in ((beta, converted), (pf, ndtr(-converted))):
                words = f"{limits[name].attrs['long_name']}, over the period"
                table[f"period_{name}"] = described(("limit", "period"), values, "", words)
    return table.assign(reference_period=described((), own, "years", "period of the study"))
