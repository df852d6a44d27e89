"""The mappings of workers and skills, and the columns that say whom work needs."""

from collections.abc import Collection, Iterable

from paretoshop.formats.guessing.flow_kinds import title_hints
from paretoshop.formats.guessing.guess import Guess
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.shapes import day_columns, grid_columns
from paretoshop.formats.names import loose
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.notation.marks import level_of
from paretoshop.formats.schema import BOTH, IGNORE, KINDS, NOBODY, OPERATOR, SETTER
from paretoshop.formats.wording import listed
from paretoshop.formats.words import key_of, known, words_of

# A larger number is more likely an age or a telephone number, unless the table is one of skills.
_HIGHEST_LEVEL = 10
_WHO = ("worker", "person")


def claim_staffing(guess: Guess) -> None:
    """Without the tables that they refer to, these columns are only labels."""
    if "setup_by" not in KINDS[guess.kind].roles:
        return
    has_crews = "crews" in guess.kinds or guess.is_written()
    for index in (
        _free(guess, "setup_by") if guess.has_workers() and "setup_by" not in guess else ()
    ):
        is_role = all(map(_setup_by, guess.distinct(index) - {"-"}))
        guess.roles.setdefault("setup_by" if is_role else "setup_crew", index)
    # Beside crews, a lone "Skill" may name them. A need that is no crew is looked for among skills.
    is_skill = guess.has_workers() and (not has_crews or len(_free(guess, "crew")) > 1)
    claims = {"skill": is_skill, "setup_skill": guess.has_workers()}
    claims["setup_crew"] = guess.has_workers() or has_crews
    for role in (role for role in claims if claims[role] and role not in guess):
        named = (i for i in _free(guess, role) if not (guess.given(i) and guess.is_ticks(i)))
        for index in named:
            guess.roles.setdefault(role, index)
    if "setup_by" in guess:
        texts = sorted(guess.distinct("setup_by"))
        guess.words["setup_by"] = {text: by for text in texts if (by := _setup_by(text))}


def _free(guess: Guess, words: str) -> list[int]:
    """An empty column counts too, as tomorrow's export may fill it."""
    taken = {*guess.roles.values(), *guess.further, *guess.reserved}
    return guess.named(words, [i for i in range(len(guess.titles)) if i not in taken], exactly=True)


def _setup_by(text: str) -> str:
    key = key_of(text)
    meanings = {SETTER: "setter_roles", OPERATOR: "operator_roles", NOBODY: "nobody"}
    return next((meaning for meaning, words in meanings.items() if key in known(words)), "")


def _role_of(text: str) -> str:
    words = {*words_of(text), key_of(text)}
    is_setter = not known("setter_roles").isdisjoint(words)
    if BOTH in words or (is_setter and not known("operator_roles").isdisjoint(words)):
        return BOTH
    return SETTER if is_setter else OPERATOR


def columns_of_marks(guess: Guess, places: Collection[str] = ()) -> list[int]:
    """Mostly, not wholly: one mistyped mark must be an error, and not drop its column.

    One that is headed by a work centre or a machine is a skill, whatever it holds.
    """
    days = day_columns(guess, guess.draft) if guess.kind == "people" else {}
    # Unless a header says otherwise, the names are in the first column, and they may be numbers.
    names = guess.indexes("worker", "skill") or [0]
    taken = {*names, *guess.roles.values(), *guess.further, *guess.reserved, *days}

    def is_mark(text: str) -> bool:
        level = level_of(text)
        is_large = text.isdecimal() and (level or 0) > _HIGHEST_LEVEL
        return level is not None and not (is_large and guess.kind == "people")

    def holds_marks(index: int) -> bool:
        if loose(guess.titles[index]) in places:
            return True
        votes = [is_mark(text) for text in guess.texts(index) if text]
        return 2 * sum(votes) >= len(votes) and guess.key(index) not in known("totals")

    return [
        i for i, title in enumerate(guess.titles) if title and i not in taken and holds_marks(i)
    ]


