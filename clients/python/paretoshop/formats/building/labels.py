"""Columns that the search does not need, kept as the labels of jobs and operations."""

from collections.abc import Iterable, Sequence

from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.notation.cell import is_broken, text_of
from paretoshop.formats.wording import listed
from paretoshop.shop.limits import MAX_LABEL_LENGTH, MAX_NAME_LENGTH


def label_names(columns: Columns, indexes: Iterable[int]) -> dict[int, str]:
    names: dict[str, int] = {}
    for index in indexes:
        name = " ".join(columns.titles[index].split())[: MAX_NAME_LENGTH - 20]
        place = f"column {columns.origin(index) + 1}"
        names[name if name and name not in names else f"{name} {place}".strip()] = index
    return {index: name for name, index in names.items()}


class Labels:
    """The columns that a table shows, and those that have the `role` of a label and its `mark`."""

    def __init__(self, columns: Columns, draft: Draft, role: str, mark: str) -> None:
        self.names = label_names(columns, columns.shown)
        self._broken = {text for i in self.names for text in columns.distinct(i) if is_broken(text)}
        self.names |= {i: columns.titles[i].removeprefix(mark) for i in columns.indexes(role)}
        if self._broken:
            broken = listed(sorted(self._broken))
            draft.warn(f"{columns.table.name}: labels that hold {broken} were left empty")

    def of(self, rows: Sequence[Row]) -> dict[str, str]:
        """Where the rows differ, a label lists what they say."""
        labels = {}
        for index, name in self.names.items():
            texts = {text_of(row.cells[index]): None for row in rows}
            if text := ", ".join([text for text in texts if text and text not in self._broken]):
                labels[name] = text[:MAX_LABEL_LENGTH]
        return labels
