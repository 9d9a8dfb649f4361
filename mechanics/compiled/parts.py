"""Decorators for the parts of a large kernel, which keep its first compilation short.

Numba would give each part a wrapper for Python, and compile it again for every literal integer
that it is passed; here it does neither. Called from Python, a part runs uncompiled.
"""

from typing import Any, cast

import numba
from numba.core.registry import CPUDispatcher

from mechanics.compiled.kernel import Function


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


class _Part(CPUDispatcher):
    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)  # The machine code has no entry from Python.

    def get_call_template(self, types: Any, named: Any) -> Any:
        return super().get_call_template(tuple(map(numba.types.unliteral, types)), named)


def _part(function: Function, **options: Any) -> Function:
    unwrapped = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled = numba.njit(function, error_model="numpy", _nrt=False, **unwrapped, **options)
    if isinstance(compiled, CPUDispatcher):  # Not so when compiling is switched off.
        compiled.__class__ = _Part
    return cast(Function, compiled)
