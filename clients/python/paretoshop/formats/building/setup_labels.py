"""What the labels in a table of setups stand for: families, jobs, operations or a column."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

from paretoshop.errors import InputError
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.wording import listed, quoted
from paretoshop.formats.words import key_of, known
from paretoshop.shop.model import Job, Operation

FIRST_WORDS = known("first_setup") | {""}

Naming = Callable[[Job, Operation], list[str]]
"""A way to name an operation in a table of setups: its spellings, the usual one first."""

_NAMINGS: dict[str, Naming] = {
    "family": lambda job, step: [job.family_of(step)],
    "operation": lambda job, step: [job.name + mark + step.name for mark in (*"/.-_: ", "")],
    "operation name": lambda job, step: [step.name],
    "job": lambda job, step: [job.name],
}
_MOST_COLUMNS = 50


def namings(draft: Draft) -> dict[str, Naming]:
    """Any column that became a label may be the one that setups go by."""
    parts = (
        part for job in draft.jobs for part in (job.labels, *(s.labels for s in job.operations))
    )
    titles = list(dict.fromkeys(title for labels in parts for title in labels))[:_MOST_COLUMNS]
    ways = _NAMINGS | {f"label {title}": partial(_label, title) for title in titles}
    if not draft.recipes:
        return ways
    return {kind: partial(_with_recipe, way, draft) for kind, way in ways.items()}


def _with_recipe(naming: Naming, draft: Draft, job: Job, step: Operation) -> list[str]:
    """However the others are named, a table may have the setups between an oven's recipes."""
    recipe = draft.recipes.get((job.name, step.name))
    return [*naming(job, step), recipe] if recipe else naming(job, step)


def _has_named_setups(draft: Draft) -> bool:
    """Whether an earlier table has settled how operations are named. One of recipes has not."""
    recipes = set(draft.recipes.values())
    return any(after not in recipes for _, after, _ in draft.setups)


def _label(title: str, job: Job, step: Operation) -> list[str]:
    text = step.labels.get(title) or job.labels.get(title)
    return [text or job.name]


def spellings(draft: Draft, naming: Naming) -> dict[str, str]:
    """The family that each label stands for, if operations are named in this way."""
    steps = [naming(job, step) for job in draft.jobs for step in job.operations]
    others = {label: labels[0] for labels in steps for label in labels[1:]}
    recipes = {recipe: recipe for recipe in draft.recipes.values()}
    return others | {labels[0]: labels[0] for labels in steps} | recipes


def _best_naming(labels: Collection[str], draft: Draft, table: str) -> str:
    """The one that knows the most labels. A column must also reach more operations to win."""
    ways, given = namings(draft), set(labels)
    steps = [(job, step) for job in draft.jobs for step in job.operations]
    named = {kind: len(given.intersection(spellings(draft, way))) for kind, way in ways.items()}

    def reach(kind: str) -> int:
        return sum(not given.isdisjoint(ways[kind](job, step)) for job, step in steps)

    usual = max(_NAMINGS, key=named.__getitem__)
    rivals = [
        usual,
        *(kind for kind in ways if kind not in _NAMINGS and named[kind] >= named[usual]),
    ]
    has_families = any(job.family or step.family for job, step in steps)
    is_settled = named[usual] and (_has_named_setups(draft) or (has_families and usual == "family"))
    best = usual if is_settled else max(rivals, key=lambda kind: (reach(kind), named[kind]))
    if best not in _NAMINGS:
        column = quoted(best.removeprefix("label "))
        remedy = "If they go by another, add --column family=NAME"
        draft.warn(f"{table}: the setups were matched with the column {column}. {remedy}")
    elif best != "family" and 0 < (count := reach(best)) < len(steps):
        draft.warn(
            f"{table}: the setups go by {best}, and match only {count:,} of {len(steps):,}"
            " operations. If they go by a column, add --column family=NAME"
        )
    return best


def families_for(
    labels: Collection[str], columns: Columns, row: Row, draft: Draft
) -> dict[str, str]:
    """The family for each label. Operations get the families by which the table knows them."""
    name = columns.table.name
    if not columns.is_stated:
        columns.rules["setups_by"] = _best_naming(labels, draft, name)
    kind, ways = columns.rules.get("setups_by", "family"), namings(draft)
    if (naming := ways.get(kind)) is None:
        raise InputError(f"{name}: setups cannot go by {quoted(kind)}; use one of {listed(ways)}")
    named = spellings(draft, naming)
    if named.keys().isdisjoint(labels):
        raise columns.error(
            row,
            None,
            f"none of {listed(labels)} is a family, job or operation of the shop, whose families"
            f" are {listed(named)}. Give the jobs a family column, or --column family=NAME",
        )
    if kind != "family":
        if _has_named_setups(draft):
            message = f"these setups are by {kind}, but the others are not; name them alike"
            raise columns.header_error(message)
        draft.details.append(f"{name}: setups are by {kind}")
        for index, job in enumerate(draft.jobs):
            steps = [replace(step, family=naming(job, step)[0]) for step in job.operations]
            draft.jobs[index] = replace(job, operations=steps)
    folded = {label.casefold(): family for label, family in named.items()}
    families = {
        label: named.get(label)
        or folded.get(label.casefold())
        or ("" if key_of(label) in FIRST_WORDS else label)
        for label in labels
    }
    given, used = set(families.values()) - {""}, set(named.values())
    if given - used:
        draft.warn(f"{name}: no operation has these families: {listed(sorted(given - used))}")
    recipes = set(draft.recipes.values())
    used = used & recipes if given <= recipes else used - recipes
    if used - given and kind == "family":
        draft.warn(
            f"{name}: there are no setups for these families: {listed(sorted(used - given))}"
        )
    return families
