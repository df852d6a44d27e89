"""Shows a run's progress on standard error: in place on a terminal, and as lines elsewhere."""

import sys
from collections.abc import Iterable

from paretoshop.cli._terminal import note, number, printable
from paretoshop.formats.wording import counted
from paretoshop.runs.run import Run, Update

# In a log, each line waits until the run is this much older, so a long run writes few.
_LOG_GROWTH = 1.25
_LOG_SECONDS = 1


def show_progress(run: Run, updates: Iterable[Update]) -> Run:
    """Follow a run to its end, and return it as it is then."""
    runs = (update.run for update in updates)
    run = _draw(run, runs) if sys.stderr.isatty() else _log(run, runs)
    # Without a front, or after a failure, the message is the command's error.
    if run.message and run.state == "finished" and run.progress.front_size:
        note(f"Note: {run.message}")
    return run


def _log(run: Run, runs: Iterable[Run]) -> Run:
    due, hindrance = 0.0, ""
    for run in runs:
        if _hindrance(run) not in ("", hindrance):
            note(_hindrance(run))
        hindrance, progress = _hindrance(run), run.progress
        if progress.generation and progress.seconds >= due:
            note(f"{progress.seconds:6.1f} s  {_status(run)}  {_best(run)}".rstrip())
            due = max(progress.seconds + _LOG_SECONDS, progress.seconds * _LOG_GROWTH)
    return run


def _draw(run: Run, runs: Iterable[Run]) -> Run:
    from rich.console import Console, Group
    from rich.live import Live
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn
    from rich.text import Text

    bar = Progress(SpinnerColumn(), BarColumn(24), TextColumn("{task.description}", markup=False))
    limited = run.settings.time_limit or run.settings.generations
    task = bar.add_task("", total=1 if limited else None)

    def picture() -> Group:
        status = f"{run.progress.seconds:.1f} s  {_status(run)}"
        bar.update(task, description=status, completed=_share_done(run))
        return Group(bar, Text("  " + printable(_hindrance(run) or _best(run))))

    with Live(console=Console(stderr=True), get_renderable=picture, transient=True):
        for latest in runs:
            run = latest
    return run


def _status(run: Run) -> str:
    return f"generation {run.progress.generation}  {counted(run.progress.front_size, 'solution')}"


def _best(run: Run) -> str:
    return "  ".join(f"{name} {number(value)}" for name, value in run.progress.best.items())


def _hindrance(run: Run) -> str:
    return (run.message or run.state) if run.state in ("queued", "waiting") else ""


def _share_done(run: Run) -> float:
    settings, progress = run.settings, run.progress
    return max(
        progress.seconds / settings.time_limit if settings.time_limit else 0,
        progress.generation / settings.generations if settings.generations else 0,
    )
