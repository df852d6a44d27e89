"""The names under which the dashboard answers, and the pages that may call it."""

import ipaddress
from collections.abc import Collection
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import urlsplit

_DEFAULT_PORTS = {"http": 80, "https": 443}


class _Site(NamedTuple):
    name: str
    port: int | None

    @staticmethod
    def of(text: str) -> "_Site":
        """From NAME, NAME:PORT or a URL. What is none of those has no name."""
        with suppress(ValueError):
            url = urlsplit(text if "://" in text else f"//{text}")
            return _Site(url.hostname or "", url.port or _DEFAULT_PORTS.get(url.scheme))
        return _Site("", None)

    def __str__(self) -> str:
        name = f"[{self.name}]" if ":" in self.name else self.name
        return f"{name}:{self.port}" if self.port else name


class Hosts:
    """A proxy may drop the port from `Host`, or put our address there.

    The page's own origin then looks like another's, so the user names it, with its port.
    """

    def __init__(self, allowed: Collection[str]) -> None:
        self._sites = {site for site in map(_Site.of, ("localhost", *allowed)) if site.name}

    def objection(self, host: str, origin: str | None) -> str | None:
        """Why a request with these headers is refused, if it is."""
        site, page = _Site.of(host), _Site.of(origin or "")
        if not self._is_ours(site.name):
            remedy = _remedy(page if page.name == site.name else site)
            return f"the host {host!r:.80} is not allowed: {remedy}"
        if origin is None:
            return None
        if page.port and page in self._sites:
            return None
        if origin in (f"http://{host}", f"https://{host}") and not self._lost_its_port(site):
            return None
        objection = "a page of another origin may not call the dashboard"
        if page.port:
            objection += f". If {origin!r:.80} is its own, behind a proxy, {_remedy(page)}"
        return objection

    def _is_ours(self, name: str) -> bool:
        """A stranger can point a name of theirs at us, but cannot do so with an address."""
        with suppress(ValueError):
            return any(site.name == name for site in self._sites) or bool(
                ipaddress.ip_address(name)
            )
        return False

    def _lost_its_port(self, host: _Site) -> bool:
        """Then a page on port 80 or 443 matches it, though the user has named only other ports."""
        ports = {site.port for site in self._sites if site.name == host.name}
        return host.port is None and bool(ports) and None not in ports


def _remedy(site: _Site) -> str:
    remedy = f"start the dashboard with --allowed-host {site if site.name else 'NAME'!s:.80}"
    if site.port:
        return remedy
    return f"{remedy}:PORT, with the port in the browser's address, or else 80 or 443"
