"""Kills, freezes and cuts, while runs are under way."""

import random
import threading
import time
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor

from benchmarks.soak.stack import Service, Stack
from benchmarks.soak.work import Case
from paretoshop import Client, Update

# A long fault outlasts the pings, so that the orchestrator gives the connection up.
_WEIGHTS = {"kill": 25, "freeze": 30, "cut": 33, "silence": 10, "long freeze": 1, "long silence": 1}
_LONG_SECONDS, _BRIEF_SECONDS = 6, 0.15
# This share of faults strikes before the runs have recovered from the one before.
_OVERLAP = 0.2
_LANES = 3
_STUCK_SECONDS = 300


class Traffic:
    """Clients that solve the cases in turn, each through the orchestrator's link."""

    def __init__(self, address: str, cases: Sequence[Case]) -> None:
        self._address, self._cases = address, cases
        self.verdicts: list[bool] = []
        self.advanced, self.finishing = threading.Event(), threading.Event()

    def drive(self, lane: int) -> None:
        with Client(self._address, reconnect_timeout=_STUCK_SECONDS) as client:
            client.list_runs(limit=1)
            turn = lane * len(self._cases) // _LANES
            while not self.finishing.is_set():
                self.verdicts.append(self._solve(client, self._cases[turn % len(self._cases)]))
                turn += 1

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
    with ThreadPoolExecutor(_LANES) as pool:
        lanes = [pool.submit(traffic.drive, lane) for lane in range(_LANES)]
        try:
            for number in range(count):
                if not number or chance.random() > _OVERLAP:
                    _await_progress(stack, traffic, lanes)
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
    return equal == runs > 0


def _await_progress(stack: Stack, traffic: Traffic, lanes: Sequence[Future[None]]) -> None:
    traffic.advanced.clear()
    for _ in range(_STUCK_SECONDS):
        if dead := [each.role for each in stack.services if each.has_died]:
            raise RuntimeError(f"the {dead[0]} service ended by itself")
        for lane in filter(Future.done, lanes):
            lane.result()
        if traffic.advanced.wait(1):
            return
    raise RuntimeError(f"no run has advanced for {_STUCK_SECONDS} s")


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
