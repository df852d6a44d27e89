"""A promise, put together from the server's answer and its plans."""

from collections.abc import Sequence
from dataclasses import replace

from paretoshop.promises import Promise, PromiseOption
from paretoshop.result import Result
from paretoshop.shop.ticks import plain
from paretoshop.v1 import planning_pb2


def promise_from(response: planning_pb2.PromiseOrderResponse, plans: Sequence[Result]) -> Promise:
    """`plans` has the result of each option's run."""
    options = tuple(
        PromiseOption(
            finish=plain(each.finish),
            delayed=tuple(each.delayed),
            made_late=tuple(each.made_late),
            added_lateness=plain(each.added_lateness),
            moved_operations=each.moved_operations,
            schedule=plan.pick(each.solution_id).schedule,
            plan=plan,
            run_id=each.run_id,
            solution_id=each.solution_id,
            planned_finish=plain(each.planned_finish or each.finish),
        )
        for each, plan in zip(response.options, plans, strict=True)
    )
    # The shop itself has no promise: that of each plan has its own.
    shop = plans[-1].shop
    assert shop
    jobs = [replace(j, promised=None) if j.name == response.order else j for j in shop.jobs]
    due = next(job.due for job in jobs if job.name == response.order)
    return Promise(response.order, due, options, replace(shop, jobs=jobs))
