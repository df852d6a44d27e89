"""The rules for resources and people, and for what work needs of them."""

from collections.abc import Sequence
from difflib import get_close_matches

from paretoshop.shop import limits
from paretoshop.shop.parts import ShopData
from paretoshop.shop.places import Place
from paretoshop.shop.resources import Assignment, Need, Resource
from paretoshop.shop.ticks import exact
from paretoshop.shop.values import (
    check_amount,
    check_name,
    check_number,
    check_unique,
    check_windows,
)


class ResourceRules:
    """To make one checks the shop's resources."""

    def __init__(self, shop: ShopData) -> None:
        check_unique([each.name for each in shop.resources], "resources", Place("the shop", ""))
        for index, resource in enumerate(shop.resources):
            _check_resource(resource, Place(f"resource {resource.name!r}", f"resources[{index}]"))
        self._names = {resource.name for resource in shop.resources}
        self._skills = {skill for resource in shop.resources for skill in resource.skills}

    def check_needs(self, needs: Sequence[Need], place: Place) -> None:
        for need in needs:
            check_name(name := need.resource, place, required=False)
            if need.skill != "":
                self._check_need_of_a_skill(need, place)
            elif name not in self._names:
                remedy = (
                    "add it, or give it as the need's skill" if name in self._skills else "add it"
                )
                raise place.error(
                    f"it needs {name!r:.60}, and the shop has no such resource; {remedy}"
                )
            else:
                check_amount(need.amount, f"its need of {name!r}", place)

    def _check_need_of_a_skill(self, need: Need, place: Place) -> None:
        check_name(skill := need.skill, place)
        if need.resource:
            raise place.error(
                f"one need names both {need.resource!r} and the skill {skill!r}; give one of them"
            )
        if skill not in self._skills:
            likely = "".join(f", such as {s!r}" for s in get_close_matches(skill, self._skills, 1))
            raise place.error(
                f"it needs the skill {skill!r}, which nobody has;"
                f" give it to somebody, or name another{likely}"
            )
        check_amount(need.amount, f"its need of the skill {skill!r}", place)
        if need.amount % 1 or need.amount > limits.MAX_TEAM:
            raise place.error(
                f"it needs {need.amount} people with the skill {skill!r}; give a whole number up to"
                f" {limits.MAX_TEAM:,}, since one person covers one need at a time"
            )


def check_planned_staff(staff: Sequence[Assignment], place: Place) -> None:
    """They may have left the shop since."""
    for resource, skill, start, end in staff:
        check_name(resource, place)
        check_name(skill, place)
        check_windows([(start, end)], "the work of one of its planned staff", place)


def _check_resource(resource: Resource, place: Place) -> None:
    check_unique(list(resource.skills), "skills", place)
    check_amount(resource.capacity, "its capacity", place)
    check_number(resource.period, "its period", place)
    for what, windows in (("a shift", resource.shifts), ("an override", resource.overrides)):
        check_windows(windows, what, place)
        for window in windows:
            check_amount(window.capacity, f"the capacity in {what}", place)
    for start, end, _ in resource.shifts:
        if (exact(end) or 0) - (exact(start) or 0) > (exact(resource.period) or 0):
            raise place.error(
                f"its shift from {start} to {end} is longer than its period ({resource.period});"
                " give the period in which its shifts repeat, or make the window an override"
            )
