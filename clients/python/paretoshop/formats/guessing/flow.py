"""The columns that say how parts flow and what things cost, in tables that hold much else."""

from collections.abc import Iterable

from paretoshop.formats.guessing.guess import Guess, rank_of, words_for
from paretoshop.formats.guessing.money import guess_price
from paretoshop.formats.guessing.notation import says_percent
from paretoshop.formats.mapping.inputs import Input, mapped
from paretoshop.formats.notation.cell import is_zero
from paretoshop.formats.notation.headings import PIECES, Basis
from paretoshop.formats.notation.measures import (
    KILOGRAMS,
    measure_in,
    name_in,
    period_in,
    says_money,
)
from paretoshop.formats.schema import FLOW_ROLES, FLOW_TABLES, KINDS, SIDE_FACTS, Holds
from paretoshop.formats.wording import listed
from paretoshop.formats.words import key_of, known, words_of

# Without ovens or a bill of materials, these are only labels.
_OF_OVENS, _OF_BILLS = ("recipe", "size_in_batch", "piece_weight"), ("customer",)
_USUAL_PERIODS = dict.fromkeys(("late_rate", "early_rate"), "per day")
_USUAL_PERIODS |= dict.fromkeys(("machine_rate", "setup_rate", "cost_rate"), "per hour")
# Under a weak header, these would make a plan spend or wait. Each with why it is in doubt.
_PROPOSED = {
    "early_rate": "it may be for each piece. If it is what the order costs while it is early",
    "deliver_from": "nothing says that being early has a cost. If it has one before this date",
    "option_cost": "it may not be for the plan to weigh. If it is what choosing that row costs",
}


def claim_flow(guess: Guess, *, is_joined: bool) -> None:
    """Before the other roles, to which "Late rate per day" would be pieces in a time."""
    if guess.kind in FLOW_TABLES:
        return
    roles = [role for role in FLOW_ROLES if role not in (*_OF_OVENS, *_OF_BILLS)]
    _claim(guess, [*roles, *["size_in_batch"] * guess.is_written()], is_joined=is_joined)
    for role, reason in _PROPOSED.items():
        is_borne_out = role == "deliver_from" and "early_rate" in guess
        if guess.is_guessed(role) and _is_weak(guess, role) and not is_borne_out:
            guess.demote(role, reason)
    if guess.is_guessed("max_wait") and not guess.is_written():
        texts = guess.texts("max_wait")
        if len(guess.given("max_wait")) == len(set(texts)) and any(map(is_zero, set(texts))):
            reason = "it has no blanks, so its 0 may mean no limit. If 0 means at once"
            guess.demote("max_wait", reason)


def claim_for_ovens_and_bills(
    guesses: list[Guess], inputs: list[Input], *, is_joined: bool
) -> None:
    """Whether a column means any of this depends on the other tables."""
    kinds = {each.kind for each in inputs}
    has_recipes = any(guess.named("recipe", exactly=True) for guess in guesses)
    is_borne_out = "recipes" in kinds or (has_recipes and "items" in kinds)
    for guess in guesses:
        is_doubtful = guess.is_guessed("batch_capacity") and _is_weak(guess, "batch_capacity")
        if is_doubtful and not is_borne_out:
            reason = "it may be the limit for one piece. If the machine runs several orders at once"
            guess.demote("batch_capacity", reason)
    centres = [each for each in mapped(inputs, "work_centres") if "batch_capacity" in each]
    has_ovens = any(each.distinct("batch_capacity") for each in centres)
    are_named = any(each.kind == "recipes" and (each.is_named or each.key) for each in inputs)
    roles = [*_OF_OVENS * has_ovens, *["recipe"] * are_named, *_OF_BILLS * ("bom" in kinds)]
    for guess in guesses:
        if guess.kind not in FLOW_TABLES:
            _claim(guess, roles, is_joined=is_joined)


def _claim(guess: Guess, roles: Iterable[str], *, is_joined: bool) -> None:
    """An empty column is claimed too, as tomorrow's export may fill it."""
    able = SIDE_FACTS if guess.kind == "orders" and not is_joined else KINDS[guess.kind].roles
    for role in (role for role in roles if role in able and role not in guess):
        taken = {*guess.roles.values(), *guess.further, *guess.reserved}
        free = [index for index in range(len(guess.titles)) if index not in taken]
        named = guess.named(words_for(guess.kind, role), free, exactly=True, weakly=True)
        for index in (index for index in named if _fits(guess, role, index)):
            guess.roles[role] = index
            break


def _is_weak(guess: Guess, role: str, index: int | None = None) -> bool:
    title = guess.titles[guess.index(role if index is None else index)]
    rank = rank_of(title, words_for(guess.kind, role))
    return bool(rank and rank.is_weak)


