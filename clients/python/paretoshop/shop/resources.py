"""Resources and people, what work needs of them, and who does it. Plain data, as in `parts.py`."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Self, cast

from paretoshop.shop.extended_tuples import Extended, extended


class CapacityWindow(NamedTuple):
    """How much there is of a resource in a span of time."""

    start: float
    end: float
    capacity: float


@dataclass(frozen=True, slots=True)
class Resource:
    """A crew, a tool or a fixture, which operations share. With `skills`, it is a person, or as
    many like people as its capacity.

    `shifts` repeat every `period`, and those that overlap add up. Outside all of them `capacity`
    holds. `overrides` are dated and replace all that. Where they overlap, the last listed wins.
    """

    name: str
    capacity: float = 1
    _: KW_ONLY
    period: float = 0
    shifts: Sequence[CapacityWindow] = ()
    overrides: Sequence[CapacityWindow] = ()
    skills: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name in ("shifts", "overrides"):
            windows = tuple(CapacityWindow(*window) for window in getattr(self, name))
            object.__setattr__(self, name, windows)
        skills = [self.skills] if isinstance(self.skills, str) else self.skills
        object.__setattr__(self, "skills", tuple(skills))


class _NeedFields(NamedTuple):
    resource: str = ""
    amount: float = 1


class Need(_NeedFields):
    """An amount of a resource, such as half an operator, or so many of anybody with a `skill`."""

    __slots__ = ()

    def __new__(cls, resource: str = "", amount: float = 1, *, skill: str = "") -> Self:
        if skill == "":
            return tuple.__new__(cls, (resource, amount))
        return cast(Self, extended(_SkilledNeed, (resource, amount), skill=skill))

    if TYPE_CHECKING:

        @property
        def skill(self) -> str: ...

    else:
        skill = ""

    def _replace(self, /, **changes: Any) -> Self:
        return cast(Self, Need(**self._asdict() | changes))

    __replace__ = _replace


class _SkilledNeed(Extended, Need):
    pass


class Assignment(NamedTuple):
    """One person of a `resource` serves a need for a `skill`, in one stretch of work."""

    resource: str
    skill: str
    start: float
    end: float
