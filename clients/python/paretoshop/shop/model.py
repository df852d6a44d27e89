"""A shop: jobs, their operations, and the machines able to run each.

Times are numbers in the shop's own unit, counted from time zero. A `Shop` checks itself and its
parts when it is made, so every `Shop` is one that can be solved.
"""

from dataclasses import dataclass

from paretoshop.shop.parts import (
    Assignment,
    CapacityWindow,
    Job,
    LeftOut,
    Machine,
    Material,
    MaterialAmount,
    Need,
    Operation,
    Option,
    Overtime,
    Predecessor,
    Receipt,
    Resource,
    Setup,
    Shifts,
    ShopData,
    StandardTime,
    Transport,
    Window,
    fields_of,
)
from paretoshop.shop.parts import unchecked as unchecked
from paretoshop.shop.rules import check_shop

__all__ = [
    "Assignment",
    "CapacityWindow",
    "Job",
    "LeftOut",
    "Machine",
    "Material",
    "MaterialAmount",
    "Need",
    "Operation",
    "Option",
    "Overtime",
    "Predecessor",
    "Receipt",
    "Resource",
    "Setup",
    "Shifts",
    "Shop",
    "StandardTime",
    "Transport",
    "Window",
]


@dataclass(frozen=True, slots=True, repr=False)
class Shop(ShopData):
    """A problem to solve.

    `machines` defaults to those that the operations name. With `pause_over_breaks` an operation
    pauses over a break; without, it must fit between two. Nothing starts before `now` unless its
    start is pinned. `unit` and `start` give times a meaning in the calendar. `finished_jobs` names
    the orders that the plant reports as finished, which are not among the jobs. Nor are those that
    `plan` has `left_out` for want of a material. `currency` only labels the costs.
    """

    def __post_init__(self) -> None:
        ShopData.__post_init__(self)
        check_shop(self)

    def __repr__(self) -> str:
        operations = sum(len(job.operations) for job in self.jobs)
        return (
            f"<Shop {self.name!r}: {len(self.jobs)} jobs, {operations} operations,"
            f" {len(self.machines)} machines>"
        )


def checked(shop: ShopData) -> Shop:
    return shop if isinstance(shop, Shop) else Shop(**fields_of(shop))


def trusted(shop: ShopData) -> Shop:
    """A shop that is known to pass the rules. To check a huge one again would take a second."""
    made = object.__new__(Shop)
    for name, value in fields_of(shop).items():
        object.__setattr__(made, name, value)
    return made
