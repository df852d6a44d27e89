"""Chains of plan, change, replan, edit, promise and export, against a planner's own notebook.

The shops are small enough to try every order of the work, and so to tell if promises can be kept.
"""

import random
from dataclasses import replace
from itertools import permutations, product

import pytest

from paretoshop import (
    CancelledOrder,
    DroppedChange,
    EndedChange,
    ExtraCapacity,
    InputError,
    Job,
    Machine,
    MachineDown,
    NewDueDate,
    NewOrder,
    Operation,
    Resource,
    Shop,
    check,
)
from tests.planning.plants import ended
from tests.support import seeds

SEARCH = {"generations": 3, "width": 4}
MACHINES = ("Saw", "Mill")
STEPS, MOST_OPEN = 10, 5


class Planner:
    """`export` is what the ERP knows. The other attributes are the truth."""

    def __init__(self, client, seed):
        self.client, self.chance, self.now = client, random.Random(seed), 0
        jobs = [self._job(f"J{number}") for number in range(4)]
        machines = list(map(Machine, MACHINES))
        self.export = Shop(
            jobs, machines, resources=[Resource("Crew", 2)], unit="hours", pause_over_breaks=True
        )
        self.jobs, self.people = {job.name: job for job in jobs}, 2
        self.downtime, self.promised, self.pins = {}, {}, {}
        self.plan = ended(client, client.create_plan(self.export, **SEARCH))

    def _job(self, name):
        options = {
            m: self.chance.randint(2, 6)
            for m in self.chance.sample(MACHINES, self.chance.randint(1, 2))
        }
        return Job(
            name,
            [Operation(options, needs=["Crew"])],
            due=self.chance.randint(4, 20),
            weight=self.chance.randint(1, 3),
        )

    def rows(self):
        return {row.job: row for row in self.client.get_solution(*self.plan).schedule}

    def open_jobs(self):
        return [name for name, row in self.rows().items() if row.start >= self.now]

    def replan(self, *changes, **arguments):
        run = self.client.replan_solution(
            *self.plan, now=self.now, shop_changes=changes, **SEARCH, **arguments
        )
        self.plan = ended(self.client, run)
        for note in run.origin.notes:
            self.pins = {
                job: pin for job, pin in self.pins.items() if f"pin of job {job!r}" not in note
            }

    def entry(self, wanted):
        return next((e for e in self.client.list_changes(self.plan[0]) if wanted(e.change)), None)

    def wait(self):
        before = self.rows()
        self.now += self.chance.randint(0, 2)
        self.replan()
        assert self.rows() == before

    def break_down(self):
        machine, end = self.chance.choice(MACHINES), self.now + self.chance.randint(1, 6)
        self.downtime[machine, self.now] = end
        self.replan(MachineDown(machine, self.now, end))

    def repair(self):
        if entry := self.entry(lambda c: isinstance(c, MachineDown) and c.end > self.now):
            key = entry.change.machine, entry.change.start
            self.downtime[key] = self.now
            if key[1] == self.now:
                del self.downtime[key]
            self.replan(EndedChange(entry.number))

    def hire(self):
        self.people += 1
        self.replan(ExtraCapacity("Crew"))

    def dismiss(self):
        if entry := self.entry(lambda change: isinstance(change, ExtraCapacity)):
            self.people -= 1
            self.replan(DroppedChange(entry.number))

    def postpone(self):
        name, due = self.chance.choice(list(self.jobs)), self.chance.randint(21, 40)
        self.jobs[name] = replace(self.jobs[name], due=due)
        self.replan(NewDueDate(name, due))

    def cancel(self):
        if len(self.open_jobs()) > 2:
            name = self.chance.choice(self.open_jobs())
            for known in (self.jobs, self.promised, self.pins):
                known.pop(name, None)
            self.replan(CancelledOrder(name))

    def edit(self):
        if self.open_jobs():
            name, start = self.chance.choice(self.open_jobs()), self.now + self.chance.randint(0, 9)
            try:
                run = self.client.edit_solution(*self.plan, name, "O1", start=start)
            except InputError as refusal:
                if "cannot go there" not in str(refusal):
                    raise
            else:
                self.plan, self.pins[name] = ended(self.client, run), start

    def promise(self):
        name, changes = f"N{self.chance.getrandbits(30)}", []
        if len(self.open_jobs()) < MOST_OPEN:
            like = self.chance.choice(list(self.jobs))
            changes = [NewOrder(name, like, due=self.now + 8)]
            self.jobs[name] = replace(self.jobs[like], name=name, due=self.now + 8)
        else:
            name = self.chance.choice(self.open_jobs())
        found = self.client.promise_order(*self.plan, name, shop_changes=changes, **SEARCH)
        option = self.chance.choice(found.options)
        self.plan, self.promised[name] = (option.run_id, option.solution_id), option.finish
        assert self.client.adopt_solution(*self.plan).in_force

    def new_export(self):
        """The ERP has learnt of the orders, of the breakdowns or of the people, or of nothing."""
        if self.chance.random() < 0.5:
            self.export = replace(self.export, jobs=list(self.jobs.values()))
        if self.chance.random() < 0.5:
            self.export = replace(self.export, machines=self.true_machines())
        if self.chance.random() < 0.5:
            self.export = replace(self.export, resources=[Resource("Crew", self.people)])
        self.replan(shop=self.export)

    def true_machines(self):
        return [
            Machine(
                name, downtime=sorted((a, b) for (m, a), b in self.downtime.items() if m == name)
            )
            for name in MACHINES
        ]

    def verify(self):
        result = self.client.result(self.plan[0])
        shop, rows = result.shop, self.rows()
        assert check(self.export, result) == []
        assert {j.name: (j.due, j.promised) for j in shop.jobs} == {
            name: (job.due, self.promised.get(name)) for name, job in self.jobs.items()
        }
        assert [sorted(m.downtime) for m in shop.machines] == [
            list(m.downtime) for m in self.true_machines()
        ]
        assert shop.resources[0].capacity == self.people
        assert {name: rows[name].start for name in self.pins} == self.pins
        broken = [name for name, date in self.promised.items() if rows[name].end > date]
        assert set(self.client.assess_solution(*self.plan).broken_promises) == set(broken)
        assert not (broken and can_keep_all_promises(shop))
        if result.waiting and not self.promised:
            chosen = result.pick(self.plan[1]).objectives
            assert chosen["total_tardiness"] <= result.waiting["total_tardiness"]


