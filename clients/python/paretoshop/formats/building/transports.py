"""Transport times: a row for each trip, or a matrix with a row for where it starts."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from paretoshop.errors import InputError
from paretoshop.formats.building.machine_names import find_group, find_machine, machines_of
from paretoshop.formats.building.setup_labels import FIRST_WORDS
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Column, Columns, header_rows
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.notation.cell import is_nothing, text_of
from paretoshop.formats.notation.headings import Basis, heading
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import KINDS
from paretoshop.formats.wording import listed, quoted
from paretoshop.formats.words import key_of, known
from paretoshop.shop.limits import MAX_PLACES

_STORE = ""


class _Trip(NamedTuple):
    origins: list[str]
    destinations: list[str]
    duration: float
    row: Row


def read_transports(columns: Columns, draft: Draft) -> None:
    """A row for machines comes before one for their work centres, and that before one for all."""
    is_matrix, name = columns.rules.get("form") == "matrix", columns.table.name
    columns = _matrix_columns(columns, draft) if is_matrix else columns
    with Problems() as problems:
        trips = list((_matrix_trips if is_matrix else _listed_trips)(columns, draft, problems))
    places = {machine for trip in trips for machine in (*trip.origins, *trip.destinations)}
    if len(places - {_STORE}) > MAX_PLACES:
        raise InputError(
            f"{name}: this is over the limit of {MAX_PLACES:,} machines with transport"
        )
    times = _times_of(trips, columns, draft)
    if not times:
        draft.warn(f"{name}: there are no trips under the header")
    ways = {(a, b) for a, b in times if a and a != b}
    if ways and not any((b, a) in ways for a, b in ways):
        draft.warn(f"{name}: each trip is given one way only, so the way back takes no time")
    for pair, time in times.items():
        if time or not is_matrix or pair in draft.transports:
            draft.transports[pair] = time


def _times_of(trips: list[_Trip], columns: Columns, draft: Draft) -> dict[tuple[str, str], float]:
    def breadth(trip: _Trip) -> int:
        return len(trip.origins) * len(trip.destinations)

    found: dict[tuple[str, str], _Trip] = {}
    for trip in sorted(trips, key=breadth):
        if trip.destinations == [_STORE]:
            if trip.duration:
                cause = "a trip to the store was left out. Give it as the last operation's wait"
                draft.warn(f"{columns.place(trip.row)}: {cause}", topic="trip to the store")
            continue
        # Within a work centre, a job that stays on its machine goes nowhere.
        pairs = product(trip.origins, trip.destinations)
        for pair in (pair for pair in pairs if pair[0] != pair[1] or breadth(trip) == 1):
            other = found.setdefault(pair, trip)
            if other.duration != trip.duration and breadth(other) == breadth(trip):
                raise columns.error(
                    trip.row,
                    None,
                    f"the trip from {quoted(pair[0] or 'the store')} to {quoted(pair[1])} takes"
                    f" {trip.duration} here, but {other.duration} in {columns.table.counts}"
                    f" {other.row.number}; keep one",
                )
    return {pair: trip.duration for pair, trip in found.items()}


def _is_machine(text: str, draft: Draft) -> bool:
    return bool(find_machine(text, draft) or find_group(text, draft))


def _is_store(text: str, draft: Draft) -> bool:
    is_named_so = key_of(text) in FIRST_WORDS or key_of(text) in known("stores")
    return is_named_so and text != "*" and not _is_machine(text, draft)


def _places_in(columns: Columns, row: Row, column: Column, draft: Draft) -> list[str]:
    if _is_store(columns.name(row, column), draft):
        return [_STORE]
    return machines_of(columns, row, draft, column) or list(draft.machines)


def _listed_trips(columns: Columns, draft: Draft, problems: Problems) -> Iterator[_Trip]:
    columns.check_needs()
    values = Values(columns, draft)
    for row in columns.body:
        with problems.noted():
            if not columns.text(row, "to"):
                raise columns.error(row, "to", "the trip leads nowhere; name a machine")
            if not columns.text(row, "from"):
                message = "an empty 'from' was read as the trip to a job's first operation"
                draft.warn(f"{columns.place(row)}: {message}", topic="first trip")
            origins, destinations = (_places_in(columns, row, r, draft) for r in ("from", "to"))
            is_none = columns.cell(row, "duration") != "" and not values.has(row, "duration")
            duration = 0 if is_none else values.duration(row, "duration")
            yield _Trip(origins, destinations, duration, row)


def _matrix_columns(given: Columns, draft: Draft) -> Columns:
    """Its header is the first row that names machines, right of the column that does."""
    table = given.table
    for row in header_rows(table):
        columns = Columns(table, row, given.kind, rules=given.rules, is_stated=given.is_stated)
        titles = [text for text in map(text_of, row.cells[1:]) if text]
        if any(_is_machine(text, draft) for text in titles) and columns.filled:
            columns.roles["from"] = columns.filled[0]
            return columns
    cause = f"found no header. {KINDS[given.kind].form}"
    raise InputError(f"{table.name}: {cause}. The machines are {listed(draft.machines)}")


def _matrix_trips(columns: Columns, draft: Draft, problems: Problems) -> Iterator[_Trip]:
    side, values, tops = columns.roles["from"], Values(columns, draft), {}
    corner = heading(columns.titles[side])
    unit, is_transposed = (
        corner.unit or heading(columns.table.title).unit,
        corner.words[:1] == ("to",),
    )
    draft.details.append(
        f"{columns.table.name}: a matrix of transport times, from its"
        f" {'column to its row' if is_transposed else 'row to its column'},"
        f" in {unit or draft.unit or 'the unit of the other times'}"
    )
    for index in columns.filled[1:]:
        with problems.noted():
            if not columns.titles[index]:
                raise columns.error(
                    columns.header, index, "the column names no machine; fill it in"
                )
            tops[index] = _places_in(columns, columns.header, index, draft)
            columns.units[index] = Basis(unit)
    for row in columns.body:
        with problems.noted():
            if not columns.text(row, "from"):
                raise columns.error(row, "from", "the row names no machine; fill it in")
            own = _places_in(columns, row, side, draft)
            for index in (index for index in tops if not is_nothing(row.cells[index])):
                origins, destinations = (tops[index], own) if is_transposed else (own, tops[index])
                yield _Trip(origins, destinations, values.duration(row, index), row)
