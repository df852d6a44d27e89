"""The commands that manage a server's runs."""

from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

from paretoshop.cli._listings import json_option, limit_option, local_time, print_listing
from paretoshop.cli._outcome import deliver
from paretoshop.cli._output import Output, output_options
from paretoshop.cli._progress import show_progress
from paretoshop.cli._reading import warn
from paretoshop.cli._server import Server, plant_option, server_options
from paretoshop.cli._terminal import note, say
from paretoshop.errors import NotFoundError
from paretoshop.formats.wording import counted
from paretoshop.runs.lineage import Adoption
from paretoshop.runs.run import Run

if TYPE_CHECKING:
    from paretoshop.client import Client

_HEADER = (
    "id",
    "created",
    "state",
    "algorithm",
    "generation",
    "seconds",
    "solutions",
    "plant",
    "shop",
)


@click.command("runs")
@plant_option("List only those of this plant.")
@limit_option
@json_option("runs")
@server_options()
def runs_command(server: Server, plant: str | None, limit: int | None, as_json: bool) -> None:
    """List a server's runs, newest first."""
    with server.connect() as client:
        runs = client.list_runs(limit=limit, plant=plant)
    print_listing("runs", runs, _HEADER, _row, right=(4, 5, 6), plant=plant, as_json=as_json)


@click.command("watch")
@click.argument("run_id", metavar="ID")
@output_options
@server_options()
def watch_command(run_id: str, output: Output, server: Server) -> None:
    """Follow a run to its end, and print its front.

    Ctrl-C leaves the run going.
    """
    with server.connect() as client:
        run = client.get_run(run_id)
        output.check(run.settings.objectives)
        try:
            run = show_progress(run, client.watch(run_id))
        except KeyboardInterrupt:
            note(f"The run goes on. To end it: paretoshop stop {run_id}")
            raise SystemExit(1) from None
        deliver(client, run, output)


@click.command("stop")
@click.argument("run_id", metavar="ID")
@server_options()
def stop_command(run_id: str, server: Server) -> None:
    """End a run, which keeps its front."""
    with server.connect() as client:
        run = client.stop(run_id)
    outcome = "is stopped" if run.stop_reason == "stopped" else f"had already {run.state}"
    say(f"Run {run.id} {outcome}, with {counted(run.progress.front_size, 'solution')}.")


@click.command("result")
@click.argument("run_id", metavar="[ID]", required=False)
@plant_option("In place of ID: this plant's plan in force.")
@output_options
@server_options()
def result_command(run_id: str | None, plant: str | None, output: Output, server: Server) -> None:
    """Print and save a run's front, or a plant's plan in force."""
    with server.connect() as client:
        adopted = None
        if run_id is None:
            plan = _in_force(client, plant)
            run_id, adopted, output = plan.run_id, plan.solution_id, Output(output.paths, None)
        elif _is_typed("plant"):
            raise click.UsageError("Give a run's ID or --plant, but not both.")
        run = client.get_run(run_id)
        output.check(run.settings.objectives)
        if not run.ended:
            warn("the run has not ended; `paretoshop watch` waits until it has")
        deliver(client, run, output, adopted=adopted)


@click.command("delete")
@click.argument("run_ids", metavar="ID...", nargs=-1, required=True)
@click.option("--force", is_flag=True, help="Also delete a run whose plan is in force.")
@server_options()
def delete_command(run_ids: tuple[str, ...], force: bool, server: Server) -> None:
    """Delete runs that have ended."""
    with server.connect() as client:
        for run_id in run_ids:
            client.delete(run_id, force=force)
            say(f"Deleted run {run_id}.")


def _in_force(client: "Client", plant: str | None) -> Adoption:
    if plant is None:
        raise click.UsageError("Give a run's ID, or --plant NAME for a plant's plan in force.")
    if _is_typed("pick"):
        raise click.UsageError("--plant gives the plan in force. To --pick another, give an ID.")
    if not (plan := client.get_plant(plant).in_force):
        raise NotFoundError(f"no plan is in force in {plant!r}: `paretoshop adopt` puts one there")
    say(f"In force in {plant}: plan {plan.solution_id} of run {plan.run_id}", err=True)
    return plan


def _is_typed(flag: str) -> bool:
    """A variable may be meant for the other commands that it reaches."""
    return click.get_current_context().get_parameter_source(flag) is ParameterSource.COMMANDLINE


def _row(run: Run) -> tuple[str, ...]:
    return (
        run.id,
        local_time(run.create_time),
        f"{run.state} ({'proved' if run.proved else run.stop_reason})"
        if run.stop_reason
        else run.state,
        run.settings.algorithm,
        str(run.progress.generation),
        f"{run.progress.seconds:.1f}",
        str(run.progress.front_size),
        run.plant,
        run.shop_name,
    )
