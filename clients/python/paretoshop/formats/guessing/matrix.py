"""Tables with several columns of times: one for each machine, or pairs of machine and time."""

import re

from paretoshop.formats.guessing.guess import Guess
from paretoshop.formats.notation.cell import is_nothing
from paretoshop.formats.notation.headings import heading, without_unit
from paretoshop.formats.wording import listed
from paretoshop.formats.words import headers, key_of, known
from paretoshop.shop.limits import MAX_MACHINES

_NUMBERED_MACHINE = re.compile(r"(m|mc|mach|machine|maschine|maquina|wc|机器)\d+|machine.+")
# Below these tiers are the headers that no machine of a matrix would have.
_SURE_TIERS = {"machine": 3, "duration": 4, "rate": 1}
# The times of one operation on several machines differ by less than these factors.
_UNLIKELY_SPREAD, _IMPOSSIBLE_SPREAD = 3, 20


def find_pairs(guess: Guess) -> None:
    """Columns such as Machine 1, Time 1, Machine 2, Time 2."""
    roles = guess.roles
    if guess.chosen & {"machine", "duration"} or "machine_column" in roles:
        return
    taken = {at for role, at in roles.items() if role not in ("machine", "duration")}
    stems: dict[str, list[int]] = {}
    for index in set(range(len(guess.titles))) - taken - guess.reserved - guess.further.keys():
        stems.setdefault(_stem(guess.titles[index]), []).append(index)
    series = {stem: sorted(indexes) for stem, indexes in stems.items() if len(indexes) > 1}
    machines = next((series[s] for s in series if s in headers("place") or s == "m"), [])
    times = next((series[s] for s in series if s in headers("duration") or s == "t"), [])
    if machines and len(machines) == len(times):
        for role in ("machine", "duration", "rate"):
            roles.pop(role, None)
        for machine, index in zip(machines, times, strict=True):
            guess.add("machine", machine)
            guess.add("duration", index)
        guess.chosen |= {"machine", "duration"}


def find_matrix(guess: Guess) -> None:
    """A machine there may be named "Work" or "TR", so such columns may lose their roles."""
    roles, before = guess.roles, dict(guess.roles)
    for role in roles.keys() & _SURE_TIERS:
        if role in guess.chosen or guess.tier(role, role) < _SURE_TIERS[role]:
            return
    for role in filter(guess.is_guessed, (*_SURE_TIERS, "setup", "quantity", "base_quantity")):
        if role in _SURE_TIERS or len(guess.key(role)) < 3:
            del roles[role]
    for index in _machine_columns(guess):
        guess.add("machine_column", index)
    if "machine_column" not in roles:
        roles.update(before)


def guess_rows(guess: Guess) -> None:
    """Whether each row is a whole job, which goes through the columns from left to right."""
    times = guess.indexes("machine_column") or guess.indexes("duration")
    is_wide = len(times) > 1 and not guess.has_steps()
    if not is_wide and guess.rules.get("rows") == "jobs":
        del guess.rules["rows"]
    if not is_wide or "rows" in guess.rules or len(set(guess.jobs())) < len(guess.body):
        return
    stems = {_stem(without_unit(guess.titles[index])[0]) for index in times}
    # Lathe 1 and Lathe 2 may well do the same work. Cutting and Sewing do not.
    is_one_word = len(stems) == 1 and not stems & (known("stages") | known("plain_times"))
    if "machine_column" in guess and is_one_word:
        raise guess.missing(
            "operation column",
            "If each job goes through these machines from left to right, add --rows jobs; if it"
            " needs only one of them, add --rows operations",
        )
    guess.rules["rows"] = "jobs"
    message = "each row was read as a job that goes through the columns from left to right"
    guess.doubt("rows", f"{message}. If it needs only one of the machines, add --rows operations")


def is_something_else(guess: Guess, index: int) -> bool:
    """Whether a column is of a known kind, which a machine's is not."""
    name = without_unit(guess.titles[index])[0]
    words = [word for word in heading(name).words if not word.isdecimal()]
    if re.fullmatch(r"machine(no|nr|id)\d+", key_of(name)):
        return False
    if not name or not known("no_durations").isdisjoint(words[-1:]):
        return True
    # "Cost per hour" and "Setup time" are no machines, but "End mill" is.
    if guess.says(index, "no_durations") and ("time" in words or not _has_gaps(guess, index)):
        return True
    return any(guess.named(role, [index], exactly=True) for role in ("job", "step", "operation"))


def _stem(title: str) -> str:
    """ "Op 1 machine" and "Machine 2" are both "machine"."""
    words = [word for each in heading(title).words if (word := each.strip("0123456789"))]
    return "".join(words[1:] if len(words) > 1 and words[0] in known("stages") else words)


def _machine_columns(guess: Guess) -> list[int]:
    """The spare columns that are machines: none, if the table is no matrix."""
    spare = guess.spare()
    for index in spare if guess.has_steps() else ():
        if _stem(guess.titles[index]) in known("plain_times"):
            remedy = "Name it with --column machine=NAME, and the times with --column duration=NAME"
            raise guess.missing(f"machine column for {guess.title(index)}", remedy)
    unknown = [index for index in spare if not is_something_else(guess, index)]
    numbered = [i for i in unknown if _NUMBERED_MACHINE.fullmatch("".join(guess.header_words(i)))]
    others = [i for i in sorted(set(unknown).difference(numbered)) if guess.is_mostly_numbers(i)]
    if len(numbered or others) > MAX_MACHINES:
        return numbered or others
    if not numbered and (len(others) < 2 or _are_other_numbers(guess, others, len(unknown))):
        return []
    doubtful = [i for i in others if (_has_gaps if numbered else _describes_jobs)(guess, i)]
    if doubtful and (numbered or len(doubtful) < len(others)):
        raise guess.header_error(
            f"column {guess.title(doubtful[0])} may or may not be a machine. Leave it out with"
            " --ignore-column NAME, or name each machine with --machine-column NAME"
        )
    if len(numbered) == 1 and not guess.is_mostly_numbers(numbered[0]):
        return []
    unsure = [i for i in others if not _has_gaps(guess, i) or guess.says(i, "no_durations")]
    if unsure and not numbered:
        titles = listed([guess.titles[index] for index in unsure])
        message = f"these columns were read as machines: {titles}"
        guess.doubt(unsure[0], f"{message}. If one is not, add --ignore-column NAME")
    return numbered or others


def _are_other_numbers(guess: Guess, indexes: list[int], unknown: int) -> bool:
    """A full table of unknown headers may as well hold a quantity, a cost centre and a time."""
    if any(_has_gaps(guess, index) for index in indexes):
        return False
    if any(guess.says(i, words) for i in indexes for words in ("quantity_words", "intended")):
        return True
    sums = [sum(guess.numbers(index)) for index in indexes]
    # A column of text under an unknown header may be that of the machines.
    most = _UNLIKELY_SPREAD if unknown > len(indexes) else _IMPOSSIBLE_SPREAD
    return guess.has_steps() and max(sums) > most * min(sums)


def _has_gaps(guess: Guess, index: int) -> bool:
    return any(is_nothing(row.cells[index]) or row.cells[index] in (0, "0") for row in guess.body)


def _describes_jobs(guess: Guess, index: int) -> bool:
    """Whether a column repeats one number for each job, as a lot size does."""
    repeats = len(guess.body) - len(set(guess.jobs()))
    return repeats > 1 and not _has_gaps(guess, index) and guess.is_steady(index)
