"""Somebody who is reported absent: for how long, and what that does to a shop."""

from dataclasses import replace
from datetime import datetime, time

from paretoshop.errors import InputError
from paretoshop.replanning.levels import levels_of, peak_of, with_override
from paretoshop.replanning.moments import time_in
from paretoshop.replanning.what_if import checked_window, named, swapped, with_extra_capacity
from paretoshop.runs.shop_changes import Absence
from paretoshop.shop.history import next_day
from paretoshop.shop.parts import CapacityWindow, Resource, ShopData
from paretoshop.shop.ticks import plain
from paretoshop.shop.words import date_or_none


def names_of_persons(shop: ShopData) -> list[str]:
    """Those to offer in a form. A resource without skills may as well be a tool."""
    return [each.name for each in shop.resources if each.skills and peak_of(each) <= 1]


def dated(export: ShopData, absence: Absence, now: float) -> Absence:
    """With both its times. Of a crew, it would not say who is away, so two could not add up."""
    person = named(export.resources, absence.person, "person")
    if (heads := peak_of(person)) > 1:
        raise InputError(
            f"person: {person.name!r} is {heads:g} people; for one fewer, make a change of extra"
            " capacity with the amount -1",
            field="person",
        )
    start = now if absence.start is None else time_in(export, absence.start, "start")
    end = _back_at(export, person, start) if absence.end is None else absence.end
    return replace(absence, start=start, end=end)


def with_absence(shop: ShopData, name: str, start: float | None, end: float | None) -> ShopData:
    """Others like them, who were added since, stay."""
    person = named(shop.resources, name, "person")
    window = checked_window(shop, start, end, [person])
    if any(level.capacity > 1 for level in levels_of(person, [(max(0, window.start), window.end)])):
        return with_extra_capacity(shop, name, -1, *window)
    away = with_override(person, [CapacityWindow(*window, 0)])
    return replace(shop, resources=swapped(shop.resources, away))


def _back_at(shop: ShopData, person: Resource, start: float) -> float:
    """The end of that day, or of a night shift that is under way then."""
    if not (moment := date_or_none(shop, start)):
        raise InputError("end: the shop has no dates, so say when they are back", field="end")
    midnight = plain(shop.time_of(datetime.combine(moment, time.min)) + next_day(shop))
    if midnight <= 0:
        return midnight
    night = levels_of(replace(person, overrides=()), [(midnight, midnight + next_day(shop))])
    return next((level.start for level in night if not level.capacity), midnight)
