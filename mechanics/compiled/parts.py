"""Decorators for the parts of a large kernel, which keep its first compilation short.

A part can be called from compiled code only. Numba would give each a wrapper for Python, and
compile it again for every literal integer that it is passed; here it does neither.
"""

from collections.abc import Callable
from typing import Any, cast

import numba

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


def _part(function: Function, **options: Any) -> Function:
    unwrapped = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled = numba.njit(function, error_model="numpy", _nrt=False, **unwrapped, **options)
    if hasattr(compiled, "get_call_template"):  # Absent when compiling is switched off.
        compiled.get_call_template = _without_literals(compiled.get_call_template)
    return cast(Function, compiled)


def _without_literals(template: Callable[..., Any]) -> Callable[..., Any]:
    return lambda types, named: template(tuple(map(numba.types.unliteral, types)), named)
