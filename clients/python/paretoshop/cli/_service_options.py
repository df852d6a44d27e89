"""The flags that `up` and `serve` share. Each fills the ServiceConfig field of its name."""

import math
import os
from pathlib import Path

import click

from paretoshop.cli._flags import stacked
from paretoshop.local.cluster import MAX_THREADS
from paretoshop.rpc.config import Listener, ServiceConfig

_DEFAULTS = ServiceConfig(listener=Listener())
_PORT = click.IntRange(1, 65535)


def _default_state() -> str:
    home = os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state"
    return str(Path(home, "paretoshop"))


def _positive(_: click.Context, __: click.Parameter, value: float | None) -> float | None:
    if value is not None and not 0 < value < math.inf:
        raise click.BadParameter("must be a number above 0")
    return value


service_options = stacked(
    click.option(
        "--state",
        type=click.Path(file_okay=False, resolve_path=True),
        metavar="DIR",
        default=_default_state,
        show_default="~/.local/state/paretoshop",
        help="Folder in which the orchestrator keeps its runs.",
    ),
    click.option(
        "--workers",
        type=click.IntRange(1, MAX_THREADS),
        metavar="N",
        show_default="all that the process may use",
        help="Cores for a worker to use.",
    ),
    click.option(
        "--max-runs",
        type=click.IntRange(min=1),
        metavar="N",
        default=_DEFAULTS.max_runs,
        show_default=True,
        help="Runs that search at once.",
    ),
    click.option(
        "--max-queue",
        type=click.IntRange(min=0),
        metavar="N",
        default=_DEFAULTS.max_queue,
        show_default=True,
        help="Runs that wait for their turn. Any more are refused.",
    ),
    click.option(
        "--retention",
        type=float,
        callback=_positive,
        metavar="DAYS",
        show_default="keep them",
        help="Delete runs this long after they end.",
    ),
    click.option(
        "--call-timeout",
        type=float,
        callback=_positive,
        metavar="SECONDS",
        default=_DEFAULTS.call_timeout,
        show_default=True,
        help="Deadline of a call to a worker. A run doubles it whenever it is missed.",
    ),
    click.option(
        "--heartbeat",
        type=float,
        callback=_positive,
        metavar="SECONDS",
        default=_DEFAULTS.heartbeat,
        show_default=True,
        help="Longest silence on a watcher's stream. Keep it below a proxy's read timeout.",
    ),
    click.option(
        "--metrics-port", type=_PORT, metavar="PORT", help="Serve Prometheus metrics on this port."
    ),
    click.option(
        "--health-port",
        type=_PORT,
        metavar="PORT",
        help="Also answer gRPC health checks on this port, without TLS.",
    ),
    click.option(
        "--log-level",
        type=click.Choice(["debug", "info", "warning", "error"], case_sensitive=False),
        default=_DEFAULTS.log_level,
        show_default=True,
        help="The least severe events to log.",
    ),
)
