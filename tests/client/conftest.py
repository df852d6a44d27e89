import asyncio
import inspect
from contextlib import ExitStack

import pytest

from paretoshop import AsyncClient, Client


class Blocking:
    """Gives an AsyncClient the face of a Client, so that one suite tests both."""

    def __init__(self, *args, **options):
        self._client = AsyncClient(*args, **options)
        self._runner = asyncio.Runner()

    def __getattr__(self, name):
        method = getattr(self._client, name)
        wait = self._iterate if inspect.isasyncgenfunction(method) else self._runner.run
        return lambda *args, **options: wait(method(*args, **options))

    def _iterate(self, updates):
        async def following():
            return await anext(updates, None)

        return iter(lambda: self._runner.run(following()), None)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with self._runner:
            self.close()


@pytest.fixture(params=[Client, Blocking], ids=["blocking", "asyncio"])
def connect(request):
    """Makes clients of one kind, and closes them afterwards."""
    with ExitStack() as stack:
        yield lambda *args, **options: stack.enter_context(request.param(*args, **options))


@pytest.fixture
def client(connect, server):
    return connect(server)
