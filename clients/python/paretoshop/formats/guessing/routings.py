"""The mappings of orders and routings, and the key that joins them."""

from collections.abc import Collection
from itertools import product

from paretoshop.formats.guessing.guess import Guess
from paretoshop.formats.guessing.notation import guess_units
from paretoshop.formats.guessing.route import find_resource_types, guess_losses, guess_route
from paretoshop.formats.guessing.statuses import guess_progress, guess_routing_status
from paretoshop.formats.guessing.steps import find_routing_steps
from paretoshop.formats.guessing.times import (
    adopt_routing_unit,
    find_routing_times,
    states_time,
    weigh_routing_pieces,
)
from paretoshop.formats.mapping.columns import Column, Columns, determines
from paretoshop.formats.names import loose
from paretoshop.formats.notation.cell import tick_of
from paretoshop.formats.notation.numbers import is_quantity
from paretoshop.formats.schema import KEYS, SIDE_FACTS
from paretoshop.formats.wording import BY_QUERY
from paretoshop.formats.words import known

# When a whole order began says nothing of where it is now.
_OF_OPERATIONS = ("started", "remaining_time", "actual_machine", "is_started")


def guess_orders(guess: Guess, *, is_joined: bool) -> None:
    """Beside a table of operations, orders only add facts to its jobs."""
    roles = guess.roles
    if not is_joined:
        if "job" not in roles and "part" in roles:
            roles["job"] = roles.pop("part")
        for role in filter(guess.is_guessed, roles.keys() - SIDE_FACTS):
            del roles[role]
        if "quantity" in roles and not guess.draft.options.get("run_time"):
            message = "its quantities multiply nothing, as the times were read as for a whole job"
            guess.doubt("quantity", f"{message}. If they are for each piece, add --run-time piece")
        return
    if "quantity" not in roles and "remaining" in roles:
        roles["quantity"] = roles.pop("remaining")
    for index in guess.spare() if "job" not in roles else ():
        is_first = index == 0 and "part" in roles
        is_likely = is_first or guess.key(index) in known("like_order_number")
        if is_likely and len(guess.distinct(index)) == len(guess.body):
            guess.infer("job", index, "as no two rows have the same")
            break
    guess_progress(guess)
    for role in _OF_OPERATIONS:
        roles.pop(role, None)
    guess_losses(guess)
    names = guess.texts("job" if "job" in roles else "part") if guess.indexes("job", "part") else []
    if len(set(names)) == len(names):
        roles.pop("line", None)


def guess_routings(guess: Guess, centres: Collection[str]) -> None:
    roles = guess.roles

    def share_known(index: int) -> float:
        texts = guess.distinct(index)
        return sum(loose(text) in centres for text in texts) / max(1, len(texts))

    if guess.is_guessed("machine") and "work_centre" in roles and guess.distinct("machine"):
        index = roles["machine"]
        # Beside "Work center", SAP's "Machine" holds the machine's time.
        is_no_place = not share_known(index) if centres else "duration" not in roles
        if (states_time(guess, index) or is_no_place) and guess.is_mostly_numbers(index):
            roles.setdefault("duration", roles.pop("machine"))
    if not guess.indexes("machine", "work_centre"):
        for index in sorted(guess.spare(), key=share_known, reverse=True)[:1]:
            if share_known(index) > 0.5:
                guess.infer("work_centre", index, "as it names work centres")
    if "alternative" in roles:
        texts = guess.distinct("alternative")
        are_marks = all(tick_of(text) is not None or len(text) == 1 for text in texts)
        if texts and are_marks and not any(loose(text) in centres for text in texts):
            roles["is_alternative"] = roles.pop("alternative")
        for index in sorted(guess.named("alternative")) if "alternative" in roles else ():
            guess.add("alternative", index)
    find_resource_types(guess)
    find_routing_times(guess)


