"""How a token comes: from a program as a header, and from a browser as the login's cookie."""

import re
from html import escape
from pathlib import Path
from string import Template

from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse, Response

from paretoshop.client.asynchronous import AsyncClient
from paretoshop.dashboard._callers import Callers
from paretoshop.dashboard._forms import read_name
from paretoshop.errors import AuthenticationError, UnavailableError

STATIC = Path(__file__).with_name("static")
LOGIN_PATH = "/login"
LOGOUT_PATH = "/logout"
PAGE = re.compile(r"/(runs/[\w-]+)?(\?[\w=&]*)?", re.ASCII)


class Login:
    def __init__(self, callers: Callers) -> None:
        self._callers = callers

    async def admit(self, request: Request) -> AsyncClient:
        """A cookie counts only without a Bearer token, so no call is made in another's name."""
        scheme, _, token = request.headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer":
            return await self._callers.admit(token)
        return await self._callers.admit(self._callers.token_of(proof_in(request)))

    async def submit(self, request: Request, form: FormData) -> Response:
        token, page = read_name(form, "token").strip(), read_name(form, "next")
        page = page if PAGE.fullmatch(page) else "/"
        try:
            await self._callers.admit(token)
        except (AuthenticationError, UnavailableError) as error:
            return login_form(page, str(error) or "that is not the token", status_of(error))
        response, proof = RedirectResponse(page, 303), self._callers.proof_of(token)
        secure = request.headers.get("origin", str(request.url)).startswith("https:")
        response.set_cookie(_cookie_name(request), proof, httponly=True, secure=secure)
        return response

    async def leave(self, request: Request) -> Response:
        response = RedirectResponse("/", 303)
        response.delete_cookie(_cookie_name(request))
        return response


def proof_in(request: Request) -> str:
    return request.cookies.get(_cookie_name(request), "")


def status_of(error: AuthenticationError | UnavailableError) -> int:
    return 401 if isinstance(error, AuthenticationError) else 503


def login_form(page: str, problem: str = "", status: int = 200) -> Response:
    form = Template((STATIC / "login.html").read_text(encoding="utf-8"))
    sentence = problem and f"{problem.capitalize()}."
    return HTMLResponse(form.substitute(next=escape(page), problem=escape(sentence)), status)


def _cookie_name(request: Request) -> str:
    # Cookies ignore ports, and one machine may run several dashboards.
    return f"paretoshop-{request.url.port or 0}"
