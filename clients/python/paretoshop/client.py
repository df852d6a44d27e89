"""The blocking client of an orchestrator."""

import time
from collections.abc import Callable, Generator, Iterable
from functools import cached_property
from typing import Self, Unpack

import grpc
from google.protobuf.message import Message

from paretoshop import _calls
from paretoshop._arguments import SettingsKeywords
from paretoshop._calls import Exchange, Outcome
from paretoshop._connection import Connection, Retries
from paretoshop.model import Shop
from paretoshop.result import Progress, Result, ScheduledOperation, Solution
from paretoshop.run import Run, Update
from paretoshop.v1.orchestrator_pb2_grpc import OrchestratorServiceStub


class Client(Connection):
    """Creates, watches and fetches runs on a server. Threads may share one."""

    def solve(
        self,
        shop: Shop,
        *,
        warm_start: Iterable[ScheduledOperation] = (),
        on_update: Callable[[Update], object] | None = None,
        **settings: Unpack[SettingsKeywords],
    ) -> Result:
        """Create a run and wait for its result. Raises RunError if it fails or finds nothing.

        KeyboardInterrupt stops the run and returns the best so far, if there is any.
        """
        request = _calls.run_request(shop, settings, warm_start)
        run = None
        try:
            run = self._play(_calls.create_run(request))
            for update in self.watch(run.id, replay=True):
                run = update.run
                if on_update:
                    on_update(update)
            result = self._play(_calls.result(run.id, shop=shop))
        except KeyboardInterrupt:
            # The server may have accepted a request whose answer never came.
            run = self.stop((run or self._play(_calls.create_run(request))).id)
            result = self._play(_calls.result(run.id, shop=shop))
            if not result.solutions:
                raise
        return _calls.successful(run, result)

    def create_run(
        self,
        shop: Shop,
        *,
        warm_start: Iterable[ScheduledOperation] = (),
        request_id: str | None = None,
        **settings: Unpack[SettingsKeywords],
    ) -> Run:
        """Start a run. The same arguments and `request_id` return the run they made before."""
        request = _calls.run_request(shop, settings, warm_start, request_id)
        return self._play(_calls.create_run(request))

    def watch(self, run_id: str, *, replay: bool = False) -> Generator[Update, None, None]:
        """A run's updates until it ends: from now on, or with `replay` from its start."""
        watch, retries = _calls.Watch(run_id, replay), Retries(self._contact)
        while not watch.ended:
            stream = self._send(watch.request, stream=True)
            try:
                for response in stream:
                    retries.answered()
                    yield watch.apply(response.update)
            except grpc.RpcError as error:
                time.sleep(retries.pause_after(error))
            finally:
                stream.cancel()

    def get_run(self, run_id: str) -> Run:
        """A run as it is now."""
        return self._play(_calls.get_run(run_id))

    def list_runs(self, *, limit: int | None = None) -> list[Run]:
        """The server's runs, newest first."""
        return self._play(_calls.list_runs(limit))

    def stop(self, run_id: str) -> Run:
        """End a run, which keeps its front."""
        return self._play(_calls.stop(run_id))

    def delete(self, run_id: str) -> None:
        """Delete a run that has ended."""
        self._play(_calls.delete(run_id))

    def get_shop(self, run_id: str) -> Shop:
        """The shop that a run solves."""
        return self._play(_calls.get_shop(run_id))

    def get_solution(self, run_id: str, solution_id: int) -> Solution:
        """One solution, with its schedule."""
        return self._play(_calls.get_solution(run_id, solution_id))

    def get_history(self, run_id: str) -> list[Progress]:
        """The generations in which a best value improved, and then the latest."""
        return self._play(_calls.get_history(run_id))

    def result(self, run_id: str, *, schedules: bool = True) -> Result:
        """A run's front as it is now. Without `schedules`, a large one comes much sooner."""
        return self._play(_calls.result(run_id, schedules=schedules))

    def close(self) -> None:
        """Hang up. Runs go on."""
        self._closed = True
        self._channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @cached_property
    def _channel(self) -> grpc.Channel:
        return self._endpoint.open()

    @cached_property
    def _stub(self) -> object:
        return OrchestratorServiceStub(self._channel)

    def _play(self, exchange: Exchange[Outcome]) -> Outcome:
        step = _calls.advance(exchange, None)
        while isinstance(step, Message):
            step = _calls.advance(exchange, self._call(step))
        return step

    def _call(self, request: Message) -> object:
        retries = Retries(self._contact)
        while True:
            try:
                response = self._send(request)
            except grpc.RpcError as error:
                time.sleep(retries.pause_after(error))
            else:
                retries.answered()
                return response