def guess_people(guess: Guess, workers: Collection[str], places: Collection[str]) -> None:
    """`workers` and `places` are the names that other tables have shown."""
    roles = guess.roles
    if guess.is_guessed("people") and not guess.is_mostly_numbers("people"):
        del roles["people"]
    if guess.is_guessed("active") and not guess.is_ticks("active"):
        del roles["active"]
    if guess.is_guessed("level") and "skill" not in guess:
        guess.reserved.add(roles.pop("level"))
    marks, has_pairs = columns_of_marks(guess, places), "worker" in guess and "skill" in guess
    if has_pairs or guess.kind == "people":
        # Beside other facts about a person, a column of ticks may be anything.
        are_places = any(loose(guess.titles[index]) in places for index in marks)
        is_grid = are_places or (not has_pairs and len([*filter(guess.distinct, marks)]) > 1)
    else:
        is_grid = bool(marks)
    if is_grid:
        _guess_grid(guess, marks, workers, places)
    if "role" in guess:
        guess.words["role"] = {
            text: _role_of(text) for text in sorted(guess.distinct("role") - {"-"})
        }
    levels = {
        level_of(t) for i in [*guess.indexes("level"), *marks * is_grid] for t in guess.distinct(i)
    }
    if len(levels - {None, 0}) > 1:
        note = "every level above 0 counts as able. A plant file can set least_level"
        guess.draft.details.append(f"{guess.table.name}: {note}")


def _guess_grid(
    guess: Guess, marks: list[int], workers: Collection[str], places: Collection[str]
) -> None:
    roles = guess.roles
    side = roles.get("worker", roles.get("skill", 0))
    down, across = set(map(loose, guess.distinct(side))), {loose(guess.titles[i]) for i in marks}
    votes = sum((name in workers) - (name in places) for name in down)
    votes -= sum((name in workers) - (name in places) for name in across)
    if guess.chosen & {"worker", "skill"} or guess.kind == "people" or not votes:
        has_workers_down = "worker" in roles or "skill" not in roles
    else:
        has_workers_down = votes > 0
    is_told = votes or guess.indexes("worker", "skill")
    for role in [role for role, index in roles.items() if index == side]:
        del roles[role]
    roles["worker" if has_workers_down else "skill"] = side
    guess.rules["grid"] = "skills" if has_workers_down else "workers"
    if others := [i for i in grid_columns(guess, guess.draft) if i not in marks]:
        guess.further |= dict.fromkeys(others, IGNORE)
        guess.doubt(others[0], f"ignored columns: {listed([guess.titles[i] for i in others])}")
    what = f"{listed([guess.titles[index] for index in marks])} were read as {guess.rules['grid']}"
    if is_told:
        guess.draft.details.append(f"{guess.table.name}: {what}")
    else:
        guess.doubt("grid", f"{what}. If they are workers, head the first column 'Skill'")


def join_people(guesses: Collection[Guess]) -> None:
    """Where workers have both a number and a name, the tables go by what they have in common."""
    tables = [(g, role) for g in guesses for role in _WHO if g.is_guessed(role)]
    for guess, role in tables:
        others = {
            name for other, own in tables if other is not guess for name in _names(other, own)
        }
        others |= {name for g in guesses if g is not guess for name in _across(g)}
        own = [guess.roles[role], *guess.named("worker")]
        guess.roles[role] = max(own, key=lambda i: len(others & set(map(loose, guess.distinct(i)))))


def _names(guess: Guess, role: str) -> set[str]:
    return {loose(text) for text in guess.distinct(role)}


def _across(columns: Columns) -> set[str]:
    return set(map(loose, columns.titles)) if columns.rules.get("grid") == "workers" else set()


def workers_in(tables: Iterable[Columns]) -> set[str]:
    """Their names, in loose spelling."""
    tables = list(tables)
    named = {loose(text) for columns in tables for text in columns.texts_of("worker")}
    return named.union(*map(_across, tables))


def find_absent_people(guess: Guess, workers: Collection[str]) -> None:
    """Under "Name", a holiday has its own, but an absence has that of a worker."""
    if guess.indexes("person", "machine"):
        return
    is_titled_so = "absences" in title_hints(guess.table, "people_titles", (2, 1))
    reasons = guess.indexes("reason") * guess.is_guessed("reason")
    for index in [*reasons, *guess.spare()]:
        names = {loose(name) for text in guess.distinct(index) for name in split_list(text)}
        is_known = 2 * len(names.intersection(workers)) > len(names)
        if is_known or (is_titled_so and guess.named("absentee", [index])):
            guess.roles = {role: at for role, at in guess.roles.items() if at != index}
            guess.infer("person", index, "as the table is about people")
            return
