"""The shops, solutions and advice that pages are looking at, kept so that each is fetched once."""

import secrets
from typing import TypeVar

from paretoshop.advice import Remedies, Risk
from paretoshop.client.asynchronous import AsyncClient
from paretoshop.errors import NotFoundError
from paretoshop.runs.solutions import Solution
from paretoshop.shop.model import Shop

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")

_REMEMBERED = 16


class Stored:
    def __init__(self, client: AsyncClient) -> None:
        self._client = client
        self._shops: dict[str, Shop] = {}
        self._solutions: dict[tuple[str, int], Solution] = {}
        self._advice: dict[str, Remedies | Risk] = {}

    async def solution(self, run_id: str, solution_id: int) -> Solution:
        """The server soon forgets one that has left the front, while a page may still show it."""
        key = run_id, solution_id
        solution = self._solutions.get(key) or await self._client.get_solution(*key)
        return _remember(self._solutions, key, solution)

    async def shop(self, run_id: str) -> Shop:
        shop = self._shops.get(run_id) or await self._client.get_shop(run_id)
        return _remember(self._shops, run_id, shop)

    def keep(self, advice: Remedies | Risk) -> str:
        """Returns its key."""
        key = secrets.token_hex(8)
        _remember(self._advice, key, advice)
        return key

    def advice(self, key: str) -> Remedies | Risk:
        if key not in self._advice:
            raise NotFoundError("that answer is no longer kept; ask for it again")
        return self._advice[key]


def _remember(recent: dict[_Key, _Value], key: _Key, value: _Value) -> _Value:
    recent.pop(key, None)
    recent[key] = value
    if len(recent) > _REMEMBERED:
        del recent[next(iter(recent))]
    return value
