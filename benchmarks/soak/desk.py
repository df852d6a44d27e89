"""A client that works on one new plant, and keeps all that it is told."""

import secrets
import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from google.protobuf.message import Message

from benchmarks.soak.transcript import Transcript
from paretoshop import Client, Plant, UnavailableError
from paretoshop.v1 import orchestrator_pb2 as api
from paretoshop.v1 import planning_pb2, plants_pb2
from paretoshop.v1.planning_pb2 import PlanKey


class Desk(Client):
    """It sends the API's own messages, so that every field is compared, with a client's retries.

    Few faults strike between a change and its answer, so it also repeats each change by itself.
    """

    def __init__(
        self, address: str, reconnect_timeout: float, on_answer: Callable[[], None]
    ) -> None:
        super().__init__(address, reconnect_timeout=reconnect_timeout)
        self.plant = f"plant-{secrets.token_hex(8)}"
        self.transcript = Transcript(self.plant)
        self.adopted: list[PlanKey] = []
        self._on_answer = on_answer

    def await_server(self) -> None:
        """A client is patient only with a server that has answered before."""
        while not self._contact.has_answered:
            with suppress(UnavailableError):
                self.list_runs(limit=1)

    def ask(self, step: str, request: Message) -> Any:
        answer: Any = self._answer(request)
        self.transcript.note(step, answer)
        self._on_answer()
        return answer

    def run(self, step: str, request: Message) -> PlanKey:
        """Start a run, and wait for the plan that it chooses."""
        answers: list[Any] = [self._answer(request) for _ in range(2)]
        run_id = answers[0].run.id
        list(self.watch(run_id))
        ended = self.ask(f"{step}: run", api.GetRunRequest(run_id=run_id)).run
        self._expect(answers[1].run.id == run_id, f"{step}: a repeated request made another run")
        # How far the run had come by then is a matter of time.
        answers[0].run.CopyFrom(ended)
        self.transcript.note(step, answers[0])
        self.ask(f"{step}: front", api.ListSolutionsRequest(run_id=run_id, include_schedules=True))
        offers = self.ask(f"{step}: offers", planning_pb2.ListOffersRequest(run_id=run_id)).offers
        return PlanKey(run_id=run_id, solution_id=offers[0].solution.id)

    def adopt(self, step: str, plan: PlanKey) -> None:
        watcher = self._watcher
        request = planning_pb2.AdoptSolutionRequest(
            run_id=plan.run_id,
            solution_id=plan.solution_id,
            expected=self.adopted[-1] if self.adopted else PlanKey(),
        )
        first = self.ask(f"{step}: adoption", request)
        self._expect(self._answer(request) == first, f"{step}: a repeated adoption differs")
        self.adopted.append(plan)
        self._expect(_key(next(watcher).in_force) == plan, f"{step}: a watcher saw another plan")

    def audit(self) -> None:
        events = self.ask("events", plants_pb2.ListEventsRequest(plant=self.plant)).events
        self._expect(list(map(_key, events)) == self.adopted[::-1], "not one event an adoption")
        listed = self.ask("adoptions", planning_pb2.ListAdoptionsRequest(plant=self.plant))
        in_force = [_key(each) for each in listed.adoptions if each.in_force]
        self._expect(in_force == self.adopted[-1:], "not the last plan alone is in force")
        named = set(self.transcript.run_ids)
        runs = self.ask("runs", api.ListRunsRequest(plant=self.plant)).runs
        self._expect({run.id for run in runs} == named, "there are runs that no answer named")
        self._expect(named <= self._backed_up_runs(), "the backup lacks runs, or is damaged")

    @cached_property
    def _watcher(self) -> Iterator[Plant]:
        watcher = self.watch_plant(self.plant)
        self._expect(next(watcher).in_force is None, "a new plant has a plan in force")
        return watcher

    def _backed_up_runs(self) -> set[str]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "backup")
            # A client tries a backup once, and leaves no file if it is cut off.
            while not path.exists():
                with suppress(UnavailableError):
                    self.backup(path)
            with closing(sqlite3.connect(path)) as backup:
                is_whole = backup.execute("PRAGMA integrity_check").fetchone() == ("ok",)
                return {row[0] for row in backup.execute("SELECT id FROM runs") if is_whole}

    def _expect(self, holds: bool, breach: str) -> None:
        if not holds:
            self.transcript.breaches.append(breach)


def _key(plan: Any) -> PlanKey | None:
    return plan and PlanKey(run_id=plan.run_id, solution_id=plan.solution_id)
