"""The one calendar, the checker's, and a count tick by tick must all agree."""

import pickle
import random
from dataclasses import replace

import pytest

from paretoshop import InputError, Job, Machine, Operation, Resource, Shifts, Shop
from paretoshop.checking.exact import ExactShop
from paretoshop.shop.calendar import ShopCalendar, calendar_of

# Dated windows end by 40, and the periods all meet within 12.
SETTLED, END = 40, 160
IDLE = [Job("J", [Operation({"M": 0})])]


def window(chance, latest, longest):
    start = chance.randint(-3, latest)
    return start, start + chance.randint(1, longest)


def some(chance, make):
    return [make() for _ in range(chance.randint(0, 3))]


def drawn_resource(chance, name):
    period = chance.choice([4, 6, 12])
    return Resource(
        name,
        chance.randint(0, 3),
        period=period,
        shifts=some(chance, lambda: (*window(chance, 14, period), chance.randint(0, 2))),
        overrides=some(chance, lambda: (*window(chance, 25, 15), chance.randint(0, 3))),
    )


def drawn_parts(seed):
    chance = random.Random(seed)
    shifts = some(chance, lambda: window(chance, 14, 7))
    machine = Machine(
        "M",
        shifts=Shifts(chance.choice([4, 6, 12]), shifts) if shifts else None,
        downtime=some(chance, lambda: window(chance, 25, 15)),
        needs={name: 1 for name in "AB" if chance.random() < 0.5},
    )
    resources = [drawn_resource(chance, name) for name in "AB"]
    extra = some(chance, lambda: window(chance, 25, 15))
    if machine.shifts and chance.random() < 0.5:
        # It ends with a period, where it may join the first shift that repeats.
        end = machine.shifts.period * chance.randint(1, 3)
        extra = [*extra[:1], (end - chance.randint(1, 5), end)]
    return chance, replace(machine, extra_shifts=extra), resources


def capacity_at(resource, time):
    for start, end, amount in reversed(resource.overrides):
        if start <= time < end:
            return amount
    on = [n for start, end, n in resource.shifts if (time - start) % resource.period < end - start]
    return sum(on) if on else resource.capacity


def works_at(machine, resources, time):
    shifts, needs = machine.shifts, dict(machine.needs)
    is_usual = not shifts or any((time - a) % shifts.period < b - a for a, b in shifts.windows)
    return (
        (is_usual or any(start <= time < end for start, end in machine.extra_shifts))
        and not any(start <= time < end for start, end in machine.downtime)
        and all(capacity_at(each, time) >= needs.get(each.name, 0) for each in resources)
    )


def drawn_shops(count):
    for seed in range(count):
        chance, machine, resources = drawn_parts(seed)
        working = [time for time in range(END) if works_at(machine, resources, time)]
        if working and working[-1] >= SETTLED:
            yield chance, Shop(IDLE, [machine], resources=resources), working
        else:
            with pytest.raises(InputError, match="machine 'M': it can never work"):
                Shop(IDLE, [machine], resources=resources)


def test_capacities():
    for _, shop, _ in drawn_shops(150):
        calendar, exact = ShopCalendar(shop), ExactShop(shop)
        for resource in shop.resources:
            wanted = [capacity_at(resource, time) for time in range(END)]
            capacity, timeline = calendar.capacity[resource.name], exact.capacities[resource.name]
            assert list(map(capacity.at, range(END))) == wanted
            assert list(map(timeline.at, range(END))) == wanted
            for levels in (capacity.between(7, END), timeline.pieces(7, END)):
                assert [n for a, b, n in levels for _ in range(a, b)] == wanted[7:]


def test_working_time():
    for chance, shop, working in drawn_shops(300):
        time, checker = ShopCalendar(shop).working_time["M"], ExactShop(shop).calendars["M"]
        assert [t for span in time.windows_between(0, END) for t in range(*span)] == working
        resting = [t for span in time.breaks_between(5, END) for t in range(*span)]
        assert resting == sorted(set(range(5, END)) - set(working))
        for _ in range(10):
            start, work = chance.randrange(70), chance.randint(1, 5)
            later, earlier = [t for t in working if t >= start], [t for t in working if t < start]
            assert time.work_between(0, start) == checker.work_between(0, start) == len(earlier)
            assert (
                time.end_of_work(start, work) == checker.finish(start, work) == later[work - 1] + 1
            )
            assert max(-1, time.start_of_work(start, work)) == ([-1] * work + earlier)[-work]
            assert time.earliest_start(start, work, pauses=True) == later[0]
            whole = (a for a, b in zip(later, later[work - 1 :], strict=False) if b - a == work - 1)
            assert min(END, time.earliest_start(start, work, pauses=False)) == next(whole, END)


def test_an_option_is_usable_exactly_if_its_needs_can_be_met():
    verdicts = set()
    for chance, shop, working in drawn_shops(300):
        pauses, work, pin = chance.random() < 0.5, chance.randint(1, 5), chance.randrange(60)
        calendar = ShopCalendar(replace(shop, pause_over_breaks=pauses))
        operation = Operation({"M": work}, needs={chance.choice("AB"): chance.randint(1, 2)})
        needs = calendar.modes(operation)[0].needs
        met = [
            t
            for t in working
            if all(capacity_at(r, t) >= needs.get(r.name, 0) for r in shop.resources)
        ]
        # Work pauses only for needs that come again and again.
        times = met if any(t >= SETTLED for t in met) else working
        starts = {
            run[0]
            for run in (times[n : n + work] for n in range(len(times) - work))
            if (pauses or run[-1] - run[0] == work - 1) and set(run) <= set(met)
        }
        is_usable = any(start >= SETTLED for start in starts)
        assert bool(calendar.usable_modes(operation)) == is_usable
        assert bool(calendar.usable_modes(replace(operation, pinned_start=pin))) == (pin in starts)
        verdicts.add((is_usable, pin in starts))
    assert len(verdicts) == 4


def test_a_shop_keeps_its_calendar_and_a_changed_copy_gets_its_own():
    shop = Shop([Job("A", [Operation({"M": 1})])])
    down = replace(shop, machines=[Machine("M", downtime=[(0, 5)])])

    assert calendar_of(shop) is calendar_of(shop)
    assert [calendar_of(each).working_time["M"].worked(5) for each in (shop, down)] == [5, 0]
    assert pickle.loads(pickle.dumps(down)) == down


def test_a_mode_is_in_ticks_and_adds_the_needs_of_its_machine():
    operation = Operation({"Mill": 1.5, "Outside": 4}, setup=0.5, needs="Crew")
    machines = [Machine("Mill", needs="Crew"), Machine("Outside", unlimited=True)]
    shop = Shop([Job("J", [operation])], machines, resources=[Resource("Crew", 2)])

    assert [(*mode[:4], mode.needs) for mode in ShopCalendar(shop).modes(operation)] == [
        (0, "Mill", 3, 1, {"Crew": 2}),
        (1, "Outside", 8, 0, {"Crew": 1}),
    ]
