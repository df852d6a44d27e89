"""Named tuples of arrays, handed from one compiled function to the next as one pointer.

numba passes a tuple field by field, and an array as seven words. For a shop that is a hundred
arguments to every call, which slows the calls and, far more, their compilation.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from llvmlite import ir

Fields = TypeVar("Fields")

_numba: Any = numba
_core: Any = _numba.core
_extending: Any = _numba.extending
_types: Any = _numba.types


class _Reference(_types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"Reference({target.instance_class.__name__})")

    @property
    def key(self) -> object:
        return self.target

    def field(self, name: str) -> Any:
        found = self.target[self.target.fields.index(name)]
        return _Reference(found) if isinstance(found, _types.BaseNamedTuple) else found


@_extending.register_model(_Reference)
class _Model(_extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, models: Any, reference: _Reference) -> None:
        pointer = models.lookup(reference.target).get_value_type().as_pointer()
        super().__init__(models, reference, pointer)


@_extending.infer_getattr
class _Attributes(_core.typing.templates.AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.field(name)


def _read(_: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    field = _core.cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name))
    if isinstance(reference.field(name), _Reference):
        return field
    value = builder.load(field)
    # Else LLVM would read the field again after each store to any array.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


def _refer(_: Any, target: Any) -> Any:
    def store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = _core.cgutils.alloca_once_value(builder, arguments[0])
        # Through an empty assembly block, so that no invariant load can go ahead of the store.
        identity = ir.FunctionType(pointer.type, [pointer.type])
        return builder.asm(identity, "", "=r,0,~{memory}", [pointer], side_effect=True)

    if target == _types.none:
        return target(target), lambda context, *_: context.get_dummy_value()
    return _Reference(target)(target), store


_extending.lower_getattr_generic(_Reference)(_read)
# In a kernel, a read-only stand-in for a named tuple, valid until that kernel returns.
by_reference = cast(Callable[[Fields], Fields], _extending.intrinsic(_refer))
