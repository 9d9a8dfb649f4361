"""Passing a large named tuple between the parts of a kernel by its address.

Numba passes a tuple word by word, and an array is seven words or more. For a tuple of a dozen
arrays, that copying is much of a small part's time, and most of the code that has to be compiled.
"""

from typing import Any, TypeVar

import numba
from numba import extending, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import intrinsic, models, register_model

Named = TypeVar("Named")


class _ReferenceType(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"reference to {target}")

    @property
    def key(self) -> Any:
        return self.target

    @property
    def mangling_args(self) -> tuple[str, tuple[Any]]:
        return "reference", (self.target,)


@register_model(_ReferenceType)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        pointer = manager.lookup(numba_type.target).get_value_type().as_pointer()
        super().__init__(manager, numba_type, pointer)


@extending.infer_getattr
class _Fields(AttributeTemplate):
    key = _ReferenceType

    def generic_resolve(self, reference: Any, name: str) -> Any:
        target = reference.target
        return target[target.fields.index(name)] if name in target.fields else None


@extending.lower_getattr_generic(_ReferenceType)
def _read(context: Any, builder: Any, reference: Any, address: Any, name: str) -> Any:
    at = reference.target.fields.index(name)
    value = builder.load(cgutils.gep_inbounds(builder, address, 0, at))
    if context.enable_nrt:
        context.nrt.incref(builder, reference.target[at], value)
    return value


@intrinsic
def _refer(typing: Any, named: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return _ReferenceType(named)(named), emit


def by_reference(named: Named) -> Named:
    """Return a stand-in for a named tuple, whose fields are read by name as before.

    It holds until the function that made it returns, or comes to the same call again. So pass it
    down, and never return it. It does not keep the tuple's arrays alive: the kernel's caller must.
    """
    return named


if not numba.config.DISABLE_JIT:
    globals().update(by_reference=_refer)
