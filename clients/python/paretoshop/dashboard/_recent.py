"""A mapping that forgets, so that memory stays bounded."""

from typing import Generic, TypeVar

_Value = TypeVar("_Value")


class Recent(Generic[_Value]):
    """Holds the `most` values that were used last."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._values: dict[str, _Value] = {}

    def get(self, key: str) -> _Value | None:
        return self.put(key, self._values[key]) if key in self._values else None

    def put(self, key: str, value: _Value) -> _Value:
        self.drop(key)
        self._values[key] = value
        if len(self._values) > self._most:
            self.drop(next(iter(self._values)))
        return value

    def drop(self, key: str) -> None:
        self._values.pop(key, None)
