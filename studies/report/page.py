"""The report: what it holds, and in which order."""

import json

import xarray as xr

from reliability.cautions import grouped
from reliability.layout import warnings_of
from studies.checks.report import check_working
from studies.kinds import analysis_class, model_class
from studies.report.blocks import LONG_TABLE, Block, Listing, Paragraph, Plot, with_unit
from studies.report.knowledge import knowledge_explanation
from studies.report.markup import document, lead, part, verbatim, warnings_box
from studies.report.summary import answer, first_point, headline, mean_state
from studies.results.stacking import at_first_point, stored_axes
from studies.sweep import point_label, sweep_points, value_label

_APPENDIX = "Tables"


def report_page(result: xr.DataTree) -> str:
    """Return the report of a result."""
    about, warnings = result.attrs, grouped(warnings_of(result))
    structure, found = report_blocks(result)
    first, plots, tables = _arranged(found)
    return document(
        about["title"] or f"A {about['model']} study",
        lead(f"{headline(result)} Run on {about['date']}.", len(warnings)),
        part("Answer", first),
        warnings_box(warnings),
        part("The structure", _at_first_point(result, structure)),
        part("Inputs", _inputs(result)),
        part("Code checks", _at_first_point(result, check_working(result))),
        part("Plots", plots),
        part("Definitions", [_definitions(result)]),
        part("Method", _at_first_point(result, [*map(Paragraph, _method(result))])),
        part(_APPENDIX, tables),
        part("Running it again", _running_again(result)) + verbatim(about["study"]),
    )


def report_blocks(result: xr.DataTree) -> tuple[list[Block], list[Block]]:
    """Return what the report shows of the model, and of the analysis."""
    details, where = first_point(result)
    model = model_class(result.attrs["model"], result.attrs["method"])
    return [*model.report(details), *mean_state(details, where)], answer(result)


def _arranged(found: list[Block]) -> tuple[list[Block], list[Block], list[Block]]:
    """Return what the report opens with, its other plots, and the tables that go to its end.

    A table of more than a page would bury the warnings, so a plot stands in its place.
    """
    plots: list[Block] = [each for each in found if isinstance(each, Plot)]
    long = [each for each in found if isinstance(each, Listing) and len(each.rows) > LONG_TABLE]
    first: list[Block] = [each for each in found if not (isinstance(each, Plot) or each in long)]
    if not long:
        return first, plots, []
    titles = "; ".join(dict.fromkeys(each.title.removesuffix(", continued") for each in long))
    pointer = Paragraph(f"The numbers are under “{_APPENDIX}”, near the end ({titles}).")
    return [*plots[:1], pointer, *first], plots[1:], [*long]


def _at_first_point(result: xr.DataTree, blocks: list[Block]) -> list[Block]:
    """Say which point of a sweep the blocks describe."""
    if not blocks or not (axes := stored_axes(result)):
        return blocks
    where = point_label(sweep_points(axes)[0])
    return [Paragraph(f"This part describes the sweep's first point: {where}."), *blocks]


def _inputs(result: xr.DataTree) -> list[Block]:
    quantities, random, correlations, choices = (
        json.loads(result.attrs[name])
        for name in ("quantities", "random", "correlations", "choices")
    )
    swept = [(key, ", ".join(map(value_label, each))) for key, each in stored_axes(result).items()]
    drawn = [row for row in quantities if row[0] in random]
    fixed = [row for row in quantities if row[0] not in random]
    blocks: list[Block] = [
        Listing("Random", ("key", "distribution", "unit"), drawn),
        Listing("Correlated", ("key", "with", "coefficient"), correlations),
        Listing("Swept", ("key", "values"), swept),
        Listing("Fixed, or computed from others", ("key", "value", "unit"), fixed),
        Listing("Choices", ("key", "value"), choices),
    ]
    if len(drawn) > 1:
        others = "All other pairs of random inputs" if correlations else "The random inputs"
        blocks.insert(2, Paragraph(f"{others} are independent."))
    return blocks


def _definitions(result: xr.DataTree) -> Listing:
    table = result["statistics"].to_dataset()
    units = dict(zip(table["output"].values, table["unit"].values, strict=True))
    rows = [
        (with_unit(name, units.get(name, "")), words)
        for name, words in json.loads(result.attrs["definitions"]).items()
    ]
    return Listing("", ("output", "definition"), rows)


def _method(result: xr.DataTree) -> list[str]:
    about, first = result.attrs, at_first_point(result)
    return [
        *model_class(about["model"], about["method"]).explanation(first["details"].to_dataset()),
        *analysis_class(about["analysis"]).explanation(first),
        *knowledge_explanation(first),
    ]


def _running_again(result: xr.DataTree) -> list[Block]:
    versions, changes, files = (
        json.loads(result.attrs[key]) for key in ("versions", "set", "files")
    )
    made_with = ", ".join(f"{name} {each}" for name, each in versions.items())
    settings = [(key, json.dumps(each, ensure_ascii=False)) for key, each in changes.items()]
    return [
        Paragraph(f"Save the text below and give it to “revet run”. Made with {made_with}."),
        Listing("Set on top of it with --set", ("key", "value"), settings),
        Listing("Files that it reads", ("file", "SHA-256"), list(files.items())),
    ]
