"""The verification page in Markdown, from the rows of each function of cases."""

import inspect
import re
import sys

from tests.verification.checks import name_of
from tests.verification.coverage import MODELS

HEAD = """# Verification

This page sets each expected value beside revet's. A **check** is a row with a tolerance, and its
test fails outside it. A **comparison** is not claimed to agree, and its table says why; its test
fails only if revet's value moves by 2 %. Most published values are known at second hand. A
"separate script" is a slow program of our own for the same method, and not a measurement.

| model | checked against | checks | worst check | comparisons | no outside check |
|---|---|---|---|---|---|"""
NOTE = """The worst check is the largest relative difference, with revet's value and then the
expected one. It leaves out values that are smaller than their own tolerance. The figure beside the
comparisons is the largest difference among them. Some checks set revet against itself, as on a
finer mesh. The last column names the main results that no row here holds to a value from outside
the project. `make verification-page` writes this page from `tests/verification/`."""
NOT_RUN = "Not run: the folder of reference cases is not beside the project."
COLUMNS = "| case | expected | revet | difference | tolerance |\n|---|---|---|---|---|"


def heading(documented):
    """Split a docstring into a title, which is its first sentence, and the rest."""
    title, *rest = re.split(r"(?<!et al)\.\s+|\n\n", inspect.getdoc(documented), maxsplit=1)
    title = " ".join(title.split())
    return title if title.endswith("et al.") else title.rstrip("."), "".join(rest).strip()


def link(words, documented):
    anchor = re.sub(r"[^\w\- ]", "", heading(documented)[0].lower()).replace(" ", "-")
    return f"[{words}](#{anchor})"


def difference(row, decimals=2):
    if not row.expected:
        return f"{row.gap:+.2g}"
    return f"{100 * row.gap / abs(row.expected):+.{decimals}f} %"


def table(found):
    lines = [
        f"| {row.case} | {row.expected:.5g} | {row.ours:.5g} | {difference(row)} "
        f"| {row.allowed}{'' if row.passes else ' **not met**'} |"
        for row in found
    ]
    return "\n".join([COLUMNS, *lines]) if lines else NOT_RUN


def functions_of(model, found):
    """Return those of a model's functions that are in `found`, subject by subject."""
    return [c for name in model.subjects for c in found if name_of(c).startswith(f"{name}-")]


def sections(found):
    """Yield the headings, texts and tables of some functions, in the order of the summary."""
    subject = None
    for cases in (each for model in MODELS for each in functions_of(model, found)):
        if sys.modules[cases.__module__] is not subject:
            subject = sys.modules[cases.__module__]
            yield "## " + "\n\n".join(heading(subject)).strip()
        yield "### " + "\n\n".join(heading(cases)).strip()
        yield table(found[cases])


def worst(pairs):
    """Return the function and the row that differ most, or None."""
    sized = [(cases, row) for cases, row in pairs if abs(row.expected) > row.tolerance]
    return max(sized, key=lambda pair: abs(pair[1].gap / pair[1].expected), default=None)


def counted(pairs):
    missed = sum(not row.passes for _, row in pairs)
    return f"{len(pairs)}" + f", **{missed} not met**" * bool(missed)


def summary(model, found):
    """Return a model's line of the summary."""
    functions = functions_of(model, found)
    pairs = [(cases, row) for cases in functions for row in found[cases]]
    checks = [(cases, row) for cases, row in pairs if row.tolerance]
    comparisons = [(cases, row) for cases, row in pairs if not row.tolerance]
    largest, compared = "", counted(comparisons)
    if pair := worst(checks):
        cases, row = pair
        largest = f"{link(difference(row, 1), cases)}: {row.ours:.3g} for {row.expected:.3g}"
    if pair := worst(comparisons):
        compared += f", up to {link(difference(pair[1], 0), pair[0])}"
    name = link(model.name, sys.modules[functions[0].__module__])
    cells = name, model.sources, counted(checks), largest, compared, model.unchecked
    return f"| {' | '.join(cells)} |"


def page(found):
    """Return the whole page. `found` has the rows of every function."""
    lines = "\n".join([HEAD, *(summary(model, found) for model in MODELS)])
    return "\n\n".join([lines, NOTE, *sections(found)])
