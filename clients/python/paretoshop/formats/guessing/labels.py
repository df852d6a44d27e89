"""Saying which columns were not used, and which of them may have been meant to change the plan."""

from paretoshop.formats.building.labels import label_names
from paretoshop.formats.guessing.guess import Guess
from paretoshop.formats.mapping.shapes import data_columns
from paretoshop.formats.notation.cell import is_zero
from paretoshop.formats.notation.dates import has_date_form
from paretoshop.formats.schema import KINDS, LINKS, PROGRESS
from paretoshop.formats.wording import listed, quoted
from paretoshop.formats.words import key_of, known, meanings

# A role for which today's table has no cells yet may have some tomorrow.
_AWAITED = (*PROGRESS, *LINKS, "setup", "wait", "move", "lead_time", "release", "due")


def report_unused(guess: Guess) -> None:
    shown = KINDS[guess.kind].labels
    indexes = [index for index in guess.labels() if index not in guess.doubts]
    if shown is None:
        known_of = guess.reserved | data_columns(guess, guess.draft)
        if ignored := [index for index in indexes if index not in known_of]:
            titles = guess.names()
            guess.doubt(ignored[0], f"ignored columns: {listed([titles[i] for i in ignored])}")
        return
    names, plain = label_names(guess, indexes), []
    for index, name in names.items():
        if advice := "" if index in guess.reserved else _advice(guess, index):
            message = f"{quoted(name)} is only a label, and does not change the plan"
            guess.doubt(index, f"{message}. {advice.format(title=quoted(name))}")
        else:
            plain.append(index)
    free = [i for i in plain if guess.kind == "routings" and i not in guess.reserved]
    filled = (index for index in free if not all(map(is_zero, guess.distinct(index))))
    numbers = list(filter(guess.is_mostly_numbers, filled))
    if numbers:
        guess.doubt(
            numbers[0],
            f"these are only labels, and add no time: {listed([names[i] for i in numbers])}. If one"
            " should, add --column ROLE=NAME with duration, setup, fixed_time, wait, lead_time,"
            " base_quantity or lot_size",
        )
    kept = listed([names[index] for index in plain])
    if plain and guess.kind == "operations":
        guess.draft.warn(
            f"{guess.table.name}: kept as labels, and otherwise ignored columns: {kept}"
        )
    elif plain:
        guess.draft.details.append(f"{guess.table.name}: kept as labels: {kept}")


def claim_empty_columns(guess: Guess) -> None:
    taken = {*guess.filled, *guess.roles.values(), *guess.further, *guess.reserved}
    empty = [index for index in range(len(guess.titles)) if index not in taken]
    for role in (role for role in _AWAITED if empty and role not in guess):
        for index in guess.named(role, empty, exactly=True)[:1]:
            guess.roles[role] = index
            empty.remove(index)


def _advice(guess: Guess, index: int) -> str:
    if guess.kind == "routings":
        return ""
    texts, words = guess.distinct(index), guess.header_words(index)
    if guess.named("lot_sizes", [index], exactly=True) and guess.is_mostly_numbers(index):
        remedy = "add --column lot_size={title}"
        if guess.kind == "orders":
            remedy = "give the routings that column"
        return f"If a time is for each such batch, {remedy}"
    if guess.named("release", [index], exactly=True):
        if "release" in guess and guess.says(index, "like_not_before"):
            return "If the order costs storage before this date, add --column deliver_from={title}"
        return "If it is the earliest start, add --column release={title}"
    if guess.kind == "orders":
        jobs = guess.texts("job") if "job" in guess else []
        pairs = zip(guess.texts(index), jobs, strict=False)
        is_other = any(text not in ("", job) for text, job in pairs)
        if is_other and texts <= set(jobs) and not all(len(text) < 3 for text in texts):
            return "As it names other orders, add --column feeds={title} or --column after={title}"
        lacking = [role for role in ("due", "release") if role not in guess]
        if lacking and all(map(has_date_form, texts)):
            return "As it holds dates, add " + " or ".join(
                f"--column {role}={{title}}" for role in lacking
            )
    advice = next((meanings("advice")[word] for word in words if word in meanings("advice")), "")
    is_goods = "unit=" in advice and all(key_of(text) in known("goods_units") for text in texts)
    return "" if is_goods or guess.says(index, "harmless") else advice
