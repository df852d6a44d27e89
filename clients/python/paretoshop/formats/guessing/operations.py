"""The mapping of a table of operations: long, with a machine column, or a matrix of machines."""

from collections.abc import Collection
from functools import partial

from paretoshop.formats.cells.foreign import WHAT_IS_READ
from paretoshop.formats.guessing.flow import claim_flow
from paretoshop.formats.guessing.guess import Guess
from paretoshop.formats.guessing.headers import (
    claim_by_headers,
    claim_spare,
    is_planned_end,
    plainly_ordered,
)
from paretoshop.formats.guessing.jobs import find_jobs
from paretoshop.formats.guessing.matrix import find_matrix, find_pairs, guess_rows
from paretoshop.formats.guessing.notation import adopt_unit, guess_marks, guess_units, says_percent
from paretoshop.formats.guessing.route import find_resource_types, guess_route
from paretoshop.formats.guessing.statuses import guess_progress, state_of
from paretoshop.formats.guessing.steps import allow_rows_as_operations, find_steps
from paretoshop.formats.guessing.times import find_machine_times, find_times, weigh_pieces
from paretoshop.formats.mapping.columns import determines
from paretoshop.formats.mapping.shapes import drop_totals, machine_of, subtract_start_from_end
from paretoshop.formats.names import loose
from paretoshop.formats.notation.cell import is_zero, tick_of
from paretoshop.formats.notation.dates import is_no_date
from paretoshop.formats.notation.headings import heading
from paretoshop.formats.schema import CURRENT_STEPS, DELAYS, FIXED, LINKS, PROGRESS, RUNS
from paretoshop.formats.wording import BY_QUERY
from paretoshop.formats.words import key_of, known
from paretoshop.shop.labels import names_of_part_and_quantity
from paretoshop.shop.limits import MAX_MACHINES

_MOST_OTHER_COLUMNS = 1000
_OF_CREWS = ("crew", "operators", "tool")
_EXTRAS = (*LINKS, *DELAYS, *_OF_CREWS, "needs", "planned_machine", "planned_start", *PROGRESS)
_OTHER_WAYS = ("alternative_time", "alternative_setup", "supplier", "labour_time")
_OF_LONG_FORM = ("work_centre", *CURRENT_STEPS, *_OTHER_WAYS, *FIXED, "outside")
_CENTRE_TYPES = {"workcenter", "workcentre", "machinecenter", "machinecentre", "machine"}
# In this tier are headers such as "Area", which say less than one that hints at a machine.
_VAGUE_PLACES = 5


def guess_operations(guess: Guess, centres: Collection[str], *, lists_crews: bool) -> None:
    draft = guess.draft
    _check_width(guess)
    claim_flow(guess, is_joined=False)
    claim_by_headers(guess)
    drop_totals(guess, draft)
    if guess.body:
        find_jobs(guess)
    elif "job" in guess:
        raise guess.header_error("there are no rows under the header; the file may be cut off")
    claim_spare(guess, _EXTRAS, lambda _, index: _names_no_machine(guess.titles[index]))
    _find_times_and_machines(guess)
    if "machine_column" not in guess:
        find_resource_types(guess)
        _find_alternatives(guess, centres)
        claim_spare(guess, _OF_LONG_FORM, partial(_fits, guess))
    extras = [
        role for role in _EXTRAS if lists_crews or guess.has_workers() or role not in _OF_CREWS
    ]
    claim_spare(guess, (*extras, "release", "due", "quantity"), partial(_fits, guess))
    for role in filter(guess.is_guessed, ("done", "remaining")):
        if not _fits(guess, role, guess.roles[role]):
            del guess.roles[role]
    _weigh_lead_times(guess)
    find_steps(guess)
    guess_rows(guess)
    if not (guess.has_steps() or guess.rules.get("rows") == "jobs"):
        allow_rows_as_operations(guess)
    guess_progress(guess)
    guess_route(guess, centres)
    guess_units(guess)
    guess_marks(guess)
    if "end" in guess and "duration" not in guess:
        subtract_start_from_end(guess, draft)
    for index in guess.indexes("machine_column"):
        guess.units[index] = machine_of(guess, index)[1]
    times = guess.indexes("machine_column") or guess.indexes("duration") or guess.indexes("rate")
    weigh_pieces(guess, times)
    adopt_unit(guess, times)
    _find_goods(guess)


