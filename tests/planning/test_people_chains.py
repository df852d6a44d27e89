"""Seeded chains of replans, edits and promises in small plants with people, all checked."""

import random
from collections import Counter, defaultdict

import pytest

from paretoshop import (
    Absence,
    EndedChange,
    ExtraCapacity,
    ExtraMachine,
    ExtraShift,
    InputError,
    Job,
    Machine,
    MachineDown,
    Need,
    NewOrder,
    Operation,
    Resource,
    Setup,
    Shifts,
    Shop,
    check,
)
from tests.planning.plants import QUICK, ended
from tests.support import seeds

SKILLS, STEPS = ("turn", "mill", "grind"), 8
EARLY, LATE, ALL_DAY = [(0, 4, 1), (5, 9, 1)], [(8, 16, 1)], [(0, 16, 1)]


def plant(chance):
    """Each skill has somebody all day, so that work fits even where it may not pause."""

    def person(name, skills, *shifts):
        return Resource(name, 0, period=24, shifts=chance.choice(shifts), skills=sorted(skills))

    people = [person(f"{s}er", {s, chance.choice(SKILLS)}, ALL_DAY) for s in SKILLS]
    people += [person(f"W{n}", chance.sample(SKILLS, 2), EARLY, LATE) for n in range(2)]
    people += [person(f"S{n}", ["set"], EARLY, ALL_DAY) for n in range(chance.randint(1, 2))]
    days, setter = Shifts(24, [(0, 16)]), Need(skill="set")
    machines = [
        Machine("A", shifts=days, setup_needs=setter),
        Machine("B", shifts=days),
        Machine("C", needs=Need(skill="grind")),
        Machine("Cell", shifts=days, unattended=True, setup_needs=setter),
        Machine("Oven", batch_capacity=2, needs=[Need(skill="turn")] * chance.randint(0, 1)),
    ]

    def step():
        where = chance.choice(["AB", "AB", "A", "C", ["Cell"], ["Oven"]])
        if where == ["Oven"]:
            return Operation({"Oven": 3}, family="hot")
        need = chance.choice([*(Need(skill=skill) for skill in SKILLS * 2), Need("turner")])
        options = {machine: chance.randint(1, 12 if machine == "Cell" else 6) for machine in where}
        needs = [need] * (where[0] == "A")
        own = [setter] * (where == "C" and chance.random() < 0.3)
        return Operation(options, needs=needs, setup=chance.randint(0, 2), setup_needs=own)

    jobs = [
        Job(f"J{n}", [step() for _ in range(3)], due=chance.randint(10, 50), family="xy"[n % 2])
        for n in range(7)
    ]
    return Shop(
        jobs,
        machines,
        resources=people,
        setups=[Setup("x", "y", 1, "A")] * chance.randint(0, 1),
        unit="hours",
        pause_over_breaks=chance.random() < 0.7,
    )


class Foreman:
    plant = staticmethod(plant)

    def __init__(self, client, seed):
        self.client, self.chance, self.now = client, random.Random(seed), 0
        self.export = self.plant(self.chance)
        breaks = "pause" if self.export.pause_over_breaks else "fit"
        self.plan = ended(client, client.create_plan(self.export, breaks=breaks, **QUICK))

    def rows(self):
        return {row[:2]: row for row in self.client.get_solution(*self.plan).schedule}

    def replan(self, *changes):
        freeze = self.chance.choice([0, 0, 6])
        run = self.client.replan_solution(
            *self.plan, now=self.now, shop_changes=changes, freeze=freeze, **QUICK
        )
        self.plan = ended(self.client, run)
        return list(run.origin.notes)

    def wait(self):
        before = self.rows()
        self.now += self.chance.randint(1, 9)
        assert self.replan() == []
        assert begun(self.rows(), self.now) == begun(before, self.now)

    def fall_sick(self):
        """Work that never had them, and that goes on as it was to, keeps its people."""
        self.now += self.chance.randint(0, 4)
        before, name = begun(self.rows(), self.now), self.chance.choice(self.export.resources).name
        self.replan(Absence(name, end=self.now + self.chance.randint(1, 30)))
        for place, hours in begun(self.rows(), self.now).items():
            if all(person != name for person, _ in before.get(place, hours)):
                assert hours == before.get(place, hours)

    def report_late(self):
        name = self.chance.choice(self.export.resources).name
        self.replan(Absence(name, self.now - self.chance.randint(1, 5), self.now + 8))

    def come_back(self):
        for entry in self.client.list_changes(self.plan[0]):
            if isinstance(entry.change, Absence) and entry.change.end > self.now:
                self.replan(EndedChange(entry.number))
                return

    def break_down(self):
        machine = self.chance.choice(self.export.machines).name
        self.replan(MachineDown(machine, self.now, self.now + self.chance.randint(1, 6)))

    def invest(self):
        night = self.now // 24 * 24 + 40
        more = ExtraMachine("Cell"), ExtraCapacity("S0"), ExtraShift(night, night + 6)
        self.replan(self.chance.choice(more))

    def edit(self):
        if ahead := [row for row in self.rows().values() if row.start >= self.now]:
            row = self.chance.choice(ahead)
            start = max(self.now, row.start + self.chance.randint(-2, 4))
            try:
                run = self.client.edit_solution(*self.plan, *row[:2], start=start)
            except InputError as refusal:
                if "cannot go there" not in str(refusal):
                    raise
            else:
                self.plan = ended(self.client, run)
                assert self.rows()[row[:2]].start == start

    def promise(self):
        rush = NewOrder(f"N{self.chance.getrandbits(30)}", "J0", due=self.now + 20)
        found = self.client.promise_order(*self.plan, rush.job, shop_changes=[rush], **QUICK)
        option = self.chance.choice(found.options)
        self.plan = option.run_id, option.solution_id


def begun(rows, now):
    """Who is at each run or batch that has begun, in each hour."""
    hours = defaultdict(Counter)
    for row in rows.values():
        if row.start < now:
            spans = ((e.resource, range(max(e.start, row.start), e.end)) for e in row.staff)
            hours[row[2:5]].update((name, hour) for name, span in spans for hour in span)
    return hours


DEEDS = (
    *[Foreman.wait, Foreman.fall_sick] * 3,
    *(Foreman.report_late, Foreman.come_back, Foreman.break_down),
    *(Foreman.invest, Foreman.edit, Foreman.promise),
)


@pytest.mark.parametrize("seed", seeds(40, quick=1, ci=14))
def test_every_plan_of_a_chain_is_valid_and_begun_work_keeps_its_people(client, seed):
    foreman = Foreman(client, seed)
    for _ in range(STEPS):
        foreman.chance.choice(DEEDS)(foreman)
        assert check(foreman.export, client.result(foreman.plan[0])) == []


@pytest.mark.parametrize("listed_with", range(2))
def test_a_batch_keeps_its_people_whichever_member_listed_them(client, listed_with):
    def load(number):
        staff = [("Bea", "firing", 0, 3)] * (number == listed_with)
        step = Operation({"Oven": 3}, pinned_machine="Oven", pinned_start=0, planned_staff=staff)
        return Job(f"J{number}", [step], family="hot")

    oven = Machine("Oven", batch_capacity=2, needs=[Need(skill="firing")])
    people = [Resource(name, 1, skills=["firing"]) for name in ("Abe", "Bea")]
    shop = Shop([load(0), load(1)], [oven], resources=people)
    schedule = client.solve(shop, objectives=["makespan"], generations=1).pick().schedule
    assert [each.resource for row in schedule for each in row.staff] == ["Bea"]
