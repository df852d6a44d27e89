"""What a HOST:PORT stands for, and which proxy leads there."""

import ipaddress
import os
import socket

from paretoshop.rpc.config import LOOPBACK, is_loopback

# In gRPC's own order.
_PROXY_VARIABLES = ("grpc_proxy", "https_proxy", "http_proxy")
_EXEMPTION_VARIABLES = ("no_grpc_proxy", "no_proxy")


def split_address(address: str) -> tuple[str, str]:
    """The host and the port of a TCP address, which may be written as a `dns:` target."""
    if address.startswith("dns:") and not address[4:].isdecimal():
        address = address[4:].rpartition("/")[2]
    host, colon, port = address.rpartition(":")
    return (host.strip("[]"), port) if colon else (address, "443")


def join_address(host: str, port: int | str) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def addresses_of(host: str) -> list[str]:
    """The IP addresses of a name, or none if it does not resolve."""
    if host.lower() == "localhost":
        # gRPC calls both, whatever /etc/hosts says.
        return [LOOPBACK, "::1"]
    try:
        found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        return []
    return list(dict.fromkeys(str(entry[4][0]) for entry in found))


def proxy_for(address: str) -> str | None:
    """The HTTP proxy that the environment names for this server. This machine needs none."""
    host, port = split_address(address)
    if address.startswith("unix:") or is_loopback(host):
        return None
    if not (proxy := _first_set(_PROXY_VARIABLES)):
        return None
    if _is_exempt(host, port):
        return None
    proxy = proxy if "://" in proxy else f"http://{proxy}"
    # gRPC can only speak to a proxy in plain HTTP.
    return proxy if proxy.startswith("http://") else None


def without_password(proxy: str) -> str:
    return proxy.removeprefix("http://").rpartition("@")[2].rstrip("/")


def _is_exempt(host: str, port: str) -> bool:
    from urllib import request  # It is slow to import.

    listed = _first_set(_EXEMPTION_VARIABLES)
    if request.proxy_bypass_environment(f"{host}:{port}", {"no": listed}):  # type: ignore[attr-defined]
        return True
    return any(_is_in_range(host, entry.strip()) for entry in listed.split(","))


def _is_in_range(host: str, cidr: str) -> bool:
    """As in gRPC, only an address can be in a range: a name is not looked up."""
    try:
        return ipaddress.ip_address(host) in ipaddress.ip_network(cidr, strict=False)
    except ValueError:
        return False


def _first_set(names: tuple[str, ...]) -> str:
    values = (os.environ.get(spelling) for name in names for spelling in (name, name.upper()))
    return next(filter(None, values), "")
