"""What a plan costs. `schedule.bill` works it out."""

from dataclasses import astuple, dataclass

from paretoshop.shop.ticks import exact_money, plain


@dataclass(frozen=True, slots=True)
class Bill:
    """What a plan costs, in the shop's currency.

    `outside_work` has the costs of all the options that it chooses, and `machine_time` those of
    running and setting up the machines.
    """

    lateness: float = 0
    overtime: float = 0
    outside_work: float = 0
    storage: float = 0
    machine_time: float = 0

    @property
    def extra(self) -> float:
        """All but the machine time: the objective extra_cost."""
        return _sum(self.lateness, self.overtime, self.outside_work, self.storage)

    @property
    def total(self) -> float:
        """The objective total_cost."""
        return _sum(*astuple(self))


def _sum(*amounts: float) -> float:
    """Without rounding noise, so that 0.1 and 0.2 make 0.3."""
    return plain(float(sum(exact_money(amount) or amount for amount in amounts)))
