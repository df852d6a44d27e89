"""The `paretoshop` command. The subcommand `check` is `check_command` in `_check`, and so on."""

import atexit
import gc
import os
from importlib import import_module

import click

from paretoshop.cli._terminal import note, printable
from paretoshop.errors import InputError, NotFoundError, ParetoshopError

_SECTIONS = {
    "Plan and solve": ("plan", "replan", "promise", "expedite", "risk", "solve", "dashboard"),
    "Work with files": (
        "init",
        "template",
        "inspect",
        "convert",
        "check",
        "explain",
        "export",
        "compare",
    ),
    "Run a server": ("up", "serve", "backup", "restore"),
    "Manage a server's runs": ("runs", "watch", "stop", "result", "delete"),
    "Manage a server's plants": ("plants", "adopt", "events", "rename"),
}
# The commands that are in the module of another.
_MODULES = {"plan": "solve", "up": "serve"}
_MODULES |= dict.fromkeys(("watch", "stop", "result", "delete"), "runs")
_MODULES |= dict.fromkeys(("backup", "restore"), "backups")
_MODULES |= dict.fromkeys(("adopt", "events", "rename"), "plants")


class _Commands(click.Group):
    """Imports only the command that is run, and reports our errors without a traceback."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for names in _SECTIONS.values() for name in names]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        module = import_module(f"{__name__}._{_MODULES.get(cmd_name, cmd_name)}")
        command: click.Command = getattr(module, f"{cmd_name}_command")
        for option in command.params:
            if isinstance(option, click.Option):
                flag = max(option.opts, key=len).removeprefix("--")
                option.envvar = "PARETOSHOP_" + flag.upper().replace("-", "_")
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.list_commands(ctx)))
        for title, names in _SECTIONS.items():
            commands = {name: self.get_command(ctx, name) for name in names}
            with formatter.section(title):
                formatter.write_dl(
                    (name.ljust(width), command.get_short_help_str(formatter.width))
                    for name, command in commands.items()
                    if command
                )

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except click.UsageError as error:
            # It repeats arguments, and a shell's * makes those of the names of files.
            if error.message.replace("\n", "").isprintable():
                raise
            raise click.UsageError(printable(error.format_message()), error.ctx) from None
        except ParetoshopError as error:
            note(f"Error: {error}")
            ctx.exit(2 if isinstance(error, InputError | NotFoundError) else 1)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Every flag has an environment variable: --time-limit is PARETOSHOP_TIME_LIMIT.",
)
@click.version_option(package_name="paretoshop", message="%(package)s %(version)s")
def main() -> None:
    """Find the best trade-offs among the schedules of a flexible job shop."""
    # Otherwise gRPC's own log repeats our errors, once for every attempt.
    os.environ.setdefault("GRPC_VERBOSITY", "NONE")
    # The last search for reference cycles would walk every row of a large shop, to no purpose.
    atexit.register(gc.freeze)
