"""A plant's files and how to read them: from a form, kept with a run, and brought up to date."""

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from starlette.datastructures import FormData

from paretoshop.dashboard import _forms
from paretoshop.errors import InputError
from paretoshop.formats import TABLE_ROLES, Correction, Reading, Survey, Upload, summarize, survey
from paretoshop.formats.cells.workbooks import is_workbook
from paretoshop.formats.examples import Example
from paretoshop.formats.options import is_plant_file
from paretoshop.formats.plant_file.document import stated_in
from paretoshop.formats.plant_file.writing import plant_text
from paretoshop.formats.surveying import Surveyed, SurveyedTable, surveyed
from paretoshop.formats.wording import listed, quoted
from paretoshop.replanning.defaults import planner_objectives
from paretoshop.runs.lineage import Source
from paretoshop.shop.model import Shop

FIELDS = ("files", "corrections", *_forms.READING_FIELDS)

# No file can have this name, since a browser sends none with a slash.
_RECIPE = "paretoshop/reading.json"
# A breakdown does not take the place of the holidays.
_ADDING_UP = ("downtime", "absences", "ignore")
_HOLDING_JOBS = {"shop", "operations", "orders"}
_CORRECTED = {"role", "columns"}
_COUNTS = {
    "jobs": "Orders",
    "operations": "Operations",
    "machines": "Machines",
    "crews_and_tools": "Crews and tools",
    "resources_with_skills": "People",
    "releases": "Release dates",
    "due_dates": "Due dates",
    "setups": "Setups",
    "machines_with_shifts": "Machines on shifts",
    "unattended_machines": "Unattended machines",
    "pins": "Pins",
    "batch_machines": "Ovens",
    "max_waits": "Longest waits",
    "transfer_batches": "Transfer batches",
    "transports": "Transport times",
    "materials": "Materials",
    "receipts": "Deliveries",
}


