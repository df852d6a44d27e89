"""Named tuples of arrays, handed from one compiled function to the next as one pointer.

numba passes a tuple field by field, and an array as seven words. For a shop that is a hundred
arguments to every call, which slows the calls and, far more, their compilation.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba import extending, types

from paretoshop_services.engine.jit import compiler

Fields = TypeVar("Fields")

_extending: Any = extending
_types: Any = types


def by_reference(fields: Fields) -> Fields:
    """In a kernel, a read-only stand-in for a named tuple, valid until that kernel returns."""
    return fields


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


def _teach_numba() -> Callable[[Any], Any]:
    core: Any = numba.core

    @_extending.register_model(_Reference)
    class Model(_extending.models.PrimitiveModel):  # type: ignore[misc]
        def __init__(self, models: Any, reference: _Reference) -> None:
            pointer = models.lookup(reference.target).get_value_type().as_pointer()
            super().__init__(models, reference, pointer)

    @_extending.infer_getattr
    class Attributes(core.typing.templates.AttributeTemplate):  # type: ignore[misc]
        key = _Reference

        def generic_resolve(self, reference: _Reference, name: str) -> Any:
            return reference.field(name)

    def read(_: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
        field = core.cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name))
        return field if isinstance(reference.field(name), _Reference) else builder.load(field)

    def refer(_: Any, target: Any) -> Any:
        def store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return core.cgutils.alloca_once_value(builder, arguments[0])

        if target == _types.none:
            return target(target), lambda context, *_: context.get_dummy_value()
        return _Reference(target)(target), store

    _extending.lower_getattr_generic(_Reference)(read)
    intrinsic: Callable[[Any], Any] = _extending.intrinsic(refer)
    return intrinsic


# Elsewhere tuples are passed whole, which is only slower.
globals()["by_reference"] = (
    _teach_numba() if compiler.IS_TESTED else _extending.register_jitable(by_reference)
)
