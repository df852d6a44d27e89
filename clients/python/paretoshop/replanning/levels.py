"""How much there is of a resource in spans of time, and how that is raised or lowered."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from paretoshop.shop.capacity import capacity_of
from paretoshop.shop.parts import CapacityWindow, Resource, ShopData, Window
from paretoshop.shop.ticks import from_ticks, plain, scale_of, to_ticks
from paretoshop.shop.working_time import holidays_of


def raised(level: CapacityWindow, amount: float) -> CapacityWindow:
    return level._replace(capacity=max(0, plain(round(level.capacity + amount, 6))))


def raised_levels(
    resource: Resource, spans: Sequence[tuple[float, float]], amount: float, throughout: bool
) -> list[CapacityWindow]:
    """Its levels in these spans, raised `throughout`, or else where it has or usually has some."""
    levels = levels_of(resource, spans)
    usual = levels_of(replace(resource, overrides=()), [level[:2] for level in levels])
    found, rest = [], iter(usual)
    for level in levels:
        for start, end, usually in rest:
            is_at_work = throughout or level.capacity or usually
            found.append(raised(level._replace(start=start, end=end), amount * bool(is_at_work)))
            if end == level.end:
                break
    return found


def usual_levels(resource: Resource) -> list[CapacityWindow]:
    if not resource.shifts:
        return []
    return levels_of(replace(resource, overrides=()), [(0, resource.period)])


def levels_of(resource: Resource, spans: Sequence[tuple[float, float]]) -> list[CapacityWindow]:
    windows = (*resource.shifts, *resource.overrides)
    scale = scale_of([resource.period, *(time for w in (*windows, *spans) for time in w[:2])])
    parts = scale_of([resource.capacity, *(window.capacity for window in windows)])
    capacity = capacity_of(resource, scale, parts)
    return [
        CapacityWindow(from_ticks(since, scale), from_ticks(until, scale), from_ticks(there, parts))
        for start, end in spans
        for since, until, there in capacity.between(to_ticks(start, scale), to_ticks(end, scale))
    ]


def with_override(resource: Resource, levels: Iterable[CapacityWindow]) -> Resource:
    return replace(resource, overrides=[*resource.overrides, *levels])


def peak_of(resource: Resource) -> float:
    """Its full strength, but for overrides."""
    return max((level.capacity for level in usual_levels(resource)), default=resource.capacity)


def absences_of(shop: ShopData, name: str) -> set[Window]:
    """The times at which there is none of a resource, other than the plant's holidays."""
    holidays = holidays_of(shop).union(*(machine.holidays for machine in shop.machines))
    overrides = (w for each in shop.resources if each.name == name for w in each.overrides)
    return {Window(start, end) for start, end, there in overrides if not there} - holidays
