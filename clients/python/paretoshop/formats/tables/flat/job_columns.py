"""Which column names the jobs."""

import re
from itertools import takewhile

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.flat.evidence import (
    counts_up,
    determines,
    jobs_of,
    named_like,
    rank_of,
    refuse_rival,
    rival_of,
    spare_columns,
    values_by_job,
)
from paretoshop.formats.tables.headings import heading, key_of, keys
from paretoshop.formats.tables.vocabulary import PART_TIER
from paretoshop.formats.wording import quoted

_FUSED = re.compile(
    r"[(\[]?(?P<job>.*?[^\W_])"
    r"(?:(?:[-_.,:/ ]+|(?<=\d)(?=[a-z]))(?P<word>o|op|operation|s|step|t|task)[-_. ]?|[-_.,:/] ?)"
    r"(?P<number>\d{1,6})[)\]]?",
    re.IGNORECASE,
)
_ONLY_A_LETTER = keys("o op operation t task")
_UNNAMED = keys("unnamed_0 index id name label") | {""}


def find_jobs(columns: Columns, draft: Draft) -> None:
    """Leave the role with the right column, if any is."""
    if "job" not in columns:
        _split_fused_labels(columns, draft)
        _adopt_first_column(columns, draft)
    elif "job" not in columns.chosen:
        _settle_tie(columns)
        for index in named_like(columns, "job", spare_columns(columns)):
            _weigh_other_column(columns, index, draft)
        _split_fused_labels(columns, draft)


def _split_fused_labels(columns: Columns, draft: Draft) -> None:
    """One column may hold both job and operation, as in P1-2, J1O2 or O(1,2)."""
    roles = columns.roles
    holders = [role for role in ("job", "step", "operation") if role in roles]
    if len(holders) > 1 or columns.chosen.intersection(holders):
        return
    spare = [] if "job" in roles else spare_columns(columns)
    unnamed = [
        index for index in spare if index == spare[0] or key_of(columns.titles[index]) in _UNNAMED
    ]
    for index in [roles[role] for role in holders] + unnamed:
        texts = columns.texts(index)
        found = [part for part in takewhile(bool, map(_FUSED.fullmatch, texts)) if part]
        if len(found) < len(texts) or not _are_fused(found, columns):
            continue
        for role in [role for role in holders if roles[role] == index]:
            del roles[role]
        roles["job and step"] = index
        columns.derive("job", index, [_job_name(part["job"]) for part in found])
        columns.derive("step", index, [(part["word"] or "") + part["number"] for part in found])
        job, step = (columns.text(columns.body[0], role) for role in ("job", "step"))
        draft.warn(
            f"{columns.place(columns.body[0], index)}: {quoted(found[0][0])} was read as operation"
            f" {quoted(step)} of job {quoted(job)}, and the others likewise. If each is a job, add"
            f" --column job='column {index + 1}'"
        )
        return


def _are_fused(labels: list[re.Match[str]], columns: Columns) -> bool:
    steps: dict[str, set[str]] = {}
    for label in labels:
        steps.setdefault(label["job"], set()).add(label["number"])
    if max(map(len, steps.values())) < 2:
        return False
    if all(label["word"] for label in labels):
        return True
    if "job" not in columns:
        return len(steps) > 1
    # Under a header that says "job", A-1 and A-2 may be just two jobs.
    is_row_each = len({label[0] for label in labels}) == len(labels) and "machine" not in columns
    return is_row_each and len(steps) > 1 and all(map(counts_up, steps.values()))


def _job_name(text: str) -> str:
    """The O of O(1,2) says that it is an operation, and is no part of the job's name."""
    match = re.fullmatch(r"([^\W\d_]+)[-_ (\[{]*(\d+)", text)
    return f"J{match[2]}" if match and key_of(match[1]) in _ONLY_A_LETTER else text


def _adopt_first_column(columns: Columns, draft: Draft) -> None:
    """A DataFrame's index is saved without a header. Unless it only counts rows, it names jobs."""
    first = spare_columns(columns)[:1]
    if "job" in columns or not first or key_of(columns.titles[first[0]]) not in _UNNAMED:
        return
    texts = columns.texts(first[0])
    has_steps = "step" in columns or "operation" in columns
    if has_steps and texts[0] and len(set(texts)) < len(texts):
        columns.roles["job"] = first[0]
        draft.warn(f"{columns.table.name}: column {first[0] + 1} was taken to name the jobs")
    elif not has_steps and texts[0] and columns.titles[first[0] : first[0] + 2] == ["", ""]:
        columns.roles.update(job=first[0], operation=first[0] + 1)
        draft.warn(f"{columns.table.name}: the first two columns were taken for job and operation")


def _settle_tie(columns: Columns) -> None:
    if (rival := rival_of(columns, "job")) is None:
        return
    roles = columns.roles
    by_key = {key_of(columns.titles[index]): index for index in (roles["job"], rival)}
    first, second = (columns.texts(index) for index in (roles["job"], rival))
    if by_key.keys() == {"manufacturingorder", "workorder"} and "operation" not in roles:
        # In some systems a work order is one operation of a manufacturing order.
        roles["job"], roles["operation"] = by_key["manufacturingorder"], by_key["workorder"]
    elif len(by_key) > 1 and "order" in by_key and counts_up(columns.distinct(by_key["order"])):
        roles["job"] = next(index for key, index in by_key.items() if key != "order")
    elif not (determines(first, second) and determines(second, first)):
        refuse_rival(columns, "job")


def _weigh_other_column(columns: Columns, index: int, draft: Draft) -> None:
    """A second column that could name jobs is harmless, unless it changes within a job."""
    roles, title = columns.roles, columns.titles[index]
    values = values_by_job(columns, index)
    job = next((job for job, texts in values.items() if len(set(texts)) > 1), None)
    if job is None:
        return
    is_order, is_task = (heading(title).words[:1] == (word,) for word in ("order", "task"))
    tiers = [rank_of(columns, each, "job")[0] for each in (roles["job"], index)]
    if tiers[0] == PART_TIER < tiers[1] and not is_task:
        # Several production orders make one part.
        roles["job"] = index
    elif heading(title).words == ("order",) and "step" not in roles:
        roles["step"] = index
    elif not _follows_operations(columns, index):
        raise columns.header_error(
            f"job {quoted(job)} has several values of {quoted(title)}, so it may be several jobs."
            " Say which column names the jobs, with --column job=NAME"
        )
    elif is_order and all(map(counts_up, values.values())):
        # An operation's ID need not say where in its job it comes.
        if "step" not in roles or ("step" not in columns.chosen and _is_an_id(columns)):
            roles.setdefault("operation", roles.get("step", index))
            roles["step"] = index
    elif is_task:
        roles.setdefault("operation", index)
    else:
        draft.warn(
            f"{columns.table.name}: {quoted(title)} changes with each operation of job"
            f" {quoted(job)}. If it names the jobs, add --column job={quoted(title)}"
        )


def _is_an_id(columns: Columns) -> bool:
    return rank_of(columns, columns.roles["step"], "step")[0] > 0


def _follows_operations(columns: Columns, index: int) -> bool:
    """Whether each operation of a job has a value of its own."""
    role = "step" if "step" in columns else "operation"
    if role not in columns:
        return heading(columns.titles[index]).words[:1] == ("task",)
    jobs, values = jobs_of(columns), columns.texts(index)
    steps = columns.texts(columns.roles[role])
    by_step, by_value = (zip(jobs, texts, strict=True) for texts in (steps, values))
    is_one_each = determines([pair if pair[1] else object() for pair in by_value], steps)
    return is_one_each and determines(by_step, values)
