"""The report: one self-contained HTML page."""

import json
from collections.abc import Iterable
from html import escape
from importlib import resources

import xarray as xr

from reliability.layout import warnings_of
from studies.kinds import analysis_class, model_class
from studies.report.blocks import Block, Listing, Paragraph, Plot
from studies.report.pictures import svg
from studies.report.summary import answer, first_point, headline, mean_state
from studies.sweep import at_point, stored_axes


def report_page(result: xr.DataTree) -> str:
    """Return the report of a result."""
    about, model = result.attrs, model_class(result.attrs["model"], result.attrs["method"])
    details = first_point(result)[0]
    structure, found = report_blocks(result)
    inputs = Listing("", ("key", "value or distribution", "unit"), json.loads(about["quantities"]))
    definitions = Listing("", ("output", "definition"), [*json.loads(about["definitions"]).items()])
    return page(
        about["title"] or f"A {about['model']} study",
        f'<p class="lead">{escape(headline(result))}</p>',
        part("Answer", [block for block in found if not isinstance(block, Plot)]),
        warnings_box(warnings_of(result)),
        part("The structure", structure),
        part("Inputs", [inputs] if inputs.rows else []),
        part("Plots", [block for block in found if isinstance(block, Plot)]),
        part("Definitions", [definitions]),
        part("Method", map(Paragraph, [*model.explanation(details), *_analysis_method(result)])),
        _running_again(result),
    )


def report_blocks(result: xr.DataTree) -> tuple[list[Block], list[Block]]:
    """Return what the report shows of the model, and of the analysis."""
    details, where = first_point(result)
    model = model_class(result.attrs["model"], result.attrs["method"])
    return [*model.report(details), *mean_state(details, where)], answer(result)


def page(title: str, *parts: str) -> str:
    """Return an HTML document."""
    style = resources.files("studies.report").joinpath("page.css").read_text(encoding="utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{escape(title)}</title><style>{style}</style>'
        f"</head>\n<body><h1>{escape(title)}</h1>\n" + "\n".join(parts) + "\n</body></html>\n"
    )


def part(heading: str, blocks: Iterable[Block]) -> str:
    """Return blocks under a heading, or nothing if there are none."""
    body = "\n".join(map(_html, blocks))
    return f"<h2>{escape(heading)}</h2>\n{body}" if body else ""


def warnings_box(warnings: list[str]) -> str:
    """Return the warnings, in plain sight."""
    items = "".join(f"<li>{escape(text[0].upper() + text[1:])}</li>" for text in warnings)
    return f'<div class="warnings"><h2>Warnings</h2><ul>{items}</ul></div>' if items else ""


def _html(block: Block) -> str:
    if isinstance(block, Paragraph):
        return f"<p>{escape(block.text)}</p>"
    if isinstance(block, Plot):
        caption = f"<b>{escape(block.title)}.</b> {escape(block.caption)}"
        return f"<figure>{svg(block)}<figcaption>{caption}</figcaption></figure>"
    caption = f"<caption>{escape(block.title)}</caption>" if block.title else ""
    rows = "\n".join(_row("td", row) for row in block.rows)
    return f"<table>{caption}<thead>{_row('th', block.header)}</thead>\n{rows}</table>"


def _row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def _analysis_method(result: xr.DataTree) -> list[str]:
    first = at_point(result, [0] * len(stored_axes(result)))
    return analysis_class(result.attrs["analysis"]).explanation(first)


def _running_again(result: xr.DataTree) -> str:
    about = result.attrs
    versions = ", ".join(f"{name} {each}" for name, each in json.loads(about["versions"]).items())
    changes = [
        (key, json.dumps(each, ensure_ascii=False))
        for key, each in json.loads(about["set"]).items()
    ]
    blocks: list[Block] = [
        Paragraph(f"Save the text below and give it to “revet run”. Made with {versions}.")
    ]
    if changes:
        blocks.append(Listing("Set on top of it with --set", ("key", "value"), changes))
    return part("Running it again", blocks) + f"<pre>{escape(about['study'])}</pre>"
