"""What every request must pass: the Host and Origin checks, and the login."""

from starlette.datastructures import MutableHeaders
from starlette.requests import Request
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from paretoshop.dashboard._failures import refusal
from paretoshop.dashboard._hosts import Hosts
from paretoshop.dashboard._login import LOGIN_PATH, LOGOUT_PATH, PAGE, Login, login_form, status_of
from paretoshop.errors import AuthenticationError, UnavailableError

HEALTH_PATH = "/healthz"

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
_LOG_IN = "the token is missing or wrong: log in, or send the header Authorization: Bearer TOKEN"


class Guard:
    """Refuses strangers, gives each caller a client, and secures every response with headers."""

    def __init__(self, app: ASGIApp, login: Login, hosts: Hosts) -> None:
        self._app, self._login, self._hosts = app, login, hosts

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refused = await self._refusal(Request(scope))
        await (refused or self._app)(scope, receive, send_with_headers)

    async def _refusal(self, request: Request) -> Response | None:
        path, host = request.scope["path"], request.headers.get("host", "").lower()
        if path == HEALTH_PATH:
            return None
        if objection := self._hosts.objection(host, request.headers.get("origin")):
            return refusal(path, 403, objection)
        if path in (LOGIN_PATH, LOGOUT_PATH) or path.startswith("/static/"):
            return None
        try:
            request.state.client = await self._login.admit(request)
        except (AuthenticationError, UnavailableError) as error:
            if PAGE.fullmatch(path):
                return login_form(f"{path}?{request.url.query}".removesuffix("?"), str(error))
            response = refusal(path, status_of(error), str(error) or _LOG_IN)
            response.headers["WWW-Authenticate"] = "Bearer"
            return response
        return None
