"""paretoshop explain: why orders are late, and where the shop is full."""

import json
import textwrap
from collections.abc import Sequence
from dataclasses import asdict

import click

from paretoshop.cli._alerts import print_alerts
from paretoshop.cli._bill_table import bills, purchases
from paretoshop.cli._dispatch_table import print_dispatch
from paretoshop.cli._load_table import print_loads
from paretoshop.cli._terminal import aligned, printable
from paretoshop.explaining import Explanation, OrderExplanation, Shortage
from paretoshop.explaining.alerts import alerts_in_brief
from paretoshop.explaining.dispatch import dispatch_lists_from
from paretoshop.explaining.explanation import explanation_from
from paretoshop.explaining.people import person_lists_from
from paretoshop.explaining.reasons import describe
from paretoshop.result import Result
from paretoshop.schedule.timetable import Timetable, timetable_of
from paretoshop.shop.labels import goods_of, in_order
from paretoshop.shop.parts import ShopData
from paretoshop.shop.words import length, moment

_ORDERS_SHOWN = 20
_WIDTH = 100


@click.command("explain")
@click.argument("file", metavar="RESULT")
@click.argument("order", required=False)
@click.option("--pick", metavar="CHOICE", help="The plan: an id, an objective or a rule.")
@click.option(
    "--all",
    "show_all",
    is_flag=True,
    help=f"List more than {_ORDERS_SHOWN} late orders, every shortage, purchase, day and person.",
)
@click.option(
    "--dispatch", is_flag=True, help="Print what each machine and each person is to do instead."
)
@click.option("--person", metavar="NAME", help="Print what this person is to do instead.")
@click.option("--json", "as_json", is_flag=True, help="Print everything as JSON.")
def explain_command(
    file: str,
    order: str | None,
    pick: str | None,
    show_all: bool,
    dispatch: bool,
    person: str | None,
    as_json: bool,
) -> None:
    """Say why orders are late, and where the shop is full.

    With ORDER, say where that order's time goes, whether it is late or not. Without --pick, the
    plan is the one that was chosen when RESULT was saved.
    """
    if dispatch and order is not None:
        raise click.UsageError("--dispatch lists the work of all orders; leave out ORDER.")
    if person is not None and order is not None:
        raise click.UsageError("--person lists the work on all orders; leave out ORDER.")
    result = Result.load(file)
    table = timetable_of(result.shop, result.pick(pick))
    if dispatch or person is not None:
        _print_lists(table, person, show_all, as_json)
        return
    explanation = explanation_from(table, order)
    if as_json:
        click.echo(json.dumps(asdict(explanation), indent=2))
    elif order is not None:
        _print_order(table.shop, explanation.orders[0])
        _print_shortages(table.shop, [s for s in explanation.shortages if s.job == order], show_all)
        print_alerts(table, show_all=show_all)
    else:
        # The alerts follow in full.
        summary = explanation.summary.removeprefix(" ".join(alerts_in_brief(table))).lstrip()
        _print_wrapped(f"Plan {explanation.solution_id}. {summary}")
        for sentence in result.assess(pick).sentences if result.shop else ():
            _print_wrapped(sentence)
        print_alerts(table, show_all=show_all)
        for line in (*bills(table.shop, [table.solution]), *purchases(table, show_all)):
            click.echo(line)
        _print_late_orders(table.shop, explanation, show_all)
        _print_shortages(table.shop, explanation.shortages, show_all)
        print_loads(table.shop, explanation, show_all)


def _print_lists(table: Timetable, person: str | None, show_all: bool, as_json: bool) -> None:
    of_people = person_lists_from(table, person)
    of_machines = dispatch_lists_from(table) if person is None else []
    if as_json:
        lists = {"lists": list(map(asdict, of_machines))} if person is None else {}
        if table.stints:
            lists["person_lists"] = list(map(asdict, of_people))
        click.echo(json.dumps(lists, indent=2))
    else:
        click.echo(f"Plan {table.solution.id}.")
        print_alerts(table, show_all=show_all)
        print_dispatch(table.shop, [*of_machines, *of_people], show_all)


def _print_order(shop: ShopData, order: OrderExplanation) -> None:
    click.secho(_headline(shop, order), bold=True)
    if order.labels:
        _print_wrapped(", ".join(f"{n}: {order.labels[n]}" for n in in_order(order.labels)))
    _print_wrapped(order.reason)
    span = f"From its release at {moment(shop, order.release)} to its completion:"
    rows = [[length(shop, s.duration, in_days=False), describe(s)] for s in order.shares]
    rows.append([length(shop, order.completion - order.release, in_days=False), "in all"])
    click.echo("\n".join(["", span, *(f"  {line}" for line in aligned(rows, left=[1]))]))


def _print_late_orders(shop: ShopData, explanation: Explanation, show_all: bool) -> None:
    shown = explanation.orders if show_all else explanation.orders[:_ORDERS_SHOWN]
    for order in shown:
        click.secho(f"\n{_headline(shop, order)}", bold=True)
        _print_wrapped(order.reason, indent="  ")
    if len(shown) < len(explanation.orders):
        click.echo(f"\nThese are the worst {len(shown)}; --all lists them all.")


def _print_shortages(shop: ShopData, shortages: Sequence[Shortage], show_all: bool) -> None:
    if not shortages:
        return
    shown = shortages if show_all else shortages[:_ORDERS_SHOWN]
    rows = [["Material", "Quantity", "Order", "From", "Until", "Waits for"]]
    for each in shown:
        until = "never" if each.until is None else moment(shop, each.until)
        source = each.source or f"{each.missing:,} more in all"
        span = moment(shop, each.since), until
        rows.append([each.material, f"{each.quantity:,}", each.job, *span, source])
    lines = aligned(rows, left=[0, 2, 3, 4, 5])
    click.echo("\n".join(["", "Shortages:", *(f"  {line}" for line in lines)]))
    if len(shown) < len(shortages):
        click.echo(
            f"\nThese are the first {len(shown)} of {len(shortages):,}; --all lists them all."
        )


def _headline(shop: ShopData, order: OrderExplanation) -> str:
    job = next(job for job in shop.jobs if job.name == order.job)
    part, quantity = goods_of(job, order.labels)
    name = f"{order.job} ({quantity}{' x ' * bool(quantity)}{part})" if part else order.job
    complete = f"complete {'' if shop.start else 'at '}{moment(shop, order.completion)}"
    if order.due is None:
        dates = ", ".join(filter(None, ("with no due date", order.due_text)))
        return printable(f"{name}: {complete}, {dates}")
    status = f"late by {length(shop, order.lateness)}" if order.lateness else "on time"
    return printable(f"{name}: {status}. Due {order.due_text}, {complete}")


def _print_wrapped(text: str, indent: str = "") -> None:
    wrapper = textwrap.TextWrapper(_WIDTH, indent, indent, break_on_hyphens=False)
    click.echo(wrapper.fill(printable(text)))
