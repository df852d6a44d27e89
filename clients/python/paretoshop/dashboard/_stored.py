"""The shops and solutions that pages are looking at, kept so that each is fetched once."""

from typing import TypeVar

from paretoshop.client.asynchronous import AsyncClient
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

    async def solution(self, run_id: str, solution_id: int) -> Solution:
        """The server soon forgets one that has left the front, while a page may still show it."""
        key = run_id, solution_id
        solution = self._solutions.get(key) or await self._client.get_solution(*key)
        return _remember(self._solutions, key, solution)

    async def shop(self, run_id: str) -> Shop:
        shop = self._shops.get(run_id) or await self._client.get_shop(run_id)
        return _remember(self._shops, run_id, shop)


def _remember(recent: dict[_Key, _Value], key: _Key, value: _Value) -> _Value:
    recent.pop(key, None)
    recent[key] = value
    if len(recent) > _REMEMBERED:
        del recent[next(iter(recent))]
    return value
