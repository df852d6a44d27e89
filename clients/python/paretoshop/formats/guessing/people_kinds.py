"""Telling the tables of workers, skills and absences from crews, shifts and downtime."""

from paretoshop.formats.cells.table import Table
from paretoshop.formats.guessing.flow_kinds import title_hints
from paretoshop.formats.guessing.guess import Guess
from paretoshop.formats.guessing.headers import guessed_by_headers, roles_in
from paretoshop.formats.guessing.people import columns_of_marks
from paretoshop.formats.mapping.columns import determines
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.words import key_of, known

_OF_HOURS = ("shifts", "days", "from", "date")


def people_kind(table: Table, usual: str, hinted: str) -> str:
    """`usual` is what its headers make it otherwise, and `hinted` what its title does."""
    hints = title_hints(table, "people_titles", (2, 1))
    hint = next((kind for kind in ("absences", "skills", "people") if kind in hints), "")
    if hint == "absences" or (hint and hinted == "downtime"):
        return "absences" if _lists_absences(table) else ""
    if not hint and "worker" not in roles_in(table, "people", {}):
        return ""
    guess = guessed_by_headers(table, "skills" if hint == "skills" else "people")
    if hint == "skills":
        return "people" if "shifts" in roles_in(table, "people", {}) else "skills"
    if "worker" not in guess or (usual == "crews" and _lists_crews(guess, hint, hinted)):
        return ""
    if not hint and not _is_about_workers(guess, usual, hinted):
        return ""
    if guess.indexes(*_OF_HOURS, "role", "people") or usual == "shifts":
        return "people"
    if "skill" in guess or len(columns_of_marks(guess)) > 1:
        return "skills" if hint != "people" or _repeats_workers(guess) else "people"
    # Names alone are workers, but a sheet "Staff" may as well have telephone numbers.
    return "people" if hint and not hinted else ""


def _lists_absences(table: Table) -> bool:
    """Rows for a machine, or for nobody in particular, make it downtime."""
    guess = guessed_by_headers(table, "absences")
    if guess.lacking() or guess.named("machine"):
        return False
    return {"", *known("every_machine")}.isdisjoint(map(key_of, guess.texts("person")))


def _is_about_workers(guess: Guess, usual: str, hinted: str) -> bool:
    """With no title to go by, it must begin with them. A machine may have an "Operator" too."""
    is_first = guess.roles["worker"] == 0 and guess.tier("worker", "worker") == 0
    has_places = len(guess.named("listed_skill", guess.filled)) > 1
    is_of_machines = (
        hinted == "work_centres"
        or has_places
        or (usual == "shifts" and hinted and "skill" in guess)
    )
    return is_first and usual != "downtime" and not is_of_machines


def _lists_crews(guess: Guess, hint: str, hinted: str) -> bool:
    """People who each have one crew or trade are the crews of those names."""
    if hint and not hinted:
        return "skill" not in guess and bool(guess.named("crew"))
    if guess.named("listed_crew") and not ("skill" in guess or columns_of_marks(guess)):
        return True
    if any(guess.says(index, "crew_words") for index in guess.spare()):
        return True
    if "skill" not in guess or not guess.named("crew", [guess.roles["skill"]]):
        return False
    has_lists = any(len(split_list(text)) > 1 for text in guess.distinct("skill"))
    has_one = determines(guess.texts("worker"), guess.texts("skill"))
    return has_one and not has_lists and guess.key("skill") != "skills"


def _repeats_workers(guess: Guess) -> bool:
    return len(guess.distinct("worker")) < len(guess.body)
