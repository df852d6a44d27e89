"""Ports for the servers that tests start.

A server binds its port seconds after it is given one, and lets go of it over a restart. So that
no test in another process takes it meanwhile, each process draws from blocks of its own.
"""

import atexit
import socket

_BLOCK = 100
# Below the range from which the system gives out ports, as to outgoing connections.
_BLOCK_STARTS = range(20_000, 32_000, _BLOCK)


def _bound(port):
    """A socket on that port, or None if it is taken."""
    holder = socket.socket()
    try:
        holder.bind(("127.0.0.1", port))
    except OSError:
        holder.close()
        return None
    return holder


def _own_ports():
    for start in _BLOCK_STARTS:
        # A block belongs to the process that holds its first port.
        if claim := _bound(start):
            atexit.register(claim.close)
            yield from range(start + 1, start + _BLOCK)


_unused_ports = _own_ports()


def free_port():
    for port in _unused_ports:
        if probe := _bound(port):
            probe.close()
            return port
    raise AssertionError("no port is free")


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True
