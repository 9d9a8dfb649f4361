"""Plots as SVG, in one style and without a screen."""

import contextlib
import io
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import matplotlib
from cycler import cycler
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from studies.report.blocks import AMBER, BLUE, GREEN, GREY, INK, RED, Plot

_WIDTH, _QUICK_HEIGHT = 7.0, 3.5
_STYLE: dict[Any, Any] = {
    "svg.fonttype": "none",  # Text stays text, so the browser's fonts show any script.
    "text.parse_math": False,
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "font.size": 9,
    "axes.titlesize": 9.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=[BLUE, RED, GREEN, AMBER, INK, GREY, "#7d4fa3", "#17a2b8"]),
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.4,
    "grid.color": "#e3e7eb",
}


def svg(plot: Plot) -> str:
    """Draw a plot, and return its `<svg>` element."""
    with _styled(plot):
        figure = Figure(figsize=(_WIDTH, plot.height), layout="constrained")
        plot.draw(figure)
        _plain_log_ticks(figure)
        return _saved(figure, bbox_inches=_whole(figure))


class Sketch(NamedTuple):
    """A plot's first axes alone, without the scales and the legend, which are slow to draw."""

    svg: str
    caption: str
    frame: list[float]
    """The coordinates of its left, right, bottom and top."""
    box: list[float]
    """Where those lie, as shares of the picture from its upper left corner."""
    legend: list[tuple[str, str, str]]
    """Each entry's words, colour, and line style or "area" or "dot"."""


def sketch(plot: Plot, frame: Sequence[float] | None) -> Sketch:
    """Draw a section quickly, within a `frame` if one is given."""
    with _styled(plot):
        figure = Figure(figsize=(_WIDTH, _QUICK_HEIGHT))
        plot.draw(figure)
        axes, *others = figure.axes
        legend = [
            _entry(words.get_text(), handle)
            for each in figure.legends
            for words, handle in zip(each.get_texts(), each.legend_handles, strict=False)
        ]
        for each in (*others, *figure.legends):
            each.remove()
        if frame is None:
            (left, right), (bottom, top) = axes.get_xlim(), axes.get_ylim()
            beside, above = 0.03 * (right - left), 0.1 * (top - bottom)
            frame = left - beside, right + beside, bottom, top + above
        axes.set(xlim=frame[:2], ylim=frame[2:], position=(0.07, 0.08, 0.91, 0.9))
        axes.set_aspect("equal", adjustable="box")
        axes.set_axis_off()
        picture, box = _saved(figure), axes.get_position()
    caption, place = (
        "To scale." if others else plot.caption,
        [box.x0, box.x1, 1 - box.y0, 1 - box.y1],
    )
    return Sketch(picture, caption, [*map(float, frame)], place, legend)


def _entry(words: str, handle: Any) -> tuple[str, str, str]:
    if hasattr(handle, "get_facecolor"):
        return words, to_hex(handle.get_facecolor(), keep_alpha=True), "area"
    return words, to_hex(handle.get_color()), handle.get_linestyle().replace("None", "dot")


@contextlib.contextmanager
def _styled(plot: Plot) -> Iterator[None]:
    with matplotlib.rc_context({**_STYLE, "svg.hashsalt": plot.title}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def _saved(figure: Figure, **options: Any) -> str:
    file, unsigned = io.StringIO(), dict.fromkeys(("Creator", "Date", "Format", "Type"))
    figure.savefig(file, format="svg", dpi=150, metadata=unsigned, **options)
    text = file.getvalue()
    return text[text.index("<svg") :]


def _whole(figure: Figure) -> Bbox:
    """Lay the figure out, and return its frame, grown to hold any label that reaches beyond."""
    figure.draw_without_rendering()
    figure.set_layout_engine(None)  # With "none", saving would draw the figure once more.
    return Bbox.union([figure.bbox_inches, figure.get_tightbbox().padded(0.03)])


def _plain_log_ticks(figure: Figure) -> None:
    """Label logarithmic axes without mathtext, which is off so that a user's `$` stays a `$`."""
    for axes in figure.axes:
        for axis, (low, high) in ((axes.xaxis, axes.get_xlim()), (axes.yaxis, axes.get_ylim())):
            if axis.get_scale() == "log":
                narrow = max(high / low, low / high) < 12
                axis.set_major_formatter(lambda value, _: f"{value:g}")
                axis.set_minor_formatter(_minor_label if narrow else lambda value, _: "")


def _minor_label(value: float, position: float) -> str:
    return f"{value:g}" if f"{value:e}"[0] in "235" else ""
