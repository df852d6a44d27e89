"""Which column tells a job's operations apart."""

import re
from itertools import groupby

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.flat.evidence import (
    counts_up,
    determines,
    jobs_of,
    named_like,
    refuse_rival,
    rival_of,
    values_by_job,
)
from paretoshop.formats.tables.flat.matrix import is_something_else
from paretoshop.formats.tables.headings import heading, keys, words_of
from paretoshop.formats.tables.problems import Problems
from paretoshop.formats.tables.routing import ordering_role
from paretoshop.formats.tables.vocabulary import names
from paretoshop.formats.wording import quoted

_STEP_WORDS = keys(
    "op ops oper opr operation operations step stage phase task seq sequence process activity level"
    " position pos routing vorgang arbeitsgang stufe etapa fase"
)
_DESCRIPTIONS = {
    "description": names(
        "operation_description op_description op_desc oper_desc operation_text op_text"
        " operation_short_text step_description task_description activity_description"
        " process_description work_description ltxa1 vorgangstext vorgangsbezeichnung",
        "description desc descr short_text text name title instruction instructions work"
        " bezeichnung beschreibung kurztext désignation libellé descripción descrição descrizione"
        " omschrijving opis описание 描述",
    )
}
_TEXT_WORDS = keys("description desc descr text details detail title note instruction")
_INDEX_WORDS = keys("no nr id index idx number")
_NUMBER = re.compile(r"\d{1,15}")


def find_steps(columns: Columns, spare: list[int], draft: Draft) -> None:
    """Mend a step column that gives several operations one number. Look for a missing one."""
    roles = columns.roles
    if (rival := rival_of(columns, "step")) is not None:
        if _is_constant(columns, roles["step"]):
            roles["step"] = rival
        elif not _is_constant(columns, rival):
            refuse_rival(columns, "step")
    if "step" in roles and "operation" in roles:
        _untie(columns, draft)
    elif "step" in roles or "operation" in roles:
        described = named_like(columns, "description", spare, _DESCRIPTIONS)
        described += [index for index in spare if _describes_steps(columns.titles[index])]
        if described:
            _weigh_descriptions(columns, described[0], draft)
        else:
            _doubt_default_number(columns, draft)
    else:
        _look_for_steps(columns, spare, draft)


def _describes_steps(title: str) -> bool:
    words = set(heading(title).words)
    return bool(words & _STEP_WORDS and words & _TEXT_WORDS)


def _doubt_default_number(columns: Columns, draft: Draft) -> None:
    """No job starts at step 0 or 100 and ends there, unless nobody filled the column in."""
    index = columns.roles["step" if "step" in columns else "operation"]
    numbers, jobs = columns.distinct(index), jobs_of(columns)
    if len(numbers) == 1 and numbers <= {"0", "100"} and len(set(jobs)) < len(jobs):
        title = quoted(columns.titles[index])
        draft.warn(
            f"{columns.table.name}: {title} is the same in all rows, so each job has one operation,"
            f" with machines to choose from. If each row is one, add --ignore-column {title}"
        )


def _is_constant(columns: Columns, index: int) -> bool:
    return determines(jobs_of(columns), columns.texts(index))


def _steps_of(columns: Columns, role: str) -> list[tuple[str, str] | int]:
    """Each row's job and step. A row without a step is like no other."""
    steps = columns.texts(columns.roles[role])
    pairs = zip(jobs_of(columns), steps, strict=True)
    if "" not in steps:
        return list(pairs)
    return [pair if pair[1] else number for number, pair in enumerate(pairs)]


def _untie(columns: Columns, draft: Draft) -> None:
    """SAP's "Sequence" is 0 for the whole of the main routing."""
    roles = columns.roles
    labels = columns.texts(roles["operation"])
    named = set(zip(jobs_of(columns), columns.texts(roles["step"]), labels, strict=True))
    steps = [(job, step) for job, step, label in named if step and label]
    if len(set(steps)) == len(steps) or ordering_role(columns) != "step":
        return
    is_numbered = all(map(_NUMBER.search, columns.distinct(roles["operation"])))
    if _is_constant(columns, roles["step"]) and not is_numbered:
        _number_by_name(columns, "step", roles["operation"], draft)
    elif _is_constant(columns, roles["step"]):
        roles["unused step"] = roles.pop("step")
    elif _rise_together(columns):
        step, operation = (quoted(columns.titles[roles[role]]) for role in ("step", "operation"))
        roles["unused step"] = roles.pop("step")
        draft.warn(
            f"{columns.table.name}: several operations share a number in {step}, so all run one"
            f" after another in the order of {operation}"
        )


def _rise_together(columns: Columns) -> bool:
    texts = [columns.texts(columns.roles[role]) for role in ("operation", "step")]
    rows = {row for row in zip(jobs_of(columns), *texts, strict=True) if row[1] or row[2]}
    if not all(_NUMBER.fullmatch(text) for row in rows for text in row[1:]):
        return False
    numbered = sorted((job, int(operation), int(step)) for job, operation, step in rows)
    is_unique = len({row[:2] for row in numbered}) == len(numbered)
    return is_unique and numbered == sorted(numbered, key=lambda row: (row[0], row[2]))


