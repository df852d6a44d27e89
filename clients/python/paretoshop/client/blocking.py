"""The blocking client of an orchestrator."""

import time
from collections.abc import Callable, Generator
from typing import Any, Self

import grpc

from paretoshop.client.backups import Backups
from paretoshop.client.connection import Retries
from paretoshop.client.exchange import Exchange, Follow, Outcome, Request, add_methods, advance
from paretoshop.client.inquiries import Inquiries
from paretoshop.client.plants import PlantCalls
from paretoshop.client.results import PlantWatch, Watch
from paretoshop.rpc.channel import Endpoint, Options
from paretoshop.runs.lineage import Plant
from paretoshop.runs.run import Update


class Client(Inquiries, PlantCalls, Backups):
    """Creates, watches and fetches runs on a server. Threads may share one."""

    def watch(self, run_id: str, *, replay: bool = False) -> Generator[Update, None, None]:
        """A run's updates until it ends: from now on, or with `replay` from its start."""
        yield from self._follow(Watch(run_id, replay))

    def watch_plant(self, name: str) -> Generator[Plant, None, None]:
        """A plant as it is, and then whenever its plan in force changes. This never ends."""
        yield from self._follow(PlantWatch(name))

    def _follow(self, watch: Watch | PlantWatch) -> Generator[Any, None, None]:
        retries = Retries(self._contact, stream=True)
        while not watch.ended:
            stream = self._send(watch.request, retries)
            try:
                for response in stream:
                    retries.answered()
                    if update := watch.apply(response):
                        yield update
            except grpc.RpcError as error:
                time.sleep(retries.pause_after(error))
            finally:
                stream.cancel()

    def close(self) -> None:
        """Hang up. Runs go on."""
        self._closed = True
        for channel in self._channels:
            channel.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _open(self, endpoint: Endpoint, options: Options | None) -> grpc.Channel:
        return endpoint.open(options)

    def _answer(self, request: Request) -> object:
        if isinstance(request, Follow):
            for update in self.watch(request.run_id, replay=True):
                if request.on_update:
                    request.on_update(update)
            return update.run
        retries = Retries(self._contact)
        while True:
            try:
                response = self._send(request, retries)
            except grpc.RpcError as error:
                time.sleep(retries.pause_after(error))
            else:
                retries.answered()
                return response


def _playing(begin: Callable[..., Exchange[Any]]) -> Callable[..., Any]:
    def method(self: Client, *args: Any, **keywords: Any) -> Any:
        exchange = begin(self, *args, **keywords)
        step = advance(exchange, None)
        while not isinstance(step, Outcome):
            try:
                step = advance(exchange, self._answer(step))
            except KeyboardInterrupt as interrupt:
                step = advance(exchange, interrupt)
        return step.value

    return method


add_methods(Client, _playing)
