"""Telling what each of several files is, for a user who may then correct it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple, Unpack

from paretoshop.errors import InputError
from paretoshop.formats.benchmarks.detection import BENCHMARK_FORMATS
from paretoshop.formats.cells.source import load
from paretoshop.formats.cells.workbooks import is_workbook, workbook_format, xlsx_tables
from paretoshop.formats.draft import Draft, Reading
from paretoshop.formats.guessing.headers import headed
from paretoshop.formats.guessing.kinds import cast_files, cast_sheets
from paretoshop.formats.mapping.inputs import Input, main_input
from paretoshop.formats.mapping.shapes import grid_columns
from paretoshop.formats.notation.cell import text_of
from paretoshop.formats.options import (
    WORKBOOKS,
    ReadOptions,
    Source,
    Upload,
    is_plant_file,
)
from paretoshop.formats.pipeline import name_of, named_inputs, new_draft, read_inputs, read_text
from paretoshop.formats.plant_file.document import parse
from paretoshop.formats.plant_file.folder import Folder, folder_of
from paretoshop.formats.plant_file.reading import read_plant
from paretoshop.formats.problems import Problems
from paretoshop.formats.schema import IGNORE, KINDS, LABEL, MATRICES
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.bulk import in_bulk

TABLE_ROLES = (*KINDS, "shop", IGNORE)
"""What a file or a sheet can be. A "shop" is whole and no table, as a JSON or .fjs file is."""

_SAMPLES = 3
_MOST_COLUMNS = 200


@dataclass(frozen=True, slots=True)
class Correction:
    """A table's role, unless it is empty, and the roles of some of its columns by their headers."""

    role: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class SurveyedColumn:
    header: str
    role: str
    samples: Sequence[str]
    doubt: str = ""
    """Why its role may be wrong."""


@dataclass(frozen=True, slots=True)
class SurveyedTable:
    """A file or a sheet. A correction goes under its `name`, and may use its `column_roles`."""

    name: str
    file: str
    sheet: str
    role: str
    rows: int = 0
    columns: Sequence[SurveyedColumn] = ()
    column_roles: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class Survey:
    """It has either a reading or problems."""

    tables: Sequence[SurveyedTable]
    reading: Reading | None
    problems: Sequence[str]


def survey(
    files: Sequence[Source],
    corrections: Mapping[str, Correction] | None = None,
    **options: Unpack[ReadOptions],
) -> Survey:
    """Read a shop from files in any order, and say what each table and column was taken for.

    `corrections` are by the names of tables, and the options are those of `read`. What is wrong
    with the files is not raised, but listed.
    """
    return surveyed(files, corrections or {}, options).survey


class Surveyed(NamedTuple):
    """With the mappings, as far as they came, and the plant file if there was one, as corrected."""

    survey: Survey
    inputs: list[Input]
    draft: Draft
    plant: Upload | None


@in_bulk()
def surveyed(
    files: Sequence[Source],
    corrections: Mapping[str, Correction],
    options: ReadOptions,
    *,
    is_an_update: bool = False,
) -> Surveyed:
    draft = new_draft("the files", options)
    draft.is_an_update = is_an_update
    draft.corrections = {name: each.columns for name, each in corrections.items()}
    inputs: list[Input] = []
    plants = [file for file in files if is_plant_file(file)]
    reading, plant, problems = None, None, []
    try:
        if len(plants) > 1:
            names = listed([_name(file) for file in plants])
            raise InputError(f"there are several plant files: {names}; keep one")
        if plants:
            folder = folder_of(plants[0], [file for file in files if isinstance(file, Upload)])
            plant = load(plants[0])
            plant = _corrected(plant, folder, corrections, options)
            reading = read_plant(plant, folder, options, inputs)
            others = (_name(file) for file in files if file not in plants)
            if unread := [name for name in others if name not in folder.opened]:
                cause = f"{plant.name} does not name these files"
                reading.warnings.append(f"{cause}, so they were ignored: {listed(unread)}")
        else:
            reading = _read_files(files, corrections, draft, inputs)
    except InputError as error:
        problems = str(error).split("\n")
    return Surveyed(Survey(list(map(_described, inputs)), reading, problems), inputs, draft, plant)


def _name(source: Source) -> str:
    return source.name if isinstance(source, Upload) else str(source)


def _corrected(
    plant: Upload, folder: Folder, corrections: Mapping[str, Correction], options: ReadOptions
) -> Upload:
    from paretoshop.formats.plant_file.writing import corrected

    parse(plant, options)
    inputs: list[Input] = []
    # Only by reading them is it known which tables have the names that the corrections use.
    with suppress(InputError):
        if corrections:
            read_plant(plant, folder, options, inputs)
    kinds = {name: each.role for name, each in corrections.items()}
    roles = {name: each.columns for name, each in corrections.items()}
    return corrected(plant, inputs, kinds, roles, options)


