"""How a call is written once for the blocking client and the asyncio one.

An exchange is a generator that yields requests, is sent their responses, and returns its outcome.
It does no I/O: each client plays it over its own kind of channel.
"""

import inspect
from collections.abc import Callable, Coroutine, Generator
from contextlib import AbstractAsyncContextManager, AbstractContextManager
from functools import update_wrapper
from typing import Any, Concatenate, Generic, NamedTuple, ParamSpec, TypeVar, get_args, overload

from google.protobuf.message import Message

from paretoshop.runs.run import Update


class Follow(NamedTuple):
    """A request to watch a run from its start to its end. The response is the run as it ended."""

    run_id: str
    on_update: Callable[[Update], object] | None


class Outcome(NamedTuple):
    """What an exchange returns. It may be a message, and is then still no request."""

    value: Any


P = ParamSpec("P")
T = TypeVar("T")
Request = Message | Follow
Exchange = Generator[Request, Any, T]

# The clients are told apart by whether they go in `with` or in `async with`.
_Blocking = AbstractContextManager[Any]
_Async = AbstractAsyncContextManager[Any]


class Call(Generic[P, T]):
    """Marks a method that is an exchange. On a client, it returns the outcome or a coroutine of it.

    On the class that defines it, it is still the exchange, for another to `yield from`.
    """

    def __init__(self, exchange: Callable[Concatenate[Any, P], Exchange[T]]) -> None:
        self._exchange = exchange

    @overload
    def __get__(self, client: _Blocking, owner: type) -> Callable[P, T]: ...
    @overload
    def __get__(self, client: _Async, owner: type) -> Callable[P, Coroutine[Any, Any, T]]: ...
    @overload
    def __get__(self, client: None, owner: type[_Blocking]) -> Callable[Concatenate[Any, P], T]: ...
    @overload
    def __get__(
        self, client: None, owner: type[_Async]
    ) -> Callable[Concatenate[Any, P], Coroutine[Any, Any, T]]: ...
    @overload
    def __get__(self, client: None, owner: type) -> Callable[Concatenate[Any, P], Exchange[T]]: ...
    def __get__(self, client: object, owner: type) -> Any:
        return self._exchange


def add_methods(client: type, playing: Callable[[Any], Any]) -> None:
    """Give a client a method for each `Call` that it inherits, made by `playing` of the exchange.

    They are plain functions, so `help`, `inspect` and mocks see what they would in written ones.
    """
    for name, _ in inspect.getmembers_static(client, lambda member: isinstance(member, Call)):
        exchange = getattr(client, name)
        signature = inspect.signature(exchange)
        outcome = get_args(signature.return_annotation)[-1]
        method: Any = update_wrapper(playing(exchange), exchange)
        method.__qualname__ = f"{client.__name__}.{name}"
        method.__annotations__ = exchange.__annotations__ | {"return": outcome}
        method.__signature__ = signature.replace(return_annotation=outcome)
        setattr(client, name, method)


def advance(exchange: Exchange[Any], response: object) -> Request | Outcome:
    """Hand an exchange a response, None at first, or an interrupt. Returns what it does next."""
    try:
        if isinstance(response, KeyboardInterrupt):
            return exchange.throw(response)
        return exchange.send(response)
    except StopIteration as end:
        return Outcome(end.value)
