"""What the page shows of a draft: its section, figures and checks at the mean values."""

import contextlib
from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import xarray as xr

from reliability import Workers
from reliability.batches.cores import one_core_each
from reliability.inputs.marginals import from_uniform
from reliability.layout import warnings_of
from reliability.problem import FunctionError
from studies.analyses.deterministic import Deterministic
from studies.browser.editing import Place, dotted
from studies.browser.handles import handles_of
from studies.checks.report import verdict_blocks
from studies.checks.result import add_checks
from studies.document import Document
from studies.errors import StudyError
from studies.inputs.quantities import file_key
from studies.report.blocks import Block, Listing, Paragraph, Plot, number, without_round_off
from studies.report.pictures import sketch, svg
from studies.results.details import add_details
from studies.runs.plan import planned
from studies.study import Study
from studies.sweep import point_label, sweep_axes, sweep_points

View = dict[str, Any]
_SHARES = np.array([0.001, 0.05, 0.5, 0.95, 0.998])


def preview(document: Document, drawing: str = "", frame: Sequence[float] | None = None) -> View:
    """Return what to show. `frame` holds the section's limits still, while it is dragged."""
    view: View = {"problems": [], "warnings": [], "blocks": [], "densities": {}}
    try:
        point = sweep_points(sweep_axes(document))[0]
        (study,) = planned(document, [point]).studies
        view |= {"densities": _densities(study), "warnings": list(study.warnings)}
        view["where"] = f", with {point_label(point)}" if point else ""
        with one_core_each():
            return view | _at_means(study, drawing, frame, set(point))
    except StudyError as error:
        drawn = next(
            filter(None, (getattr(each, "drawing", None) for each in error.problems)), None
        )
        picture = {"picture": {"svg": svg(drawn), "caption": "Refused."}} if drawn else {}
        return view | {"problems": error.problems} | picture
    except (FunctionError, RuntimeError, ValueError, ArithmeticError, MemoryError) as error:
        return view | {"problems": [f"the computation failed: {str(error) or 'out of memory'}"]}


def in_json(blocks: Iterable[Block]) -> list[dict[str, Any]]:
    """Return the paragraphs and tables among some blocks."""
    return [asdict(each) for each in blocks if isinstance(each, Listing | Paragraph)]


def _at_means(study: Study, drawing: str, frame: Sequence[float] | None, swept: set[str]) -> View:
    still = replace(study, analysis=Deterministic(kind="deterministic", seed=study.analysis.seed))
    tree = still.analysis.run(still, Workers(1))
    add_details(tree, still)
    add_checks(tree, still)
    details = tree["details"].to_dataset()
    plots = {each.title: each for each in study.model.report(details) if isinstance(each, Plot)}
    view = {
        "blocks": in_json([*verdict_blocks(tree), *_figures(study, tree)]),
        "warnings": list(dict.fromkeys([*study.warnings, *warnings_of(tree)])),
        "drawings": list(plots),
    }
    section = next((x for title, x in plots.items() if title.startswith(("Section", "Mesh"))), None)
    if section is None or drawing in plots:
        shown = plots.get(drawing) or next(iter(plots.values()), None)
        return view | {"picture": shown and {"svg": svg(shown), "caption": shown.caption}}
    picture = sketch(section, frame)._asdict()
    y_down = picture["frame"][2] > picture["frame"][3]
    picture["handles"] = _handles(still.analysis.subject(still, tree), details, y_down, swept)
    return view | {"picture": picture}


def _figures(study: Study, tree: xr.DataTree) -> list[Block]:
    values = {name: each.values[0] for name, each in tree["outputs"].to_dataset().items()}
    outputs = study.model.outputs().items()
    rows = [
        (k, number(without_round_off(values[k], x.unit)), x.unit, x.definition)
        for k, x in outputs
        if k in values
    ]
    blocks: list[Block] = [Listing("Outputs", ("output", "value", "unit", "meaning"), rows)]
    if limits := study.frame.limits:
        margins = zip(limits.items(), tree["limits"].dataset["margin"].values, strict=True)
        rows = [
            (name, each.text, number(g), "fails" if g < 0 else "holds" if g >= 0 else "unknown")
            for (name, each), g in margins
        ]
        blocks.append(Listing("Limits", ("limit", "fails if", "margin", "at the means"), rows))
    return blocks


def _handles(study: Study, details: xr.Dataset, y_down: bool, swept: set[str]) -> list[View]:
    """Return each handle that moves a number which the file can hold."""
    values = study.at_means()[1].values
    means = {k.removeprefix("model."): float(x[0]) for k, x in values.items() if "." in k}

    def movers(key: str | None) -> list[View]:
        if key is None:
            return []
        centred = study.model.kind == "embedded-caisson" and key == "caisson.width"
        rate = (-1 if key[0] == "-" else 1) * (2 if centred else 1)
        places = _numbers_at(study.document.data, f"model.{key.lstrip('-')}", swept)
        return [{"place": place, "rate": rate} for place in places]

    handles: dict[Any, View] = {}
    for x, y, across, up in handles_of(study.model.kind, means, details, y_down):
        # A corner that several lines of the ground share is one handle, so that no gap opens.
        shared = across and up and "water_table" not in across
        blank = {"x": float(x), "y": float(y), "across": [], "up": []}
        handle = handles.setdefault((x, y) if shared else (across, up), blank)
        for axis, key in (("across", across), ("up", up)):
            handle[axis] += [each for each in movers(key) if each not in handle[axis]]
    return [each for each in handles.values() if each["across"] or each["up"]]


def _numbers_at(data: Any, key: str, swept: set[str]) -> list[Place]:
    """Return where a key's number is: itself, its distribution's place, or its variable."""
    node, place = data, tuple[str | int, ...]()
    for part in key.split("."):
        place += (int(part) if isinstance(node, list) else part,)
        if isinstance(node, dict) and part not in node:  # Of the defaults, only 0 has a handle.
            return [place] if dotted(place) == key else []
        node = node[place[-1]]
    if swept & {key, f"{key}.mean"}:
        return []
    if isinstance(node, str):
        named = node.strip() in data.get("variables", {})
        return _numbers_at(data, f"variables.{node.strip()}", swept) if named else []
    if not isinstance(node, dict):
        return [place]
    names = ("low", "mode", "high") if node["dist"] in ("uniform", "triangular") else ("mean",)
    return [(*place, name) for name in names if name in node]


def _densities(study: Study) -> dict[str, View]:
    """Return each distribution as it is used, truncated to its physical range."""
    inputs, curves = study.inputs, {}
    drawn = inputs.marginals | {key: each.distribution for key, each in inputs.inner.items()}
    for key in drawn.keys() & inputs.quantities.keys():
        with contextlib.suppress(RuntimeError, TypeError):  # OpenTURNS has no density of it.
            low, p5, p50, p95, high = from_uniform(drawn[key], _SHARES)
            x = np.linspace(low, high, 48)
            pdf = np.nan_to_num(np.ravel(drawn[key].computePDF(x[:, None])), posinf=0.0)
            words = f"90 % between {number(p5, 3)} and {number(p95, 3)}"
            heights, median = (pdf / (pdf.max() or 1)).tolist(), float(f"{p50:.4g}")
            curves[file_key(key)] = {"pdf": heights, "words": words, "median": median}
    return curves
