"""Reading a result's JSON, which any program may have written. Unknown fields are skipped."""

import json
import sys
from collections import Counter
from pathlib import Path
from typing import Any

import msgspec

from paretoshop.errors import InputError
from paretoshop.exports.document import FORMAT_VERSION
from paretoshop.exports.rows import LARGEST, read_rows
from paretoshop.files import StrPath
from paretoshop.formats.changes_json import standing_from_json
from paretoshop.formats.shop_json import shop_from_document
from paretoshop.runs.picking import RULES
from paretoshop.runs.result_data import ResultData
from paretoshop.runs.solutions import Progress, ScheduledOperation, Solution
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.document import restore_labels
from paretoshop.shop.limits import MAX_OPTIONS
from paretoshop.shop.model import Shop
from paretoshop.shop.overtime import Purchase
from paretoshop.shop.resources import Assignment
from paretoshop.shop.ticks import plain

_Object = dict[str, msgspec.Raw]


def load(path: StrPath) -> ResultData:
    try:
        return result_in(path, Path(path).expanduser().read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None


@in_bulk()
def result_in(path: StrPath, content: bytes) -> ResultData:
    """`path` is only for messages."""
    try:
        return _result(_document(content))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}, line {error.lineno}, column {error.colno}: this is not valid JSON"
            f" ({error.msg}); give a whole result, as `--output result.json` writes it"
        ) from None
    except InputError as error:
        raise InputError(f"{path}: {error}", field=error.field) from None
    except (ValueError, RecursionError):
        message = "this is not a result; give the file that `--output result.json` writes"
        raise InputError(f"{path}: {message}") from None


def _document(content: bytes) -> object:
    """Schedules are read straight into rows. An odd file is read as it is, to say what is wrong."""
    try:
        parts = msgspec.json.decode(content, type=_Object)
        solutions = msgspec.json.decode(parts.pop("solutions"), type=list[_Object])
        return _values(parts) | {"solutions": list(map(_values, solutions))}
    except (msgspec.MsgspecError, KeyError, ValueError):
        return json.loads(content)


def _values(parts: _Object) -> dict[str, object]:
    return {
        key: read_rows(text) if key == "schedule" else msgspec.json.decode(text)
        for key, text in parts.items()
    }


class _Fields:
    """A JSON object that knows its place in the file. A field with no default is required."""

    def __init__(self, value: object, place: str = "") -> None:
        if not isinstance(value, dict):
            raise InputError(f"{place} must be an object", field=place)
        self.values: dict[str, Any] = value
        self._place = place

    def text(self, key: str, default: str | None = None) -> str:
        text: str = self._get(key, (str,), "text", default)
        if not text.isascii() and any("\ud800" <= letter <= "\udfff" for letter in text):
            raise self.error(key, "is not valid Unicode")
        return sys.intern(text)

    def number(self, key: str, default: float | None = None) -> float:
        number: float = self._get(key, (int, float), "a number", default)
        if not abs(number) < LARGEST:
            raise self.error(key, f"must be a number below {LARGEST:.0e}")
        return plain(number)

    def count(self, key: str, default: int | None = None) -> int:
        number = self.number(key, default)
        if not isinstance(number, int) or number < 0:
            raise self.error(key, f"must be a whole number, not {number}")
        return number

    def flag(self, key: str) -> bool:
        return bool(self._get(key, (bool,), "true or false", False))

    def part(self, key: str) -> "_Fields":
        return _Fields(self.values.get(key), self.path(key))

    def items(self, key: str, default: list[Any] | None = None) -> list[Any]:
        items: list[Any] = self._get(key, (list,), "a list", default)
        return items

    def objects(self, key: str, default: list[Any] | None = None) -> list["_Fields"]:
        items = self.items(key, default)
        return [_Fields(item, f"{self.path(key)}[{index}]") for index, item in enumerate(items)]

    def figures(self, key: str, default: dict[str, float] | None = None) -> dict[str, float]:
        fields = _Fields(self._get(key, (dict,), "an object", default), self.path(key))
        if not all(map(str.isprintable, fields.values)):
            raise self.error(key, "has a name that cannot be printed")
        return {name: fields.number(name) for name in fields.values}

    def has(self, key: str) -> bool:
        return self.values.get(key) is not None

    def path(self, key: str) -> str:
        return f"{self._place}.{key}" if self._place else key

    def error(self, key: str, cause: str) -> InputError:
        return InputError(f"{self.path(key)} {cause}", field=self.path(key))

    def _get(self, key: str, types: tuple[type, ...], kind: str, default: object) -> Any:
        value = self.values.get(key)
        if type(value) in types:
            return value
        if value is not None:
            raise self.error(key, f"must be {kind}, not {value!r:.40}")
        if default is None:
            raise self.error(key, "is missing")
        return default


