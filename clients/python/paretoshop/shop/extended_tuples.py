"""Named tuples that have gained fields since a release.

Programs unpack a tuple into so many names, so a new field is an attribute and no item. Only the
tuples that use one are of a subclass with room for it. The others stay as small and quick as any.
"""

from functools import partial
from typing import Any


class Extended:
    """To mix into that subclass, ahead of the public class, which takes the fields as keywords."""

    def _asdict(self) -> dict[str, Any]:
        return dict(zip(self._public_class()._fields, self._items(), strict=True)) | vars(self)

    def __eq__(self, other: object) -> bool:
        is_alike = isinstance(other, Extended) and vars(self) == vars(other)
        return is_alike and super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return super().__hash__()

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a {self._public_class().__name__} cannot be changed: use `_replace`")

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={value!r}" for name, value in self._asdict().items())
        return f"{self._public_class().__name__}({fields})"

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(self._public_class(), **vars(self)), self._items()

    def _public_class(self) -> Any:
        return type(self).__bases__[-1]

    def _items(self: Any) -> tuple[Any, ...]:
        return tuple(self)


def extended(kind: Any, items: tuple[Any, ...], **fields: object) -> Any:
    """A tuple of such a subclass."""
    made = tuple.__new__(kind, items)
    vars(made).update(fields)
    return made
