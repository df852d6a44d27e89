"""Columns that the search does not need, kept as the labels of jobs and operations."""

from collections.abc import Iterable, Sequence

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.headings import PIECES, heading, inverted, key_of
from paretoshop.formats.tables.table import Row, is_broken, text_of
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.limits import MAX_LABEL_LENGTH, MAX_NAME_LENGTH

# The words that mark a column which would change the plan, by what to do about it.
_REMEDIES = inverted(
    {
        "If a higher number matters more, add --column weight={title}": "priority prio priorität"
        " priorité prioridad prioridade urgency importance",
        "If it is the due date, add --column due={title}": "due deadline delivery requested ship"
        " lieferdatum entrega livraison consegna",
        "If it holds dates, add --column promised={title} or --column due={title}": (
            "promised promise"
        ),
        "If it is the earliest start, add --column release={title}": "release earliest available"
        " availability arrival",
        "If it is a time, add --column setup={title}; if a kind, --column family={title}": (
            "setup changeover rüstzeit rüsten"
        ),
        "If it gives the unit of the times, add --column unit={title}": "unit uom einheit",
        "Work it into the times or quantities, if it is to count": "scrap efficiency speed overlap"
        " cleanup queue allowance ausschuss rate",
    }
)
# "Unit price" and "Ship to" change nothing.
_HARMLESS = {"price", "cost", "weight", "to", "address", "via", "by", "note", "notes", "measure"}


class Labels:
    """The labels in these columns, each named by its header."""

    def __init__(self, columns: Columns, indexes: Iterable[int]) -> None:
        self.columns = columns
        self.names: dict[int, str] = {}
        taken = set()
        for index in indexes:
            name = " ".join(columns.titles[index].split())[: MAX_NAME_LENGTH - 20]
            if not name or name in taken:
                name = f"{name} column {index + 1}".strip()
            self.names[index] = name
            taken.add(name)
        self._broken = {
            text for index in self.names for text in columns.distinct(index) if is_broken(text)
        }

    def of(self, rows: Sequence[Row]) -> dict[str, str]:
        """Where the rows differ, a label lists what they say."""
        labels = {}
        for index, name in self.names.items():
            texts = {text_of(row.cells[index]): None for row in rows}
            if text := ", ".join([text for text in texts if text and text not in self._broken]):
                labels[name] = text[:MAX_LABEL_LENGTH]
        return labels

    def split(self, groups: Sequence[Sequence[Row]]) -> tuple["Labels", "Labels"]:
        """The labels that have one value in each group of rows, such as a job's, and the others."""
        steady = {
            index: None
            for index in self.names
            if all(len({row.cells[index] for row in rows} - {""}) < 2 for rows in groups)
        }
        others = [index for index in self.names if index not in steady]
        return Labels(self.columns, steady), Labels(self.columns, others)

    def report(self, draft: Draft, *, doubt: bool = False) -> None:
        """A column that may be meant to change the plan gets a warning of its own.

        With `doubt`, so do all the others together.
        """
        table, plain = self.columns.table.name, []
        for index, name in self.names.items():
            if index in self.columns.roles.values():
                continue
            if remedy := self._remedy(index):
                advice = remedy.format(title=quoted(name))
                message = f"{quoted(name)} is only a label, and does not change the plan"
                draft.warn(f"{table}: {message}. {advice}")
            else:
                plain.append(name)
        if plain and doubt:
            draft.warn(f"{table}: kept as labels, and otherwise ignored columns: {listed(plain)}")
        elif plain:
            draft.details.append(f"{table}: kept as labels: {listed(plain)}")
        if self._broken:
            broken = listed(sorted(self._broken))
            draft.warn(f"{table}: labels that hold {broken} were left empty")

    def _remedy(self, index: int) -> str:
        words = heading(self.columns.titles[index]).words
        remedy = next((_REMEDIES[word] for word in words if word in _REMEDIES), "")
        if "unit=" in remedy and all(map(_counts_goods, self.columns.distinct(index))):
            return ""
        return remedy if _HARMLESS.isdisjoint(words) else ""


def _counts_goods(text: str) -> bool:
    return key_of(text) in PIECES | {"kg", "m", "l", "lb", "ft", "set", "box", ""}
