"""The routes that advise on a plan: its remedies, its risk, and what changes would gain."""

import asyncio
from dataclasses import asdict, fields, is_dataclass
from typing import Any

from google.protobuf.json_format import MessageToDict
from starlette.datastructures import FormData
from starlette.requests import Request
from starlette.responses import JSONResponse, Response
from starlette.routing import Route

from paretoshop.advice import Remedies, Risk
from paretoshop.client.asynchronous import AsyncClient
from paretoshop.dashboard import _forms
from paretoshop.dashboard._callers import client_of
from paretoshop.dashboard._cancelling import while_wanted
from paretoshop.dashboard._declared import DeclaredRoute, FormRoute
from paretoshop.dashboard._downloads import download_advice
from paretoshop.dashboard._planning_routes import SOLUTION, plan_of
from paretoshop.dashboard._stored import Stored
from paretoshop.rpc.planning_messages import change_to_proto
from paretoshop.schedule.bill import bill_of

_FIELDS = ("now", "freeze", "changes", *_forms.EFFORT_FIELDS)
_REMEDY_FIELDS = (*_FIELDS, "order", "skip_gains")
_RISK_FIELDS = (*_FIELDS, *_forms.TRIAL_FIELDS, "trials", "skip_robust_plan")
_WORKBOOK = "/api/v1/workbooks/{key}.xlsx"


class AdviceRoutes:
    def __init__(self, stored: Stored, closing: asyncio.Event) -> None:
        self._stored, self._closing = stored, closing

    def table(self) -> list[Route]:
        return [
            FormRoute(SOLUTION + "/remedies", self.remedies, _REMEDY_FIELDS),
            FormRoute(SOLUTION + "/gain", self.gain, _FIELDS),
            FormRoute(SOLUTION + "/risk", self.risk, _RISK_FIELDS),
            DeclaredRoute(_WORKBOOK, self.workbook),
        ]

    async def remedies(self, request: Request, form: FormData) -> Response:
        call = client_of(request).expedite(
            *plan_of(request),
            _forms.read_name(form, "order") or None,
            gains=not _forms.read_switch(form, "skip_gains"),
            **await self._going_on(request, form),
        )
        return JSONResponse(
            self._with_workbook(request, await while_wanted(call, request, self._closing))
        )

    async def gain(self, request: Request, form: FormData) -> Response:
        call = client_of(request).measure_changes(
            *plan_of(request), **await self._going_on(request, form)
        )
        return JSONResponse(_as_json(await while_wanted(call, request, self._closing)))

    async def risk(self, request: Request, form: FormData) -> Response:
        client = client_of(request)
        call = client.risk(
            *plan_of(request),
            trials=_forms.read_whole(form, "trials"),
            robust=not _forms.read_switch(form, "skip_robust_plan"),
            **_forms.read_trials(form) | await self._going_on(request, form),
        )
        risk = await while_wanted(call, request, self._closing)
        answer = self._with_workbook(request, risk)
        # The robust plan may have bought its safety.
        answer["outlook"]["bill"] = await self._bill(client, *plan_of(request))
        if robust := risk.robust:
            answer["robust"]["bill"] = await self._bill(client, robust.run_id, robust.solution_id)
        return JSONResponse(answer)

    async def workbook(self, request: Request) -> Response:
        return await download_advice(
            await self._stored.advice(client_of(request), request.path_params["key"])
        )

    async def _going_on(self, request: Request, form: FormData) -> dict[str, Any]:
        shop = await self._stored.shop(client_of(request), request.path_params["run"])
        return _forms.read_going_on(form, shop)

    def _with_workbook(self, request: Request, advice: Remedies | Risk) -> dict[str, Any]:
        address = _WORKBOOK.format(key=self._stored.keep(request.path_params["run"], advice))
        return {**_as_json(advice), "workbook": address}

    async def _bill(self, client: AsyncClient, run_id: str, solution_id: int) -> dict[str, float]:
        solution = await client.get_solution(run_id, solution_id)
        return asdict(
            await asyncio.to_thread(bill_of, await self._stored.shop(client, run_id), solution)
        )


def _as_json(value: Any, name: str = "") -> Any:
    """Leaves out shops and plans, as `repr` does. A gain's changes can be sent back as they are."""
    if name == "changes":
        return [MessageToDict(change_to_proto(c), preserving_proto_field_name=True) for c in value]
    if is_dataclass(value):
        names = [field.name for field in fields(value) if field.repr]
        return {name: _as_json(getattr(value, name), name) for name in names}
    if isinstance(value, tuple):
        return value._asdict() if hasattr(value, "_asdict") else list(map(_as_json, value))
    return value