def _check_width(guess: Guess) -> None:
    """A matrix that is far too wide is refused before each of its columns is weighed."""
    count = len(set(guess.titles))
    is_too_wide = count - len(guess.further) > MAX_MACHINES + _MOST_OTHER_COLUMNS
    if is_too_wide and not guess.indexes("machine", "machine_column"):
        message = f"there are {count:,} columns, and the limit is {MAX_MACHINES:,} machines"
        raise guess.header_error(f"{message}; split it")


def _names_no_machine(title: str) -> bool:
    return not known("no_machine").isdisjoint(heading(title).keys)


def _find_times_and_machines(guess: Guess) -> None:
    roles = guess.roles
    if "machine_column" in roles:
        for role in ("machine", "duration", "rate"):
            roles.pop(role, None)
    find_pairs(guess)
    # "Alternative machines" lists all of them, unless another column has the first choice.
    if guess.is_guessed("machine") and guess.named("alternative", [roles["machine"]], exactly=True):
        roles["machine"] = next(iter(guess.named("place")), roles["machine"])
    find_machine_times(guess)
    find_times(guess)
    if "job" in roles and guess.lacking():
        find_matrix(guess)
    if "machine" in guess.lacking() and "duration" not in guess.lacking():
        claim_spare(guess, ["machine"], lambda role, index: guess.tier(index, role) < _VAGUE_PLACES)
    for role in guess.lacking() if guess.body else ():
        _find_by_hints(guess, role)
    if guess.lacking() == ["machine"]:
        claim_spare(guess, ["machine"], lambda *_: True)
    if guess.lacking() == ["duration"]:
        find_times(guess)
    guess.check_needs(_further_remedy(guess))


def _find_by_hints(guess: Guess, role: str) -> None:
    """Give the role to the one spare column whose header hints at it, if there is just one."""
    spare = guess.spare()
    fitting = [
        index
        for index in spare
        if guess.says(index, f"like_{role}")
        and not guess.says(index, f"unlike_{role}")
        and (role != "duration" or guess.is_mostly_numbers(index))
    ]
    if role == "machine" and not fitting:
        # A routing line may say "Work Center" under "Type", and which one under "No.".
        numbers = [index for index in spare if guess.key(index) == "no" and index - 1 in spare]
        fitting = [i for i in numbers if {*map(key_of, guess.distinct(i - 1))} <= _CENTRE_TYPES]
    if len(fitting) == 1:
        guess.infer(role, fitting[0], "as no other header hints at that")


def _further_remedy(guess: Guess) -> str:
    lacking = guess.lacking()
    if lacking == ["machine", "duration"] and "quantity" in guess:
        return f". If these are orders, give their operations with --routings FILE. {BY_QUERY}"
    if not guess.roles and not guess.table.title and guess.titles[0]:
        return f". If this is no table, it is not a format that paretoshop reads. {WHAT_IS_READ}"
    remedy = ""
    if "job" in lacking and not guess.titles[0]:
        remedy += ". A column without a header is 'column 1'"
    if "machine" in lacking:
        remedy += ". Name the machines of a matrix with --machine-column NAME"
    return f"{remedy}. {BY_QUERY}"


