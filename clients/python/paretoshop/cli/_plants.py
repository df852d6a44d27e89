"""The commands that manage a server's plants, and their plans in force."""

import re
from typing import TYPE_CHECKING

import click

from paretoshop.cli._listings import json_option, limit_option, local_time, print_listing
from paretoshop.cli._server import Server, plant_option, server_options
from paretoshop.cli._terminal import say
from paretoshop.errors import ConflictError, InputError
from paretoshop.runs.lineage import Event, Plant

if TYPE_CHECKING:
    from paretoshop.client import Client

_PLAN = re.compile(r"([^:\s]+)(?::([1-9][0-9]{0,8}))?")


@click.command("plants")
@json_option("plants")
@server_options()
def plants_command(as_json: bool, server: Server) -> None:
    """List a server's plants, each with its plan in force.

    To save that plan: paretoshop result --plant NAME --output plan.xlsx
    """
    with server.connect() as client:
        plants = client.list_plants()
    header = ("plant", "runs", "plan in force", "adopted", "by")
    print_listing("plants", plants, header, _plant_row, right=[1], as_json=as_json)


@click.command("adopt")
@click.argument("run_id", metavar="RUN")
@click.argument("solution_id", metavar="[SOLUTION]", type=click.IntRange(min=1), required=False)
@plant_option("The plant, for a run that has none. By default, a new one, named after the shop.")
@click.option(
    "--expect",
    metavar="RUN[:SOLUTION]",
    help="Adopt only if this plan is still in force. With `none`, only if no plan is.",
)
@server_options()
def adopt_command(
    run_id: str, solution_id: int | None, plant: str | None, expect: str | None, server: Server
) -> None:
    """Make a plan the one in force in its plant.

    The run must have ended. Without SOLUTION, the plan is the one that the run chooses.
    """
    with server.connect() as client:
        expected = None if expect is None else _expected(client, expect)
        solution_id = solution_id or _chosen(client, run_id)
        adoption = client.adopt_solution(run_id, solution_id, expected=expected, plant=plant)
    say(f"Plan {_key(adoption.run_id, adoption.solution_id)} is in force in {adoption.plant}.")


@click.command("rename")
@click.argument("name", metavar="PLANT")
@click.argument("new_name")
@server_options()
def rename_command(name: str, new_name: str, server: Server) -> None:
    """Give a plant another name."""
    with server.connect() as client:
        plant = client.rename_plant(name, new_name)
    say(f"Renamed {name} to {plant.name}.")


@click.command("events")
@plant_option("List only those of this plant.")
@limit_option
@json_option("events")
@server_options()
def events_command(plant: str | None, limit: int | None, as_json: bool, server: Server) -> None:
    """List who adopted, deleted, renamed and restored, newest first."""
    with server.connect() as client:
        events = client.list_events(plant=plant, limit=limit)
    header = ("time", "event", "by", "plant", "plan", "note")
    print_listing("events", events, header, _event_row, plant=plant, as_json=as_json)


def _chosen(client: "Client", run_id: str) -> int:
    if not client.get_run(run_id).ended:
        raise InputError(f"run {run_id} has not ended: wait with `paretoshop watch`, or stop it")
    for offer in client.list_offers(run_id):
        if offer.is_chosen:
            return offer.solution.id
    raise InputError(f"run {run_id} has no plan to adopt")


def _expected(client: "Client", text: str) -> tuple[str, int] | tuple[()]:
    if text.lower() == "none":
        return ()
    if not (plan := _PLAN.fullmatch(text)):
        raise InputError(f"--expect: write {text!r:.60} as RUN, RUN:SOLUTION or none")
    if plan[2]:
        return plan[1], int(plan[2])
    # The one in force comes first. Whether it still is, the server decides as it adopts.
    for adoption in client.list_adoptions(plan[1]):
        if adoption.run_id == plan[1]:
            return adoption.run_id, adoption.solution_id
    raise ConflictError(f"no plan of run {plan[1]} is in force: `paretoshop plants` says which is")


def _key(run_id: str, solution_id: int) -> str:
    """A plan as --expect takes it."""
    return f"{run_id}:{solution_id}" if solution_id else run_id


def _plant_row(plant: Plant) -> tuple[str, ...]:
    if not (plan := plant.in_force):
        return plant.name, str(plant.run_count), "none", "", ""
    key = _key(plan.run_id, plan.solution_id)
    return plant.name, str(plant.run_count), key, local_time(plan.adopt_time), plan.adopted_by


def _event_row(event: Event) -> tuple[str, ...]:
    plan = _key(event.run_id, event.solution_id)
    return local_time(event.time), event.kind, event.caller, event.plant, plan, event.note