def can_keep_all_promises(shop):
    """The crew never binds, so each machine can be tried by itself."""
    steps = [(job, job.operations[0]) for job in shop.jobs]
    choices = [[step.pinned_machine] if step.pinned_machine else step.options for _, step in steps]
    return any(
        all(
            any(
                _fits(shop, machine, queue)
                for queue in permutations(
                    s for s, m in zip(steps, chosen, strict=True) if m == machine.name
                )
            )
            for machine in shop.machines
        )
        for chosen in product(*choices)
    )


def _fits(shop, machine, queue):
    time = 0
    for job, step in queue:
        if step.pinned_start is not None and time > step.pinned_start:
            return False
        time = max(time, shop.now) if step.pinned_start is None else step.pinned_start
        work = step.options[machine.name]
        while work:
            work -= not any(start <= time < end for start, end in machine.downtime)
            time += 1
        if job.promised is not None and time > job.promised:
            return False
    return True


DEEDS = (
    *[Planner.promise, Planner.break_down, Planner.new_export] * 3,
    *[Planner.edit, Planner.repair, Planner.wait] * 2,
    *(Planner.hire, Planner.dismiss, Planner.postpone, Planner.cancel),
)


@pytest.mark.parametrize("seed", seeds(24, quick=2, ci=12))
def test_no_promise_is_broken_that_could_be_kept_and_no_change_is_lost_or_doubled(client, seed):
    planner = Planner(client, seed)
    for _ in range(STEPS):
        planner.chance.choice(DEEDS)(planner)
        planner.verify()
