"""A plant's files as a form sends them, and what the page says of them."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from starlette.datastructures import FormData

from paretoshop.dashboard import _forms
from paretoshop.errors import InputError
from paretoshop.formats import TABLE_ROLES, Correction, Reading, Survey, Upload, summarize
from paretoshop.formats.cells.workbooks import is_workbook
from paretoshop.formats.examples import Example
from paretoshop.formats.file_sets import FileSet, corrections_from
from paretoshop.formats.wording import quoted
from paretoshop.replanning.defaults import planner_objectives
from paretoshop.shop.model import Shop

FIELDS = ("files", "corrections", *_forms.READING_FIELDS)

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


class PlantFiles(FileSet):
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
        # In order, since a retry must make the same request.
        for role in sorted(set(options) & set(TABLE_ROLES)):
            for file in options.pop(role):
                files.append(file)
                corrections[file.name] = Correction(role)
        if "sheet" in options and not any(map(is_workbook, files)):
            raise InputError("sheet: only a workbook has sheets; leave out --sheet", field="sheet")
        given = _forms.read_json(form, "corrections")
        for name, correction in corrections_from({} if given is None else given).items():
            role = corrections.get(name, correction).role
            if correction.role not in ("", role):
                message = f"corrections: {quoted(name)} was sent as `{role}`; send it as `files`"
                raise InputError(message, field="corrections")
            corrections[name] = replace(correction, role=role)
        return PlantFiles(files, corrections, options)

    def read(self, name: str) -> Shop:
        """Without a name, the shop keeps that of its file."""
        shop = self.reading().shop
        return replace(shop, name=name) if name else shop

    def describe(self) -> dict[str, Any]:
        """What the page says of the files before they are planned."""
        found, plant_file = self.inspected()
        described: dict[str, Any] = {
            "plant_file": plant_file,
            "tables": list(map(asdict, found.tables)),
            "table_roles": list(TABLE_ROLES),
        }
        if found.reading is None:
            return described | {"problems": found.problems, "problem": "\n".join(found.problems)}
        return described | {"read": _summary(found.reading)}

    def _reading_in(self, found: Survey) -> Reading:
        reading = super()._reading_in(found)
        _forms.check_column_options(reading, self.options, has_side_tables=len(found.tables) > 1)
        return reading


def _as_uploaded(example: Example, given: Mapping[str, Any]) -> tuple[list[Upload], dict[str, Any]]:
    options = {
        name: [_forms.uploaded(value)] if isinstance(value, Path) else value
        for name, value in example.options.items()
    }
    return list(map(_forms.uploaded, (example.path, *example.tables))), {**options, **given}


def _summary(reading: Reading) -> dict[str, Any]:
    summary = summarize(reading)
    summary["crews_and_tools"] = summary["resources"] - summary["resources_with_skills"]
    return {
        "name": summary["name"] or "Unnamed shop",
        "counts": {text: summary[key] for key, text in _COUNTS.items() if summary.get(key)},
        "machines": [machine.name for machine in reading.shop.machines],
        "format": reading.format,
        "details": [*summary["samples"], *reading.details],
        "reconciliation": summary["reconciliation"],
        "warnings": reading.warnings,
        "objectives": planner_objectives(reading.shop),
    }
