"""Guessing what a table says of progress: its columns, and the words of its statuses."""

import re
from functools import lru_cache
from itertools import pairwise, takewhile

from paretoshop.formats.guessing.guess import Guess
from paretoshop.formats.guessing.notation import says_percent
from paretoshop.formats.notation.cell import tick_of
from paretoshop.formats.notation.dates import has_date_form, is_no_date
from paretoshop.formats.notation.numbers import is_quantity
from paretoshop.formats.reports import OVER, STATES, State
from paretoshop.formats.schema import IGNORE, PROGRESS
from paretoshop.formats.wording import listed, quoted
from paretoshop.formats.words import key_of, known, meanings, words_of

_VAGUE = ("done", "percent_done", "remaining", "started")
_MOST_WARNINGS = 20
_BREAK = re.compile(r"[-,;:(/]")


@lru_cache(maxsize=1024)
def state_of(text: str) -> State | None:
    """None if the words are unknown, or may be about something else, as "Material complete" is."""
    statuses = meanings("statuses")
    if (whole := statuses.get(key_of(text))) is not None:
        return STATES[whole]
    words = list(map(key_of, re.findall(r"[^\W\d_]+", text)))
    pairs = [pair for pair in pairwise(words) if "".join(pair) in statuses]
    phrases = {"".join(words), *words, *map("".join, pairs)}
    found = [state for word, state in STATES.items() if word in map(statuses.get, phrases)]
    if found and not known("negations").isdisjoint(words):
        return State.OPEN
    if State.DONE in found and State.PARTLY_DONE in found and not phrases & {"teco", "clsd"}:
        return State.PARTLY_DONE
    # What follows a status and a break, as in "Closed - short" or "Cancelled by Acme", is a remark.
    first, *remarks = _BREAK.split(text.lstrip("0123456789 -.:"))
    lead = list(takewhile(lambda word: word not in known("status_remarks"), words_of(first)))
    # In "Setup finished", each word is a status, and the one is about the other.
    allowed = {*statuses, *known("status_fillers"), *(word for pair in pairs for word in pair)}
    is_plain = (
        "".join(words) in statuses
        or "".join(lead) in statuses
        or (text.isupper() and not known("system_statuses").isdisjoint(words))
        or (set(words) <= allowed and (len(found) == 1 or set(found).isdisjoint(OVER)))
    )
    # In "Open - material complete", it is only the remark that is complete.
    if remarks and found and found[0] in OVER and is_plain and "".join(words) not in statuses:
        states = [state_of(part.strip(" )")) for part in (first, *remarks)]
        return found[0] if found[0] in states else states[0]
    if found and not is_plain:
        return next((state for state in found if state in (State.HELD, State.OPEN)), None)
    return next(iter(found), None)


def guess_progress(guess: Guess) -> None:
    """A header such as "Completed" stands over ticks, pieces, percentages or dates."""
    roles = guess.roles
    if guess.is_guessed("done") and _may_be_share_of_good(guess, roles["done"]):
        del roles["done"]
    found = [(role, roles[role]) for role in _VAGUE if role in roles]
    others = guess.named("done") if "done" in roles else []
    found += [("done", index) for index in others if not _may_be_share_of_good(guess, index)]
    for role, index in found:
        meant = _meaning(guess, role, index)
        if meant != role and roles.get(role) == index:
            del roles[role]
        roles.setdefault(meant, index)
    if guess.kind == "progress" and "started" in roles and "ended" not in roles:
        # Before anything is finished, no cell shows that the column holds dates.
        taken = {*guess.filled, *roles.values(), *guess.further, *guess.reserved}
        for index in set(range(len(guess.titles))) - taken:
            if guess.key(index) in known("like_ended"):
                roles["ended"] = index
    if "status" in roles:
        _guess_words(guess)


def _may_be_share_of_good(guess: Guess, index: int) -> bool:
    """Under "Yield", SAP has the pieces made, and others the good share, which is never 0."""
    if not guess.named("yields", [index]):
        return False
    numbers = guess.numbers(index)
    are_likely = all(n <= 1 or 80 <= n <= 100 for n in numbers)
    looks_like_shares = are_likely and "0" not in guess.distinct(index)
    is_counted = guess.kind == "progress" or (0 in numbers and not looks_like_shares)
    return says_percent(guess, index) or not is_counted


def _meaning(guess: Guess, role: str, index: int) -> str:
    texts = {text for text in guess.distinct(index) - {"-"} if not is_no_date(text)}
    if role == "remaining":
        return "remaining_time" if guess.unit(index).unit else role
    if role == "done" and "%" in "".join([guess.titles[index], *texts]):
        return "percent_done"
    if role == "done" and guess.given(index) and all(map(has_date_form, texts)):
        return "ended"
    if not texts:
        return role
    # Under a bare "Done", noughts and ones are ticks. Under "Qty done" they are pieces.
    is_bare = role == "done" and guess.tier(index, "done") == 1
    if None not in map(tick_of, texts) and (is_bare or not all(map(is_quantity, texts))):
        return "is_started" if role == "started" else "is_done"
    return "status" if role != "started" and all(map(state_of, texts)) else role


def _guess_words(guess: Guess) -> None:
    first = dict(zip(reversed(guess.texts("status")), reversed(guess.body), strict=True))
    words = guess.words["status"] = {}
    names = {state: word for word, state in STATES.items()}
    for text in dict.fromkeys(guess.texts("status")):
        if text in ("", "-"):
            continue
        words[text] = names[state] if (state := state_of(text)) else ""
        if state is None and len(guess.draft.warnings) < _MOST_WARNINGS:
            guess.draft.warn(
                f"{guess.place(first[text], 'status')}: the status {quoted(text)} is unknown, so"
                " the work is planned. If it is not to be, write done or cancelled"
            )


def guess_routing_status(guess: Guess) -> None:
    """A part's routing is no order's. Its status is about the row, and it has no progress."""
    for role in filter(guess.is_guessed, PROGRESS.keys() - {"status"}):
        del guess.roles[role]
    if not guess.is_guessed("status"):
        return
    index = guess.roles.pop("status")
    guess.add(IGNORE, index)
    texts = sorted(guess.distinct(index))
    if "active" not in guess and not known("expired").isdisjoint(map(key_of, texts)):
        guess.roles["active"] = index
        guess.words["active"] = {t: "no" if key_of(t) in known("expired") else "yes" for t in texts}
    ended = [t for t in texts if state_of(t) in OVER and key_of(t) not in known("expired")]
    if ended:
        message = f"rows that are {listed(ended)} are planned like the others"
        guess.doubt(index, f"{message}. If they are out of use, remove them")
