"""What `solve`, `plan` and `replan` share: their flags, and a run from its start to its files."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import click

from paretoshop.cli._flags import gathered
from paretoshop.cli._interrupts import on_interrupt
from paretoshop.cli._outcome import deliver
from paretoshop.cli._output import Output, output_options, protect_inputs
from paretoshop.cli._progress import show_progress
from paretoshop.cli._reading import read_and_warn, reading_options, warn
from paretoshop.cli._server import Server, plant_option, server_options
from paretoshop.cli._settings import checked, settings_options
from paretoshop.cli._starting import starting, workers_option
from paretoshop.cli._terminal import note
from paretoshop.errors import InputError
from paretoshop.formats import Reading, ReadOptions
from paretoshop.rpc.cpus import available_cpus
from paretoshop.runs.arguments import SettingsKeywords
from paretoshop.runs.run import Run
from paretoshop.shop.model import Shop

if TYPE_CHECKING:
    from paretoshop.client import Client
    from paretoshop.client.going_on import GoingOn

_TASKS_A_CORE = 2


class Problem(NamedTuple):
    shop: Shop
    defaults: SettingsKeywords
    going_on: "GoingOn | None" = None


@dataclass(frozen=True, kw_only=True)
class Search:
    """The values of the flags."""

    settings: SettingsKeywords
    workers: int | None
    output: Output
    reading: ReadOptions
    server: Server | None
    plant: str | None
    detach: bool

    def run(self, file: str, pose: Callable[[Reading], Problem] | None = None) -> None:
        """Solve the shop in `file`, or the problem that `pose` makes of it."""
        if not pose:
            self._check_settings()
        self._check(file)
        with starting(self.server, self.workers) as connection:
            read = read_and_warn(file, self.reading, self.output.paths)
            shop = read.shop
            problem = pose(read) if pose else Problem(shop, {})
            self.settings.update({**problem.defaults, **self.settings})
            if not problem.going_on:
                self._check_settings()
                self._suggest_tardiness(problem.shop)
            self._suggest_width()
            with connection() as client:
                self._solve(client, problem, replace(self.output, reading=read))

    def _check_settings(self) -> None:
        self.output.check(checked(self.settings).objectives)

    def _check(self, file: str) -> None:
        if self.plant and not self.server:
            raise InputError(
                "--plant needs --server: it names a plant that a server keeps."
                " A plant file is given as FILE"
            )
        if self.detach and not self.server:
            raise InputError("--detach needs --server: a run on this machine ends with the command")
        if self.detach and self.output.paths:
            raise InputError("--detach writes no file: use `paretoshop result ID --output` later")
        protect_inputs(self.output.paths, file, self.reading)

    def _suggest_tardiness(self, shop: Shop) -> None:
        if "objectives" not in self.settings and any(job.due is not None for job in shop.jobs):
            note("The shop has due dates. To pursue them: --objectives makespan,total_tardiness")

    def _suggest_width(self) -> None:
        """The width shapes the result, so it must not follow the machine by itself."""
        settings = checked(self.settings | {"focus": None, "max": {}})
        cores = self.workers or available_cpus()
        is_narrow = "width" not in self.settings and settings.width < _TASKS_A_CORE * cores
        if is_narrow and settings.algorithm == "tabu" and not self.server:
            note(f"To keep all {cores} cores busy: --width {2 * _TASKS_A_CORE * cores}")

    def _solve(self, client: "Client", problem: Problem, output: Output) -> None:
        if going_on := problem.going_on:
            run = going_on.start(client, self.plant)
            for each in going_on.notes:
                warn(each)
            self._check_pick(client, run)
        else:
            run = client.create_run(problem.shop, plant=self.plant, **self.settings)
        if self.detach:
            click.echo(run.id)
            return
        if self.server:
            note(f"Run {run.id}")
        with on_interrupt(functools.partial(client.stop, run.id)):
            run = show_progress(run, client.watch(run.id, replay=True))
            deliver(client, run, output, None if going_on else problem.shop, going_on)

    def _check_pick(self, client: "Client", run: Run) -> None:
        """Only now are a replan's objectives known."""
        try:
            self.output.check(run.settings.objectives)
        except InputError:
            client.stop(run.id)
            raise


search_options = gathered(
    "search",
    lambda values: Search(**{name: values.pop(name) for name in Search.__annotations__}),
    settings_options,
    workers_option,
    output_options,
    reading_options,
    server_options(default=None),
    plant_option("With --server: the plant that the run is for. A new name makes one."),
    click.option("--detach", is_flag=True, help="With --server: print the run's id, and leave."),
)