def _result(document: object) -> ResultData:
    if not (isinstance(document, dict) and document.keys() & {"solutions", "format_version"}):
        raise InputError('this is not a result, which is an object with a list of "solutions"')
    if "jobs" in document and "solutions" not in document:
        raise InputError("this is a shop, not a result; give the file that `--output` wrote")
    fields = _Fields(document)
    if (version := fields.count("format_version")) > FORMAT_VERSION:
        cause = f"is {version}, and this release reads up to {FORMAT_VERSION}: upgrade paretoshop"
        raise fields.error("format_version", cause)
    solutions = [_solution(item, n) for n, item in enumerate(fields.objects("solutions"), 1)]
    return ResultData(
        solutions=solutions,
        objectives=(objectives := _objectives(fields, solutions)),
        algorithm=fields.text("algorithm", ""),
        seed=fields.count("seed", 0),
        generations=fields.count("generations", 0),
        seconds=fields.number("seconds", 0),
        stop_reason=fields.text("stop_reason", ""),
        evaluations=fields.count("evaluations", 0),
        lower_bounds=fields.figures("lower_bounds", {}),
        history=list(map(_progress, fields.objects("history", []))),
        shop=_shop(document["shop"], document.get("labels")) if fields.has("shop") else None,
        chosen=_chosen(fields, solutions),
        pick_rule=_pick_rule(fields, objectives),
        planning=fields.flag("planning"),
        previous=_solution(fields.part("previous"), 1) if fields.has("previous") else None,
        width=fields.count("width") if fields.has("width") else None,
        focus=fields.text("focus", "") or None,
        max=fields.figures("max", {}),
        standing_changes=[
            standing_from_json(f.values) for f in fields.objects("standing_changes", [])
        ],
        waiting=fields.figures("waiting", {}),
        accepted=fields.number("accepted") if fields.has("accepted") else None,
    )


def _solution(fields: _Fields, position: int) -> Solution:
    schedule = fields.items("schedule", [])
    if schedule and not isinstance(schedule[0], ScheduledOperation):
        schedule = list(map(_row, fields.objects("schedule")))
    overtime = list(map(_purchase, fields.objects("overtime", [])))
    solution = Solution(
        fields.count("id", position), fields.figures("objectives"), schedule, overtime
    )
    object.__setattr__(solution, "_bill", fields.figures("bill", {}))
    return solution


def _purchase(fields: _Fields) -> Purchase:
    return Purchase(
        fields.text("machine"),
        fields.number("start"),
        fields.number("end"),
        fields.number("cost", 0),
    )


def _row(fields: _Fields) -> ScheduledOperation:
    option = fields.count("option") if fields.has("option") else None
    if option is not None and option >= MAX_OPTIONS:
        raise fields.error("option", f"is {option}, and no operation has so many")
    return ScheduledOperation(
        fields.text("job"),
        fields.text("operation"),
        fields.text("machine"),
        fields.number("start"),
        fields.number("end"),
        fields.number("setup", 0),
        fields.number("setup_start") if fields.has("setup_start") else None,
        option=option,
        staff=list(map(_assignment, fields.objects("staff", []))),
    )


def _assignment(fields: _Fields) -> Assignment:
    return Assignment(
        fields.text("resource"), fields.text("skill"), fields.number("start"), fields.number("end")
    )


def _objectives(fields: _Fields, solutions: list[Solution]) -> list[str]:
    names = fields.items("objectives", list(solutions[0].objectives) if solutions else [])
    if not all(isinstance(name, str) and name.isprintable() for name in names):
        raise fields.error("objectives", "must be a list of names")
    for index, solution in enumerate(solutions):
        if not names or sorted(solution.objectives) != sorted(names):
            wanted = f"exactly {', '.join(names)}" if names else "at least one objective"
            raise fields.error(f"solutions[{index}].objectives", f"must give {wanted}")
    return names


def _chosen(fields: _Fields, solutions: list[Solution]) -> int | None:
    ids = Counter(solution.id for solution in solutions)
    if repeated := [number for number, count in ids.items() if count > 1]:
        raise fields.error("solutions", f"has the id {repeated[0]} twice")
    if not fields.has("chosen"):
        return None
    if (chosen := fields.count("chosen")) not in ids:
        raise fields.error("chosen", f"is {chosen}, and no solution has that id")
    return chosen


def _pick_rule(fields: _Fields, objectives: list[str]) -> str:
    """A rule that this release does not know leaves the choice to the default."""
    rule = fields.text("pick_rule", "")
    return rule if rule in (*RULES, *objectives) else ""


def _progress(fields: _Fields) -> Progress:
    return Progress(
        fields.count("generation"),
        fields.number("seconds"),
        fields.count("evaluations"),
        fields.count("front_size"),
        fields.figures("best"),
    )


def _shop(document: object, labels: object) -> Shop:
    values = _Fields(document, "shop").values
    restore_labels(values, labels)
    try:
        return shop_from_document(values)
    except InputError as error:
        raise InputError(f"shop: {error}", field=f"shop.{error.field}".rstrip(".")) from None
