"""What a search returns: a front of solutions, each with its schedule."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

from paretoshop.errors import InputError
from paretoshop.files import StrPath
from paretoshop.runs.bill import Bill
from paretoshop.runs.lineage import Assessment, Offer
from paretoshop.runs.result_data import ResultData, sparing_plan
from paretoshop.runs.solutions import Progress, ScheduledOperation, Solution

__all__ = ["Progress", "Result", "ScheduledOperation", "Solution"]

# Each method imports what it needs, so that `import paretoshop` stays quick.

if TYPE_CHECKING:
    from paretoshop.formats import Reading


@dataclass(frozen=True, slots=True, kw_only=True)
class Result(ResultData):
    """A run's front, sorted by its objectives, with what is needed to read it.

    `chosen` is the id of the solution that was picked when the result was saved, and `pick_rule`
    the rule or objective that a replan picks by. `planning` is true for a result of `plan` and its
    replans. `previous` is the solution that a replan started from. `width`, `focus` and `max` are
    the run's settings, which with its seed and generations make it again.

    A replan has its `standing_changes`, the objectives of simply `waiting`, and the lateness that
    was `accepted` with the earlier plan.
    """

    @staticmethod
    def load(path: StrPath) -> "Result":
        """Read a result from its JSON file."""
        from paretoshop.exports.loading import load

        data = load(path)
        return Result(**{field.name: getattr(data, field.name) for field in fields(data)})

    def save(
        self, path: StrPath, pick: str | int | None = None, *, reading: "Reading | None" = None
    ) -> None:
        """Write a .json, .csv, .front.csv, .xlsx, .html or .svg file about the solution `pick`.

        A .dates.csv file has a row for each order. With the `reading` that the shop came from, the
        orders are under the keys of their table, and those that were left out are there too.
        """
        from paretoshop.exports import save
        from paretoshop.formats.draft import ledger_of

        save(self, path, pick, ledger_of(reading))

    def offers(self, pick: str | int | None = None) -> list[Offer]:
        """About five solutions that really differ, each with a name. The picked one is first."""
        from paretoshop.explaining.offers import offers_of

        return offers_of(self, self.pick(pick))

    def bill(self, pick: str | int | None = None) -> Bill:
        """What the solution `pick` costs, in five parts."""
        from paretoshop.schedule.bill import bill_of

        plan = self.pick(pick)
        if not (self.shop and plan.schedule):
            raise InputError("a plan's bill takes its schedule, and a result that holds its shop")
        return bill_of(self.shop, plan)

    def assess(self, pick: str | int | None = None) -> Assessment:
        """Which orders the solution `pick` makes late, and what it would cost to spare them."""
        from paretoshop.replanning.assessing import assess

        plan = self.pick(pick)
        return assess(self, plan, sparing_plan(self, plan))

    def _repr_html_(self) -> str:
        from paretoshop.charts.report import render_notebook

        return render_notebook(self)
