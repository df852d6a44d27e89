"""What `expedite` and `risk` share: a saved plan to ask about, and the files of the answer."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from typing import TYPE_CHECKING

import click

from paretoshop.advice import Remedies, Risk
from paretoshop.cli._earlier import freeze_option, read_now
from paretoshop.cli._flags import Decorator, gathered
from paretoshop.cli._output import check_paths, paths_option, refuse_to_overwrite
from paretoshop.cli._question_flags import effort_options, naming_own_flags
from paretoshop.cli._server import Server, server_options
from paretoshop.cli._starting import starting
from paretoshop.cli._terminal import say
from paretoshop.errors import InputError
from paretoshop.result import Result
from paretoshop.runs.arguments import SettingsKeywords

if TYPE_CHECKING:
    from paretoshop.client import Client
    from paretoshop.client.going_on import Question


@dataclass(frozen=True, kw_only=True)
class Asking:
    """The values of the flags. `paths` are for a plan, and `reports` for the whole answer."""

    pick: str | None
    now: str | None
    freeze: float | timedelta
    settings: SettingsKeywords
    workers: int | None
    paths: Sequence[str]
    reports: Sequence[str]
    as_json: bool
    server: Server | None

    @contextmanager
    def about(self, file: str) -> Iterator[tuple["Question", "Client"]]:
        with starting(self.server, self.workers) as connection, naming_own_flags():
            from paretoshop.client.going_on import Question

            self._check(file)
            result = Result.load(file)
            now = read_now(self.now, result.shop) if result.shop else None
            question = Question(result, self.pick, now, self.freeze, (), self.settings)
            with connection() as client:
                yield question, client

    @contextmanager
    def delivering(self, answer: Remedies | Risk) -> Iterator[None]:
        """Print the answer last, and whatever became of the files: no search must be lost."""
        from paretoshop.advice.document import json_text

        try:
            for path in self.reports:
                answer.save(path)
                say(f"Wrote {click.format_filename(path)}", err=True)
            yield
        finally:
            click.echo(json_text(answer).rstrip() if self.as_json else str(answer))

    def advise(self, *lines: str) -> None:
        if lines and not self.as_json:
            for line in ("", *lines):
                say(line)

    def _check(self, file: str) -> None:
        from paretoshop.advice.files import check_report

        check_paths(self.paths)
        for path in self.reports:
            check_report(path)
            if os.path.realpath(path) in map(os.path.realpath, self.paths):
                raise InputError(f"cannot write {path} for both --output and --report")
        refuse_to_overwrite([*self.paths, *self.reports], [file], "the plan")


def saved_advice(paths: Sequence[str]) -> list[str]:
    """How to go on from a plan that has been saved to `paths`."""
    results = [path for path in paths if path.lower().endswith(".json")]
    return [f"To go by this plan, replan from now on with: --from {path}" for path in results[:1]]


def asking_options(seconds: float, plan: str) -> Decorator:
    """Add the flags, and pass the command an `asking` in their place. --output saves `plan`."""
    return gathered(
        "asking",
        lambda values: Asking(**{name: values.pop(name) for name in Asking.__annotations__}),
        click.option("--pick", metavar="CHOICE", help="The plan: an id, an objective or a rule."),
        click.option(
            "--now",
            metavar="TIME",
            help="What the plan begins before this stays. By default, when it was planned from.",
        ),
        freeze_option,
        effort_options(seconds),
        paths_option(f"Save {plan}, as"),
        click.option(
            "--report",
            "reports",
            metavar="PATH",
            multiple=True,
            type=click.Path(readable=False),
            help="Save the whole answer, as a .json or .xlsx file. May be repeated.",
        ),
        click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON."),
        server_options(default=None),
    )