def join(orders: list[Columns], routings: list[Guess], centres: Collection[str]) -> None:
    """Make sure of the key by which each order finds its routing, and then of the rest."""
    for ordered, routed in product(orders, routings):
        shared = [key for key in KEYS if key in ordered and key in routed]
        is_linked = any(_values(ordered, key) & _values(routed, key) for key in shared)
        if not is_linked and isinstance(ordered, Guess):
            _infer_keys(ordered, routed, among_keys=bool(shared))
    usable = {role for guess in orders for role in guess.roles}
    for guess in routings:
        if not (key := next((key for key in KEYS if key in guess and key in usable), "")):
            remedy = "Name the two with --column orders.part=NAME --column routings.part=NAME"
            what = "column of parts or orders that the orders have too"
            raise guess.missing(what, f"{remedy}. {BY_QUERY}")
        guess.check_needs(f". {BY_QUERY}")
        find_routing_steps(guess, key)
        if "job" in guess:
            guess_progress(guess)
        else:
            guess_routing_status(guess)
        guess_route(guess, centres)
        _doubt_alternatives(guess, key)
        for ordered in (each for each in orders if isinstance(each, Guess)):
            _doubt_versions(ordered, guess, key)
        guess_units(guess)
        adopt_routing_unit(guess)
        weigh_routing_pieces(guess, has_quantities="quantity" in usable)


def _doubt_alternatives(guess: Guess, key: str) -> None:
    """A column that tells the rows of one step apart may say that some are no alternative."""
    if not guess.has_steps():
        return
    texts = map(guess.texts, guess.indexes(key, "version", guess.step_role()))
    steps = list(zip(*texts, strict=True))
    for index in guess.spare() if len(set(steps)) < len(steps) else ():
        differs = len(set(zip(steps, guess.texts(index), strict=True))) > len(set(steps))
        if differs and not guess.says(index, "like_text"):
            title = guess.title(index)
            guess.doubt(
                index,
                f"rows of one step that differ in {title} were read as machines to choose from. If"
                f" it says which of them holds, add --column routings.version={title}, or name it"
                " as active, blocked or valid_to",
            )


def _doubt_versions(orders: Guess, routings: Guess, key: str) -> None:
    """An order may name one of its part's routings, under a header that does not say so."""
    if "version" in routings:
        return
    keys, named = routings.texts(key), orders.indexes(*{"routing", "version"} - {key})
    varied = [*routings.spare(), *routings.indexes("is_alternative")]
    varied = [index for index in varied if not determines(keys, routings.texts(index))]
    for own, other in product([*named, *orders.spare()], varied):
        texts = orders.distinct(own)
        is_telling = own in named or not all(map(_is_small_number, texts))
        if texts and is_telling and texts <= routings.distinct(other):
            routings.doubt(
                "version",
                f"all the rows of a part were read as one routing. If {orders.title(own)} chooses"
                f" among them, add --column orders.version={orders.title(own)} --column"
                f" routings.version={routings.title(other)}",
            )


def _values(guess: Columns, column: Column) -> set[str]:
    return set(map(loose, guess.distinct(column)))


def _is_small_number(text: str) -> bool:
    """Those agree by chance."""
    return len(text) < 4 and is_quantity(text)


def _infer_keys(orders: Guess, routings: Guess, *, among_keys: bool) -> None:
    """By the two columns that share the most values. One that never changes proves little."""

    def candidates(guess: Guess) -> dict[int, set[str]]:
        spare = [i for i in guess.spare() if not all(map(_is_small_number, guess.distinct(i)))]
        return {index: _values(guess, index) for index in (*guess.indexes(*KEYS), *spare)}

    theirs = set().union(*map(orders.distinct, orders.filled))
    spares = map(routings.distinct, routings.spare())
    is_one_routing = not any(len(texts) > 1 and texts <= theirs for texts in spares)
    found = []
    pairs = product(candidates(orders).items(), candidates(routings).items())
    for (own, ordered), (other, routed) in pairs:
        keys = (own in orders.roles.values()) + (other in routings.roles.values())
        shared = len(ordered & routed)
        is_telling = keys or len(ordered) > 1 or is_one_routing
        if is_telling and 2 * shared > min(len(ordered), len(routed)) and (keys or not among_keys):
            found.append((shared, len(ordered), -own, -other))
    for _, _, own, other in sorted(found)[-1:]:
        sides = (routings, -other), (orders, -own)
        held = (key for side, at in sides for key in KEYS if side.roles.get(key) == at)
        role = next(held, "part")
        for side, index in sides:
            if side.roles.get(role) != index and role not in side.chosen:
                side.infer(role, index, "as the other table has the same values")
