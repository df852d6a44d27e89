"""Kills, freezes and cuts, while runs and planners' days are under way."""

import random
import threading
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain

from benchmarks.soak.day import play_day
from benchmarks.soak.stack import Service, Stack
from benchmarks.soak.transcript import Transcript
from benchmarks.soak.work import Case
from paretoshop import Client, Update

# A long fault outlasts the pings, so that the orchestrator gives the connection up.
_WEIGHTS = {"kill": 25, "freeze": 30, "cut": 33, "silence": 10, "long freeze": 1, "long silence": 1}
_LONG_SECONDS, _BRIEF_SECONDS = 6, 0.15
# This share of faults strikes before the runs have recovered from the one before.
_OVERLAP = 0.2
# This share waits for a planner's next answer, since days would else advance far slower than runs.
_AFTER_A_PLANNER = 0.5
_LANES, _PLANNERS = 3, 2
_STUCK_SECONDS, _LONGEST_DAY_SECONDS = 300, 900


class Traffic:
    """Clients that solve the cases in turn, and planners, all through the orchestrator's link."""

    def __init__(self, address: str, cases: Sequence[Case]) -> None:
        self._address, self._cases = address, cases
        self.verdicts: list[bool] = []
        self.days: list[Transcript] = []
        self.advanced, self.answered = threading.Event(), threading.Event()
        self.finishing = threading.Event()

    def drive(self, lane: int) -> None:
        with Client(self._address, reconnect_timeout=_STUCK_SECONDS) as client:
            client.list_runs(limit=1)
            turn = lane * len(self._cases) // _LANES
            while not self.finishing.is_set():
                self.verdicts.append(self._solve(client, self._cases[turn % len(self._cases)]))
                turn += 1

    def plan(self) -> None:
        while not self.finishing.is_set():
            self.days.append(play_day(self._address, _LONGEST_DAY_SECONDS, self.answered.set))

    def _solve(self, client: Client, case: Case) -> bool:
        """Whether the result is the calm one, and its watcher saw every generation of it."""
        seen: dict[int, Update] = {}

        def note(update: Update) -> None:
            if update.run.progress.generation not in (0, *seen):
                self.advanced.set()
            seen[update.run.progress.generation] = update

        result = client.solve(
            case.shop, warm_start=case.warm_start, on_update=note, **case.settings
        )
        last = seen[result.generations]
        client_saw_all = set(seen) >= set(range(1, result.generations + 1))
        same_front = [each.id for each in last.front] == [each.id for each in result.solutions]
        return case.matches(result) and client_saw_all and same_front


def withstands_faults(stack: Stack, cases: Sequence[Case], count: int, seed: int) -> bool:
    chance, traffic = random.Random(seed), Traffic(stack.address, cases)
    dealt: Counter[str] = Counter()
    calm_day = play_day(stack.address, _LONGEST_DAY_SECONDS)
    if calm_day.breaches:
        raise RuntimeError(f"an undisturbed day went wrong: {calm_day.breaches[0]}")
    with ThreadPoolExecutor(_LANES + _PLANNERS) as pool:
        lanes = [pool.submit(traffic.drive, lane) for lane in range(_LANES)]
        lanes += [pool.submit(traffic.plan) for _ in range(_PLANNERS)]
        try:
            for number in range(count):
                if not number or chance.random() > _OVERLAP:
                    for_a_day = chance.random() < _AFTER_A_PLANNER
                    _await(traffic.answered if for_a_day else traffic.advanced, stack, lanes)
                    time.sleep(chance.uniform(0, 0.03))
                (fault,) = chance.choices(list(_WEIGHTS), list(_WEIGHTS.values()))
                _strike(chance.choice(stack.services), fault, chance)
                dealt[fault] += 1
        finally:
            traffic.finishing.set()
    for lane in lanes:
        lane.result()
    kinds = ", ".join(f"{dealt[fault]} {fault}" for fault in _WEIGHTS)
    equal, runs = sum(traffic.verdicts), len(traffic.verdicts)
    print(f"faults: {count} ({kinds}); {equal} of {runs} results equal the calm ones", flush=True)
    return _are_calm(traffic.days, calm_day) and equal == runs > 0


def _are_calm(days: Sequence[Transcript], calm: Transcript) -> bool:
    flaws = [day.flaws(calm) for day in days]
    good, answers = flaws.count([]), len(calm.answers)
    print(f"days: {good} of {len(days)} equal the calm one, in all its {answers} answers")
    for flaw, count in Counter(chain(*flaws)).items():
        print(f"  on {count}: {flaw}")
    return good == len(days) > 0


def _await(progress: threading.Event, stack: Stack, lanes: Sequence[Future[None]]) -> None:
    progress.clear()
    for _ in range(_STUCK_SECONDS):
        if dead := [each.role for each in stack.services if each.has_died]:
            raise RuntimeError(f"the {dead[0]} service ended by itself")
        for lane in filter(Future.done, lanes):
            lane.result()
        if progress.wait(1):
            return
    raise RuntimeError(f"the work has not advanced for {_STUCK_SECONDS} s")


def _strike(service: Service, fault: str, chance: random.Random) -> None:
    seconds = _LONG_SECONDS if fault.startswith("long") else chance.uniform(0, _BRIEF_SECONDS)
    if fault == "kill":
        service.restart()
    elif fault == "cut":
        service.link.cut()
    elif fault.endswith("freeze"):
        service.freeze()
        time.sleep(seconds)
        service.thaw()
    else:
        service.link.silence()
        time.sleep(seconds)
        service.link.mend()
