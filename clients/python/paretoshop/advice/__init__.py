"""What to buy to be on time, and how likely each date is."""

from dataclasses import dataclass

from paretoshop.advice.records import RemediesData, RiskData
from paretoshop.files import StrPath

# Each method imports what it needs, so that the clients stay quick to import.


@dataclass(frozen=True, slots=True, kw_only=True)
class Remedies(RemediesData):
    """The ways to get the late `orders` on time, and what more capacity would gain.

    The `remedies` that get most of them on time come first, and of those the cheapest. The largest
    of the `gains` is first. `bill` is that of the plan as it stands. `notes` are for people.
    """

    def save(self, path: StrPath) -> None:
        """Write all this to a .json or .xlsx file. Each remedy's `plan` has its own `save`."""
        from paretoshop.advice.files import save

        save(self, path)

    def __str__(self) -> str:
        from paretoshop.advice.words import remedies_in_words

        return remedies_in_words(self)


@dataclass(frozen=True, slots=True, kw_only=True)
class Risk(RiskData):
    """The `outlook` of a plan in so many `trials`, and that of a `robust` plan, if one was found.

    Each safe finish holds with the chance `confidence`, as far as the `assumptions` are true.
    """

    def save(self, path: StrPath) -> None:
        """Write all this to a .json or .xlsx file. The robust `plan` has its own `save`."""
        from paretoshop.advice.files import save

        save(self, path)

    def __str__(self) -> str:
        from paretoshop.advice.words import risk_in_words

        return risk_in_words(self)