def _find_alternatives(guess: Guess, centres: Collection[str]) -> None:
    """Under "Alternative" there may also be a tick, or the number of each row's alternative."""
    names = {*map(loose, guess.distinct("machine")), *centres}
    for index in sorted(guess.named("alternative", exactly=True)):
        texts, words = guess.given(index), guess.header_words(index)
        is_known = not names.isdisjoint(map(loose, texts))
        if len(words) > 1:
            fits = is_known or None in map(tick_of, texts)
        else:
            are_marks = all(tick_of(t) is not None or len(t) == 1 or t.isdecimal() for t in texts)
            is_optional = "" in guess.texts(index) and words != ("other",)
            fits = not are_marks and (is_known or is_optional)
        if fits:
            guess.add("alternative", index)


def _fits(guess: Guess, role: str, index: int) -> bool:
    """What a table of operations asks of a column, beyond cells of the right sort."""
    texts = guess.texts(index)
    match role:
        case "alternative_time" | "alternative_setup":
            return "alternative" in guess
        case "work_centre":
            return "" in guess.texts("machine") and not guess.is_mostly_numbers(index)
        case "labour_time":
            # Work at a bench has a time for the person, and none for a machine.
            manual = (row for row in guess.body if not is_zero(row.cells[index]))
            return any(all(is_zero(guess.cell(row, run)) for run in RUNS[:2]) for row in manual)
        case "next_step" | "last_step":
            # In a routing, "Next op" may name each step's successor, and be blank for the last.
            if guess.header_words(index)[:1] == ("next",):
                texts = [text or "-" for text in texts]
            has_ticks = any(tick_of(t) is not None and not t.isdecimal() for t in set(texts))
            return not has_ticks and determines(guess.jobs(), texts)
        case "status":
            return any(map(state_of, set(texts)))
        case "done" | "remaining":
            # Numbers under "Finished" are no progress where nothing says of how many.
            is_counted = guess.is_mostly_numbers(index) and guess.distinct(index) - {"0", "1"}
            is_date = any(map(is_no_date, guess.distinct(index)))
            return "quantity" in guess or not is_counted or is_date or says_percent(guess, index)
        case "release" | "due":
            is_dated = bool(guess.draft.start and (guess.dates(index) or guess.unit(index).unit))
            return is_dated and guess.is_steady(index) and not is_planned_end(guess, index)
    return True


def _weigh_lead_times(guess: Guess) -> None:
    """Where no row is sent out, a lead time may be what the whole order was quoted."""
    if not guess.is_guessed("lead_time"):
        return
    is_ticked = "outside" in guess and any(map(tick_of, guess.distinct("outside")))
    timed = (row for row in guess.body if not is_zero(guess.cell(row, "lead_time")))
    is_sent = "machine" in guess and any(
        all(is_zero(guess.cell(row, run)) for run in RUNS) for row in timed
    )
    if not (is_ticked or is_sent):
        title = guess.title("lead_time")
        message = f"{title} adds no time, as every operation has a time of its own"
        remedy = f"If it must pass after each, add --column wait={title}"
        guess.doubt("lead_time", f"{message}. {remedy}")
        del guess.roles["lead_time"]


def _find_goods(guess: Guess) -> None:
    """What a job makes, and how many. The quantity of an operation or a lot is the last resort."""
    roles, own = guess.roles, guess.roles.get("quantity")
    steady = list(filter(guess.is_steady, guess.labels(["quantity"])))
    by_title = {guess.titles[index]: index for index in steady if guess.titles[index]}
    part, quantity = map(by_title.get, names_of_part_and_quantity(tuple(by_title)))
    # With no routings to bear them out, "Source" and "Model" may be anything.
    named = guess.named("part", steady, exactly=True)
    parts = [i for i in named if not guess.tier(i, "part") or guess.key(i) == "matnr"]
    if (part := next(iter(parts), part)) is not None:
        roles.setdefault("part", part)
    ordered = [i for i in plainly_ordered(guess, steady) if guess.tier(i, "quantity")]
    if own not in ordered and not (own in steady and "quantity" in guess.chosen):
        for index in [index for index in (*ordered, own, quantity) if index is not None][:1]:
            if index != own:
                roles.setdefault("order_quantity", index)