def _number_by_name(columns: Columns, role: str, named: int, draft: Draft) -> None:
    """A new operation begins wherever the name changes."""
    last: dict[str, tuple[str, int]] = {}
    numbers = []
    for job, name in zip(jobs_of(columns), columns.texts(named), strict=True):
        before, number = last.get(job, ("", 0))
        last[job] = name or before, number + (name not in ("", before))
        numbers.append(str(last[job][1]) if name else "")
    unused = columns.roles["unused step"] = columns.roles.pop(role)
    columns.roles["operation"] = named
    columns.derive("step", unused, numbers)
    title = quoted(columns.titles[named])
    draft.warn(
        f"{columns.table.name}: all rows of a job have one number in"
        f" {quoted(columns.titles[unused])}, so each {title} was read as an operation, in the order"
        f" of the rows. If they are machines to choose from, add --ignore-column {title}"
    )


def _weigh_descriptions(columns: Columns, index: int, draft: Draft) -> None:
    """Rows of one step are machines to choose from, which do the same work."""
    role = "step" if "step" in columns else "operation"
    if not all(map(_NUMBER.search, columns.distinct(columns.roles[role]))):
        return
    steps, texts = _steps_of(columns, role), columns.texts(index)
    # "Turn" and "Turn (backup)" are the same work.
    verbs = {text: "".join(words_of(text)[:1]) for text in set(texts)}
    if determines(steps, texts):
        return
    title = quoted(columns.titles[index])
    remedy = (
        f"--column operation={title} --ignore-column {quoted(columns.titles[columns.roles[role]])}"
    )
    if determines(steps, [verbs[text] for text in texts]):
        draft.warn(
            f"{columns.table.name}: rows with one number and a like {title} were read as machines"
            f" to choose from. If each is an operation, add {remedy}"
        )
    elif _is_constant(columns, columns.roles[role]):
        _number_by_name(columns, role, index, draft)
    else:
        first: dict[object, str] = {}
        with Problems() as problems:
            for row, step, text in zip(columns.body, steps, texts, strict=True):
                if text and verbs[other := first.setdefault(step, text)] != verbs[text]:
                    message = (
                        f"{quoted(other)} and {quoted(text)} have one step number. If they are two"
                        f" operations, give each its own, or add {remedy}; if they are machines to"
                        f" choose from, add --ignore-column {title}"
                    )
                    problems.add(columns.error(row, index, message))


def _look_for_steps(columns: Columns, spare: list[int], draft: Draft) -> None:
    """A column under an unknown header may number the operations."""
    jobs = jobs_of(columns)
    if len(set(jobs)) == len(jobs):
        return
    for index in spare:
        title, values = columns.titles[index], values_by_job(columns, index).values()
        if all(len(set(texts)) < 2 for texts in values):
            continue
        is_named_so = not _STEP_WORDS.isdisjoint(heading(title).words)
        is_counted = all(map(counts_up, values))
        repeats = any(len(list(groupby(texts))) < len(texts) for texts in values)
        is_whole = all(map(_NUMBER.fullmatch, columns.texts(index)))
        if is_named_so and (is_counted or (is_whole and all(map(_rises, values)))):
            columns.roles["step"] = index
            draft.warn(
                f"{columns.table.name}: {quoted(title)} was taken to number the operations; if it"
                f" does not, add --ignore-column {quoted(title)}"
            )
            return
        is_index = is_whole and _INDEX_WORDS.issuperset(heading(title).words)
        if repeats and "machine" in columns and (is_named_so or is_counted or is_index):
            raise columns.missing("operation column", _either(title))


def _rises(texts: list[str]) -> bool:
    return texts == sorted(texts, key=int)


def _either(title: str) -> str:
    return (
        f"If {quoted(title)} tells the operations apart, add --column operation={quoted(title)};"
        f" if each row is an operation, add --ignore-column {quoted(title)}"
    )


def allow_rows_as_operations(columns: Columns, spare: list[int], draft: Draft) -> None:
    """With no operation column each row is an operation, unless another column might group them."""
    jobs = jobs_of(columns)
    if len(set(jobs)) == len(jobs):
        return
    if draft.options.get("rows") != "operations":
        for index in spare:
            if not is_something_else(columns, index) and _might_group(columns, index):
                raise columns.missing("operation column", _either(columns.titles[index]))
    draft.warn(
        f"{columns.table.name}: there is no operation column, so each row was read as the next"
        " operation of its job"
    )


def _might_group(columns: Columns, index: int) -> bool:
    """A column of numbers may order the rows, and one that repeats itself may join them."""
    values = values_by_job(columns, index).values()
    if all(len(set(texts)) < 2 for texts in values):
        # One number in all rows may say that they are all one operation.
        texts = columns.distinct(index)
        return len(texts) == 1 and all(map(_NUMBER.search, texts))
    repeats = any(len(set(texts)) < len(texts) for texts in values)
    return repeats or all(counts_up("".join(_NUMBER.findall(t)) for t in texts) for texts in values)
