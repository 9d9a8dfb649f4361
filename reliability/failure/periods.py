"""β and pf over another reference period."""

from collections.abc import Sequence

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike
from scipy.special import log_ndtr, ndtr, ndtri_exp

from reliability.arrays import Floats


def convert_beta(beta: ArrayLike, period: ArrayLike, new_period: ArrayLike) -> Floats:
    """Return β over `new_period`, given β over `period`: Φ(β′) = Φ(β)^(new_period / period).

    This takes failures in different periods to be independent. Where a lasting uncertainty such
    as the soil's strength matters, it overstates pf for a longer period and understates it for a
    shorter one.
    """
    for name, value in (("period", period), ("new_period", new_period)):
        if not (np.isfinite(value) & (np.asarray(value) > 0)).all():
            raise ValueError(f"{name} must be above 0; found {value!r}")
    return ndtri_exp(log_ndtr(beta) * np.divide(new_period, period))


def period_table(limits: xr.Dataset, period: float, new_periods: Sequence[float]) -> xr.Dataset:
    """Return each limit's β, pf and interval over its own period and some others."""
    periods = np.unique([period, *new_periods]).astype(float)
    table = xr.Dataset(coords={"limit": limits["limit"].values, "period": periods})
    for beta, pf in (("beta", "pf"), ("beta_low", "pf_high"), ("beta_high", "pf_low")):
        if beta in limits:
            converted = convert_beta(limits[beta].values[:, None], period, periods)
            for name, values in ((beta, converted), (pf, ndtr(-converted))):
                table[f"period_{name}"] = (("limit", "period"), values, limits[name].attrs)
    return table.assign(reference_period=((), period, {"long_name": "period of the study"}))
