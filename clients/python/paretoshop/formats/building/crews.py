"""Crews, tools and fixtures, from a table."""

from dataclasses import replace

from paretoshop.formats.building.attendance import Attendance, add_row, resource_of
from paretoshop.formats.building.rosters import NamedHours, Roster
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.names import loose
from paretoshop.formats.notation.lists import split_list
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import KINDS
from paretoshop.formats.wording import quoted


def read_crews(tables: list[Columns], draft: Draft, named: NamedHours) -> None:
    crews: dict[str, Attendance] = {}
    rosters: dict[str, Roster] = {}
    spelled: dict[str, str] = {}
    skills: dict[str, dict[str, None]] = {}
    with Problems() as problems:
        for columns in tables:
            columns.check_needs()
            roster, name = Roster(columns, draft, named), ""
            if not (columns.indexes("people", "person") or roster.day_columns):
                remedy = f"{KINDS['crews'].form}. Name it with --column people=NAME"
                raise columns.missing("people column", remedy)
            for row in columns.body:
                with problems.noted():
                    if not (name := columns.text(row, "crew") or name):
                        raise columns.error(row, "crew", "the row names no crew; fill it in")
                    name = spelled.setdefault(loose(name), name)
                    if name in draft.workers:
                        message = f"{quoted(name)} is among the workers too; keep one of the two"
                        raise columns.error(row, "crew", message)
                    rosters[name] = roster
                    add_row(crews.setdefault(name, Attendance()), roster, row)
                    own = split_list(columns.text(row, "skill").strip("-"))
                    skills.setdefault(name, {}).update(dict.fromkeys(own))
    for name, crew in crews.items():
        resource = resource_of(name, crew, rosters[name])
        draft.resources[name] = replace(resource, skills=list(skills[name]))
