"""A user's Python file: reading it, running it as a module, and the files that it imports."""

import ast
import functools
import hashlib
import importlib
import sys
import traceback
import types
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from reliability.problem import FunctionError
from studies.errors import suggestion
from studies.text_files import read_text

_MEGABYTES = 10
_imported: set[str] = set()
"""The modules that earlier scripts brought in from beside them."""


@dataclass(frozen=True)
class Script:
    """A function by its file's text, which is what travels to other processes and machines."""

    path: Path
    name: str
    text: str
    neighbours: tuple[Path, ...]
    """The files beside it that it imports."""
    digest: str
    """Of all these files."""

    @staticmethod
    def read(path: Path, name: str) -> "Script":
        """Read a file, without running it."""
        text = read_text(path, megabytes=_MEGABYTES)
        neighbours = _neighbours(path)
        digest = hashlib.sha256(b"\0".join([text.encode(), *map(Path.read_bytes, neighbours)]))
        return Script(path, name, text, neighbours, digest.hexdigest()[:16])

    def function(self) -> Callable[..., Any]:
        """Return the function. The file is run once in each process."""
        defined = vars(_module(self))
        if not callable(defined.get(self.name)):
            known = [name for name, each in defined.items() if isinstance(each, types.FunctionType)]
            raise FunctionError(
                f"{self.path.name} has no function '{self.name}'; {suggestion(self.name, known)}"
            )
        return defined[self.name]

    def place(self, error: BaseException) -> str:
        """Return the last line of this file that an error passed through."""
        frames = traceback.walk_tb(error.__traceback__)
        lines = [line for frame, line in frames if frame.f_code.co_filename == str(self.path)]
        if isinstance(error, SyntaxError) and error.filename == str(self.path):
            lines = [error.lineno or 1]
        return f"{self.path.name}, line {lines[-1]}" if lines else self.path.name


@functools.lru_cache(maxsize=1)
def _module(script: Script) -> types.ModuleType:
    module, folder = types.ModuleType(f"revet_script_{script.digest}"), str(script.path.parent)
    module.__file__ = str(script.path)
    while _imported:  # They may have been edited since, or belong to another study's folder.
        sys.modules.pop(_imported.pop(), None)
    importlib.invalidate_caches()
    before = set(sys.modules)
    sys.modules[module.__name__] = module
    sys.path.insert(0, folder)
    try:
        exec(compile(script.text, str(script.path), "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise FunctionError(f"{script.place(error)}: {type(error).__name__}: {error}") from None
    finally:
        sys.path.remove(folder)
        if folder not in sys.path:  # For imports inside the function; last, to hide nothing.
            sys.path.append(folder)
        own = {path.relative_to(folder).parts[0].removesuffix(".py") for path in script.neighbours}
        _imported.update(name for name in set(sys.modules) - before if name.split(".")[0] in own)
    return module


def _neighbours(path: Path) -> tuple[Path, ...]:
    found = [path]
    for file in found:  # Grows as it goes.
        for name in _imports(file):
            beside = path.parent / name
            files = [*sorted(beside.rglob("*.py")), beside.with_suffix(".py")]
            found += [each for each in files if each.is_file() and each not in found]
    return tuple(found[1:])


def _imports(path: Path) -> Iterator[str]:
    try:
        nodes = ast.walk(ast.parse(path.read_bytes()))
    except (SyntaxError, ValueError):  # Running the file will say where.
        return
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.split(".")[0]
