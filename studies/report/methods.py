"""How each method finds a probability of failure, and how a search uses it, for the report."""

import xarray as xr

_DESIGN_POINT = (
    "The random inputs are mapped to independent standard normal variables, through a normal "
    "copula where they are correlated. The design point is the point of a limit nearest to the "
    "origin there. It is found from several starts by OpenTURNS's solvers (Abdo and Rackwitz's, "
    "then SLSQP), with gradients by central differences. The influence factors α are the margin's "
    "unit gradient there, over each input's own normal score. A system is integrated over the "
    "planes that touch its parts. The search can miss a small, closed region of failure."
)
_IMPORTANCE = (
    "the inputs are spread wider until failures are common, and a mixture of normal distributions "
    "is fitted to those failures and to the design points. Fresh samples are drawn from the "
    "mixture, and pf is the mean of their failures, each weighted by the ratio of the true density "
    "to the mixture's. The way of fitting is revet's own."
)
_SUBSET = (
    "each level keeps the tenth of its samples with the lowest margins, and grows them again by "
    "Markov chains, until a tenth fail. pf is the product of the levels' shares. Its error comes "
    "from how the last failures descend from the first level, and so allows for the chains' "
    "dependence. Sources, at second hand: Au and Beck (2001), and Papaioannou, Betz, Zwirglmaier "
    "and Straub (2015) for the chains' steps."
)
_SAMPLED = (
    "β = −Φ⁻¹(pf). A sample that cannot be evaluated counts as failed. The intervals hold the "
    "error of sampling alone, and not that of the model, of the distributions, or of a region of "
    "failure that was never found."
)
_METHODS = {
    "form": (
        "FORM, the first-order reliability method: each limit is replaced by its tangent plane at "
        "the design point. β is that point's distance (the index of Hasofer and Lind, at second "
        "hand from OpenTURNS's manual), and pf = Φ(−β). The error of this approximation is not "
        "measured: a few samples check only that it is not gross.",
        _DESIGN_POINT,
    ),
    "sorm": (
        "SORM, the second-order reliability method: each limit is replaced by a paraboloid with "
        "its principal curvatures at the design point. pf is by Tvedt's formula, or where that "
        "does not hold by Hohenbichler's and then Breitung's, all as OpenTURNS gives them. It "
        "covers all of the design points found, and β = −Φ⁻¹(pf). The error of this approximation "
        "is not measured: a few samples check only that it is not gross.",
        _DESIGN_POINT,
    ),
    "importance": (f"Importance sampling: {_IMPORTANCE}", _SAMPLED),
    "subset": (f"Subset simulation: {_SUBSET}", _SAMPLED),
    "auto": (
        "Automatic choice of method: plain Monte Carlo gives the outputs' means, and pf where "
        "failures are common. Otherwise subset simulation and importance sampling are both tried, "
        "and the one that reaches the target coefficient of variation sooner gives pf, unless "
        "another is clearly higher. This rule is revet's own.",
        f"In subset simulation, {_SUBSET}",
        f"In importance sampling, {_IMPORTANCE}",
        _SAMPLED,
    ),
    "surrogate": (
        "Active learning: a Gaussian process (Matérn 5/2, about a plane) is fitted to each limit's "
        "margin in standard normal space, and the model is called where the sign of the process is "
        "most in doubt. pf is that of the final process, by importance sampling, and "
        "β = −Φ⁻¹(pf). Its interval also spans the process moved by 1.96 of its standard errors "
        "either way. Source, at second hand: Echard and others (2011). The choice of calls and the "
        "rule for stopping are revet's own.",
    ),
}
_OPENED = (
    "The leading modes of each random field, and the three largest storms of a life, are variables "
    "of the search like any other input. The finer detail of a field, the other storms and the "
    "single waves are drawn at random about them, so that no distribution is changed."
)
_MODES = (
    "A random field enters by the normal variables of its leading modes, and its α² is the sum of "
    "theirs. Its finer detail is taken as one more normal variable, whose effect on the margin is "
    "measured on 300 pairs of samples at the design point, and is included in β. Among so many "
    "variables the differences are one-sided, and the first steps are Hasofer and Lind's."
)
_PERIODS = (
    "Over another period, Φ(β′) = Φ(β)^(period / reference period), which takes failures in "
    "different years to be independent."
)


def failure_explanation(result: xr.DataTree) -> list[str]:
    """Return the method of an analysis of small probabilities."""
    kind = result.attrs["analysis"]
    inside = _MODES if kind in ("form", "sorm") else _OPENED
    opened = [inside] * ("inside_distance" in result["analysis"].data_vars)
    return [*_METHODS[kind], *opened, *period_explanation(result)]


def period_explanation(result: xr.DataTree) -> list[str]:
    """Return how β was converted to other periods, if it was."""
    return [_PERIODS] if "period_beta" in result["analysis"].data_vars else []


def variant_explanation(found: xr.Dataset, word: str) -> list[str]:
    """Return how each `situation` or `case` differs from the inputs that the report lists."""
    changes = dict(zip(found[word].values, found["changes"].values, strict=True))
    return [
        f"In place of what is listed under Inputs, the {word} “{name}” has: {text}."
        for name, text in changes.items()
        if text
    ]


def trial_explanation(result: xr.DataTree) -> list[str]:
    """Return the method that a search ran at each of its trials."""
    found = result["analysis"].to_dataset()
    method = str(found["trial_method"].item())
    if method == "deterministic":
        return ["At each trial the model is evaluated once, with every random input at its mean."]
    if "trial_sampling" in found:
        return [
            f"Each trial is a Monte Carlo analysis of {int(found['trial_samples']):,} samples, "
            "drawn where a pilot shows that they tell most about the means with a target or a "
            "loss. Every figure is weighted back. Each trial has its own pilot, so the trials "
            "share only part of their error. A sample that cannot be evaluated counts as failed."
        ]
    if method == "monte-carlo":
        return [
            f"Each trial is a Monte Carlo analysis of {int(found['trial_samples']):,} independent "
            "samples, with the same random numbers at every trial. The standard error (s.e.) of a "
            "mean is sd/√n, and the interval of pf is the exact binomial one of Clopper and "
            "Pearson. A sample that cannot be evaluated counts as failed."
        ]
    first, *rest = _METHODS[method]
    return [f"Each trial uses the same method and seed. {first}", *rest]
