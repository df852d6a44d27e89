"""What every request must pass: the Host and Origin checks, and the login."""

import hmac
import ipaddress
import re
from collections.abc import Collection
from contextlib import suppress
from html import escape
from pathlib import Path
from string import Template
from urllib.parse import urlsplit

from starlette.datastructures import FormData, MutableHeaders
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from paretoshop.dashboard._failures import failure
from paretoshop.dashboard._forms import read_name

STATIC = Path(__file__).with_name("static")
HEALTH_PATH = "/healthz"
LOGIN_PATH = "/login"

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self';"
        " connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none';"
        " require-trusted-types-for 'script'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    # Without it a browser could mix the modules of two releases.
    "Cache-Control": "no-cache",
}
_PAGE = re.compile(r"/(runs/[\w-]+)?(\?[\w=&]*)?", re.ASCII)


class Login:
    """A program sends the token itself. A browser trades it for a cookie that does not hold it."""

    def __init__(self, token: str | None) -> None:
        self._token = token or ""
        self._proof = hmac.new(self._token.encode(), b"dashboard login", "sha256").hexdigest()

    def admits(self, request: Request) -> bool:
        return (
            not self._token
            or _same(request.headers.get("authorization", ""), f"Bearer {self._token}")
            or _same(request.cookies.get(_cookie_name(request), ""), self._proof)
        )

    async def submit(self, request: Request, form: FormData) -> Response:
        token, page = read_name(form, "token").strip(), read_name(form, "next")
        page = page if _PAGE.fullmatch(page) else "/"
        if not _same(token, self._token):
            return _login_form(page, "That is not the token.", 401)
        response = RedirectResponse(page, 303)
        secure = request.headers.get("origin", str(request.url)).startswith("https:")
        response.set_cookie(_cookie_name(request), self._proof, httponly=True, secure=secure)
        return response


class Guard:
    """Refuses strangers, and puts the security headers on every response."""

    def __init__(self, app: ASGIApp, login: Login, allowed_hosts: Collection[str]) -> None:
        self._app = app
        self._login = login
        self._names = {"localhost", *(name.lower() for name in allowed_hosts)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = self._refusal(Request(scope)) if scope["type"] == "http" else None
        await (refusal or self._app)(scope, receive, send_with_headers)

    def _refusal(self, request: Request) -> Response | None:
        path, host = request.scope["path"], request.headers.get("host", "").lower()
        if path == HEALTH_PATH:
            return None
        if not self._is_ours(host):
            advice = "start the dashboard with --allowed-host and that name"
            return failure(403, f"the host {host!r:.80} is not allowed: {advice}")
        if request.headers.get("origin") not in (None, f"http://{host}", f"https://{host}"):
            return failure(403, "a page of another origin may not call the dashboard")
        if path == LOGIN_PATH or path.startswith("/static/") or self._login.admits(request):
            return None
        if _PAGE.fullmatch(path):
            return _login_form(f"{path}?{request.url.query}".removesuffix("?"))
        response = failure(401, "log in, or send the header Authorization: Bearer TOKEN")
        response.headers["WWW-Authenticate"] = "Bearer"
        return response

    def _is_ours(self, host: str) -> bool:
        """A stranger can point a name of theirs at us, but cannot do so with an address."""
        with suppress(ValueError):
            name = urlsplit(f"//{host}").hostname or ""
            return name in self._names or bool(ipaddress.ip_address(name))
        return False


def _cookie_name(request: Request) -> str:
    # Cookies ignore ports, and one machine may run several dashboards.
    return f"paretoshop-{request.url.port or 0}"


def _same(given: str, expected: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), expected.encode())


def _login_form(page: str, problem: str = "", status: int = 200) -> Response:
    form = Template((STATIC / "login.html").read_text(encoding="utf-8"))
    return HTMLResponse(form.substitute(next=escape(page), problem=problem), status)
