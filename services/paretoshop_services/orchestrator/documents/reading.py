"""Shops and results from the files in a request."""

import json
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

from google.protobuf.json_format import ParseDict

from paretoshop.errors import InputError, within
from paretoshop.exports.loading import result_in
from paretoshop.formats import Correction, Upload, summarize
from paretoshop.formats.file_sets import RECIPE, FileSet
from paretoshop.formats.shop_json import json_bytes
from paretoshop.rpc.shop_messages import accepted_shop_from_proto, shop_to_proto
from paretoshop.runs.lineage import Source
from paretoshop.runs.result_data import ResultData
from paretoshop.shop.model import CapacityWindow, Shop, Window, trusted
from paretoshop.shop.rebasing import offset_to
from paretoshop.shop.supply import with_all_orders
from paretoshop.shop.words import listed
from paretoshop.v1 import files_pb2 as api
from paretoshop.v1 import planning_pb2, progress_pb2, shop_pb2
from paretoshop_services.orchestrator.storage.lineage import Heritage

_MOST_FILES = 200
_LONGEST_NAME = 255
_AS_A_SHOP = "the run's shop.json"
_STATUS = progress_pb2.ProgressStatus


def file_set(files: Sequence[api.File], reading: api.ReadOptions) -> FileSet:
    if len(files) > _MOST_FILES:
        raise InputError(f"files: send at most {_MOST_FILES}", field="files")
    uploads = [_upload(file, f"files[{index}]") for index, file in enumerate(files)]
    for name, count in Counter(upload.name for upload in uploads).most_common(1):
        if count > 1:
            raise InputError(f"files: {count} have the name {name!r}; keep one", field="files")
    options: dict[str, Any] = {}
    for field, value in reading.ListFields():
        plain = dict if field.message_type else list
        options[field.name] = plain(value) if field.is_repeated else value
    options.pop("name", None)
    corrections = options.pop("corrections", {}).items()
    return FileSet(
        uploads, {n: Correction(c.role, dict(c.columns)) for n, c in corrections}, options
    )


def updated(kept: Heritage, shop: Shop, new: FileSet, now: float | None) -> FileSet:
    """A run's files with the `new` ones. `shop` is the run's."""
    for name in {"start", "unit"} & new.options.keys():
        message = f"reading.{name}: a newer export counts time as its plan does; leave this out"
        raise InputError(message, field=f"reading.{name}")
    files = FileSet.of_sources([Source(each.name, each.content) for each in kept.sources])
    if files.files and not kept.sources_are_outdated:
        return files.updated(new, shop, now)
    # The run's export came as a shop, and files of another day must not take its place.
    whole = Upload(_AS_A_SHOP, json_bytes(trusted(with_all_orders(export_of(kept, shop)))))
    files = FileSet([whole], {}, {"breaks": "pause" if shop.pause_over_breaks else "fit"})
    return files.updated(new, shop, now)


def refuse_half_an_export(files: FileSet) -> None:
    """Orders beside the run's shop would leave its quantities and its routings as they were."""
    if any(file.name == _AS_A_SHOP for file in files.files) and (
        tables := files.tables_beside_a_shop()
    ):
        raise InputError(
            f"files: the run was made from a shop, and has no tables for {listed(tables)} to go"
            " with. Send all of the plant's files, or only progress, downtime and absences",
            field="files",
        )


def export_of(kept: Heritage, shop: Shop) -> Shop:
    """The run's shop without its standing changes."""
    return accepted_shop_from_proto(shop_pb2.Shop.FromString(kept.export)) if kept.export else shop


def is_undated_progress(files: FileSet, asked: planning_pb2.ReplanSolutionRequest) -> bool:
    """It would be taken for the state at the plan's own start."""
    new = file_set(asked.files, asked.reading)
    return not asked.reading.as_of and files.has_progress_from(new)


