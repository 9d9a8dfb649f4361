"""The decorators of compiled functions, with a cache that cannot go stale.

`kernel`, `inner` and `inline` can be called from Python. `part`, `small_part` and `pasted` are for
the parts of a large kernel, and keep its first compilation short: numba would give each a wrapper
for Python, and compile it again for every literal integer that it is passed. Called from Python,
a part runs uncompiled.

All of this leans on private parts of numba. If `leaning_holds` finds one of them changed, every
decorator is a plain `njit` without a cache: slower to start, and never wrong. To step through a
kernel in a debugger, set `NUMBA_DISABLE_JIT=1`.
"""

import contextlib
import functools
import hashlib
import re
from collections.abc import Callable
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

try:
    from numba.core.caching import FunctionCache, NullCache
    from numba.core.registry import CPUDispatcher
    from numba.core.runtime import rtsys
except ImportError:
    FunctionCache = NullCache = CPUDispatcher = rtsys = object

Function = TypeVar("Function", bound=Callable[..., Any])

BUILT = Path(__file__).with_name("built")
"""Holds a folder of kernels for each job of `mechanics.ahead`."""
_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(
    r"^ *(?:from (mechanics[\w.]*|\.[\w.]*) import (\([^)]*\)|.*)|import (mechanics[\w.]*))",
    re.MULTILINE,
)
_OPTIONS = ("_nrt", "no_cfunc_wrapper", "no_cpython_wrapper", "forceinline")


def kernel(function: Function) -> Function:
    """Compile a function that may allocate arrays. It releases the GIL, and is cached on disk."""
    return _compile(function)


def inner(function: Function) -> Function:
    """Compile a hot function that neither allocates, returns an array nor raises.

    It counts no references, which otherwise cost more than the arithmetic of a slip circle.
    """
    return _compile(function, _nrt=False, no_cfunc_wrapper=True)


def inline(function: Function) -> Function:
    """Compile a small `inner` function into its callers, which spares passing it arrays."""
    return _compile(function, _nrt=False, no_cfunc_wrapper=True, forceinline=True)


def part(function: Function) -> Function:
    """Compile a function that neither allocates, returns an array nor raises."""
    return _part(function)


def small_part(function: Function) -> Function:
    """Compile a small `part` into its callers, which spares passing it arrays."""
    return _part(function, forceinline=True)


def pasted(function: Function) -> Function:
    """Paste a `part` into its caller before compiling.

    Every compiled function holds a copy of all that it calls, so a thin layer over a large part
    would take as long to compile as that part.
    """
    return _part(function, inline="always")


@functools.cache
def leaning_holds() -> bool:
    """Return whether kernels are compiled, by a numba that has each private part used here."""
    try:
        dispatcher = numba.njit(leaning_holds.__wrapped__)
        known = dispatcher.targetdescr.options
        found = [getattr(known, option) for option in _OPTIONS]
        found += [dispatcher._cache, CPUDispatcher.get_call_template, FunctionCache.flush]
        found += [FunctionCache._load_overload, FunctionCache.save_overload, rtsys.initialize]
        with contextlib.suppress(RuntimeError):  # No folder can be written.
            index = FunctionCache(leaning_holds.__wrapped__)._cache_file
            found += [index._source_stamp, index._version, index._cache_path, index._index_path]
    except (AttributeError, TypeError):
        return False
    return type(dispatcher) is CPUDispatcher


def _plain(function: Function) -> Function:
    return cast(Function, numba.njit(function, nogil=True, error_model="numpy"))


def _compile(function: Function, **options: bool) -> Function:
    if not leaning_holds():
        return _plain(function)
    dispatcher = numba.njit(function, nogil=True, error_model="numpy", **options)
    dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


class _Cache(NullCache):
    """A cache is only a saving: one that is broken or cannot be written costs a compilation."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def _opened(self, folder: Path | None = None) -> Any:
        """Return numba's cache, in its own folder or in another. Raise if it can write nowhere."""
        cache = FunctionCache(self._function)
        index = cache._cache_file
        # Numba stamps a cache with the function's own file alone, so a change in a function that it
        # calls would leave the old machine code in use.
        index._source_stamp = source_stamp(self._function.__module__)
        # Only the version is compared before an index is unpickled, which fails if a class moved.
        index._version = f"{numba.__version__} {index._source_stamp}"
        if folder is not None:
            index._cache_path = str(folder)
            index._index_path = str(folder / Path(index._index_path).name)
        return cache

    def load_overload(self, signature: Any, context: Any) -> Any:
        # Machine code needs only numba's runtime. The public method would also import every
        # function that numba can compile, which is a fifth of a short run.
        rtsys.initialize(context)
        for folder in (None, *sorted(BUILT.glob("*"))):
            try:
                found = self._opened(folder)._load_overload(signature, context)
            except Exception:  # A damaged pickle raises anything.
                with contextlib.suppress(OSError, RuntimeError):
                    self._opened().flush()
                continue
            # Two processes that save at once can leave one's index with the other's code.
            if found is not None and found.signature.args == tuple(signature):
                return found
        return None

    def save_overload(self, *arguments: Any) -> None:
        with contextlib.suppress(Exception):
            self._opened().save_overload(*arguments)


class _Part(CPUDispatcher):
    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)  # The machine code has no entry from Python.

    def get_call_template(self, types: Any, named: Any) -> Any:
        return super().get_call_template(tuple(map(numba.types.unliteral, types)), named)


def _part(function: Function, **options: Any) -> Function:
    if not leaning_holds():
        return _plain(function)
    unwrapped = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled = numba.njit(function, error_model="numpy", _nrt=False, **unwrapped, **options)
    compiled.__class__ = _Part
    return cast(Function, compiled)


@functools.cache
def source_stamp(module: str) -> str:
    """Return a digest of a module and of every `mechanics` module that it imports, at any depth."""
    seen, waiting = set(), [module]
    while waiting:
        name = waiting.pop()
        if name not in seen:
            seen.add(name)
            waiting += _imports(name)
    return hashlib.sha256("".join(_source(name) for name in sorted(seen)).encode()).hexdigest()


@functools.cache
def _imports(module: str) -> list[str]:
    found: list[str] = []
    for package, names, whole in _IMPORT.findall(_source(module)):
        if package.startswith("."):
            is_package = _ROOT.joinpath(*module.split(".")).is_dir()
            package = resolve_name(package, module if is_package else module.rpartition(".")[0])
        found += [whole] if whole else []
        members = [f"{package}.{name}" for name in re.findall(r"\w+", names)]
        modules = [member for member in members if _source(member)]
        found += modules if len(modules) == len(members) else [package, *modules]
    return found


@functools.cache
def _source(module: str) -> str:
    path = _ROOT.joinpath(*module.split("."))
    for file in (path.with_suffix(".py"), path / "__init__.py"):
        if file.is_file():
            return file.read_text(encoding="utf-8")
    return ""
