"""A plant's files and how to read them, as they are kept with a run and brought up to date."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from paretoshop.errors import InputError
from paretoshop.formats.draft import Reading
from paretoshop.formats.options import COLUMN_OPTIONS, SIDE_TABLES, Upload, is_plant_file
from paretoshop.formats.plant_file.document import stated_in
from paretoshop.formats.plant_file.writing import plant_text, with_twin
from paretoshop.formats.surveying import (
    Correction,
    Survey,
    Surveyed,
    SurveyedTable,
    survey,
    surveyed,
)
from paretoshop.formats.wording import listed, quoted
from paretoshop.runs.lineage import Source
from paretoshop.shop.model import Shop

# A browser sends no name with a slash, and the server refuses this one.
RECIPE = "paretoshop/reading.json"
_REPORTS = "progress"
# A breakdown does not take the place of the holidays.
_ADDING_UP = ("downtime", "absences", "ignore")
_HOLDING_JOBS = {"shop", "operations", "orders"}
_CORRECTED = {"role", "columns"}


@dataclass(frozen=True)
class FileSet:
    """`options` are those of `read`, and hold no files."""

    files: Sequence[Upload] = ()
    corrections: Mapping[str, Correction] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of_sources(cls, sources: Sequence[Source]) -> Self:
        files = [Upload(*source) for source in sources if source.name != RECIPE]
        try:
            recipe = json.loads(dict(sources).get(RECIPE, b"{}"))
            corrections, options = recipe.get("corrections", {}), dict(recipe.get("options", {}))
        except (ValueError, TypeError, AttributeError, RecursionError):
            raise InputError(f"{RECIPE}, which was kept with the run, cannot be read") from None
        # A caller may have written this, and the readers would take a name for a file of ours.
        for name in options.keys() & set(SIDE_TABLES):
            if not (isinstance(rows := options[name], list) and all(type(r) is dict for r in rows)):
                raise InputError(f"{RECIPE}, which was kept with the run, may name no {name}")
        return cls(files, corrections_from(corrections), options)

    def as_sources(self) -> list[Source]:
        corrections = {name: asdict(each) for name, each in self.corrections.items()}
        recipe = json.dumps({"corrections": corrections, "options": self.options})
        return [*(Source(*file) for file in self.files), Source(RECIPE, recipe.encode())]

    def reading(self) -> Reading:
        return self._reading_in(self._survey())

    def inspected(self) -> tuple[Survey, str]:
        """What the files were taken for, and the text of a plant file that says so."""
        found, inputs, draft, plant = self._surveyed()
        if idle := self._idle_corrections(found):
            found = Survey(found.tables, None, [*idle, *found.problems])
        if plant:
            return found, plant.content.decode("utf-8-sig", "replace")
        return found, plant_text(inputs, draft, {})

    def updated(self, new: Self, shop: Shop, now: float | None) -> Self:
        """These files, with each table of a newer export in the place of those of its role."""
        merged = self._without_reports()._merged(new, shop, now)
        if (reports := self.options.get(_REPORTS)) and not merged.has_progress_from(new):
            merged = merged.with_reports(reports, self.options.get("as_of", 0))
        return merged.with_options(new.options)

    def tables_beside_a_shop(self) -> list[str]:
        """If a whole shop is among the files, the tables that would tell its work a second time."""
        tables = self._survey().tables
        others = [t.name for t in tables if t.role not in ("shop", "progress", *_ADDING_UP)]
        return others if any(table.role == "shop" for table in tables) else []

    def has_progress_from(self, new: Self) -> bool:
        """By their content, since a plant file may have given them other names."""
        contents = {file.content for file in new.files}
        names = {file.name for file in self.files if file.content in contents}
        return any(table.file in names for table in self._tables_of_progress())

    def with_options(self, options: Mapping[str, Any]) -> Self:
        return replace(self, options={**self.options, **options})

    def with_reports(self, reports: Sequence[Mapping[str, Any]], as_of: str | float) -> Self:
        """The rows of a table of progress, which stand in for any such table among the files."""
        return self.with_options({_REPORTS: reports, "as_of": as_of})

    def _without_reports(self) -> Self:
        return replace(self, options={k: v for k, v in self.options.items() if k != _REPORTS})

    def _tables_of_progress(self) -> list[SurveyedTable]:
        return [table for table in self._survey().tables if table.role == "progress"]

    def _merged(self, new: Self, shop: Shop, now: float | None) -> Self:
        old_tables = self._survey().tables if self.files else []
        if any(map(is_plant_file, [*self.files, *new.files])):
            return self._updated_by_name(new, old_tables, _calendar(shop, now))
        by_headers = {_headers(t): self.corrections.get(t.name) for t in old_tables}
        inherited = {t.name: by_headers.get(_headers(t)) for t in new._survey().tables}
        corrections = {name: c for name, c in inherited.items() if c} | dict(new.corrections)
        # The format was that of the earlier file of jobs.
        for_new: Any = {name: value for name, value in self.options.items() if name != "format"}
        new_tables = surveyed(new.files, corrections, for_new, is_an_update=True).survey.tables
        corrections = {t.name: corrections[t.name] for t in new_tables if t.name in corrections}

        of_jobs = {_headers(t) for t in old_tables if t.role == "operations"}
        roles = {"operations" if _headers(t) in of_jobs else t.role for t in new_tables}
        roles.difference_update(_ADDING_UP)
        names = {file.name for file in new.files}
        replaced = roles | ({"shop"} if roles & {"operations", "routings"} else set())
        staying = [t for t in old_tables if t.role not in replaced and t.file not in names]
        is_whole = "shop" in roles
        kept = {t.file for t in staying if t.role != "ignore" and not is_whole}
        for table in (table for table in old_tables if table.file in kept):
            if table not in staying:
                corrections[table.name] = Correction("ignore")
            elif table.name in self.corrections:
                corrections[table.name] = self.corrections[table.name]
        files = [*new.files, *(file for file in self.files if file.name in kept)]
        options = {**(for_new if roles & _HOLDING_JOBS else self.options), **_calendar(shop, now)}
        for name in COLUMN_OPTIONS if is_whole else ():
            options.pop(name, None)
        # An earlier report of progress still tells what was done, but only by its own time.
        if any(table.role == "progress" and table.file in kept for table in staying):
            options["as_of"] = self.options.get("as_of")
        return type(self)(files, corrections | dict(new.corrections), options)

    def _updated_by_name(
        self, new: Self, tables: Sequence[SurveyedTable], calendar: Mapping[str, Any]
    ) -> Self:
        """A plant file reads files by their names. A new name is read like one with its headers."""
        has_new_plant = any(map(is_plant_file, new.files))
        staying = (file for file in self.files if not (has_new_plant and is_plant_file(file)))
        files = {file.name: file for file in staying}
        for file in new.files:
            like = None if file.name in files or has_new_plant else _table_like(file, tables)
            name = like.file if like and like.role not in _ADDING_UP else file.name
            if like and like.role in _ADDING_UP:
                plant = next(filter(is_plant_file, files.values()))
                files[plant.name] = with_twin(plant, like.file, name)
            files[name] = Upload(name, file.content)
        options = {**({} if has_new_plant else self.options), **calendar}
        if any(t.role == "progress" and files.get(t.file) in self.files for t in tables):
            options["as_of"] = self.options.get("as_of")
        corrections = {} if has_new_plant else dict(self.corrections)
        return type(self)(list(files.values()), corrections | dict(new.corrections), options)

    def _reading_in(self, found: Survey) -> Reading:
        if idle := self._idle_corrections(found):
            raise InputError("\n".join(idle), field="corrections")
        if found.reading is None:
            raise InputError("\n".join(found.problems), field="files")
        return found.reading

    def _idle_corrections(self, found: Survey) -> list[str]:
        """A problem for each correction that would have no effect."""
        tables, problems = {table.name: table for table in found.tables}, []
        for name, correction in self.corrections.items():
            has_columns = name in tables and tables[name].column_roles
            if name not in tables and all(file.name != name for file in self.files):
                problems.append(f"there is no table {quoted(name)}; use one of {listed(tables)}")
            elif correction.columns and found.reading and not has_columns:
                problems.append(
                    f"no columns of {quoted(name)} are read; leave them out, or name one of"
                    f" {listed(tables)}"
                )
        return [f"corrections: {problem}" for problem in problems]

    def _survey(self) -> Survey:
        return self._surveyed().survey

    def _surveyed(self) -> Surveyed:
        """Operations pause over breaks, unless the user or the plant file says otherwise."""
        options: Any = {"breaks": "pause", **self.options}
        for file in filter(is_plant_file, self.files):
            with suppress(InputError):
                options["breaks"] = self.options.get("breaks") or stated_in(file).breaks or "pause"
        outdated = self._without_reports()._tables_of_progress() if _REPORTS in options else ()
        ignored = {table.name: Correction("ignore") for table in outdated}
        return surveyed(self.files, {**self.corrections, **ignored}, options)


def corrections_from(given: Any) -> dict[str, Correction]:
    try:
        for key in (key for fields in given.values() for key in fields.keys() - _CORRECTED):
            message = f"corrections: there is no key {quoted(key)}; use role, columns"
            raise InputError(message, field="corrections")
        return {
            name: Correction(
                str(fields.get("role", "")),
                {header: str(role) for header, role in fields.get("columns", {}).items()},
            )
            for name, fields in given.items()
        }
    except AttributeError:
        example = '{"orders.csv": {"role": "orders", "columns": {"Prio": "weight"}}}'
        raise InputError(f"corrections: write them as {example}", field="corrections") from None


def _table_like(file: Upload, tables: Sequence[SurveyedTable]) -> SurveyedTable:
    own = set(map(_headers, survey([file]).tables))
    for table in tables:
        if table.columns and _headers(table) in own:
            return table
    raise InputError(
        f"{file.name}: the run's plant file names no such file, and no table with its headers."
        " Send it with a plant file that names it",
        field="files",
    )


def _headers(table: SurveyedTable) -> frozenset[str]:
    return frozenset(column.header for column in table.columns)


def _calendar(shop: Shop, now: float | None) -> dict[str, Any]:
    """A newer export must count time as the plan does, and its progress is as of now."""
    if shop.start is None:
        return {}
    try:
        as_of = shop.date_of(shop.now if now is None else now)
    except OverflowError:
        raise InputError("now: that is beyond the calendar", field="now") from None
    return {"start": str(shop.start), "as_of": str(as_of.replace(microsecond=0))}
