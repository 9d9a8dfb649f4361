"""Plots of a sample: exceedance curves, and how the means converged."""

import functools
from typing import TYPE_CHECKING

import numpy as np
import xarray as xr

from studies.report.blocks import BLUE, Block, Plot, with_unit

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_OUTPUTS = 2


def sampling_plots(result: xr.DataTree) -> list[Block]:
    """Return the plots of the first outputs, leaving out those that do not vary."""
    statistics = result["statistics"].to_dataset()
    leading = statistics.isel(output=slice(_MOST_OUTPUTS))
    varying = leading["output"].values[leading["sd"].values > 0]
    if not len(varying):
        return []
    running = result["analysis"].to_dataset().sel(output=varying)
    shown = statistics.sel(output=varying)
    return [
        Plot(
            "Exceedance curves",
            "The probability that the output is above each value, with its 95 % interval.",
            functools.partial(_exceedance, shown),
            2.8,
        ),
        Plot(
            "Convergence of the mean",
            "The mean as the samples came in, with two standard errors on either side.",
            functools.partial(_convergence, shown, running),
            2.6,
        ),
    ]


def _exceedance(statistics: xr.Dataset, figure: "Figure") -> None:
    for index, axes in enumerate(figure.subplots(1, statistics.sizes["output"], squeeze=False)[0]):
        row = statistics.isel(output=index)
        row = row.isel(point=row["exceedance"].values > 0)
        band = (row["exceedance_low"], row["exceedance_high"])
        axes.fill_between(row["threshold"], *band, color=BLUE, alpha=0.2, linewidth=0)
        axes.plot(row["threshold"], row["exceedance"], color=BLUE)
        axes.set(yscale="log", xlabel=_label(row), ylabel="probability of exceedance")
        positive = row["threshold"].values[row["threshold"].values > 0]
        if len(positive) and row["threshold"].min() >= 0 and positive.max() > 20 * row["mean"]:
            axes.set(xscale="log", xlim=(max(positive.min(), row["mean"] / 100), positive.max()))
        axes.grid(True)


def _convergence(statistics: xr.Dataset, running: xr.Dataset, figure: "Figure") -> None:
    for index, axes in enumerate(figure.subplots(1, statistics.sizes["output"], squeeze=False)[0]):
        count = running["running_samples"].values
        late = count >= count[-1] / 1000
        mean, se = (running[key].values[index] for key in ("running_mean", "running_se"))
        low, high = np.array([mean - 2 * se, mean + 2 * se])[:, late]
        axes.fill_between(count[late], low, high, color=BLUE, alpha=0.2, linewidth=0)
        axes.plot(count[late], mean[late], color=BLUE)
        label = f"mean {_label(statistics.isel(output=index))}"
        axes.set(xscale="log", xlabel="samples", ylabel=label)
        axes.grid(True)


def _label(row: xr.Dataset) -> str:
    return with_unit(str(row["output"].item()), str(row["unit"].item()))
