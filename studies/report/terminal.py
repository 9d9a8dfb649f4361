"""The summary as an engineer's note in the terminal."""

import sys
from collections.abc import Iterable, Sequence

import xarray as xr
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from reliability.cautions import grouped
from reliability.layout import warnings_of
from studies.errors import SPELT_OUT
from studies.report.blocks import Block, Listing, Paragraph
from studies.report.summary import answer, first_point, headline, mean_state

_MOST_WARNINGS = 30


def print_summary(result: xr.DataTree) -> None:
    """Print a result's answer and its warnings."""
    blocks = [Paragraph(headline(result)), *answer(result), *mean_state(*first_point(result))]
    print_note(result.attrs["title"], blocks, grouped(warnings_of(result)))


def print_note(title: str, blocks: Iterable[Block], warnings: Sequence[str]) -> None:
    """Print paragraphs and tables under a title, then the warnings."""
    console = Console(highlight=False)
    if not console.is_terminal:
        console.width = 160
    if title:
        console.print(_text(title, "bold"))
    for block in blocks:
        if isinstance(block, Paragraph):
            console.print(_text(block.text), "", sep="\n", soft_wrap=True)
        elif isinstance(block, Listing):
            console.print(_text(block.title, "bold"), _table(block), "", sep="\n")
    for warning in warnings[:_MOST_WARNINGS]:
        print_warning(warning)
    if len(warnings) > _MOST_WARNINGS:
        console.print(f"... and {len(warnings) - _MOST_WARNINGS} more warnings in the result.")


def print_warning(warning: str) -> None:
    """Print one warning."""
    Console(highlight=False).print(_text(f"Warning: {warning}", "yellow"), soft_wrap=True)


def _text(text: str, style: str = "") -> Text:
    """Return text that holds no markup and no control character, whatever the user wrote."""
    plain = "".join(c if c.isprintable() or c == "\u3000" else " " for c in text)
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return Text(plain.encode(encoding, SPELT_OUT).decode(encoding), style)


def _table(listing: Listing) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False)
    for column, heading in enumerate(listing.header):
        table.add_column(_text(heading), justify="right" if column else "left", overflow="fold")
    for row in listing.rows:
        table.add_row(*map(_text, row))
    return table
