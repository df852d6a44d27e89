"""What the commands that start from an earlier plan share: their flags, and what is left of it."""

import functools
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

import click

from paretoshop.cli._changes import FLAGS, ChangeFlag, ChangeReader, change_options, naming_flags
from paretoshop.cli._flags import Command, Decorator, stacked
from paretoshop.cli._reading import complete, warn
from paretoshop.cli._terminal import note
from paretoshop.errors import InputError
from paretoshop.formats import Reading, ReadOptions, parse_time
from paretoshop.formats.notation.calendar import start_from
from paretoshop.formats.options import is_plant_file
from paretoshop.result import Result
from paretoshop.runs.arguments import SettingsKeywords
from paretoshop.runs.solutions import as_seen_from
from paretoshop.shop.history import next_day
from paretoshop.shop.model import Shop
from paretoshop.shop.ticks import SECONDS_PER_UNIT
from paretoshop.shop.words import moment

if TYPE_CHECKING:
    from paretoshop.client.going_on import GoingOn

_LENGTH = re.compile(r"(\d{1,9}(?:\.\d+)?)\s*([a-z]*)\s*")
_ABBREVIATIONS = {
    "sec": "seconds",
    "secs": "seconds",
    "mins": "minutes",
    "hr": "hours",
    "hrs": "hours",
}


@dataclass(frozen=True)
class Earlier:
    """The values of the flags, with the result loaded."""

    path: str
    result: Result
    pick: str | None
    now: str | None
    freeze: float | timedelta
    changes: Sequence[ChangeFlag]
    is_progress_taken_as_of_now: bool = False

    def completed(self, file: str, reading: ReadOptions, *, needs_now: bool = False) -> "Earlier":
        """Read the shop with the plan's rule for breaks, and take its progress as of now."""
        now = self.now
        if now is None and needs_now:
            now = self._present(file, reading)
            note(f"Planning from {now}. For another time, add --now")
        is_assumed = now is not None and reading.get("as_of") is None
        complete(file, reading, breaks=self.result.breaks, as_of=now)
        return replace(self, now=now, is_progress_taken_as_of_now=is_assumed)

    def _present(self, file: str, reading: ReadOptions) -> str:
        """With a plant file it is when the export was taken, or else what the clock says."""
        from paretoshop.formats.plant_file.document import stated_in

        shop = self.result.shop
        if is_plant_file(file) and (as_of := reading.get("as_of") or stated_in(file).as_of):
            return str(as_of)
        if not (is_plant_file(file) and shop and shop.start):
            raise click.MissingParameter(param_hint="'--now'", param_type="option")
        given = reading.get("start") or stated_in(file).start or shop.start
        start = start_from(given, None, "start")
        return f"{max(datetime.now(), shop.date_of(shop.now), start):%Y-%m-%d %H:%M}"

    def going_on(
        self, read: Reading, reading: ReadOptions, settings: SettingsKeywords
    ) -> "GoingOn":
        from paretoshop.client.going_on import GoingOn

        shop = read.shop
        if self.is_progress_taken_as_of_now:
            self._warn_of_old_progress(read)
        dated = shop if shop.start else self.result.shop or shop
        now = read_now(self.now, dated, reading.get("date_order"))
        changes = ChangeReader(dated, self.result, reading.get("date_order")).read(self.changes)
        breaks = reading.get("breaks")
        return GoingOn(shop, self.result, self.pick, now, self.freeze, changes, settings, breaks)

    def _warn_of_old_progress(self, read: Reading) -> None:
        """A weekend without reports is no sign of that. Planned work a shift from both ends is."""
        from paretoshop.formats.draft import ledger_of

        shop, last = read.shop, ledger_of(read).last_report
        if last is None:
            return
        shift = next_day(shop) / 3
        plan = as_seen_from(shop, self.result.pick(self.pick), self.result.shop)
        if any(last + shift < row.start < shop.now - shift for row in plan.schedule):
            warn(
                f"the progress reports nothing after {moment(shop, last)}, but is taken as of"
                f" {moment(shop, shop.now)}, so no work counts as done in between. If it is older,"
                " add --as-of with its date: from then on, work is taken to have gone as planned"
            )


def read_now(text: str | None, shop: Shop, date_order: str | None = None) -> float | None:
    try:
        return None if text is None else parse_time(text, shop, date_order)
    except InputError as error:
        raise InputError(f"--now: {error}", field="now") from None


def read_length(_: click.Context, __: click.Parameter, text: str | None) -> float | timedelta:
    """A plain number, which is in the shop's unit, or parts such as "1d 4h"."""
    text = (text or "0").strip().lower()
    parts = _LENGTH.findall(text) if not _LENGTH.sub("", text) else []
    if len(parts) == 1 and not parts[0][1]:
        return float(parts[0][0])
    seconds = sum(float(number) * _seconds_in(word) for number, word in parts)
    if not parts or not seconds < timedelta.max.total_seconds():
        raise click.BadParameter(f"write {text!r:.60} as a length of time, such as 8h, 90min or 1d")
    return timedelta(seconds=seconds)


def _seconds_in(word: str) -> float:
    word = _ABBREVIATIONS.get(word, word)
    sizes = (size for unit, size in SECONDS_PER_UNIT.items() if word and unit.startswith(word))
    return next(sizes, math.nan)


freeze_option = click.option(
    "--freeze",
    callback=read_length,
    metavar="LENGTH",
    help="Hold what begins within this time, such as 8h, unless it has become impossible.",
)


def earlier_options() -> Decorator:
    """Add the flags to a command, and pass it an `earlier` in their place."""
    add_options = stacked(
        click.option(
            "--from", "source", required=True, metavar="RESULT", help="The earlier JSON result."
        ),
        click.option(
            "--from-pick",
            metavar="CHOICE",
            help="Its solution that is under way. By default, the one picked when it was saved.",
        ),
        click.option(
            "--now",
            metavar="TIME",
            help="The present, as a number or a date. A replan of a plant file takes the clock's.",
        ),
        freeze_option,
        change_options,
    )

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_earlier(source: str, from_pick: str | None, **options: Any) -> None:
            now, freeze = options.pop("now"), options.pop("freeze")
            changes = [ChangeFlag(name, text) for name in FLAGS for text in options.pop(name)]
            earlier = Earlier(source, Result.load(source), from_pick, now, freeze, changes)
            with naming_flags(changes):
                command(earlier=earlier, **options)

        return add_options(with_earlier)

    return decorate