def _fits(guess: Guess, role: str, index: int) -> bool:
    holds, title = KINDS[guess.kind].roles[role].holds, guess.titles[index]
    if holds is Holds.NAME:
        return True
    if holds is Holds.TICK:
        return guess.is_ticks(index)
    texts = guess.given(index)
    if 2 * sum(any(map(str.isdecimal, text)) for text in texts) < len(texts):
        return False
    is_sure, period = not _is_weak(guess, role, index), period_in(title)
    says_pieces = not PIECES.isdisjoint(words_of(title))
    is_mass = any(measure_in(text) in KILOGRAMS for text in (title, *texts))
    match role:
        case "batch_capacity":
            is_load = is_sure or is_mass or name_in(title) != "capacity"
            return is_load and not (period or says_percent(guess, index))
        case "machine_rate" | "setup_rate" | "late_rate" | "early_rate" | "cost_rate":
            is_share = says_percent(guess, index)
            return (is_sure or bool(period)) and not (says_pieces or is_mass or is_share)
        case "late_penalty":
            # Alone, "Late penalty" is the order's weight.
            rest = [other for other in range(len(guess.titles)) if other != index]
            has_other = "late_rate" in guess or bool(guess.named("weight", rest))
            return (is_sure or has_other) and not period
        case "piece_weight":
            return is_sure or says_pieces
        case "size_in_batch" | "cost":
            return not (period or says_pieces)
        case "transfer_share":
            return is_sure or says_percent(guess, index)
        case "transfer_quantity":
            return "%" not in title and not guess.unit(index).unit
    return True


def guess_flow_units(guess: Guess) -> None:
    """Once the shop has its unit."""
    for index in guess.holding(Holds.LOAD):
        if measure := measure_in(guess.titles[index]):
            guess.units[index] = Basis(measure)
    for role in filter(guess.__contains__, _USUAL_PERIODS):
        _guess_period(guess, role)
    for role in filter(guess.__contains__, ("price", "option_cost")):
        guess_price(guess, role)
    times = guess.indexes("max_wait", "max_duration") if guess.kind == "routings" else []
    times += guess.indexes("mtbf", "mttr")
    for index in guess.holding(Holds.TIME) if guess.kind in FLOW_TABLES else times:
        has_unit = guess.unit(index).unit or index in guess.unit_columns
        is_bare = any(text[-1].isdecimal() and ":" not in text for text in guess.given(index))
        if guess.draft.unit and is_bare and not has_unit:
            guess.units[index] = Basis(guess.draft.unit)
            cause = f"{guess.title(index)} has no unit, and was read in {guess.draft.unit}"
            guess.doubt(index, f"{cause}. If it is not, add its unit to the header")
    if guess.is_guessed("weight") and name_in(guess.titles[guess.roles["weight"]]) == "latepenalty":
        title = guess.title("weight")
        remedy = (
            f"add --column late_rate={title}, or --column late_penalty={title} if it is due once"
        )
        guess.doubt("weight", f"{title} was read as a weight. To count it as money, {remedy}")


def _guess_period(guess: Guess, role: str) -> None:
    index, title = guess.roles[role], guess.title(role)
    period = period_in(text := guess.titles[index])
    if not guess.draft.unit:
        if period and guess.is_guessed(role):
            guess.demote(role, "the shop's times have no unit. To use it, add --unit hours or so")
        return
    guess.units[index] = Basis(period or _USUAL_PERIODS[role])
    if not period:
        cause = f"{title} was read as a cost {_USUAL_PERIODS[role]}"
        guess.doubt(index, f"{cause}. If it is not, end its header with 'per day' or 'per hour'")
    elif guess.is_guessed(role) and role != "cost_rate" and _is_bare_rate(text):
        remedy = f"If it counts pieces, add --ignore-column {title}"
        guess.doubt(index, f"{title} was read as what the machine costs. {remedy}")


def _is_bare_rate(title: str) -> bool:
    return name_in(title) == "rate" and not says_money(title)


def guess_purchases(guess: Guess) -> None:
    """What is "shipped" or "confirmed" has yet to come, unlike work with such a status."""
    texts = sorted(guess.given("status")) if "status" in guess else []
    ended = {"cancelled": known("purchase_cancelled"), "done": known("purchase_done")}
    if texts:
        guess.words["status"] = {
            text: next((word for word in ended if key_of(text) in ended[word]), "open")
            for text in texts
        }
        if coming := [text for text in texts if guess.words["status"][text] == "open"]:
            note = f"purchases that are {listed(coming)} were taken to be still to come"
            guess.draft.details.append(f"{guess.table.name}: {note}")
