"""A planner's result in the terminal: a few named plans, the late orders, and what would change."""

from collections.abc import Iterator, Mapping

import click

from paretoshop.cli._alerts import print_alerts
from paretoshop.cli._bill_table import bills, purchases
from paretoshop.cli._terminal import aligned, printable
from paretoshop.explaining.offers import offers_of
from paretoshop.formats.wording import counted
from paretoshop.replanning import changes_in, order_changes
from paretoshop.replanning.assessing import assess
from paretoshop.runs.result_data import ResultData, sparing_plan
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.differences import overtime_lines, person_lines, tally
from paretoshop.schedule.figures import COST_HEADINGS, figures
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.model import Shop
from paretoshop.shop.words import due_text, length, moment

_ORDERS_SHOWN = 10


def print_offers(result: ResultData, shop: Shop, picked: Solution, saved_as: str | None) -> None:
    """`saved_as` is the JSON file that holds the result, if there is one."""
    offers = offers_of(result, picked)
    words = [figures(shop, offer.solution) for offer in offers]
    billed = list(bills(shop, [offer.solution for offer in offers]))
    headings = [each for each in words[0] if not (billed and each in COST_HEADINGS.values())]
    rows = [["", "Plan", "", *headings]]
    for offer, cells in zip(offers, words, strict=True):
        own = map(cells.__getitem__, headings)
        rows.append(["*" * offer.is_chosen, str(offer.solution.id), offer.name, *own])
    header, chosen, *others = aligned(rows, left=[2])

    name = f"{printable(shop.name)}: " if shop.name else ""
    orders = {job.name for job in (*shop.jobs, *(entry.job for entry in shop.left_out))}
    left_out = f", {len(shop.left_out):,} of them left out" if shop.left_out else ""
    click.echo(
        f"{name}{counted(len(orders), 'order')}{left_out}. The search found"
        f" {counted(len(result.solutions), 'plan')} in {result.seconds:.1f} s."
        f" {'These differ most; * is chosen.' if others else ''}".rstrip()
        + "\n"
    )
    click.secho(header, bold=True)
    click.secho(chosen, fg="cyan")
    for line in (*others, *billed):
        click.echo(line)
    print_alerts(table := Timetable(shop, picked))
    lines = [
        *purchases(table),
        *_changes(shop, result.previous, picked),
        *_late_orders(shop, picked),
    ]
    lines += [*harm(result, picked), *standing_changes(result)]
    click.echo("\n".join([*lines, "", *_next_steps(saved_as, bool(others))]))


def how_many_late(delays: Mapping[str, float], noun: str) -> str:
    late = sum(map(bool, delays.values()))
    verb = "is" if late == 1 else "are"
    return f"{late:,} of {counted(len(delays), noun)} with a due date {verb} late"


def standing_changes(result: ResultData) -> Iterator[str]:
    if result.standing_changes:
        yield from ("", "Standing changes:")
        rows = [["", str(entry.number), entry.summary] for entry in result.standing_changes]
        yield from aligned(rows, left=[2])
        yield 'To edit, replan with --end NUMBER, --drop NUMBER or --correct "NUMBER FIELD=VALUE".'


def harm(result: ResultData, plan: Solution) -> Iterator[str]:
    if sentences := assess(result, plan, sparing_plan(result, plan)).sentences:
        yield from ("", *map(printable, sentences))


def _late_orders(shop: Shop, plan: Solution) -> Iterator[str]:
    if not (delays := Timetable(shop, plan).lateness):
        return
    late = sorted(filter(delays.__getitem__, delays), key=lambda job: -delays[job])
    order = "planned order" if shop.left_out else "order"
    if not late:
        yield from ("", f"In plan {plan.id} every {order} is on time.")
        return
    dues = {job.name: due_text(shop, job.due) for job in shop.jobs}
    yield from ("", f"In plan {plan.id}, {how_many_late(delays, order)}:")
    rows = [["", job, f"due {dues[job]}", f"{length(shop, delays[job])} late"] for job in late]
    yield from _shortened(rows)


def _changes(shop: Shop, before: Solution | None, plan: Solution) -> Iterator[str]:
    if before is None:
        return
    found = changes_in(shop, before, plan)
    yield from ("", f"Operations in plan {plan.id}: {tally(found, plan)}.")
    rows = [
        ["", change.job, moment(shop, change.after), _difference(shop, change.delay)]
        for change in order_changes(shop, before, plan)
        if change.after is not None
    ]
    if rows:
        yield "Orders with a new finish:"
        yield from _shortened(sorted(rows, key=lambda row: row[-1] != "new"))
    if people := person_lines(shop, found):
        yield "People with other operations:"
        yield from _shortened([["", *cells] for cells in people])
    if windows := overtime_lines(shop, before, plan):
        yield "Changes of overtime:"
        yield from _shortened([["", *cells] for cells in windows])


def _difference(shop: Shop, delay: float | None) -> str:
    if delay is None:
        return "new"
    return f"{length(shop, abs(delay))} {'later' if delay > 0 else 'earlier'}"


def _shortened(rows: list[list[str]]) -> Iterator[str]:
    yield from aligned(rows[:_ORDERS_SHOWN], left=[1, 2, 3])
    if len(rows) > _ORDERS_SHOWN:
        yield f"  and {len(rows) - _ORDERS_SHOWN:,} more"


def _next_steps(saved_as: str | None, has_others: bool) -> Iterator[str]:
    if not saved_as:
        yield "To explain, replan or hand out a plan, add: --output plan.json --output plan.xlsx"
        return
    path = printable(saved_as)
    yield f"For the reasons: paretoshop explain {path}"
    if has_others:
        yield f"To choose another: paretoshop export {path} --pick PLAN --output {path}"
