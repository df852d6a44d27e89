"""What a caller's token allows. Every RPC of the orchestrator is reached through here."""

from collections.abc import AsyncIterator, Callable
from contextlib import aclosing
from typing import Any

from paretoshop.errors import PermissionDeniedError
from paretoshop.shop.words import listed
from paretoshop.v1 import orchestrator_pb2, server_pb2
from paretoshop_services.orchestrator.errors import no_such_run
from paretoshop_services.orchestrator.storage.plants import Plants
from paretoshop_services.runtime.callers import PERMISSIONS, Caller, caller

# Any other takes a token that may plan, so a new RPC is closed until it is named as reading.
_READING = ("Get", "List", "Watch", "Read", "Check", "Export", "Explain", "Compare")
_NEEDS = {
    "AssessSolution": server_pb2.PERMISSION_READ,
    "CreateBackup": server_pb2.PERMISSION_READ,
    "RestoreBackup": server_pb2.PERMISSION_ADMINISTER,
}
_OF_ALL_PLANTS = ("CreateBackup", "RestoreBackup")
_MAKING_A_FIRST_RUN = ("Solve", "CreateRun", "CreatePlan")
_WORDS = {permission: word for word, permission in PERMISSIONS.items()}


class Entrance:
    """Has a method for each RPC, which checks the request and hands it to its servicer.

    A field that ends in `run_id` or `run_ids` names a run, and one that ends in `plant` a plant.
    """

    def __init__(self, plants: Plants, *servicers: object) -> None:
        self._plants = plants
        for rpc in orchestrator_pb2.DESCRIPTOR.services_by_name["OrchestratorService"].methods:
            (method,) = (getattr(each, rpc.name) for each in servicers if hasattr(each, rpc.name))
            guarded = self._stream if rpc.server_streaming else self._unary
            setattr(self, rpc.name, guarded(rpc.name, method))

    def _unary(self, name: str, method: Callable[..., Any]) -> Callable[..., Any]:
        async def answer(request: Any, context: object) -> Any:
            await self._check(name, request)
            return await method(request, context)

        return answer

    def _stream(self, name: str, method: Callable[..., Any]) -> Callable[..., Any]:
        async def answer(request: Any, context: object) -> AsyncIterator[Any]:
            await self._check(name, request)
            async with aclosing(method(request, context)) as responses:
                async for response in responses:
                    yield response

        return answer

    async def _check(self, name: str, request: Any) -> None:
        who = caller.get()
        usual = (
            server_pb2.PERMISSION_READ if name.startswith(_READING) else server_pb2.PERMISSION_PLAN
        )
        if who.may < (needed := _NEEDS.get(name, usual)):
            raise _refusal(who, f"{name} takes one that may {_WORDS[needed]}")
        if not who.plants:
            return
        if name in _OF_ALL_PLANTS:
            raise _refusal(who, f"{name} takes one for all plants")
        asked = getattr(request, "replan", request)
        fields = {field.name: value for field, value in asked.ListFields()}
        if (name in _MAKING_A_FIRST_RUN or "earlier" in fields) and not asked.plant:
            if len(who.plants) > 1:
                raise _refusal(who, "name the plant that this is for")
            (asked.plant,) = who.plants
        for field, value in fields.items():
            if field.endswith("plant") and value not in who.plants:
                raise _refusal(who, f"it is not for {value!r:.60}")
            if field.endswith(("run_id", "run_ids")):
                await self._check_runs(who, [value] if isinstance(value, str) else value)

    async def _check_runs(self, who: Caller, run_ids: list[str]) -> None:
        for run_id in run_ids:
            # Not even whether it exists is the business of another plant.
            if await self._plants.of_run(run_id) not in who.plants:
                raise no_such_run(run_id)


def _refusal(who: Caller, cause: str) -> PermissionDeniedError:
    scope = f" for {listed(list(map(repr, who.plants)))}" if who.plants else ""
    return PermissionDeniedError(f"the token {who.name!r} may {_WORDS[who.may]}{scope}: {cause}")
