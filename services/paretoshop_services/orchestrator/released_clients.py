"""The Python clients of earlier releases refuse what they do not know, so they are spared it."""

import math
import re
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from paretoshop.errors import InputError
from paretoshop.rpc.shop_messages import shop_from_proto, shop_to_proto
from paretoshop.runs.objectives import objectives_of_version
from paretoshop.shop.fields import LATEST_VERSION, columns
from paretoshop.shop.model import Machine, Shifts, Shop, Window
from paretoshop.shop.parts import detailed_options
from paretoshop.shop.rebasing import later
from paretoshop.v1 import run_pb2, shop_pb2

_AGENT = re.compile(r"\bparetoshop(?:/(\d))?")
# Version 2 has only shifts that repeat. An extra one gets a period of this many more of the usual.
_CYCLES_UNTIL_REPEAT = 52
# The later rules that version 2 can go on without, since the server applies them for it.
_SPARED = {"extra_shifts", "promised", "pinned_option", "planned_option"}
_LATER_KINDS = (run_pb2.ORIGIN_KIND_PROMISE, run_pb2.ORIGIN_KIND_REMEDY, run_pb2.ORIGIN_KIND_ROBUST)


def version_read_by(context: Any, *, if_nameless: int = LATEST_VERSION) -> int:
    """Release 0.1 does not name itself, so any Python caller that does not may be it."""
    agent = str(dict(context.invocation_metadata() or ()).get("user-agent", ""))
    if named := _AGENT.search(agent):
        return min(max(int(named[1] or 2), 2), LATEST_VERSION)
    return if_nameless if "grpc-python" in agent else LATEST_VERSION


def run_in_version(run: run_pb2.Run, version: int) -> run_pb2.Run:
    """Its settings leave out the later objectives. Its other fields still name them."""
    if version == LATEST_VERSION:
        return run
    copy, known = run_pb2.Run(), objectives_of_version(version)
    copy.CopyFrom(run)
    settings = copy.settings
    settings.objectives[:] = [name for name in settings.objectives if name in known]
    settings.focus = settings.focus if settings.focus in known else ""
    for name in set(settings.max) - set(known):
        del settings.max[name]
    if copy.origin.kind in _LATER_KINDS:
        copy.origin.kind = run_pb2.ORIGIN_KIND_WHAT_IF
    return copy


def shop_in_version(message: shop_pb2.Shop, version: int) -> shop_pb2.Shop:
    """Version 2 skips the fields that it lacks, but must know when the machines work.

    It would misread options that say more than a duration, and plan without the rules on how parts
    flow, so it is left to refuse those.
    """
    if not version == 2 < message.format_version:
        return message
    shop = shop_from_proto(message)
    steps = (step for job in shop.jobs for step in job.operations)
    if any(map(detailed_options, steps)) or _later_rule(shop):
        return message
    older = shop_to_proto(
        replace(shop, machines=list(map(_with_shifts_written_out, shop.machines)))
    )
    older.format_version = version
    return older


def check_can_go_on(shop: Shop, known: Collection[str]) -> None:
    """A client that has `known` only the older objectives would lose rules from its exports."""
    if len(known) < len(objectives_of_version(LATEST_VERSION)) and (rule := _later_rule(shop)):
        message = f"the plan's shop has {rule}, which this client does not know: upgrade paretoshop"
        raise InputError(message, field="run_id")


def _later_rule(shop: Shop) -> str:
    """In words, the first that the shop has on how parts flow or what things cost."""
    for column in columns(shop):
        field = column.field
        is_later = field.since > 2 and column.owner != "Option" and field.name not in _SPARED
        if is_later and not field.describes and column.is_used():
            return field.words
    return ""


def _with_shifts_written_out(machine: Machine) -> Machine:
    if not (machine.extra_shifts and (shifts := machine.shifts)):
        return machine
    last = max(window.end for window in machine.extra_shifts)
    cycles = max(0, math.ceil(last / shifts.period)) + _CYCLES_UNTIL_REPEAT
    offsets = [0.0]
    for _ in range(cycles):
        offsets.append(later(offsets[-1], shifts.period))
    usual = [Window(later(a, by), later(b, by)) for by in offsets[:-1] for a, b in shifts.windows]
    return replace(
        machine, shifts=Shifts(offsets[-1], [*usual, *machine.extra_shifts]), extra_shifts=()
    )
