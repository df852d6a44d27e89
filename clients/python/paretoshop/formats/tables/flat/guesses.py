"""A column that a table cannot do without, under a header that no vocabulary has."""

from paretoshop.formats.draft import Draft
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.flat.evidence import is_mostly_numbers, spare_columns
from paretoshop.formats.tables.headings import heading, key_of, keys
from paretoshop.formats.wording import quoted

_NOT_A_NAME = (
    "date time qty quantity type status description desc text group class cost rate hours priority"
    " sales customer purchase weight size count factor"
)
# For each role: words of which its header has one, and words of which it has none.
_CLUES = {
    "job": (keys("order job wo mo auftrag"), keys(f"{_NOT_A_NAME} line step op operation")),
    "machine": (
        keys(
            "machine mach center centre ctr resource workcenter workcentre workstation station wc"
            " equipment asset cell line dept department"
        ),
        keys(_NOT_A_NAME),
    ),
    "duration": (
        keys("time times duration hours hrs minutes mins seconds secs run zeit dauer"),
        keys(
            "setup set queue wait move lead start end finish due release ready labor labour actual"
            " remaining idle down date cost transport"
        ),
    ),
}


def guess_column(columns: Columns, role: str, draft: Draft) -> None:
    """Give the role to the one spare column whose header hints at it, if there is just one."""
    wanted, unwanted = _CLUES[role]
    fitting = [
        index
        for index in spare_columns(columns)
        if wanted.intersection(words := heading(columns.titles[index]).words)
        and unwanted.isdisjoint(words)
        and (role != "duration" or is_mostly_numbers(columns, index))
    ]
    if role == "machine" and not fitting:
        fitting = _numbers_after_types(columns)
    if len(fitting) == 1:
        columns.roles[role] = fitting[0]
        draft.warn(
            f"{columns.table.name}: {quoted(columns.titles[fitting[0]])} was taken for the {role}"
            f" column; if it is not, add --column {role}=NAME"
        )


def _numbers_after_types(columns: Columns) -> list[int]:
    """A routing line may say "Work Center" under "Type", and which one under "No."."""
    kinds = keys("work_center work_centre machine_center machine_centre machine")
    spare = spare_columns(columns)
    return [
        index
        for index in spare
        if key_of(columns.titles[index]) == "no"
        and index - 1 in spare
        and kinds.issuperset(map(key_of, columns.distinct(index - 1)))
    ]
