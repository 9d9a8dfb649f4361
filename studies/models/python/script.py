"""A user's Python file and those that it imports from beside it: read once, and run from memory."""

import ast
import functools
import hashlib
import importlib
import importlib.abc
import sys
import traceback
import types
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib.machinery import BuiltinImporter, ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

from reliability.problem import FunctionError, machine_fault
from studies.errors import suggestion
from studies.files import Folder, UserFile

_OURS = ("mechanics", "reliability", "studies")


@dataclass(frozen=True)
class Script:
    """A function by its files' contents, which travel to other processes and machines."""

    file: UserFile
    name: str
    neighbours: tuple[tuple[str, UserFile], ...]
    """The files beside it that it imports, each with its module's dotted name."""

    @staticmethod
    def read(folder: Folder, path: str, name: str) -> "Script":
        """Read a file, without running it."""
        file = folder.code(path)
        file.text()
        return Script(file, name, _neighbours(folder, file))

    def function(self) -> Callable[..., Any]:
        """Return the function. The file is run once in each process."""
        defined = vars(_module(self))
        if not callable(defined.get(self.name)):
            known = [name for name, each in defined.items() if isinstance(each, types.FunctionType)]
            raise FunctionError(
                f"{self.file.name} has no function '{self.name}'; {suggestion(self.name, known)}"
            )
        return defined[self.name]

    def place(self, error: BaseException) -> str:
        """Return the last line of this file that an error passed through."""
        frames = traceback.walk_tb(error.__traceback__)
        lines = [line for frame, line in frames if frame.f_code.co_filename == self.file.path]
        if isinstance(error, SyntaxError) and error.filename == self.file.path:
            lines = [error.lineno or 1]
        return f"{self.file.name}, line {lines[-1]}" if lines else self.file.name


class _Importer(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Serves the latest script's neighbours from their copies, ahead of anything on this disk."""

    def __init__(self) -> None:
        self.files: dict[str, UserFile] = {}

    def serve(self, files: dict[str, UserFile]) -> None:
        """Take these modules in the place of the last ones, and of any older copy of them."""
        tops = {name.split(".")[0] for name in (*self.files, *files)} - sys.stdlib_module_names
        for name, module in list(sys.modules.items()):
            if name.split(".")[0] in tops and "-packages" not in repr(module):
                del sys.modules[name]
        self.files = files
        if self not in sys.meta_path:
            sys.meta_path.insert(sys.meta_path.index(BuiltinImporter) + 1, self)

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        file = self.files.get(name)
        inside = [each for key, each in self.files.items() if key.startswith(f"{name}.")]
        if file is None and (
            not inside or getattr(PathFinder.find_spec(name, path), "loader", None)
        ):
            return None  # A folder with no __init__.py hides no installed package.
        package = file is None or file.name == "__init__.py"
        spec = ModuleSpec(name, self, origin=file.path if file else None, is_package=package)
        spec.has_location = file is not None
        if package:
            spec.submodule_search_locations = [str(Path((file or inside[0]).path).parent)]
        return spec

    def exec_module(self, module: types.ModuleType) -> None:
        if file := self.files.get(module.__name__):
            exec(_compiled(file), vars(module))


_IMPORTER = _Importer()


@functools.lru_cache(maxsize=1)
def _module(script: Script) -> types.ModuleType:
    digests = [script.file.digest, *(file.digest for _, file in script.neighbours)]
    digest = hashlib.sha256("".join(digests).encode()).hexdigest()[:16]
    module, folder = types.ModuleType(f"revet_script_{digest}"), str(Path(script.file.path).parent)
    module.__file__ = script.file.path
    _IMPORTER.serve(dict(script.neighbours))
    importlib.invalidate_caches()
    sys.modules[module.__name__] = module
    if folder not in sys.path:  # For what is not Python text; last, to hide nothing.
        sys.path.append(folder)
    try:
        exec(_compiled(script.file), vars(module))
    except (Exception, SystemExit) as error:
        if machine_fault(error):
            raise
        raise FunctionError(f"{script.place(error)}: {type(error).__name__}: {error}") from None
    return module


def _compiled(file: UserFile) -> types.CodeType:
    return compile(_source(file), file.path, "exec")


def _source(file: UserFile) -> str | bytes:
    declared = b"coding" in b"".join(file.content.splitlines()[:2])
    return file.content if declared else file.text(any_encoding=True)


def _neighbours(folder: Folder, script: UserFile) -> tuple[tuple[str, UserFile], ...]:
    beside, found, waiting = Path(script.path).parent, {}, [script]
    while waiting:
        for top in _imports(waiting.pop()):
            patterns = [str(beside / f"{top}.py"), str(beside / top / "**" / "*.py")]
            for path in (path for each in patterns for path in folder.matches(each)):
                parts = Path(path).relative_to(beside).with_suffix("").parts
                name = ".".join(parts).removesuffix(".__init__")
                if name not in found and top not in _OURS:
                    found[name] = folder.file(path)
                    waiting.append(found[name])
    return tuple(found.items())


def _imports(file: UserFile) -> Iterator[str]:
    """Yield the first word of each module that a file imports, or names to `import_module`."""
    try:
        nodes = ast.walk(ast.parse(_source(file)))
    except (SyntaxError, ValueError):  # Running the file will say where.
        return
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.split(".")[0]
        elif isinstance(node, ast.Call) and "import_" in ast.unparse(node.func)[-20:] and node.args:
            name = str(getattr(node.args[0], "value", "")).split(".")[0]
            yield from [name] * name.isidentifier()
