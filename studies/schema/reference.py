"""Print docs/reference.md from the schema: `python -m studies.schema.reference`."""

import json
from collections.abc import Iterator
from typing import Any

from studies.schema.export import study_schema

_HEAD = """# Reference of the study file

Every key, generated from the schema by `make reference`. A *quantity* is a number, a
[distribution](#distribution) or an expression. `N` is a position in a list and `NAME` a name of
your own. [The study file](study-file.md) explains the rest.
"""
_BOUNDS = {"exclusiveMinimum": ">", "minimum": "≥", "exclusiveMaximum": "<", "maximum": "≤"}
_TYPES = {
    "integer": "whole number",
    "string": "text",
    "boolean": "true or false",
    "object": "table",
}


class _Reference:
    """Gives each table a section, headed by the place where it is first met."""

    def __init__(self, schema: dict[str, Any]) -> None:
        self.tables = schema["$defs"]
        self.headings = {"Distribution": "Distribution"}
        self.waiting: list[tuple[str, str, str]] = []

    def section(self, table: dict[str, Any], heading: str, key: str, owner: str) -> Iterator[str]:
        yield f"{'###' if '.' in key else '##'} {heading}\n\n{_first_paragraph(table)}\n"
        yield "| key | takes | default | meaning |\n|---|---|---|---|"
        for name, field in table["properties"].items():
            takes = self.takes(field, f"{key}.{name}".lstrip("."), owner)
            default = "required" if name in table.get("required", ()) else _default(field)
            yield f"| `{name}` | {takes} | {default} | {_first_paragraph(field)} |"
        yield ""

    def takes(self, field: dict[str, Any], key: str, owner: str) -> str:
        if "x-unit" in field:
            return " ".join(filter(None, ["quantity", _range(field["anyOf"][0]), field["x-unit"]]))
        if "$ref" in field:
            return self.link(field["$ref"].rpartition("/")[2], key, owner)
        if choices := field.get("anyOf") or field.get("oneOf"):
            return " or ".join(dict.fromkeys(self.takes(each, key, owner) for each in choices))
        if "enum" in field or "const" in field:
            return ", ".join(f"`{each}`" for each in field.get("enum") or [field["const"]])
        if "prefixItems" in field:
            return (
                f"\\[{', '.join(self.takes(each, key, owner) for each in field['prefixItems'])}\\]"
            )
        for part, words, step in (
            ("items", "list of", "N"),
            ("additionalProperties", "by name:", "NAME"),
        ):
            if isinstance(field.get(part), dict) and field[part]:
                return f"{words} {self.takes(field[part], f'{key}.{step}', owner)}"
        kind = field.get("type", "any value")
        return f"{_TYPES.get(kind, kind)} {_range(field)}".strip()

    def link(self, name: str, key: str, owner: str) -> str:
        fields = self.tables[name]["properties"]
        chosen = " ".join(
            fields[k]["const"] for k in ("kind", "method") if "const" in fields.get(k, {})
        )
        if name not in self.headings:
            top = key in ("model", "analysis")
            heading = (
                f"{key} {chosen}".strip()
                if top or not owner
                else f"{owner}: {key} {chosen}".strip()
            )
            self.headings[name] = heading.replace("model", "Model", top).replace(
                "analysis", "Analysis", top
            )
            self.waiting.append((name, key, chosen if top else owner))
        anchor = "".join(c for c in self.headings[name].lower() if c.isalnum() or c in " -_")
        return f"[{chosen or 'table'}](#{anchor.replace(' ', '-')})"

    def met(self) -> Iterator[str]:
        """Yield the sections of the tables met so far, each followed by its own."""
        waiting, self.waiting = self.waiting, []
        for name, key, owner in waiting:
            yield from self.section(self.tables[name], self.headings[name], key, owner)
            yield from self.met()


def reference_page() -> str:
    """Return the reference in Markdown."""
    schema = study_schema()
    reference = _Reference(schema)
    lines = [_HEAD, *reference.section(schema, "Top level", "", "")]
    lines += reference.section(schema["$defs"]["Distribution"], "Distribution", "", "")
    return "\n".join([*lines, *reference.met()])


def _first_paragraph(node: dict[str, Any]) -> str:
    return " ".join(node.get("description", "").split("\n\n")[0].split()).replace("|", "\\|")


def _range(field: dict[str, Any]) -> str:
    return ", ".join(f"{sign} {field[key]:g}" for key, sign in _BOUNDS.items() if key in field)


def _default(field: dict[str, Any]) -> str:
    given = field.get("default")
    return "" if given in (None, "", [], {}) else f"`{json.dumps(given, ensure_ascii=False)}`"


if __name__ == "__main__":
    print(reference_page(), end="")
