"""Which columns make up an operation's time, and whether its pieces multiply that."""

import math

from paretoshop.formats.guessing.guess import Guess, agree, counts_up
from paretoshop.formats.guessing.notation import adopt_unit, unit_column_of
from paretoshop.formats.mapping.columns import Column, determines
from paretoshop.formats.notation.cell import is_zero
from paretoshop.formats.notation.headings import SECONDS, Basis, basis_in, heading
from paretoshop.formats.schema import FIXED, IGNORE, RUNS
from paretoshop.formats.words import known

_LARGE_LOT, _FASTEST_SECONDS = 20, 0.1
_NUMBERS = ("setup", "teardown", "quantity", "base_quantity", "rate")


def basis_of(title: str) -> Basis:
    """What a header says of its times. A cycle time, for one, is by its nature for one piece."""
    found = heading(title)
    if not (found.basis.counts_pieces or found.basis.is_lot):
        if not known("piece_times").isdisjoint([*found.keys, *found.loose]):
            return found.basis._replace(pieces=1)
        if "total" in found.words:
            return found.basis._replace(is_lot=True)
    return found.basis


def _basis(guess: Guess, column: Column) -> Basis:
    return basis_of(guess.titles[guess.index(column)])


def is_for_lot(guess: Guess, column: Column) -> bool:
    words = guess.header_words(column)
    is_said = _basis(guess, column).is_lot or words[:1] in (("lot",), ("batch",))
    return is_said and "total" not in words


def states_time(guess: Guess, index: int) -> bool:
    has_unit = guess.unit(index).unit and not guess.titles[index].lower().endswith("(s)")
    return bool(has_unit) or unit_column_of(guess, index) == index + 1


def find_machine_times(guess: Guess) -> None:
    """Beside "Work center", SAP's "Machine" holds the machine's minutes."""
    roles, others = guess.roles, guess.named("place")
    if not (guess.is_guessed("machine") and others):
        return
    index, other = roles["machine"], others[0]
    if guess.rival("machine") is not None and states_time(guess, other):
        index, other = other, index
    numbers = guess.numbers(index)
    if len(guess.header_words(index)) > 1 or any(map(math.isnan, numbers)):
        guess.refuse_rival("machine")
    elif _holds_times(guess, index, numbers):
        roles["machine"] = other
        roles.setdefault("duration", index)
        detail = f"{guess.table.name}: {guess.title(index)} holds times, not machines"
        guess.draft.details.append(detail)
    elif not _may_number_machines(guess, index, other):
        raise guess.tie("machine", other, index)
    else:
        guess.refuse_rival("machine")
        message = f"{guess.title(index)} was read as the machines' numbers"
        remedy = f"If it holds times, add --column machine={guess.title(other)}"
        guess.doubt(index, f"{message}. {remedy}")


def _may_number_machines(guess: Guess, index: int, centres: int) -> bool:
    """A machine's number belongs to one work centre, and has nothing to do with the duration."""
    texts = guess.texts(index)
    pairs = zip(guess.numbers(index), guess.numbers("duration"), strict=True)
    are_parts = all(part <= whole for part, whole in pairs) and 3 * len(set(texts)) > 2 * len(texts)
    has_one_centre = determines([text or object() for text in texts], guess.texts(centres))
    return has_one_centre and (counts_up(texts) or not are_parts)


def _holds_times(guess: Guess, index: int, numbers: list[float]) -> bool:
    # Machines may be numbered 1.1 and 1.2, but not 0.5 or 2.25.
    is_fine = any(0 < number < 1 or round(number * 10, 6) % 1 for number in numbers)
    if is_fine or states_time(guess, index) or not guess.indexes("duration", "rate"):
        return True
    for other in guess.spare():
        if known("like_labour").issuperset(guess.header_words(other) or "-"):
            return guess.is_mostly_numbers(other)
    return agree(numbers, guess.numbers("duration")) or _is_part_of_total(guess, index)


