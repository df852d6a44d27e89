"""The shops and advice that pages are looking at, kept so that each is fetched or found once.

All callers share them, so the orchestrator is asked each time whether this one may see the run.
"""

import secrets

from paretoshop.advice import Remedies, Risk
from paretoshop.client.asynchronous import AsyncClient
from paretoshop.dashboard._recent import Recent
from paretoshop.errors import NotFoundError
from paretoshop.shop.model import Shop

_REMEMBERED = 16


class Stored:
    def __init__(self) -> None:
        self._shops = Recent[Shop](_REMEMBERED)
        self._advice = Recent[tuple[str, Remedies | Risk]](_REMEMBERED)

    async def shop(self, client: AsyncClient, run_id: str) -> Shop:
        if (shop := self._shops.get(run_id)) is None:
            return self._shops.put(run_id, await client.get_shop(run_id))
        await client.get_run(run_id)
        return shop

    def keep(self, run_id: str, advice: Remedies | Risk) -> str:
        """Returns its key."""
        key = secrets.token_hex(8)
        self._advice.put(key, (run_id, advice))
        return key

    async def advice(self, client: AsyncClient, key: str) -> Remedies | Risk:
        if (kept := self._advice.get(key)) is None:
            raise NotFoundError("that answer is no longer kept; ask for it again")
        run_id, advice = kept
        await client.get_run(run_id)
        return advice
