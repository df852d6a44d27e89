"""Which column tells the operations of a job or a routing apart."""

import re
from itertools import groupby

from paretoshop.errors import InputError
from paretoshop.formats.guessing.guess import Guess, counts_up, words_for
from paretoshop.formats.guessing.headers import claim_spare
from paretoshop.formats.guessing.matrix import is_something_else
from paretoshop.formats.mapping.columns import determines
from paretoshop.formats.notation.numbers import is_quantity
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import IGNORE
from paretoshop.formats.wording import quoted
from paretoshop.formats.words import known, words_of

_NUMBER = re.compile(r"\d{1,15}")


def find_steps(guess: Guess) -> None:
    """Mend a step column that gives several operations one number. Look for a missing one."""
    roles = guess.roles
    if (rival := guess.rival("step")) is not None:
        if guess.is_steady("step"):
            roles["step"] = rival
        elif not guess.is_steady(rival):
            guess.refuse_rival("step")
    if not guess.has_steps():
        claim_spare(guess, ["step", "operation"], lambda _, index: not guess.is_steady(index))
        _look_for_steps(guess)
    elif "step" in roles and "operation" in roles:
        _untie(guess)
        _put_numbers_first(guess)
    elif described := _descriptions(guess):
        _weigh_descriptions(guess, described[0])
    elif guess.distinct(role := guess.step_role()) in ({"0"}, {"100"}) and _has_long_jobs(guess):
        # No job starts at step 0 or 100 and ends there, unless nobody filled the column in.
        title = guess.title(role)
        guess.doubt(
            role,
            f"{title} is the same in all rows, so each job has one operation, with machines to"
            f" choose from. If each row is one, add --ignore-column {title}",
        )


def _has_long_jobs(guess: Guess) -> bool:
    return len(set(guess.jobs())) < len(guess.body)


def _is_numbered(guess: Guess, role: str) -> bool:
    return bool(guess.distinct(role)) and all(map(_NUMBER.search, guess.distinct(role)))


def _descriptions(guess: Guess) -> list[int]:
    return guess.named("description") + [
        index
        for index in guess.spare()
        if guess.key(index) in known("like_description")
        or (guess.says(index, "like_step") and guess.says(index, "like_text"))
    ]


def _put_numbers_first(guess: Guess) -> None:
    """Of the two columns, the one that numbers the operations tells them apart."""
    roles = guess.roles
    if "step" not in roles or _is_numbered(guess, "step") or "rows" in guess.rules:
        return
    if any(map(str.isdecimal, guess.distinct("step"))) and not _is_numbered(guess, "operation"):
        rows = (row for row in guess.body if not _NUMBER.search(guess.text(row, "step") or "0"))
        text = guess.text(row := next(rows), "step")
        raise guess.error(row, "step", f"{quoted(text)} is not a step number; correct the cell")
    roles["step"], roles["operation"] = roles["operation"], roles["step"]
    if not _is_numbered(guess, "step") and not guess.distinct("operation"):
        roles["operation"] = roles.pop("step")


def _untie(guess: Guess) -> None:
    """SAP's "Sequence" is 0 for the whole of the main routing."""
    if determines(guess.texts("step"), guess.texts("operation")):
        return
    named = set(zip(guess.jobs(), guess.texts("step"), guess.texts("operation"), strict=True))
    steps = [(job, step) for job, step, label in named if step and label]
    if len(set(steps)) == len(steps) or not _is_numbered(guess, "step"):
        return
    if guess.is_steady("step") and not _is_numbered(guess, "operation"):
        _go_by_name(guess, "step", guess.roles["operation"])
    elif guess.is_steady("step"):
        guess.add(IGNORE, guess.roles.pop("step"))
    elif _rise_together(guess):
        message = f"several operations share a number in {guess.title('step')}, so all run one"
        guess.doubt("step", f"{message} after another in the order of {guess.title('operation')}")
        guess.add(IGNORE, guess.roles.pop("step"))


def _rise_together(guess: Guess) -> bool:
    texts = zip(guess.jobs(), guess.texts("operation"), guess.texts("step"), strict=True)
    rows = {row for row in texts if row[1] or row[2]}
    if not all(_NUMBER.fullmatch(text) for row in rows for text in row[1:]):
        return False
    numbered = sorted((job, int(operation), int(step)) for job, operation, step in rows)
    is_unique = len({row[:2] for row in numbered}) == len(numbered)
    return is_unique and numbered == sorted(numbered, key=lambda row: (row[0], row[2]))


def _go_by_name(guess: Guess, role: str, named: int) -> None:
    number, title = guess.title(role), guess.title(named)
    guess.add(IGNORE, guess.roles.pop(role))
    guess.roles["operation"], guess.rules["rows"] = named, "in order"
    guess.doubt(
        "rows",
        f"all rows of a job have one number in {number}, so each {title} was read as an operation,"
        f" in the order of the rows. If they are machines to choose from, add"
        f" --ignore-column {title}",
    )