def find_times(guess: Guess) -> None:
    """Keep the roles of time only for columns that hold numbers, and count no setup twice."""
    roles = guess.roles
    for role in filter(guess.is_guessed, _NUMBERS):
        texts = guess.distinct(role)
        numbers = sum(text[0] in "0123456789.,=#-" for text in texts)
        if 2 * numbers < len(texts) or not (texts or role == "quantity"):
            del roles[role]
    if "duration" in roles and guess.is_guessed("rate") and "" not in guess.texts("duration"):
        del roles["rate"]
    rival = guess.rival("duration") if "machine" in roles else None
    if rival is not None and not _is_part_of_total(guess, rival):
        first, roles["duration"] = roles["duration"], rival
        if not _is_part_of_total(guess, first):
            roles["duration"] = first
            guess.refuse_rival("duration")
    guess.refuse_rival("setup")
    if guess.is_guessed("setup") and len(guess.indexes("duration")) == 1:
        words, setup = guess.header_words("duration"), guess.title("setup")
        is_named_so = words[:1] == ("total",) and "run" not in words
        if is_named_so or any(_is_part_of_total(guess, part) for part in guess.spare()):
            message = f"{guess.title('duration')} was taken to include {setup}"
            guess.doubt("setup", f"{message}. To add that to it, add --column setup={setup}")
            guess.add(IGNORE, roles.pop("setup"))
    if "machine" in roles and not guess.indexes("duration", "rate"):
        _find_start_and_end(guess)


def _is_part_of_total(guess: Guess, part: int) -> bool:
    """Whether the duration is the setup plus this column, for the lot or for each piece."""
    if "duration" not in guess or "setup" not in guess or _basis(guess, "duration").pieces:
        return False
    setups, parts, totals = guess.numbers("setup"), guess.numbers(part), guess.numbers("duration")
    ways = ([1.0] * len(parts), guess.numbers("quantity", 1))
    adds_up = (agree(totals, _totals(setups, counts, parts)) for counts in ways)
    return any(setups) and any(parts) and any(adds_up)


def _totals(setups: list[float], counts: list[float], times: list[float]) -> list[float]:
    return [setup + n * time for setup, n, time in zip(setups, counts, times, strict=True)]


def _find_start_and_end(guess: Guess) -> None:
    roles = guess.roles
    starts, ends = (guess.indexes(side) or guess.named(side)[:2] for side in ("start", "end"))
    if not (starts and ends):
        if not roles.keys() >= {"started", "ended"}:
            return
        # A record of past work is then the shop itself, and no report of progress.
        starts, ends = [roles.pop("started")], [roles.pop("ended")]
    for side, indexes in (("start", starts), ("end", ends)):
        for index in indexes:
            guess.add(side, index)
    start = guess.title("start")
    guess.doubt(
        "end",
        f"each duration is {guess.title('end')} less {start}, with any break between them. The"
        f" starts are not kept; to keep them, add --column pinned_start={start}",
    )


def find_routing_times(guess: Guess) -> None:
    roles = guess.roles
    if guess.is_guessed("duration"):
        # A time for each piece says most. One for the lot adds to it, and a total repeats it.
        found = [roles["duration"], *guess.named("duration")]
        found.sort(key=lambda index: not _basis(guess, index).pieces)
        if _basis(guess, found[0]).pieces:
            roles["duration"] = found[0]
            for index in [index for index in found if is_for_lot(guess, index)][:1]:
                roles.setdefault("fixed_time", index)
    # In a part's routing, a quantity is not that of any order.
    if "quantity" in roles and "job" not in roles:
        index = roles.pop("quantity")
        is_open = "duration" in roles and not _basis(guess, "duration").pieces
        has_base = guess.indexes("base_quantity", "lot_size")
        if is_open and not has_base and guess.distinct(index) - {"1"}:
            if not is_for_lot(guess, "duration"):
                title = guess.title(index)
                raise guess.header_error(
                    f"{guess.title('duration')} may be for one piece, or for as many as {title}"
                    f" says. Add --column base_quantity={title}, or --ignore-column {title}"
                )
            roles["lot_size"] = index
    in_days = [index for index in guess.spare() if guess.unit(index).unit in ("days", "weeks")]
    if "lead_time" not in roles and "duration" in roles and len(in_days) == 1:
        rows = [row for row in guess.body if not is_zero(row.cells[in_days[0]])]
        if rows and all(is_zero(guess.cell(row, "duration")) for row in rows):
            guess.infer("lead_time", in_days[0], "as its rows have no run time")


