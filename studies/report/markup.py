"""Blocks as one self-contained HTML document."""

from collections.abc import Iterable
from html import escape
from importlib import resources

from studies.report.blocks import Block, Listing, Paragraph, Plot
from studies.report.pictures import svg

_SHORT_TABLE = 16
"""Rows that are kept together on one page."""
_FIGURE, _LINE = 12, 96
"""Characters in the longest number, and in a line of a table."""
_FOOTER = 90


def document(title: str, *parts: str) -> str:
    """Return a page. In print, the title and the page's number stand at each foot."""
    style = resources.files("studies.report").joinpath("page.css").read_text(encoding="utf-8")
    short = title if len(title) <= _FOOTER else f"{title[:_FOOTER]}…"
    foot = "".join(f"\\{ord(letter):06x}" for letter in short)
    style += f'@page {{ @bottom-left {{ content: "{foot}"; }} }}'
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<link rel="icon" href="data:,"><title>{escape(title)}</title><style>{style}</style>'
        f"</head>\n<body><h1>{escape(title)}</h1>\n" + "\n".join(parts) + "\n</body></html>\n"
    )


def lead(text: str, warnings: int) -> str:
    """Return the line under the title, which points to the warnings if there are any."""
    words = "Read the warning." if warnings == 1 else f"Read the {warnings:,} warnings."
    link = f' <a href="#warnings">{words}</a>' * (warnings > 0)
    return f'<p class="lead">{escape(text)}{link}</p>'


def part(heading: str, blocks: Iterable[Block]) -> str:
    """Return blocks under a heading, or nothing if there are none."""
    body = "\n".join(filter(None, map(_html, blocks)))
    return f"<h2>{escape(heading)}</h2>\n{body}" if body else ""


def warnings_box(warnings: list[str]) -> str:
    """Return the warnings, in plain sight."""
    items = "".join(f"<li>{escape(_sentence(text))}</li>" for text in warnings)
    return f'<div id="warnings"><h2>Warnings</h2><ul>{items}</ul></div>' if items else ""


def verbatim(text: str) -> str:
    """Return text with its lines and spaces as they are."""
    return f"<pre>{escape(text)}</pre>"


def _sentence(text: str) -> str:
    """Begin with a capital, unless the first word is a key, an output or a symbol."""
    first = text.split()[0].rstrip(",:")
    return text[0].upper() + text[1:] if first.isascii() and first.isalpha() else text


def _html(block: Block) -> str:
    if isinstance(block, Paragraph):
        return f"<p>{escape(block.text)}</p>"
    if isinstance(block, Plot):
        caption = f"<b>{escape(block.title)}.</b> {escape(block.caption)}"
        return f"<figure>{svg(block)}<figcaption>{caption}</figcaption></figure>"
    return _table(block) if block.rows else ""


def _table(listing: Listing) -> str:
    caption = f"<caption>{escape(listing.title)}</caption>" if listing.title else ""
    widths = [
        min(max(map(len, column)), _FIGURE) + 2 for column in zip(*listing.rows, strict=False)
    ]
    unbroken = _FIGURE if sum(widths) <= _LINE else 0
    rows = "\n".join(_row("td", row, unbroken) for row in listing.rows)
    whole = ' class="whole"' * (len(listing.rows) <= _SHORT_TABLE)
    head = _row("th", listing.header, unbroken // 2)
    return f"<table{whole}>{caption}<thead>{head}</thead>\n{rows}</table>"


def _row(tag: str, cells: Iterable[str], unbroken: int) -> str:
    """Return a row. A cell of at most `unbroken` characters, as a number is, keeps to a line."""
    kept = {True: ' class="n"', False: ""}
    marked = (f"<{tag}{kept[len(cell) <= unbroken]}>{escape(cell)}</{tag}>" for cell in cells)
    return f"<tr>{''.join(marked)}</tr>"