@dataclass(frozen=True)
class PlantFiles:
    """`options` are those of `read`, and hold no files."""

    files: Sequence[Upload] = ()
    corrections: Mapping[str, Correction] = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)

    @staticmethod
    def of_form(form: FormData) -> "PlantFiles":
        """A file that is sent under the name of a role, such as `shifts`, has that role."""
        files = _forms.read_uploads(form, "files") + _forms.read_uploads(form, "shop")
        options = _forms.read_options(form)
        if example := _forms.read_example(form):
            sent = [name for name in ("files", "shop") if name in form]
            _forms.refuse_any(sent, "an `example` has files of its own; send one or the other")
            files, options = _as_uploaded(example, options)
        if not files:
            raise InputError("send `files`, or the name of an `example`", field="files")
        corrections = {}
        for role in set(options) & set(TABLE_ROLES):
            for file in options.pop(role):
                files.append(file)
                corrections[file.name] = Correction(role)
        if "sheet" in options and not any(map(is_workbook, files)):
            raise InputError("sheet: only a workbook has sheets; leave out --sheet", field="sheet")
        given = _forms.read_json(form, "corrections")
        for name, correction in _corrections({} if given is None else given).items():
            role = corrections.get(name, correction).role
            if correction.role not in ("", role):
                message = f"corrections: {quoted(name)} was sent as `{role}`; send it as `files`"
                raise InputError(message, field="corrections")
            corrections[name] = replace(correction, role=role)
        return PlantFiles(files, corrections, options)

    @staticmethod
    def of_sources(sources: Sequence[Source]) -> "PlantFiles":
        recipe = json.loads(dict(sources).get(_RECIPE, b"{}"))
        files = [Upload(*source) for source in sources if source.name != _RECIPE]
        corrections = _corrections(recipe.get("corrections", {}))
        return PlantFiles(files, corrections, recipe.get("options", {}))

    def as_sources(self) -> list[Source]:
        corrections = {name: asdict(each) for name, each in self.corrections.items()}
        recipe = json.dumps({"corrections": corrections, "options": self.options})
        return [*(Source(*file) for file in self.files), Source(_RECIPE, recipe.encode())]

    def read(self, name: str) -> Shop:
        """Without a name, the shop keeps that of its file."""
        shop = self.reading().shop
        return replace(shop, name=name) if name else shop

    def reading(self) -> Reading:
        found = self._survey()
        if idle := self._idle_corrections(found):
            raise InputError("\n".join(idle), field="corrections")
        if found.reading is None:
            raise InputError("\n".join(found.problems), field="files")
        _forms.check_column_options(
            found.reading, self.options, has_side_tables=len(found.tables) > 1
        )
        return found.reading

    def describe(self) -> dict[str, Any]:
        """What the page says of the files before they are planned."""
        found, inputs, draft, plant = self._surveyed()
        text = plant.content.decode("utf-8-sig", "replace") if plant else ""
        described: dict[str, Any] = {
            "plant_file": text if plant else plant_text(inputs, draft, {}),
            "tables": list(map(asdict, found.tables)),
            "table_roles": list(TABLE_ROLES),
        }
        problems = [*self._idle_corrections(found), *found.problems]
        if found.reading is None or problems:
            return described | {"problems": problems, "problem": "\n".join(problems)}
        return described | {"read": _summary(found.reading)}

    def updated(self, new: "PlantFiles", shop: Shop, now: float | None) -> "PlantFiles":
        """These files, with each table of a newer export in the place of those of its role."""
        old_tables = self._survey().tables if self.files else []
        if any(map(is_plant_file, [*self.files, *new.files])):
            return self._updated_by_name(new, old_tables, _calendar(shop, now))
        by_headers = {_headers(t): self.corrections.get(t.name) for t in old_tables}
        inherited = {t.name: by_headers.get(_headers(t)) for t in new._survey().tables}
        corrections = {name: c for name, c in inherited.items() if c} | dict(new.corrections)
        # The format was that of the earlier file of jobs.
        for_new = {name: value for name, value in self.options.items() if name != "format"}
        new_tables = PlantFiles(new.files, corrections, for_new)._survey().tables
        corrections = {t.name: corrections[t.name] for t in new_tables if t.name in corrections}

        roles = {table.role for table in new_tables}.difference(_ADDING_UP)
        names = {file.name for file in new.files}
        staying = [t for t in old_tables if t.role not in roles and t.file not in names]
        is_whole = "shop" in roles
        kept = {t.file for t in staying if t.role != "ignore" and not is_whole}
        for table in (table for table in old_tables if table.file in kept):
            if table not in staying:
                corrections[table.name] = Correction("ignore")
            elif table.name in self.corrections:
                corrections[table.name] = self.corrections[table.name]
        files = [*new.files, *(file for file in self.files if file.name in kept)]
        options = {**(for_new if roles & _HOLDING_JOBS else self.options), **_calendar(shop, now)}
        for name in _forms.COLUMN_FIELDS if is_whole else ():
            options.pop(name, None)
        # An earlier report of progress still tells what was done, but only by its own time.
        if any(table.role == "progress" and table.file in kept for table in staying):
            options["as_of"] = self.options.get("as_of")
        return PlantFiles(files, corrections | dict(new.corrections), options)

    def _updated_by_name(
        self, new: "PlantFiles", tables: Sequence[SurveyedTable], calendar: Mapping[str, Any]
    ) -> "PlantFiles":
        """A plant file reads files by their names. A new name stands for one with its headers."""
        has_new_plant = any(map(is_plant_file, new.files))
        staying = (file for file in self.files if not (has_new_plant and is_plant_file(file)))
        files = {file.name: file for file in staying}
        by_headers = {_headers(t): t.file for t in tables if t.columns and t.role not in _ADDING_UP}
        for file in new.files:
            own = [] if file.name in files or has_new_plant else survey([file]).tables
            name = next(filter(None, map(by_headers.get, map(_headers, own))), file.name)
            files[name] = Upload(name, file.content)
        options = {**({} if has_new_plant else self.options), **calendar}
        if any(t.role == "progress" and files.get(t.file) in self.files for t in tables):
            options["as_of"] = self.options.get("as_of")
        corrections = {} if has_new_plant else dict(self.corrections)
        return PlantFiles(list(files.values()), corrections | dict(new.corrections), options)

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
        return surveyed(self.files, self.corrections, options)


def _as_uploaded(example: Example, given: Mapping[str, Any]) -> tuple[list[Upload], dict[str, Any]]:
    options = {
        name: [_forms.uploaded(value)] if isinstance(value, Path) else value
        for name, value in example.options.items()
    }
    return list(map(_forms.uploaded, (example.path, *example.tables))), {**options, **given}


def _corrections(given: Any) -> dict[str, Correction]:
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


def _summary(reading: Reading) -> dict[str, Any]:
    summary = summarize(reading)
    summary["crews_and_tools"] = summary["resources"] - summary["resources_with_skills"]
    return {
        "name": summary["name"] or "Unnamed shop",
        "counts": {text: summary[key] for key, text in _COUNTS.items() if summary.get(key)},
        "format": reading.format,
        "details": [*summary["samples"], *reading.details],
        "reconciliation": summary["reconciliation"],
        "warnings": reading.warnings,
        "objectives": planner_objectives(reading.shop),
    }