def find_lot_size(guess: Guess) -> None:
    """A time for each batch counts whole for every batch that is begun."""
    roles = guess.roles
    if "duration" not in roles or "lot_size" in roles or _basis(guess, "duration").pieces:
        return
    if "base_quantity" in roles:
        if guess.named("lot_sizes", [roles["base_quantity"]]):
            roles["lot_size"] = roles.pop("base_quantity")
    elif is_for_lot(guess, "duration") and ("quantity" in roles or "job" not in roles):
        for index in guess.named("lot_sizes", exactly=True)[:1]:
            if guess.is_mostly_numbers(index):
                roles["lot_size"] = index


def _says_per_piece(guess: Guess, times: list[int]) -> bool:
    for index in times:
        texts = [text.lstrip("0123456789., ") for text in guess.distinct(index) if "/" in text]
        texts += guess.distinct(guess.unit_columns[index]) if index in guess.unit_columns else ()
        bases = [guess.unit(index), *filter(None, map(basis_in, texts))]
        if any(basis.counts_pieces for basis in bases):
            return True
    return "rate" in guess


def _set_bases(guess: Guess, *, per_piece: bool) -> None:
    """`per_piece` is for the times whose header leaves it open."""
    is_per_piece = (per_piece or "base_quantity" in guess) and "lot_size" not in guess
    for index in guess.indexes("duration", "machine_column", "labour_time", "alternative_time"):
        basis = _basis(guess, index)._replace(unit=guess.unit(index).unit)
        # Beside the size of a batch, a cycle is that of the batch.
        if "lot_size" in guess and not guess.unit(index).counts_pieces:
            basis = basis._replace(pieces=0)
        if not (basis.counts_pieces or basis.is_lot):
            basis = basis._replace(pieces=int(is_per_piece), is_lot=not is_per_piece)
        guess.units[index] = basis


def weigh_pieces(guess: Guess, times: list[int]) -> None:
    """In a table of operations, a time is for the whole lot unless something says otherwise."""
    if _multiplies(guess, times):
        guess.refuse_rival("quantity")
        _set_bases(guess, per_piece=True)
    else:
        guess.rules["run_time"] = "lot"


def _multiplies(guess: Guess, times: list[int]) -> bool:
    chosen, title = guess.rules.get("run_time"), guess.title(times[0])
    if (chosen == "lot" and "rate" not in guess) or ("end" in guess and not chosen):
        return False
    is_stated = chosen == "piece" or _says_per_piece(guess, times)
    if "quantity" not in guess:
        # Each job may be one piece, unless some column could say otherwise.
        could_count = any(map(guess.is_mostly_numbers, guess.spare()))
        if is_stated and ("rate" in guess or chosen or could_count):
            remedy = "Name it with --column quantity=NAME"
            if "rate" not in guess:
                remedy += ", or add --run-time lot to take the times as they are"
            raise guess.missing(f"quantity column for {title}", remedy)
        if is_stated:
            guess.doubt("run_time", f"there is no quantity, so {title} was taken as it is")
        return False
    quantity = guess.title("quantity")
    if is_stated or guess.indexes("base_quantity", "lot_size"):
        guess.draft.details.append(f"{guess.table.name}: times are multiplied by {quantity}")
        return True
    if _basis(guess, times[0]).is_lot:
        return False
    if guess.distinct("quantity") <= {"1"}:
        remedy = "If the times are for one piece, add --run-time piece"
        guess.doubts["run_time"] = f"every quantity is 1. {remedy}"
        return False
    is_by_nature = any(_basis(guess, index).pieces for index in times)
    if is_by_nature or _a_total_shows(guess, times[0], per_piece=True):
        message = f"{title} was read as the time for one piece, and multiplied by {quantity}"
        guess.doubt(times[0], f"{message}. If it is for the whole lot, add --run-time lot")
        return True
    if _is_doubtful(guess, times[0]):
        raise guess.header_error(
            f"{title} may be for one piece or for the whole lot. Add --run-time piece to multiply"
            f" it by {quantity}, or --run-time lot to take it as it is"
        )
    message = "the times were read as for the whole lot. If they are for one piece, add"
    guess.doubt("run_time", f"{message} --run-time piece to multiply them by {quantity}")
    return False


