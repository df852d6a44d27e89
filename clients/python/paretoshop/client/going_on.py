"""Replans and promises that go on from a result, which the server does not hold."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import timedelta

from paretoshop.client.blocking import Client
from paretoshop.client.requests import replan_request
from paretoshop.promises import Promise
from paretoshop.replanning.moments import Moment, length_in, time_in
from paretoshop.result import Result
from paretoshop.runs.arguments import SettingsKeywords
from paretoshop.runs.run import Run, Update
from paretoshop.runs.shop_changes import ShopChange
from paretoshop.runs.solutions import as_seen_from
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.model import Shop


class GoingOn:
    """One request. Once it has been answered, `notes` has the server's warnings."""

    @in_bulk()
    def __init__(
        self,
        shop: Shop,
        previous: Result,
        pick: str | int | None,
        now: Moment | None,
        freeze: float | timedelta,
        changes: Iterable[ShopChange],
        settings: SettingsKeywords,
        breaks: str | None = None,
    ) -> None:
        dated = shop if shop.start or not previous.shop else previous.shop
        self.notes: Sequence[str] = ()
        self._before, self._earlier = previous.pick(pick), previous.shop
        self._request = replan_request(
            (previous, pick),
            now=None if now is None else time_in(dated, now, "now"),
            freeze=length_in(shop if shop.unit else dated, freeze, "freeze"),
            changes=changes,
            shop=shop,
            settings=settings,
        )
        if rule := breaks or previous.breaks:
            self._request.shop.pause_over_breaks = rule == "pause"

    def start(self, client: Client) -> Run:
        return self._noted(client._start(self._request))

    def replan(self, client: Client, on_update: Callable[[Update], object] | None = None) -> Result:
        def hear(update: Update) -> None:
            self._noted(update.run)
            if on_update:
                on_update(update)

        return self.finish(client._search(self._request, hear, None))

    def promise(self, client: Client, order: str | None) -> Promise:
        found = client._promise(self._request, order, None, None)
        self._noted(client.get_run(found.options[0].run_id))
        options = (
            replace(each, plan=each.plan and self.finish(each.plan)) for each in found.options
        )
        return replace(found, options=tuple(options))

    def finish(self, result: Result) -> Result:
        """The result, with the plan that it follows."""
        return replace(result, previous=as_seen_from(result.shop, self._before, self._earlier))

    def _noted(self, run: Run) -> Run:
        self.notes = run.origin.notes if run.origin else ()
        return run