def with_progress(
    files: FileSet, reports: Sequence[progress_pb2.OperationProgress], shop: Shop, now: float
) -> FileSet:
    def moment(time: float) -> str | float:
        try:
            return str(shop.date_of(time).replace(microsecond=0)) if shop.start else time
        except (OverflowError, ValueError):
            raise InputError(f"{time} is no time of this shop", field="operations") from None

    def row(report: progress_pb2.OperationProgress) -> dict[str, Any]:
        if report.status not in _STATUS.values():
            raise InputError(f"status: there is none with the number {report.status}")
        status = _STATUS.Name(report.status).removeprefix("PROGRESS_STATUS_")
        given = {field.name: value for field, value in report.ListFields()}
        for name, value in given.items():
            if isinstance(value, float) and not math.isfinite(value):
                raise InputError(f"{name}: that of {report.job!r:.60} must be a finite number")
        return {
            "job": report.job,
            "operation": report.operation,
            "status": status.replace("_", " ").lower() if report.status else None,
            "quantity done": given.get("quantity_done"),
            "remaining time": given.get("remaining_time"),
            "actual machine": given.get("machine"),
            "actual start": moment(report.start) if "start" in given else None,
            "actual end": moment(report.end) if "end" in given else None,
        }

    with within("operations"):
        return files.with_reports(list(map(row, reports)), moment(now))


def forgotten_work(before: Shop, after: Shop) -> Iterator[str]:
    """A report that has only the latest news would have finished work planned again."""
    done = {job.name: job.operations_done or 0 for job in before.jobs}
    finished = set(before.finished_jobs)
    undone = [
        repr(job.name)
        for job in after.jobs
        if job.name in finished or (job.operations_done or 0) < done.get(job.name, 0)
    ]
    if undone:
        yield (
            f"less of {listed(undone)} is done than was reported before, so that work is planned"
            " again. A report has all that is done or begun, and not only what is new"
        )


def forgotten_breaks(before: Shop, after: Shop, now: float) -> Iterator[str]:
    """A second breakdown in a file of the same name would put the first machine back to work."""
    offset, later = offset_to(before, after.start), _breaks(after)
    freed = [
        repr(name)
        for name, windows in _breaks(before).items()
        if name in later
        for start, end in ((each.start + offset, each.end + offset) for each in windows)
        if end > now and not any(each.start < end and start < each.end for each in later[name])
    ]
    if freed:
        yield (
            f"a breakdown, holiday or absence of {listed(list(dict.fromkeys(freed)))} that is not"
            " over no longer counts. A file takes the place of the run's file with its name: to"
            " add to that one, choose another name"
        )


def _breaks(shop: Shop) -> dict[str, Sequence[Window | CapacityWindow]]:
    absences = {r.name: [w for w in r.overrides if not w.capacity] for r in shop.resources}
    return {**absences, **{machine.name: machine.downtime for machine in shop.machines}}


def put_into(
    request: planning_pb2.CreatePlanRequest | planning_pb2.ReplanSolutionRequest,
    files: FileSet,
    name: str = "",
) -> tuple[Shop, list[str]]:
    """Give the request the shop in the files, and them to keep. Returns that, and the warnings."""
    reading = files.reading()
    shop = _named(reading.shop, request.reading.name or name)
    request.shop.CopyFrom(shop_to_proto(shop))
    request.sources.extend(planning_pb2.Source(name=n, content=c) for n, c in files.as_sources())
    return shop, reading.warnings


def described(files: FileSet, name: str) -> api.ReadFilesResponse:
    found, plant_file = files.inspected()
    response = api.ReadFilesResponse(
        problems=found.problems,
        tables=(api.Table(**asdict(table)) for table in found.tables),
        plant_file=plant_file,
    )
    if reading := found.reading:
        response.shop.CopyFrom(shop_to_proto(_named(reading.shop, name)))
        response.warnings.extend(reading.warnings)
        ParseDict(json.loads(json.dumps(summarize(reading))), response.summary)
    return response


def saved_result(file: api.File, field: str = "result") -> ResultData:
    with within(field):
        return result_in(file.name[:_LONGEST_NAME] or field, _content(file))


def _named(shop: Shop, name: str) -> Shop:
    return replace(shop, name=name) if name and name != shop.name else shop


def _upload(file: api.File, field: str) -> Upload:
    if not (0 < len(file.name) <= _LONGEST_NAME and file.name.isprintable()) or file.name == RECIPE:
        raise InputError(f"{field}: give it a name, such as orders.csv", field=f"{field}.name")
    return Upload(file.name, _content(file))


def _content(file: api.File) -> bytes:
    return file.text.encode() if file.HasField("text") else file.content
