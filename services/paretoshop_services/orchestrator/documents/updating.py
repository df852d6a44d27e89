"""A run's files, brought up to date by newer ones and by reports of progress."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from paretoshop.errors import InputError, within
from paretoshop.formats import Upload
from paretoshop.formats.file_sets import FileSet
from paretoshop.formats.shop_json import json_bytes
from paretoshop.rpc.shop_messages import accepted_shop_from_proto
from paretoshop.runs.lineage import Source
from paretoshop.shop.model import CapacityWindow, Shop, Window, trusted
from paretoshop.shop.rebasing import offset_to
from paretoshop.shop.supply import with_all_orders
from paretoshop.shop.words import listed
from paretoshop.v1 import planning_pb2, progress_pb2, shop_pb2
from paretoshop_services.orchestrator.documents.reading import file_set, put_into
from paretoshop_services.orchestrator.storage.lineage import Heritage

_AS_A_SHOP = "the run's shop.json"
_STATUS = progress_pb2.ProgressStatus


def bring_up_to_date(
    asked: planning_pb2.ReplanSolutionRequest,
    reports: Sequence[progress_pb2.OperationProgress],
    kept: Heritage,
    shop: Shop,
    field_of_now: str,
) -> list[str]:
    """Give the request its newer shop, and return the warnings. `shop` is the run's."""
    if not math.isfinite(asked.now):
        raise InputError("now: it must be a finite number", field=field_of_now)
    now, new = asked.now if asked.HasField("now") else None, file_set(asked.files, asked.reading)
    files = updated(kept, shop, new, now)
    # It would be taken for the state at the plan's own start.
    if now is None and (reports or (not asked.reading.as_of and files.has_progress_from(new))):
        raise InputError("now: say when this was so, as `now` or `now_date`", field=field_of_now)
    if reports:
        files = _with_progress(files, reports, shop, asked.now)
    newer, warnings = put_into(asked, files, shop.name)
    lost = list(_forgotten_work(shop, newer))
    if asked.files:
        lost += _forgotten_breaks(_export_of(kept, shop), newer, max(asked.now, shop.now))
    return [*lost, *warnings]


def updated(kept: Heritage, shop: Shop, new: FileSet, now: float | None = None) -> FileSet:
    """A run's files with the `new` ones. `shop` is the run's."""
    for name in {"start", "unit"} & new.options.keys():
        message = f"reading.{name}: a newer export counts time as its plan does; leave this out"
        raise InputError(message, field=f"reading.{name}")
    files = FileSet.of_sources([Source(each.name, each.content) for each in kept.sources])
    if kept.sources_are_outdated or not files.files:
        # The run's export came as a shop, and files of another day must not take its place.
        whole = Upload(_AS_A_SHOP, json_bytes(trusted(with_all_orders(_export_of(kept, shop)))))
        files = FileSet([whole], {}, {"breaks": "pause" if shop.pause_over_breaks else "fit"})
    files = files.updated(new, shop, now)
    _refuse_half_an_export(files)
    return files


def _refuse_half_an_export(files: FileSet) -> None:
    """Orders beside the run's shop would leave its quantities and its routings as they were."""
    if any(file.name == _AS_A_SHOP for file in files.files) and (
        tables := files.tables_beside_a_shop()
    ):
        raise InputError(
            f"files: the run was made from a shop, and has no tables for {listed(tables)} to go"
            " with. Send all of the plant's files, or only progress, downtime and absences",
            field="files",
        )


def _export_of(kept: Heritage, shop: Shop) -> Shop:
    """The run's shop without its standing changes."""
    return accepted_shop_from_proto(shop_pb2.Shop.FromString(kept.export)) if kept.export else shop


def _with_progress(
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


def _forgotten_work(before: Shop, after: Shop) -> Iterator[str]:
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


def _forgotten_breaks(before: Shop, after: Shop, now: float) -> Iterator[str]:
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
