"""Which column of a table of operations names the jobs."""

import re
from itertools import groupby, takewhile

from paretoshop.formats.guessing.guess import Guess, counts_up
from paretoshop.formats.guessing.headers import claim_spare
from paretoshop.formats.mapping.columns import determines
from paretoshop.formats.mapping.shapes import FUSED_LABEL, split_fused_labels
from paretoshop.formats.wording import quoted
from paretoshop.formats.words import known

# The tier of the headers for a job that are really those of what it makes.
_PART_TIER = 2


def find_jobs(guess: Guess) -> None:
    """Leave the role with the right column, if any is."""
    if guess.is_guessed("job"):
        _settle_tie(guess)
        for index in guess.named("job"):
            _weigh_other_column(guess, index)
    if guess.chosen.isdisjoint(("job", "step", "operation", "job_and_step")):
        _find_fused_labels(guess)
    if "job_and_step" in guess:
        split_fused_labels(guess)
    if "job" not in guess:
        claim_spare(guess, ["job"], lambda *_: True)
    if "job" not in guess:
        _adopt_first_column(guess)


def _is_unnamed(guess: Guess, index: int) -> bool:
    return guess.key(index) in known("unnamed") or not guess.key(index)


def _find_fused_labels(guess: Guess) -> None:
    roles = guess.roles
    holders = [role for role in ("job", "step", "operation") if role in roles]
    spare = [] if "job" in roles else guess.spare()
    unnamed = [index for index in spare if index == spare[0] or _is_unnamed(guess, index)]
    for index in [roles[role] for role in holders] + unnamed if len(holders) < 2 else ():
        texts = guess.texts(index)
        found = [label for label in takewhile(bool, map(FUSED_LABEL.fullmatch, texts)) if label]
        if len(found) == len(texts) and _are_fused(found, guess):
            for role in [role for role in holders if roles[role] == index]:
                del roles[role]
            roles["job_and_step"] = index
            message = f"{quoted(texts[0])} was read as a job and its operation, and the others too"
            remedy = f"If each is a job, add --column job='column {index + 1}'"
            guess.doubt(index, f"{message}. {remedy}", guess.body[0])
            return


def _are_fused(labels: list[re.Match[str]], guess: Guess) -> bool:
    steps: dict[str, set[str]] = {}
    for label in labels:
        steps.setdefault(label["job"], set()).add(label["number"])
    if max(map(len, steps.values())) < 2:
        return False
    if all(label["word"] for label in labels):
        return True
    # Under a header that says "job", A-1 and A-2 may be just two jobs.
    is_row_each = len({label[0] for label in labels}) == len(labels) and "machine" not in guess
    is_counted = is_row_each and all(map(counts_up, steps.values()))
    return len(steps) > 1 and (is_counted or "job" not in guess)


def _adopt_first_column(guess: Guess) -> None:
    """A DataFrame's index is saved without a header. Unless it is each row's key, it names jobs."""
    for first in guess.spare()[:1]:
        texts = guess.texts(first)
        if not (texts[0] and _is_unnamed(guess, first)):
            return
        count = len(set(texts))
        stand_together = len(list(groupby(texts))) == count
        is_grouped = count < len(texts) and (stand_together or 3 * count <= 2 * len(texts))
        if guess.has_steps() and is_grouped:
            guess.roles["job"] = first
            guess.doubt(first, f"column {first + 1} was taken to name the jobs")
        elif not guess.has_steps() and guess.titles[first : first + 2] == ["", ""]:
            guess.roles.update(job=first, operation=first + 1)
            guess.doubt(first, "the first two columns were taken for job and operation")


def _settle_tie(guess: Guess) -> None:
    if (rival := guess.rival("job")) is None:
        return
    roles = guess.roles
    by_key = {guess.key(index): index for index in (roles["job"], rival)}
    first, second = guess.texts("job"), guess.texts(rival)
    if by_key.keys() == {"manufacturingorder", "workorder"} and "operation" not in roles:
        # In some systems a work order is one operation of a manufacturing order.
        roles["job"], roles["operation"] = by_key["manufacturingorder"], by_key["workorder"]
    elif len(by_key) > 1 and "order" in by_key and counts_up(guess.distinct(by_key["order"])):
        roles["job"] = next(index for key, index in by_key.items() if key != "order")
    elif not (determines(first, second) and determines(second, first)):
        guess.refuse_rival("job")


def _weigh_other_column(guess: Guess, index: int) -> None:
    """A second column that could name jobs is harmless, unless it changes within a job."""
    roles, title = guess.roles, guess.title(index)
    words, values = guess.header_words(index), guess.by_job(index)
    if (job := next((job for job, texts in values.items() if len(set(texts)) > 1), None)) is None:
        return
    is_task = words[:1] == ("task",)
    if guess.tier("job", "job") == _PART_TIER < guess.tier(index, "job") and not is_task:
        # Several production orders make one part.
        roles["job"] = index
    elif words == ("order",) and "step" not in roles:
        roles["step"] = index
    elif not (_follows_operations(guess, index) if guess.has_steps() else is_task):
        raise guess.header_error(
            f"job {quoted(job)} has several values of {title}, so it may be several jobs."
            " Say which column names the jobs, with --column job=NAME"
        )
    elif words[:1] == ("order",) and all(map(counts_up, values.values())):
        # An operation's ID need not say where in its job it comes.
        if "step" not in roles or (guess.is_guessed("step") and guess.tier("step", "step")):
            roles.setdefault("operation", roles.get("step", index))
            roles["step"] = index
    elif is_task:
        roles.setdefault("operation", index)
    else:
        message = f"{title} changes with each operation of job {quoted(job)}"
        guess.doubt(index, f"{message}. If it names the jobs, add --column job={title}")


def _follows_operations(guess: Guess, index: int) -> bool:
    """Whether each operation of a job has a value of its own."""
    values, steps = guess.texts(index), guess.texts(guess.step_role())
    by_step, by_value = (zip(guess.jobs(), texts, strict=True) for texts in (steps, values))
    is_one_each = determines([pair if pair[1] else object() for pair in by_value], steps)
    return is_one_each and determines(by_step, values)
