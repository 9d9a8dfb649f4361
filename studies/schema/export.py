"""The study file as a JSON Schema, for editors and for the reference."""

import ast
import functools
import inspect
import itertools
import sys
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from studies.kinds import analysis_class, kinds, model_classes
from studies.schema.distribution import Distribution
from studies.schema.frame import Frame


class _Generator(GenerateJsonSchema):
    def nullable_schema(self, schema: Any) -> Any:
        return self.generate_inner(schema["schema"])  # TOML has no null: such a key is left out.

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_schema(self, schema: Any) -> Any:
        table, made = schema["cls"], super().model_schema(schema)
        for name, field in table.model_fields.items():
            owner = next(each for each in table.__mro__ if name in inspect.get_annotations(each))
            meaning = _docstrings(owner.__module__).get((owner.__name__, name))
            if meaning and (key := field.alias or name) in made["properties"]:
                made["properties"][key]["description"] = meaning
        return made


@functools.cache
def _docstrings(module: str) -> dict[tuple[str, str], str]:
    """Return each field's docstring by class and name. pydantic would read them in every run."""
    tree = ast.parse(inspect.getsource(sys.modules[module]))
    return {
        (table.name, ast.unparse(field.target)): inspect.cleandoc(str(after.value.value))
        for table in tree.body
        if isinstance(table, ast.ClassDef)
        for field, after in itertools.pairwise(table.body)
        if isinstance(field, ast.AnnAssign)
        and isinstance(after, ast.Expr)
        and isinstance(after.value, ast.Constant)
    }


@functools.cache
def choices() -> dict[str, list[Any]]:
    """Return the classes that `model` and `analysis` may be, in the schema's order."""
    return {
        "model": [each for kind in kinds("model") for each in model_classes(kind)],
        "analysis": [analysis_class(kind) for kind in kinds("analysis")],
    }


def study_schema() -> dict[str, Any]:
    """Return the schema. `model` and `analysis` are each a choice among their kinds."""
    tables: list[Any] = [Frame, Distribution, *choices()["model"], *choices()["analysis"]]
    links, whole = models_json_schema(
        [(table, "validation") for table in tables], schema_generator=_Generator
    )
    schema = whole["$defs"].pop("Frame")
    for key, classes in choices().items():
        about = schema["properties"][key]["description"]
        kinds_of = [links[each, "validation"] for each in classes]
        schema["properties"][key] = {"description": about, "anyOf": kinds_of}
    head = {"$schema": _Generator.schema_dialect, "title": "A study of revet"}
    return _finished({**schema, **head, **whole}, links[Distribution, "validation"])


def _finished(node: Any, distribution: dict[str, str]) -> Any:
    """Spell out what a quantity may be, and drop the defaults that stand for absence."""
    if isinstance(node, list):
        return [_finished(each, distribution) for each in node]
    if not isinstance(node, dict):
        return node
    done = {key: _finished(each, distribution) for key, each in node.items() if each is not None}
    if "x-number" in done:
        done["anyOf"] = [
            {"type": "number", **done.pop("x-number")},
            distribution,
            {"type": "string"},
        ]
    return done
