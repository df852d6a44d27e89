"""Tables that are made a column at a time, and leave out those that the shop gives no use for."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from paretoshop.formats.spreadsheets import Cell
from paretoshop.shop.labels import in_order
from paretoshop.shop.parts import ShopData
from paretoshop.shop.ticks import SECONDS_PER_UNIT, plain
from paretoshop.shop.words import date_or_none, due_day

Table = list[list[Cell]]
Record = dict[str, Cell]

_MOST_LABEL_COLUMNS = 200


class Columns:
    """A column's name is for programs. Its title is for people, and has the unit."""

    def __init__(self, shop: ShopData | None) -> None:
        self._shop = shop
        self._cells: dict[str, Sequence[Cell]] = {}
        self._titles: dict[str, str] = {}

    def add(self, name: str, cells: Iterable[Cell], unit: str = "") -> None:
        column = list(cells)
        if column.count(None) + column.count("") < len(column):
            self._cells[name], self._titles[name] = column, title_of(name, unit)

    def add_lengths(self, name: str, times: Iterable[float | None]) -> None:
        self.add(name, times, self._shop.unit if self._shop else "")

    def add_instants(self, name: str, times: Iterable[float | None], *, due: bool = False) -> None:
        if (shop := self._shop) and shop.start:
            self.add(name, map(cache(lambda time: instant(shop, time, due=due)), times))
        else:
            self.add_lengths(name, times)

    def add_labels(self, labels: Sequence[Mapping[str, str]]) -> None:
        counts = Counter(name for own in labels for name in own)
        common = {name for name, _ in counts.most_common(_MOST_LABEL_COLUMNS)}
        taken = {name.casefold() for name in (*self._titles, *self._titles.values())}
        for label in in_order(common):
            name = label
            while name.casefold() in taken:
                name += " (label)"
            taken.add(name.casefold())
            self._cells[name], self._titles[name] = [own.get(label) for own in labels], name
        if len(counts) > len(common):
            rare = (((k, text) for k, text in own.items() if k not in common) for own in labels)
            self.add("other_labels", ("; ".join(map(": ".join, pairs)) for pairs in rare))

    def table(self, order: Iterable[int] = (), *, first: str = "", titles: bool = True) -> Table:
        """The header and the rows, perhaps in another order and with another column in front."""
        names = sorted(self._cells, key=lambda name: name != first)
        rows = list(map(list, zip(*map(self._cells.__getitem__, names), strict=True)))
        header: list[Cell] = [self._titles[name] if titles else name for name in names]
        return [header, *([rows[index] for index in order] or rows)]


def title_of(name: str, unit: str = "") -> str:
    title = name.replace("_", " ").capitalize()
    return f"{title} ({unit})" if unit else title


def instant(shop: ShopData, time: float | None, *, due: bool = False) -> Cell:
    """A date where the shop has dates and the calendar reaches that far. Else the number."""
    if time is None:
        return None
    return (due_day(shop, time) if due else None) or date_or_none(shop, time) or time


def tidy(number: float) -> float:
    """A sum or difference of times, without the noise of binary fractions."""
    return number if type(number) is int else plain(round(number, 6))


def hours_in(shop: ShopData, time: float) -> float:
    """In a shop with no unit, the time as it is."""
    if not shop.unit:
        return tidy(time)
    return plain(round(time * SECONDS_PER_UNIT[shop.unit] / SECONDS_PER_UNIT["hours"], 2))
