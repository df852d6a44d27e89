"""What varies in trials: a machine's own figures, else the request's, else the defaults."""

from collections.abc import Iterator
from dataclasses import replace

from paretoshop.errors import InputError
from paretoshop.shop.parts import SECONDS_PER_UNIT, Machine, ShopData, unchecked
from paretoshop.shop.places import Place
from paretoshop.shop.values import check_figure
from paretoshop.shop.variation import check_variation
from paretoshop.shop.words import length, listed
from paretoshop.v1 import planning_pb2 as api

_RUN_TIMES, _MTBF_HOURS, _MTTR_HOURS = 0.15, 200, 4
_CAVEATS = (
    "Each machine keeps its order of work, and nobody replans. Setups, deliveries and attendance go"
    " as planned, and one long run makes no other more likely.",
    "The chances are only as good as the assumed variation.",
)


class Variation:
    def __init__(self, asked: api.Variation, shop: ShopData) -> None:
        self._shop, self._given = shop, {field.name: value for field, value in asked.ListFields()}
        for name, value in self._given.items():
            check_figure(value, "it", Place(f"variation.{name}", f"variation.{name}"))
        hour = SECONDS_PER_UNIT["hours"] / SECONDS_PER_UNIT[shop.unit] if shop.unit else 0
        self._run_times = self._given.get("run_times", _RUN_TIMES)
        self._mtbf = self._given.get("mtbf", _MTBF_HOURS * hour)
        self._mttr = self._given.get("mttr", _MTTR_HOURS * hour)
        self._failing = [each for each in shop.machines if self._filled(each).mtbf]
        self._check()

    def applied_to(self, shop: ShopData) -> ShopData:
        """The shop in which every machine has all three figures."""
        return replace(unchecked(shop), machines=list(map(self._filled, shop.machines)))

    def in_words(self) -> list[str]:
        return [*self._of_run_times(), *self._of_failures(), *_CAVEATS]

    def _filled(self, machine: Machine) -> Machine:
        mtbf = 0 if machine.unlimited else self._mtbf
        return replace(
            machine,
            variation=self._run_times if machine.variation is None else machine.variation,
            mtbf=mtbf if machine.mtbf is None else machine.mtbf,
            mttr=self._mttr if machine.mttr is None else machine.mttr,
        )

    def _check(self) -> None:
        for machine in self._shop.machines:
            check_variation(self._filled(machine))
        if "mttr" in self._given:
            if not self._failing:
                raise _refusal("mttr", "no machine fails; give an mtbf above 0 with it")
        elif not self._shop.unit:
            for machine in self._failing:
                if machine.mttr is None:
                    cause = f"{machine.name!r} fails, and a shop without a unit has no default"
                    raise _refusal("mttr", f"{cause}; say how long a repair takes")

    def _of_run_times(self) -> Iterator[str]:
        machines = self._shop.machines
        own = [each.name for each in machines if each.variation is not None]
        if own:
            yield f"Run times vary by the plant's own figures on {self._named(own)}."
        if len(own) < len(machines):
            deed = f"vary by {self._run_times * 100:.3g}%" if self._run_times else "do not vary"
            yield f"{'Other run' if own else 'Run'} times {deed} ({self._source('run_times')})."

    def _of_failures(self) -> Iterator[str]:
        machines = self._shop.machines
        if own := [each.name for each in machines if each.mtbf is not None]:
            yield f"Failures come by the plant's own figures on {self._named(own)}."
        others = [each for each in machines if each.mtbf is None]
        subject = "Other machines" if own else "Machines"
        if others and not self._mtbf:
            source = self._source("mtbf") + " without a unit of time" * ("mtbf" not in self._given)
            yield f"{subject} do not fail ({source})."
        elif others:
            often = f"once in {self._length(self._mtbf)} of running, on average"
            spared = ", but for unlimited ones" * any(each.unlimited for each in others)
            yield f"{subject} fail {often} ({self._source('mtbf')}){spared}."
        if own := [each.name for each in self._failing if each.mttr is not None]:
            yield f"Repairs go by the plant's own figures on {self._named(own)}."
        if len(own) < len(self._failing):
            time = f"{self._length(self._mttr)} of working time, on average"
            yield f"{'Other repairs' if own else 'Repairs'} take {time} ({self._source('mttr')})."

    def _named(self, names: list[str]) -> str:
        return "every machine" if len(names) == len(self._shop.machines) else listed(names)

    def _source(self, name: str) -> str:
        return "as asked" if name in self._given else "the default"

    def _length(self, time: float) -> str:
        return length(self._shop, time, in_days=False)


def _refusal(name: str, cause: str) -> InputError:
    return InputError(f"variation.{name}: {cause}", field=f"variation.{name}")