def _weigh_descriptions(guess: Guess, index: int) -> None:
    """Rows of one step are machines to choose from, which do the same work."""
    role, texts = guess.step_role(), guess.texts(index)
    pairs = zip(guess.jobs(), guess.texts(role), strict=True)
    # A row without a step is like no other.
    steps = [pair if pair[1] else number for number, pair in enumerate(pairs)]
    if not _is_numbered(guess, role) or determines(steps, texts):
        return
    # "Turn" and "Turn (backup)" are the same work.
    verbs, title = {text: "".join(words_of(text)[:1]) for text in set(texts)}, guess.title(index)
    remedy = f"--column operation={title} --ignore-column {guess.title(role)}"
    if determines(steps, [verbs[text] for text in texts]):
        message = f"rows with one number and a like {title} were read as machines to choose from"
        guess.doubt(index, f"{message}. If each is an operation, add {remedy}")
    elif guess.is_steady(role):
        _go_by_name(guess, role, index)
    else:
        first: dict[object, str] = {}
        with Problems() as problems:
            for row, step, text in zip(guess.body, steps, texts, strict=True):
                if text and verbs[other := first.setdefault(step, text)] != verbs[text]:
                    message = (
                        f"{quoted(other)} and {quoted(text)} have one step number. If they are two"
                        f" operations, give each its own, or add {remedy}; if they are machines to"
                        f" choose from, add --ignore-column {title}"
                    )
                    problems.add(guess.error(row, index, message))


def _look_for_steps(guess: Guess) -> None:
    """A column under an unknown header may number the operations."""
    for index in guess.spare() if _has_long_jobs(guess) and not guess.has_steps() else ():
        if guess.is_steady(index):
            continue
        title, values = guess.title(index), guess.by_job(index).values()
        is_named_so, is_counted = guess.says(index, "like_step"), all(map(counts_up, values))
        is_whole = all(map(_NUMBER.fullmatch, guess.texts(index)))
        is_rising = is_whole and all(texts == sorted(texts, key=int) for texts in values)
        if is_named_so and (is_counted or is_rising):
            guess.roles["step"] = index
            message = f"{title} was taken to number the operations"
            guess.doubt(index, f"{message}; if it does not, add --ignore-column {title}")
            return
        repeats = any(len(list(groupby(texts))) < len(texts) for texts in values)
        is_index = is_whole and known("like_index").issuperset(guess.header_words(index))
        if repeats and "machine" in guess and (is_named_so or is_counted or is_index):
            raise _may_be_steps(guess, index)


def _may_be_steps(guess: Guess, index: int) -> InputError:
    title = guess.title(index)
    return guess.missing(
        "operation column",
        f"If {title} tells the operations apart, add --column operation={title};"
        f" if each row is an operation, add --ignore-column {title}",
    )


def allow_rows_as_operations(guess: Guess) -> None:
    """With no operation column each row is an operation, unless another column might group them."""
    if not _has_long_jobs(guess) or guess.rules.get("rows") == "alternatives":
        return
    for index in guess.spare() if "rows" not in guess.chosen else ():
        if not is_something_else(guess, index) and _might_group(guess, index):
            raise _may_be_steps(guess, index)
    message = "there is no operation column, so each row was read as the next operation of its job"
    guess.doubt("rows", f"{message}. If they are machines to choose from, add --rows alternatives")


def _might_group(guess: Guess, index: int) -> bool:
    """A column of numbers may order the rows, and one that repeats itself may join them."""
    if guess.is_steady(index):
        # One number in all rows may say that they are all one operation.
        return len(guess.distinct(index)) == 1 and all(map(_NUMBER.search, guess.distinct(index)))
    values = guess.by_job(index).values()
    repeats = any(len(set(texts)) < len(texts) for texts in values)
    return repeats or all(counts_up("".join(_NUMBER.findall(t)) for t in texts) for texts in values)


def find_routing_steps(guess: Guess, key: str) -> None:
    """Find the column that numbers a routing's operations, and the one that names them."""
    roles, name = guess.roles, ""
    keys = [name := text or name for text in guess.texts(key)]

    def variety(index: int) -> int:
        """How many operations the column tells apart, beyond one in each routing."""
        pairs = {pair for pair in zip(keys, guess.texts(index), strict=True) if pair[1]}
        return len(pairs) - len({name for name, _ in pairs})

    kinds = [role for role in ("step", "operation", "description") if role not in guess.chosen]
    given = {role: roles.pop(role) for role in kinds if role in roles}
    named = [i for role in kinds for i in guess.named(words_for(guess.kind, role), weakly=True)]
    numbers = [index for index in named if all(map(is_quantity, guess.distinct(index)))]
    if "step" in kinds and numbers:
        roles["step"] = max(numbers, key=variety)
    elif given.get("step") in named:
        roles["step"] = given["step"]
    # One that never changes within a routing describes the part.
    is_varied = "step" in roles and variety(roles["step"])
    others = (index for index in named if index not in (*numbers, roles.get("step")))
    texts = [index for index in others if variety(index) or not is_varied]
    if "operation" in kinds and texts:
        roles["operation"] = given["operation"] if given.get("operation") in texts else texts[0]
    if "description" in roles:
        roles.setdefault("operation", roles.pop("description"))
    if not guess.has_steps() and "rows" in guess.chosen:
        # A row of a routing cannot be a job, so "operations" says that each offers the whole one.
        guess.rules["rows"] = "alternatives"
    elif not guess.has_steps():
        guess.doubt(
            "rows",
            "there is no operation column, so each row was read as the next operation. If there is"
            " one, name it with --column step=NAME; if the rows are machines to choose from, add"
            " --rows alternatives",
        )
