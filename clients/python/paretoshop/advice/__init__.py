"""What to buy to be on time, and how likely each date is."""

from dataclasses import dataclass

from paretoshop.advice.records import RemediesData, RiskData


@dataclass(frozen=True, slots=True, kw_only=True)
class Remedies(RemediesData):
    """The ways to get the late `orders` on time, and what more capacity would gain.

    The `remedies` that get most of them on time come first, and of those the cheapest. The largest
    of the `gains` is first. `bill` is that of the plan as it stands. `notes` are for people.
    """


@dataclass(frozen=True, slots=True, kw_only=True)
class Risk(RiskData):
    """The `outlook` of a plan in so many `trials`, and that of a `robust` plan, if one was found.

    Each safe finish holds with the chance `confidence`, as far as the `assumptions` are true.
    """
