"""The columns that say more of a route, in routings or in a table of operations."""

from collections.abc import Collection

from paretoshop.formats.building.operations import type_of
from paretoshop.formats.guessing.guess import Guess
from paretoshop.formats.guessing.headers import claim_spare
from paretoshop.formats.guessing.notation import says_percent
from paretoshop.formats.guessing.times import find_lot_size
from paretoshop.formats.names import loose
from paretoshop.formats.notation.cell import is_zero
from paretoshop.formats.notation.dates import has_date_form, is_no_date
from paretoshop.formats.notation.lists import CODE, split_list
from paretoshop.formats.schema import IGNORE, VALIDITY
from paretoshop.formats.wording import listed, quoted
from paretoshop.formats.words import key_of, known

_OF_SETUPS = ("setup_by", "setup_skill")
_LETTERS = {"m": "machine", "l": "labour", "p": "labour", "t": "tool"}


def guess_route(guess: Guess, centres: Collection[str]) -> None:
    """`centres` are the names in the tables of work centres."""
    claim_spare(guess, VALIDITY, lambda _, index: _is_validity(guess, index))
    claim_spare(guess, ("successors", "predecessors"), lambda _, index: _links_steps(guess, index))
    guess_losses(guess)
    find_lot_size(guess)
    drop_crewless_operators(guess)
    if "machine_column" not in guess:
        _guess_lists(guess, centres)
    if "resource_type" in guess:
        types = _types_in(guess, guess.roles["resource_type"])
        guess.words["resource_type"] = {text: kind or "machine" for text, kind in types.items()}
    for index in guess.spare():
        is_crew = guess.says(index, "crew_words") and guess.says(index, "setup_times")
        is_named = any(guess.named(role, [index], exactly=True) for role in _OF_SETUPS)
        if is_crew or is_named or guess.says(index, "setters"):
            guess.reserved.add(index)
            message = "is only a label, so the people that it names limit no setup"
            remedy = "List them with --people or --crews"
            if guess.has_workers() or "crews" in guess.kinds:
                remedy = (
                    f"If it names crews or skills, add --column setup_crew={guess.title(index)}"
                )
            guess.doubt(index, f"{guess.title(index)} {message}. {remedy}")


def guess_losses(guess: Guess) -> None:
    """Scrap may also be a count of pieces, and a yield what was achieved. Neither rescales work."""
    claim_spare(guess, ["scrap"], lambda *_: True)
    if guess.is_guessed("scrap") and not says_percent(guess, "scrap"):
        if all(map(is_zero, guess.distinct("scrap"))):
            del guess.roles["scrap"]
        else:
            guess.demote("scrap", "it may count pieces. If it is a share to start more pieces for")
    for index in guess.named("yields")[:1] if "yield" not in guess else ():
        guess.roles["yield"] = index
        reason = "it may be what was achieved. If it is a share to start more pieces for"
        guess.demote("yield", reason)


def drop_crewless_operators(guess: Guess) -> None:
    if "operators" in guess and not (guess.indexes("crew", "skill") or guess.has_workers()):
        guess.doubt(
            "operators",
            f"{guess.title('operators')} does not limit the plan, as no column says whose they are."
            " Add a crew column, or name it with --column crew=NAME",
        )
        guess.add(IGNORE, guess.roles.pop("operators"))


def find_resource_types(guess: Guess) -> None:
    """A column such as "Resource type" marks the rows of labour or tools that a step needs."""
    for index in guess.spare() if "resource_type" not in guess else ():
        is_resource = guess.says(index, "like_resource")
        if is_resource or guess.says(index, "like_kind"):
            kinds = set(_types_in(guess, index).values())
            if {"labour", "tool"} & kinds and (is_resource or all(kinds)):
                guess.roles["resource_type"] = index
                return


def _types_in(guess: Guess, index: int) -> dict[str, str]:
    by_letter = _LETTERS if guess.says(index, "like_resource") else {}
    return {t: by_letter.get(t.lower()) or type_of(t) for t in sorted(guess.distinct(index))}


def _is_validity(guess: Guess, index: int) -> bool:
    return guess.is_ticks(index) or all(
        has_date_form(t) or is_no_date(t) or (guess.draft.start and len(t) == 8)
        for t in guess.given(index)
    )


def _links_steps(guess: Guess, index: int) -> bool:
    """Whether the cells name steps, and some name several: the routing then forks or joins."""
    lists = [split_list(text) for text in guess.given(index) - {"0"}]
    steps = guess.distinct(guess.step_role()) if guess.has_steps() else set()
    return any(len(each) > 1 for each in lists) and all(map(steps.issuperset, lists))


def _guess_lists(guess: Guess, centres: Collection[str]) -> None:
    """There is one machine in "Lathe, heavy", and there are two in "Lathe, Mill"."""
    centre = ["work_centre"] if guess.kind == "routings" else []
    indexes = guess.indexes("machine", "alternative") + guess.indexes(*centre)
    texts = {text: index for index in indexes for text in sorted(guess.distinct(index))}
    lists = {text: split_list(text, texts) for text in texts if loose(text) not in centres}
    alone = {*map(loose, texts), *centres}
    leading = {loose(name) for names in lists.values() for name in names[:1]}
    warned = set()
    for text, names in lists.items() if "lists" not in guess.rules else ():
        if len(names) < 2 or _is_plainly_a_list(guess, text, names, texts[text]):
            continue
        is_new = (leading | set(centres)).isdisjoint(map(loose, names[1:]))
        if is_new and all(_qualifies(name, names[0]) for name in names[1:]):
            guess.whole_names.append(text)
            how = "read as one machine. If such cells list several, add --lists split"
        elif not alone.issuperset(map(loose, names)):
            how = f"split into the machines {listed(names)}"
            how += ". If such a cell names one, add --lists whole"
        else:
            continue
        if (way := text in guess.whole_names) not in warned:
            warned.add(way)
            guess.doubt("lists", f"{quoted(text)} was {how}")


def _is_plainly_a_list(guess: Guess, text: str, names: list[str], index: int) -> bool:
    is_marked = text[0] in "[{(\"'" or "|" in text or guess.titles[index].endswith("(s)")
    are_codes = all(map(CODE.fullmatch, names)) and bool(set(text) & set(",;"))
    return is_marked or are_codes or guess.says(index, "lists")


def _qualifies(part: str, first: str) -> bool:
    """Whether this says what sort the first is, as in "Lathe, heavy" and "Press, 200 t"."""
    if part[0].isdecimal():
        return not any(map(str.isdecimal, first))
    is_adjective = part[0].islower() and first[0].isupper() and len(first) > 2
    return is_adjective or key_of(part) in known("sorts")