def _read_files(
    files: Sequence[Source],
    corrections: Mapping[str, Correction],
    draft: Draft,
    inputs: list[Input],
) -> Reading:
    """Adds to `inputs` as it goes."""
    with Problems() as problems:
        for source in files:
            try:
                inputs += _inputs_in(load(source), draft, is_alone=len(files) == 1)
            except InputError as error:
                inputs.append(Input(Upload(_name(source), b""), None))
                if corrections.get(_name(source), Correction()).role != IGNORE:
                    problems.add(error)
        _cast(inputs, corrections, draft)
    inputs += named_inputs(draft)
    main = main_input(inputs)
    draft.source, draft.name = main.file.name, name_of(main.file)
    stated = draft.options.get("format") or ""
    if main.table is None:
        draft.options, draft.format = {**draft.options, "sheet": None}, stated
        read_text(main.file, draft)
    else:
        text_format = "tsv" if main.table.delimiter == "\t" else "csv"
        draft.format = workbook_format(main.file) or text_format
    # Among several files, the one that `format` is about is known only now.
    possible = {"": ("json", *BENCHMARK_FORMATS), "csv": ("csv",), "tsv": ("csv", "tsv")}
    if stated and stated not in possible.get(draft.format if main.table else "", WORKBOOKS):
        raise InputError(f"{main.file.name}: this is not {stated}; leave out --format")
    if unknown := [each.name for each in inputs if not each.kind]:
        draft.warn(f"ignored, as it is unclear what they are for: {listed(unknown)}")
    return read_inputs(inputs, draft)


def _inputs_in(file: Upload, draft: Draft, *, is_alone: bool) -> list[Input]:
    if is_workbook(file):
        tables, hidden = xlsx_tables(file, draft.options.get("sheet") or "")
        if hidden:
            draft.warn(f"{file.name}: ignored hidden sheets: {listed(hidden)}")
        return [Input(file, table) for table in tables]
    own = new_draft(file.name, {**draft.options, "sheet": None})
    own.format = (is_alone and draft.options.get("format")) or ""
    if table := read_text(file, own):
        draft.warnings |= own.warnings
    return [Input(file, table, "" if table else "shop")]


def _cast(inputs: list[Input], corrections: Mapping[str, Correction], draft: Draft) -> None:
    given = {}
    for each in inputs:
        correction = corrections.get(each.name) or corrections.get(each.file.name)
        if role := correction and correction.role:
            if role not in ((*KINDS, IGNORE) if each.table else ("shop", IGNORE)):
                raise InputError(f"{each.name}: this cannot be read as {quoted(role)}")
            each.kind = given[each.name] = role
    # One workbook, uncorrected, is read just as `read` would.
    are_sheets = (
        each.table and each.table.title and each.file is inputs[0].file for each in inputs
    )
    if inputs and not corrections and all(are_sheets):
        try:
            cast_sheets(inputs, draft, has_routings=False)
        except InputError:
            cast_files(inputs, given, draft)
            raise
        if any(each.kind == "routings" for each in inputs) or len(inputs) > 1:
            return
    cast_files(inputs, given, draft)


def _described(each: Input) -> SurveyedTable:
    table, kind = each.table, each.kind or IGNORE
    if table is None or not table.rows:
        return SurveyedTable(each.name, each.file.name, "", kind)
    columns = each.columns if each.columns and each.columns.header.cells else headed(table, kind)
    body = [row for row in table.rows if row.number > columns.header.number]
    shape = KINDS.get(kind)
    spare = LABEL if shape and shape.labels is not None else IGNORE
    is_open = shape and shape.roles and not (kind in MATRICES and not columns.roles)
    choices = list(dict.fromkeys([*shape.roles, spare, IGNORE])) if shape and is_open else []
    described, grid = [], grid_columns(columns, Draft("", {}))
    for index, name in enumerate(columns.names()[:_MOST_COLUMNS]):
        texts = (text_of(row.cells[index]) for row in body[:100] if index < len(row.cells))
        samples = list(islice(filter(None, dict.fromkeys(texts)), _SAMPLES))
        # The columns of a skills matrix are data, and have no role to choose.
        if (columns.titles[index] or samples) and index not in grid:
            role = next(iter(columns.roles_of(index)), spare)
            described.append(SurveyedColumn(name, role, samples, columns.doubts.get(index, "")))
    names = each.name, each.file.name, table.title
    return SurveyedTable(*names, kind, len(body), described, choices)
