"""`paretoshop risk`: how likely each order is to be on time."""

from dataclasses import replace

import click
from click.core import ParameterSource

from paretoshop.advice.records import Variation
from paretoshop.cli._asking import Asking, asking_options, saved_advice
from paretoshop.cli._output import Output
from paretoshop.cli._question_flags import confidence_option, variation_options
from paretoshop.cli._terminal import note
from paretoshop.errors import ParetoshopError

_SECONDS = 20


@click.command("risk")
@click.argument("file", metavar="RESULT")
@click.option(
    "--trials", type=int, metavar="N", help="How often to play it through. By default, 1,000."
)
@confidence_option("The chance with which each safe date is to hold. By default, 90%.")
@variation_options
@click.option("--no-robust", is_flag=True, help="Do not search for a plan that is late less often.")
@asking_options(_SECONDS, "the robust plan")
def risk_command(
    file: str,
    trials: int | None,
    confidence: float | None,
    variation: Variation | None,
    no_robust: bool,
    asking: Asking,
) -> None:
    """Give each order's chance of being on time, and a date that holds.

    The plan is played through many times, with run times that vary and machines that fail. Each
    machine keeps its order of work. A search follows for a robust plan, which is late less often.
    The chances are only as good as the assumed variation.
    """
    if no_robust and asking.paths:
        raise click.UsageError("--output saves the robust plan; for the chances, use --report.")
    if no_robust:
        asking = _without_search(asking)
    with asking.about(file) as (question, client):
        if not (no_robust or asking.settings["generations"]):
            seconds = asking.settings["time_limit"] or _SECONDS
            note(f"Playing the plan through, and searching {seconds:g} s for a robust one")
        found = question.risk(client, variation, trials, confidence, robust=not no_robust)
    with asking.delivering(found):
        if found.robust and found.robust.plan:
            Output(asking.paths, None).write(found.robust.plan)
        elif asking.paths:
            raise ParetoshopError("--output: no plan was found that is late less often")
    if found.robust:
        hint = "To save the robust plan, add: --output robust.json"
        run = [f"The robust plan is the run {found.robust.run_id}"] if asking.server else []
        asking.advise(*run, *(saved_advice(asking.paths) if asking.paths else [hint]))
    elif not no_robust:
        asking.advise("No plan was found that is late less often.")


def _without_search(asking: Asking) -> Asking:
    """A stop rule in the environment is meant for the other commands. As a flag it is refused."""
    source, settings = click.get_current_context().get_parameter_source, asking.settings.copy()
    for name in ("time_limit", "generations"):
        if source(name) is ParameterSource.ENVIRONMENT:
            settings[name] = None
    return replace(asking, settings=settings)
