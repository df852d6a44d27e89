"""Reads the fields of requests, and names the field at fault when one is wrong."""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from paretoshop.errors import InputError, within
from paretoshop.rpc.run_messages import row_from_proto, settings_from_proto
from paretoshop.rpc.shop_messages import shop_from_proto
from paretoshop.runs.objectives import EARLIER_PLAN, OBJECTIVE_TABLE
from paretoshop.runs.settings import Settings
from paretoshop.runs.solutions import ScheduledOperation
from paretoshop.shop.model import Shop
from paretoshop.v1.orchestrator_pb2 import CreateRunRequest, ListRunsRequest
from paretoshop.v1.plants_pb2 import ListEventsRequest
from paretoshop_services.orchestrator.search.search import Instance

_MAX_ID_LENGTH = 200
_MAX_TOKEN_DIGITS = 18
_PAGE_SIZE, _MAX_PAGE_SIZE = 100, 500

T = TypeVar("T")


class Problem(NamedTuple):
    instance: Instance
    settings: Settings
    warm_start: Sequence[ScheduledOperation] = ()


def read_request_id(request_id: str) -> str:
    if len(request_id) > _MAX_ID_LENGTH:
        message = f"request_id: has more than {_MAX_ID_LENGTH} characters"
        raise InputError(message, field="request_id")
    return request_id


def read_run_id(run_id: str, field: str = "run_id") -> str:
    if not 0 < len(run_id) <= _MAX_ID_LENGTH:
        raise InputError(f"{field}: give the id that CreateRun returned", field=field)
    return run_id


def read_plant(name: str, field: str = "plant") -> str:
    if not (0 < len(name) <= _MAX_ID_LENGTH and name.isprintable() and name == name.strip()):
        form = f"1 to {_MAX_ID_LENGTH} printable characters, with no space at either end"
        raise InputError(f"{field}: a plant's name is {form}", field=field)
    return name


def read_solution_id(solution_id: int, field: str = "solution_id") -> int:
    if not solution_id:
        raise InputError(f"{field}: solutions are numbered from 1", field=field)
    return solution_id


def read_page_token(token: str, first_page: int) -> int:
    if not token:
        return first_page
    if not (token.isascii() and token.isdecimal() and len(token) <= _MAX_TOKEN_DIGITS):
        message = "page_token: give the previous page's next_page_token, or nothing"
        raise InputError(message, field="page_token")
    return int(token)


def read_page(
    request: ListRunsRequest | ListEventsRequest,
) -> tuple[int, int]:
    """For a list that is newest first: the number before which the page begins, and its size."""
    before = read_page_token(request.page_token, first_page=2**63 - 1)
    return before, min(request.page_size or _PAGE_SIZE, _MAX_PAGE_SIZE)


def cut_page(numbered: Sequence[tuple[int, T]], size: int) -> tuple[list[T], str]:
    """From one more than its size, if there are so many: a page, and the token of the next."""
    token = str(numbered[size - 1][0]) if len(numbered) > size else ""
    return [each for _, each in numbered[:size]], token


def read_problem(request: CreateRunRequest, *, is_derived: bool) -> Problem:
    """This takes seconds for a huge shop."""
    read_request_id(request.request_id)
    with within("settings"):
        settings = settings_from_proto(request.settings)
    with within("shop"):
        shop = shop_from_proto(request.shop)
    check_earlier_plan(shop, settings, is_replan=bool(is_derived or shop.now or request.warm_start))
    for index, row in enumerate(request.warm_start):
        if not all(map(math.isfinite, (row.start, row.end, row.setup, row.setup_start))):
            field = f"warm_start[{index}]"
            raise InputError(f"{field}: its times must be finite numbers", field=field)
    return Problem(Instance.of(shop), settings, list(map(row_from_proto, request.warm_start)))


def check_earlier_plan(shop: Shop, settings: Settings, *, is_replan: bool) -> None:
    """A replan may have nothing left of its earlier plan, and then moves nothing."""
    starts = (step.planned_start for job in shop.jobs for step in job.operations)
    if is_replan or any(start is not None for start in starts):
        return
    for name in settings.objectives:
        if OBJECTIVE_TABLE[name].needs == EARLIER_PLAN:
            cause = f"{name} needs an earlier plan, and no operation has a planned start"
            raise InputError(f"objectives: {cause}; use replan", field="settings.objectives")
