"""Print docs/python-reference.md from the docstrings: `python -m tests.python_reference`."""

import ast
import dataclasses
import importlib
import inspect
import itertools
import pkgutil
import re
import textwrap

HEAD = """# Python reference

Every public name, generated from the docstrings by `make reference`. [From Python](python.md) shows
them at work, and [conventions](conventions.md) gives the units and signs.

An `ArrayLike` is a number, or an array with one value for each sample. `Floats` and `Flags` are
NumPy arrays of numbers and of booleans, and `Values` maps names to `Floats`. Arguments after a `*`
must be given by name.
"""
METHODS = {"Face": ["traced"], "Motions": ["scaled"]}
"""Those that the manual shows, which are public too."""
USUAL = {
    "problem": "The function, its random inputs and its limits.",
    "seed": "Fixes the random numbers, so that a run can be repeated.",
    "target_cov": "The coefficient of variation that each pf should reach.",
    "workers": "Where the batches run.",
}
"""What the analyses' common arguments mean, where a docstring does not say."""
SECTION = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)


def packages():
    """Yield each package that has public names."""
    for top in map(importlib.import_module, ("studies", "reliability", "mechanics")):
        found = pkgutil.walk_packages(top.__path__, f"{top.__name__}.")
        inner = [importlib.import_module(each.name) for each in found if each.ispkg]
        yield from (package for package in (top, *inner) if getattr(package, "__all__", ()))


def source(thing):
    """Return a definition's syntax tree, whose types read the same in every version of Python."""
    return ast.parse(textwrap.dedent(inspect.getsource(thing))).body[0]


def fields(kind):
    """Return the type and the docstring of each field of a class, inherited ones included."""
    found = {}
    for base in filter(dataclasses.is_dataclass, kind.__mro__[:0:-1]):
        found |= fields(base)
    for node, after in itertools.pairwise([*source(kind).body, None]):
        if isinstance(node, ast.AnnAssign):
            text = after.value.value if isinstance(after, ast.Expr) else ""
            found[node.target.id] = ast.unparse(node.annotation), text
    return found


def arguments(function):
    """Return the type of each argument."""
    given = ast.walk(source(function).args)
    typed = [each for each in given if isinstance(each, ast.arg) and each.annotation]
    return {each.arg: ast.unparse(each.annotation) for each in typed}


def entries(section):
    """Return the text under each name of a section such as Parameters."""
    return dict(re.findall(r"(?m)^(\S.*)\n((?:(?: +.*)?\n)*)", section + "\n"))


def signature(name, thing):
    whole = inspect.signature(thing)
    members = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
    made = {each.name: each.default_factory for each in members if callable(each.default_factory)}
    bare = [
        each.replace(annotation=each.empty, default=made[key]() if key in made else each.default)
        for key, each in whole.parameters.items()
        if not key.startswith("_")
    ]
    text = f"{name}{inspect.Signature(bare)}".replace(" ", "\0").replace(",\0", ", ")
    if returns := not inspect.isclass(thing) and source(thing).returns:
        text += f" -> {ast.unparse(returns)}"
    lines = textwrap.fill(text, 96, subsequent_indent="    ", break_on_hyphens=False)
    return lines.replace("\0", " ")  # A line breaks only after a comma.


def table(word, rows):
    lines = [
        [f"`{name}`", f"`{kind}`" if kind else "", " ".join(text.split())]
        for name, (kind, text) in rows.items()
        if not name.startswith("_")
    ]
    cells = (" | ".join(cell.replace("|", "\\|") for cell in line) for line in lines)
    return "\n".join(
        [f"| {word} | type | meaning |", "|---|---|---|", *(f"| {c} |" for c in cells)]
    )


def described(name, thing):
    """Yield the paragraphs about a function or a class."""
    text, *rest = SECTION.split(inspect.getdoc(thing))
    sections = dict(zip(rest[::2], rest[1::2], strict=True))
    yield f"### `{name}`\n\n```text\n{signature(name, thing)}\n```\n\n{text.strip()}"
    if inspect.isclass(thing) and (own := fields(thing)) and "Parameters" not in sections:
        given = inspect.signature(thing).parameters
        yield table("field", {key: each for key, each in own.items() if key in given})
    elif types := arguments(thing.__init__ if inspect.isclass(thing) else thing):
        usual = USUAL if "problem" in types else {}
        rows = {key: (kind, usual.get(key, "")) for key, kind in types.items()}
        for names, meaning in entries(sections.pop("Parameters", "")).items():
            for key in names.split(", "):
                rows[key] = (types[key], meaning)
        yield table("parameter", rows)
    for title, body in sections.items():
        listed = title in ("Raises", "Returns") and "\n " in body
        parts = [f"`{key}`: {each}" for key, each in entries(body).items()] if listed else [body]
        yield f"*{title}.* {' '.join(' '.join(parts).split())}"
    for method in METHODS.get(name, ()):
        yield from described(f"{name}.{method}", getattr(thing, method))


def python_reference():
    """Return the page in Markdown."""
    found = list(packages())
    index = [
        f"| [`{name}`](#{name.replace('.', '')}) | `{'`, `'.join(names)}` |"
        for name, names in ((each.__name__, each.__all__) for each in found)
    ]
    parts = ["\n".join([HEAD, "| package | names |", "|---|---|", *index])]
    for package in found:
        about = SECTION.split(inspect.getdoc(package))[0].strip().split("\n\n")
        ours = about if package.__name__.startswith("mechanics") else about[:1]
        parts += [f"## `{package.__name__}`", *ours]
        for name in package.__all__:
            parts += described(name, getattr(package, name))
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    print(python_reference(), end="")
