"""A run of database version 2 kept no export, but only its changes to machines and resources."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from paretoshop.errors import InputError
from paretoshop.replanning import what_if
from paretoshop.replanning.changing import in_words
from paretoshop.rpc.planning_messages import change_from_proto
from paretoshop.runs import shop_changes as kinds
from paretoshop.shop.history import UNPINNED, Key, with_operations, without_replan_pins
from paretoshop.shop.model import Operation, Shop, checked, unchecked
from paretoshop.shop.parts import ShopData
from paretoshop.v1 import planning_pb2 as api


def unapplied(
    shop: Shop, applied: Sequence[api.ShopChange]
) -> tuple[Shop, list[kinds.StandingChange]]:
    """As much of the export as taking them back tells, and their list. An extra shift stays."""
    export, entries = without_replan_pins(unchecked(shop)), list[kinds.StandingChange]()
    for number, message in reversed(list(enumerate(applied, 1))):
        change = change_from_proto(message)
        assert not isinstance(change, kinds.ChangeOfList)
        # A newer export may have lacked the machine or the crew.
        with suppress(InputError):
            export, change = _taken_back(export, change)
            entries.insert(0, kinds.StandingChange(number, change, in_words(shop, change)))
    return checked(export), entries


def _taken_back(shop: ShopData, change: kinds.ChangeOfShop) -> tuple[ShopData, kinds.ChangeOfShop]:
    match change:
        case kinds.MachineDown(machine, start, end):
            shop = what_if.without_downtime(shop, machine, start, end)
        case kinds.ExtraCapacity(resource, amount, start, end):
            shop = what_if.with_extra_capacity(shop, resource, -amount, start, end)
        case kinds.ExtraMachine(like):
            twins = [
                machine.name for machine in shop.machines if machine.name.startswith(f"{like} (")
            ]
            change = replace(change, name=twins[-1] if twins else "")
            shop = _without_machine(shop, change.name)
    return shop, change


def _without_machine(shop: ShopData, name: str) -> ShopData:
    def unable(_: Key, step: Operation) -> Operation:
        options = {machine: time for machine, time in step.options.items() if machine != name}
        return replace(step, options=options, **UNPINNED if step.pinned_machine == name else {})

    gone = what_if.named(shop.machines, name, "machine")
    return replace(
        with_operations(shop, unable),
        machines=[machine for machine in shop.machines if machine is not gone],
        setups=[setup for setup in shop.setups if setup.machine != name],
    )
