"""Shows what grpcio's asyncio client loses with each cancelled call. It uses nothing of ours.

    python -m benchmarks.soak.cancelled_calls

grpcio frees a call's buffers in the task that awaits its answer, and `cancel` ends that task too:
https://github.com/grpc/grpc/issues/43360. It needs glibc, which counts the bytes in use.
"""

import asyncio
import ctypes
import gc
import multiprocessing
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

import grpc

_CALLS, _AT_ONCE = 2000, 20


class _MallocInfo(ctypes.Structure):
    _fields_ = (
        ("_", ctypes.c_size_t * 7),
        ("in_use", ctypes.c_size_t),
        ("__", ctypes.c_size_t * 2),
    )


def _bytes_in_use() -> int:
    gc.collect()
    mallinfo = ctypes.CDLL(None).mallinfo2
    mallinfo.restype = _MallocInfo
    return int(mallinfo().in_use)


def _serve(parent: Connection) -> None:
    """In another process, so that what a server loses is not counted."""

    async def answer(request: bytes, _: object) -> bytes:
        await asyncio.sleep(0.02)
        return request

    async def serve() -> None:
        server = grpc.aio.server()
        methods: Any = {"Echo": grpc.unary_unary_rpc_method_handler(answer)}
        server.add_generic_rpc_handlers([grpc.method_handlers_generic_handler("Slow", methods)])
        port = server.add_insecure_port("127.0.0.1:0")
        await server.start()
        parent.send(port)
        await server.wait_for_termination()

    asyncio.run(serve())


async def _loss(channel: grpc.aio.Channel, end: Callable[[Any], object]) -> float:
    """The bytes that stay in use for each call, if `end` is done to it while it is under way."""
    echo: Any = channel.unary_unary("/Slow/Echo")
    in_use = []
    # The first round fills the caches.
    for _ in range(2):
        for _ in range(_CALLS // _AT_ONCE):
            calls = [echo(bytes(1000)) for _ in range(_AT_ONCE)]
            await asyncio.sleep(0.005)
            for call in calls:
                end(call)
                with suppress(asyncio.CancelledError, grpc.RpcError):
                    await call
        await asyncio.sleep(0.2)
        in_use.append(_bytes_in_use())
    return (in_use[1] - in_use[0]) / _CALLS


async def _compare(port: int) -> None:
    ways: dict[str, Callable[[Any], object]] = {
        "answered": lambda call: None,
        "cancelled": lambda call: call.cancel(),
        "cancelled, but not its task": lambda call: call._cancel("not needed"),
    }
    print(f"grpcio {grpc.__version__}: bytes lost with each of {_CALLS} calls")
    async with grpc.aio.insecure_channel(f"127.0.0.1:{port}") as channel:
        for name, end in ways.items():
            print(f"{name:>30}{await _loss(channel, end):>8.0f}", flush=True)


def main() -> None:
    ours, theirs = multiprocessing.Pipe()
    multiprocessing.get_context("spawn").Process(target=_serve, args=[theirs], daemon=True).start()
    asyncio.run(_compare(ours.recv()))


if __name__ == "__main__":
    main()
