"""Replans and questions that go on from a result, which the server does not hold."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from datetime import timedelta

from paretoshop.advice import Remedies, Risk
from paretoshop.advice.records import Gain, Variation
from paretoshop.client.blocking import Client
from paretoshop.client.requests import checked_text, checked_variation, replan_request
from paretoshop.errors import InputError
from paretoshop.promises import Promise
from paretoshop.replanning.changing import in_words, subject_of
from paretoshop.replanning.chasing import as_correction
from paretoshop.replanning.moments import Moment, length_in, time_in
from paretoshop.result import Result
from paretoshop.runs.arguments import SettingsKeywords
from paretoshop.runs.run import Run, Update
from paretoshop.runs.shop_changes import ChangeOfList, LateDelivery, ShopChange, StandingChange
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
        self._timed = shop if shop.unit else dated
        self._request = replan_request(
            (previous, pick),
            now=None if now is None else time_in(dated, now, "now"),
            freeze=length_in(self._timed, freeze, "freeze"),
            changes=changes,
            shop=shop,
            settings=settings,
        )
        if rule := breaks or previous.breaks:
            self._request.shop.pause_over_breaks = rule == "pause"

    def start(self, client: Client, plant: str | None = None) -> Run:
        self._request.plant = checked_text("plant", plant or "")
        return self._noted(client._start(self._request))

    def replan(self, client: Client, on_update: Callable[[Update], object] | None = None) -> Result:
        def hear(update: Update) -> None:
            self._noted(update.run)
            if on_update:
                on_update(update)

        return self.finish(client._search(self._request, hear, None))

    def promise(
        self,
        client: Client,
        order: str | None,
        confidence: float | None = None,
        variation: Variation | None = None,
    ) -> Promise:
        found = client._promise(self._request, order, confidence, self._in_numbers(variation))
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

    def _in_numbers(self, variation: Variation | None) -> Variation | None:
        if variation is None:
            return None
        given = {name: getattr(checked_variation(variation), name) for name in ("mtbf", "mttr")}
        lengths = {n: length_in(self._timed, v, n) for n, v in given.items() if v is not None}
        return replace(variation, **lengths)


class Question(GoingOn):
    """A request that has no export but the result's own shop.

    That has the standing changes in it. So the server does not hear of them, or it would apply them
    twice, and they are put back into the list of each plan that it answers with.
    """

    def __init__(
        self,
        result: Result,
        pick: str | int | None,
        now: Moment | None,
        freeze: float | timedelta,
        changes: Iterable[ShopChange],
        settings: SettingsKeywords,
    ) -> None:
        self._shop, self._standing = _shop_of(result), result.standing_changes
        changes = list(changes)
        if any(isinstance(change, ChangeOfList) for change in changes):
            message = "shop_changes: to end, correct or drop a standing change, use `replan`"
            raise InputError(message, field="shop_changes")
        bare = replace(result, standing_changes=())
        super().__init__(self._shop, bare, pick, now, freeze, changes, settings)

    def expedite(self, client: Client, order: str | None, *, gains: bool) -> Remedies:
        found = client._expedite(self._request, self._shop, order, gains)
        remedies = (replace(each, plan=self.finish(each.plan)) for each in found.remedies)
        return replace(found, remedies=tuple(remedies))

    def measure(self, client: Client) -> Gain:
        return client._measure(self._request, self._shop)

    def risk(
        self,
        client: Client,
        variation: Variation | None,
        trials: int | None,
        confidence: float | None,
        *,
        robust: bool,
    ) -> Risk:
        variation = self._in_numbers(variation)
        found = client._risk(self._request, self._shop, variation, trials, confidence, robust)
        if not (found.robust and found.robust.plan):
            return found
        return replace(found, robust=replace(found.robust, plan=self.finish(found.robust.plan)))

    def finish(self, result: Result) -> Result:
        entries = {entry.number: entry for entry in self._standing}
        for entry in result.standing_changes:
            listed = self._among(entries.values(), entry)
            entries[listed.number] = listed
        return replace(super().finish(result), standing_changes=list(entries.values()))

    def _among(self, entries: Collection[StandingChange], new: StandingChange) -> StandingChange:
        """An entry as it would be had the server known the others: it may correct one of them."""
        change = new.change
        if isinstance(change, LateDelivery):
            change = as_correction(change, self._shop, self._standing)
        for old in entries:
            if subject_of(change) is not None and subject_of(change) == subject_of(old.change):
                return replace(old, change=change, summary=in_words(self._shop, change))
        return replace(new, number=1 + max((old.number for old in entries), default=0))


def _shop_of(result: Result) -> Shop:
    if not isinstance(result, Result):
        message = f"result: must be a Result, not {result!r:.60}; Result.load(path) reads one"
        raise InputError(message, field="result")
    if not result.shop:
        message = "the result does not hold its shop; replan from it, and ask about that result"
        raise InputError(message, field="result")
    return result.shop