def _a_total_shows(guess: Guess, index: int, *, per_piece: bool) -> bool:
    """Whether a spare column holds the time that results if it is read in this way."""
    spare = list(filter(guess.is_mostly_numbers, guess.spare()))
    if not spare or "duration" not in guess:
        return False
    counts, times = guess.numbers("quantity" if per_piece else None, 1), guess.numbers(index)
    setups = [guess.numbers("setup"), *[guess.numbers(None)] * per_piece]
    results = [_totals(own, counts, times) for own in setups]
    return any(agree(guess.numbers(other), result) for other in spare for result in results)


def _is_doubtful(guess: Guess, index: int) -> bool:
    """A run time beside a setup time, or one in which a large lot would flash by."""
    includes_setup = guess.named("setup", guess.indexes(IGNORE)) and "setup" not in guess
    if (includes_setup and guess.doubts) or _a_total_shows(guess, index, per_piece=False):
        return False
    is_either_way = guess.says(index, "piece_or_lot")
    unit = guess.unit(index).unit or guess.draft.unit
    if is_either_way and "setup" in guess:
        return True
    seconds, least = float(SECONDS.get(unit, 60)), 1 if is_either_way else _FASTEST_SECONDS
    lots = zip(guess.numbers("quantity"), guess.numbers(index), strict=True)
    # Without a unit, the times may well be hours.
    flashes_by = any(n >= _LARGE_LOT and 0 < each * seconds < n * least for n, each in lots)
    return flashes_by and (is_either_way or bool(unit))


def weigh_routing_pieces(guess: Guess, *, has_quantities: bool) -> None:
    """A part's routing is for each piece unless something says otherwise, and an order's is not."""
    runs, chosen = guess.indexes(*RUNS), guess.rules.get("run_time")
    has_quantities, is_by_order = has_quantities or "quantity" in guess, "job" in guess
    is_stated = _says_per_piece(guess, runs) or bool(guess.indexes("base_quantity", "lot_size"))
    is_stated = is_stated or any(_basis(guess, index).pieces for index in runs)
    _set_bases(guess, per_piece=has_quantities and not is_by_order)
    if chosen == "piece" or "rate" in guess or (is_stated and not chosen):
        if not has_quantities:
            raise guess.header_error(
                "the times are for each piece, but the orders have no quantity column. Name it"
                " with --column orders.quantity=NAME, or add --run-time lot"
            )
    elif runs and not chosen:
        if _basis(guess, runs[0]).is_lot or (is_by_order and guess.says(runs[0], "whole_time")):
            return
        how = "each piece; if it is for a whole order, add --run-time lot"
        if not has_quantities:
            how = "a whole order, as none has a quantity; if they do, add --column quantity=NAME"
        elif is_by_order:
            how = "a whole order; if it is for each piece, add --run-time piece"
        guess.doubt(runs[0], f"{guess.title(runs[0])} was read as the time for {how}")


def adopt_routing_unit(guess: Guess) -> None:
    """Minutes, unless all times are in hours: a plan in seconds or in days is hard to read."""
    draft, times = guess.draft, guess.indexes(*RUNS, "setup", *FIXED)
    if draft.unit:
        return
    adopt_unit(guess, times)
    if not (unit := guess.draft.unit):
        return
    for index in times:
        column = guess.unit_columns.get(index)
        has_unit = guess.unit(index).unit or (column is not None and guess.distinct(column))
        is_bare = any(t[-1].isdecimal() and ":" not in t for t in guess.distinct(index) - {"0"})
        if is_bare and not has_unit:
            guess.units[index] = guess.unit(index)._replace(unit=unit)
            cause = f"{guess.title(index)} has no unit, and was read in {unit} like the other times"
            guess.doubt(index, f"{cause}. If it is not, add its unit to the header")
    draft.unit = "hours" if unit in ("hours", "days") else "minutes"
