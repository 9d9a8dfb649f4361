"""The public names, arguments, flags and study keys, as recorded in promised.txt.

Nothing may leave that file. To promise something new, add it with
`python -m tests.studies.test_promises > tests/studies/promised.txt`.
"""

import importlib
import inspect
import pkgutil
from pathlib import Path

from studies.command.arguments import parser
from studies.schema.export import study_schema


def python_names():
    for top in map(importlib.import_module, ("mechanics", "reliability", "studies")):
        inner = (
            each.name
            for each in pkgutil.walk_packages(top.__path__, f"{top.__name__}.")
            if each.ispkg
        )
        for package in (top, *map(importlib.import_module, inner)):
            for name in getattr(package, "__all__", ()):
                yield f"{package.__name__}.{name}({', '.join(arguments(getattr(package, name)))})"


def arguments(thing):
    if isinstance(thing, type) and hasattr(thing, "__members__"):
        return list(thing.__members__)
    return [name for name in inspect.signature(thing).parameters if not name.startswith("_")]


def flags():
    for name, command in parser()._subparsers._group_actions[0].choices.items():
        options = [option for action in command._actions for option in action.option_strings]
        yield f"revet {name}({', '.join(sorted(options))})"


def tables(node, key, known):
    """Yield each table's keys, under its dotted key and the kind or method that it belongs to."""
    if "$ref" in node:
        if not node["$ref"].endswith("/Distribution"):
            yield from tables(known[node["$ref"].rpartition("/")[2]], key, known)
        return
    if fields := node.get("properties"):
        key += "".join(
            f"[{fields[k]['const']}]" for k in ("kind", "method") if "const" in fields.get(k, {})
        )
        yield f"{key}({', '.join(sorted(fields))})"
        for name, field in fields.items():
            yield from tables(field, f"{key}.{name}", known)
    members = [
        node.get("items"),
        node.get("additionalProperties"),
        *node.get("anyOf", ()),
        *node.get("oneOf", ()),
    ]
    for member in members:
        if isinstance(member, dict):
            yield from tables(member, key, known)


def promises():
    schema = study_schema()
    keys = [
        *tables(schema, "study", schema["$defs"]),
        *tables(schema["$defs"]["Distribution"], "distribution", {}),
    ]
    return sorted({*python_names(), *flags(), *keys})


def test_what_is_public_is_what_was_promised():
    assert promises() == Path(__file__).with_name("promised.txt").read_text().splitlines()


if __name__ == "__main__":
    print("\n".join(promises()))
