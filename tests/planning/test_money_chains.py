"""Seeded chains of replans, edits and promises in small plants with overtime, all checked."""

from dataclasses import replace

import pytest

from paretoshop import InputError, Machine, Option, UnpinnedOperation, check
from paretoshop.shop.history import with_operations
from tests.planning.plants import QUICK, ended
from tests.planning.test_people_chains import STEPS, Foreman, plant
from tests.support import seeds


def priced_plant(chance):
    """Each evening is on offer in two parts, and some work can be sent out."""
    shop = plant(chance)

    def offering(machine):
        spans = [(24 * day + a, 24 * day + b) for day in range(5) for a, b in ((16, 19), (19, 24))]
        return replace(machine, overtime=[(*span, chance.randint(2, 20)) for span in spans])

    def sent_out(_, step):
        if step.needs or step.setup_needs or chance.random() < 0.6:
            return step
        return replace(step, options=[*step.all_options, Option("Outside", 7, cost=25)])

    jobs = [
        replace(job, due=job.due - 5, late_rate=10, early_rate=chance.randint(0, 1))
        for job in shop.jobs
    ]
    machines = [*map(offering, shop.machines), Machine("Outside", unlimited=True)]
    return with_operations(replace(shop, jobs=jobs, machines=machines), sent_out)


class Buyer(Foreman):
    plant = staticmethod(priced_plant)

    def solution(self):
        return self.client.get_solution(*self.plan)

    def wait(self):
        """Nothing that has begun changes, and what has opened is still paid for."""
        before = self.solution().overtime
        super().wait()
        opened = {window for window in before if window.start < self.now < window.end + 24}
        assert opened <= set(self.solution().overtime)

    def withdraw(self):
        machines = [replace(each, overtime=each.overtime[1::2]) for each in self.export.machines]
        self.export = replace(self.export, machines=machines)
        run = self.client.replan_solution(*self.plan, shop=self.export, freeze=6, **QUICK)
        self.plan = ended(self.client, run)

    def work_an_evening(self):
        """The last operation on the first machine is moved there, and is then let go again."""
        machine = self.client.result(self.plan[0]).shop.machines[0]
        if machine.extra_shifts:
            return
        rows = [
            r for r in self.rows().values() if r.machine == machine.name and r.start >= self.now
        ]
        row = max(rows, key=lambda row: row.start, default=None)
        if not (row and (window := next((w for w in machine.overtime if w.start > row.end), None))):
            return
        try:
            run = self.client.edit_solution(*self.plan, *row[:2], start=window.start)
        except InputError as refusal:
            if "cannot go there" not in str(refusal):
                raise
            return
        self.plan = ended(self.client, run)
        assert (machine.name, *window) in self.solution().overtime
        assert check(self.export, self.client.result(run.id)) == []
        self.replan(UnpinnedOperation(*row[:2]))


DEEDS = (
    *[Buyer.wait] * 4,
    *(Buyer.withdraw, Buyer.work_an_evening, Buyer.fall_sick, Buyer.break_down),
    *(Buyer.invest, Buyer.edit, Buyer.promise),
)


@pytest.mark.parametrize("seed", seeds(12, quick=1, ci=6))
def test_every_plan_of_a_chain_is_valid_and_pays_for_what_has_opened(client, seed):
    buyer = Buyer(client, seed)
    for _ in range(STEPS):
        buyer.chance.choice(DEEDS)(buyer)
        assert check(buyer.export, client.result(buyer.plan[0])) == []
