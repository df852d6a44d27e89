"""A link between two ports of this machine, which can be slow, be cut, or fall silent."""

import socket
import threading
import time
from contextlib import suppress

from paretoshop.rpc.config import LOOPBACK

_CHUNK_BYTES = 16_384


class Relay:
    """Passes on what comes to `address`, at no more than `bits_a_second` each way if given."""

    def __init__(self, target_port: int, bits_a_second: float | None = None, port: int = 0) -> None:
        self._target_port, self._bits_a_second = target_port, bits_a_second
        self._listener = socket.create_server((LOOPBACK, port))
        self.address = f"{LOOPBACK}:{self._listener.getsockname()[1]}"
        self.connections = 0
        self._sockets: set[socket.socket] = set()
        self._flowing = threading.Event()
        self._flowing.set()
        threading.Thread(target=self._accept, daemon=True).start()

    def cut(self) -> None:
        """End every connection. New ones are still accepted."""
        _hang_up(*self._sockets.copy())

    def silence(self) -> None:
        """Pass nothing on, and tell neither end."""
        self._flowing.clear()

    def mend(self) -> None:
        self._flowing.set()

    def close(self) -> None:
        _hang_up(self._listener)
        self._listener.close()
        self.cut()
        self.mend()

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                self.connections += 1
                threading.Thread(target=self._join, args=[near], daemon=True).start()

    def _join(self, near: socket.socket) -> None:
        target = (LOOPBACK, self._target_port)
        with near, suppress(OSError), socket.create_connection(target) as far:
            self._sockets |= {near, far}
            back = threading.Thread(target=self._pump, args=[far, near], daemon=True)
            back.start()
            self._pump(near, far)
            back.join()
            self._sockets -= {near, far}

    def _pump(self, source: socket.socket, sink: socket.socket) -> None:
        with suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while chunk := source.recv(_CHUNK_BYTES):
                self._flowing.wait()
                if self._bits_a_second:
                    time.sleep(8 * len(chunk) / self._bits_a_second)
                sink.sendall(chunk)
        _hang_up(source, sink)


def _hang_up(*sockets: socket.socket) -> None:
    for each in sockets:
        with suppress(OSError):
            each.shutdown(socket.SHUT_RDWR)
