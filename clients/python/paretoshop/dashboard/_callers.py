"""Who is let in, and with which token the dashboard then calls the orchestrator for them."""

import hmac
import secrets
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import cast

from starlette.requests import Request

from paretoshop.client.asynchronous import AsyncClient
from paretoshop.dashboard._recent import Recent
from paretoshop.errors import AuthenticationError, InputError, ParetoshopError, UnavailableError
from paretoshop.rpc.secrets import check_token
from paretoshop.v1.server_pb2 import GetCallerRequest, GetCallerResponse

_MOST_TOKENS = 1000
_UNCHECKED = "the token cannot be checked, as the server cannot be reached"


def client_of(request: Request) -> AsyncClient:
    """The client that calls with this caller's token. The guard has put it there."""
    client: AsyncClient = request.state.client
    return client


async def caller_of(client: AsyncClient) -> GetCallerResponse:
    try:
        # Every request waits for this, and `_ask` would queue for a thread behind large files.
        return cast(GetCallerResponse, await client._answer(GetCallerRequest()))
    except (AuthenticationError, UnavailableError):
        raise
    except ParetoshopError:
        # An older server cannot say, and so vouches for nobody.
        return GetCallerResponse()


class Callers:
    """A token is one of the dashboard's own secrets, or else the orchestrator's to judge.

    That is asked at every request, so a token that it has revoked is out at once. A *proof* stands
    for a token in a cookie, and does not give it away.
    """

    def __init__(
        self,
        client: AsyncClient,
        own_secrets: Callable[[], Sequence[str]],
        *,
        is_open: bool,
        is_remote: bool,
    ) -> None:
        """`is_open` lets in anyone whom the orchestrator does. Our own has no other callers."""
        self.client = client
        self._own_secrets, self._is_open, self._is_remote = own_secrets, is_open, is_remote
        self._key = secrets.token_bytes(32)
        self._accepted = Recent[str](_MOST_TOKENS)

    async def admit(self, token: str | None) -> AsyncClient:
        """Raises AuthenticationError, or UnavailableError if there is no telling now."""
        own, token = self._own_secrets(), _well_formed(token)
        is_own = token is not None and any(_same(token, secret) for secret in own)
        if self._is_remote:
            return self.client._with_token(own[0]) if is_own else await self._judged(token)
        if is_own or self._is_open:
            return self.client
        raise AuthenticationError

    def proof_of(self, token: str) -> str:
        # That of our own needs no memory, so a login outlasts a restart.
        if any(_same(token, secret) for secret in self._own_secrets()):
            return _digest(token.encode(), "dashboard login")
        return _digest(self._key, token)

    def token_of(self, proof: str) -> str | None:
        own = (secret for secret in self._own_secrets() if _same(proof, self.proof_of(secret)))
        return next(own, None) or self._accepted.get(proof)

    async def _judged(self, token: str | None) -> AsyncClient:
        if not (token or self._is_open):
            raise AuthenticationError
        client, proof = self.client._with_token(token), self.proof_of(token or "")
        try:
            if (await caller_of(client)).is_authenticated and token:
                self._accepted.put(proof, token)
            elif not self._is_open:
                raise AuthenticationError
        except AuthenticationError:
            self._accepted.drop(proof)
            raise AuthenticationError from None
        except UnavailableError:
            if self._is_open:
                # The page says that the server is lost. Once it is back, it judges each call.
                return client
            # Beside a secret of our own, a token that was never seen is most likely a wrong one.
            is_stranger = self._own_secrets() and not self._accepted.get(proof)
            raise (AuthenticationError if is_stranger else UnavailableError)(_UNCHECKED) from None
        return client


def _well_formed(token: str | None) -> str | None:
    with suppress(InputError):
        return check_token(token or "")
    return None


def _digest(key: bytes, text: str) -> str:
    return hmac.new(key, text.encode(errors="replace"), "sha256").hexdigest()


def _same(given: str, expected: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), expected.encode())
