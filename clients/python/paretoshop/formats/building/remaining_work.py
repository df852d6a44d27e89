"""The work that progress leaves: done work is gone, and running work stays where it is."""

from dataclasses import replace
from fractions import Fraction
from itertools import product

from paretoshop.errors import InputError
from paretoshop.formats.building.machine_names import find_machine
from paretoshop.formats.building.rosters import RosterCalendar
from paretoshop.formats.building.running import Running, end_past_pins, goes_by_pieces, pin_running
from paretoshop.formats.draft import Draft
from paretoshop.formats.notation.calendar import start_from
from paretoshop.formats.reports import OVER, Report, State
from paretoshop.formats.wording import counted, listed, quoted
from paretoshop.shop.history import with_options
from paretoshop.shop.migration import PROGRESS_LABEL
from paretoshop.shop.model import Job, Operation, Option, Predecessor
from paretoshop.shop.parts import PARTLY_DONE, RUNNING
from paretoshop.shop.ticks import exact, rounded_up

_BEGUN = (State.DONE, State.RUNNING, State.PARTLY_DONE)
_UNREPORTED = Report("", None)


def apply_progress(draft: Draft, *, is_listed: bool, is_joined: bool) -> None:
    """Who gives routings or a table of progress expects this. A lone table may be of the past."""
    if not (draft.reports or is_listed):
        return
    reports = [_reports(job, draft) for job in draft.jobs]
    if all(report.state in OVER for own in reports for report in own) and not (
        is_listed or is_joined
    ):
        draft.warn(f"{draft.source}: all the work is done, so it was read as if none were")
        return
    # A table of progress counts even if nothing has begun: then that is what it says.
    is_under_way = is_listed or any(map(_is_under_way, reports))
    if is_under_way or any(draft.ledger.finished_pieces.values()):
        draft.now = max(draft.now, _as_of(draft))
    end_past_pins(reports, draft)
    jobs: list[Job] = []
    running: list[Running] = []
    gone, dropped = [], 0
    for job, own in zip(draft.jobs, reports, strict=True):
        for step, report in zip(job.operations, own, strict=True):
            if report.state in (*_BEGUN, State.CANCELLED) or report.left or report.time_left:
                is_over = report.state in OVER
                reason = report.state.value if report.state and is_over else State.PARTLY_DONE.value
                draft.ledger.reasons.setdefault((job.name, step.name), reason)
        left = [step for step, report in enumerate(own) if report.state not in OVER]
        dropped += len(own) - len(left)
        if not left:
            gone.append(job.name)
            # An order that was cancelled halfway has done operations too.
            draft.finished_jobs += [job.name] * (own[-1].state is State.DONE)
            continue
        for place, old in enumerate(left):
            if own[old].state is State.RUNNING:
                running.append(Running(len(jobs), place, own[old], job.operations[old]))
        jobs.append(_rest_of(job, own, left, draft, is_reported=is_under_way))
    if not jobs:
        raise InputError(f"{draft.source}: all the work is done or cancelled, so none is to plan")
    if dropped:
        whole = f", with all of {listed(gone)}" if gone else ""
        note = f"left out as done or cancelled: {counted(dropped, 'operation')}{whole}"
        (draft.details.append if is_listed or is_joined else draft.warn)(note)
    draft.jobs = _relinked(jobs, running, draft)
    if running:
        pin_running(running, draft)


def _is_under_way(reports: list[Report]) -> bool:
    return any(report.state in _BEGUN for report in reports)


def _reports(job: Job, draft: Draft) -> list[Report]:
    """Many plants report only some steps. What precedes a begun one is done, unless it says not."""
    reports = [draft.reports.get((job.name, step.name), _UNREPORTED) for step in job.operations]
    later = None
    for step, report in reversed(list(enumerate(reports))):
        if report.state in _BEGUN:
            later = report
        elif later and report.state is None:
            reports[step] = Report(later.place, State.DONE)
            key = job.name, job.operations[step].name
            draft.ledger.reasons[key] = "a later operation has begun"
            detail = "an operation with no report was taken as done if a later one has begun"
            draft.details += [detail] * (detail not in draft.details)
        elif later and report.state is not State.CANCELLED:
            draft.warn(
                f"{report.place}: {quoted(job.operations[step].name)} of {quoted(job.name)} is"
                " still planned, though a later operation has begun. If it is done, say so",
                topic="out of order",
            )
    return reports


def _as_of(draft: Draft) -> float:
    """When the progress was taken: as the user says, or else at the last time that it mentions."""
    times = ((time, r) for r in draft.reports.values() for time in (r.started, r.ended) if time)
    latest, report = max(times, key=lambda pair: pair[0], default=(0, _UNREPORTED))
    if report is not _UNREPORTED or not _is_under_way([*draft.reports.values()]):
        draft.ledger.last_report = latest
    if (stated := stated_as_of(draft)) is not None:
        return stated
    if latest > draft.now:
        draft.warn(
            f"{report.place}: this is the latest report, and later than the start, so nothing"
            " new is planned before it. For another time, add --as-of"
        )
    return latest


def stated_as_of(draft: Draft) -> float | None:
    if (given := draft.options.get("as_of")) is None:
        return None
    if isinstance(given, int | float) or str(given).replace(".", "", 1).isdecimal():
        return rounded_up(Fraction(str(given)), draft.unit)
    moment = start_from(given, draft.options.get("date_order"), "--as-of")
    if not (draft.start and draft.unit):
        raise InputError("--as-of is a date, so add --start and --unit", field="as_of")
    if moment < draft.start:
        raise InputError(f"--as-of is before the start, {draft.start}; swap them", field="as_of")
    return RosterCalendar(draft.start, draft.unit).time_of(moment - draft.start)


def _rest_of(
    job: Job, reports: list[Report], left: list[int], draft: Draft, is_reported: bool
) -> Job:
    operations = [_shortened(job, job.operations[step], reports[step], draft) for step in left]
    waiting_since = _waiting_since(job, reports, left[0], draft)
    # Pieces whose longest wait has begun are not held back by their order's release.
    release = 0 if left[0] and waiting_since is not None else job.release
    if left[0] and (ended := reports[left[0] - 1].ended) is not None:
        trip = _trip(job, reports, left[0], draft)
        release = max(release, ended + job.operations[left[0] - 1].wait + trip)
    if reports[-1].state is State.CANCELLED and (made := job.operations[-1].produces):
        operations[-1] = replace(operations[-1], produces=[*operations[-1].produces, *made])
    # What a finished step waited for, the next one waits for.
    for step, report in enumerate(reports):
        following = next((place for place, kept in enumerate(left) if kept > step), None)
        if report.state in OVER and job.operations[step].after and following is not None:
            after = [*job.operations[step].after, *operations[following].after]
            operations[following] = replace(operations[following], after=list(dict.fromkeys(after)))
    labels, all_done = dict(job.labels), job.operations_done
    if is_reported:
        done = sum(report.state is State.DONE for report in reports)
        text = f"{done} of {done + len(left)} done" if _is_under_way(reports) else State.OPEN.value
        # A label of that name is the user's own, unless an earlier report wrote it.
        if all_done is not None and PROGRESS_LABEL.fullmatch(labels.get("progress", "")):
            del labels["progress"]
        labels.setdefault("progress", text)
        all_done = (all_done or 0) + done
    elif job.name in draft.ledger.finished_pieces:
        # A replan must not take off the time that has passed, as well as the pieces made in it.
        all_done = all_done or 0
    return replace(
        job,
        operations=operations,
        release=release,
        labels=labels,
        operations_done=all_done,
        waiting_since=waiting_since,
    )


def _trip(job: Job, reports: list[Report], step: int, draft: Draft) -> float:
    """From the last finished operation. Its job has one release, so this is the longest way."""
    if not draft.transports or reports[step].state in _BEGUN:
        return 0
    last, machines = reports[step - 1], job.operations[step].options
    named = find_machine(last.machine, draft) if last.machine else None
    ways = product([named] if named else job.operations[step - 1].options, machines)
    return max(draft.transports.get(way, 0) for way in ways)


def _waiting_since(job: Job, reports: list[Report], step: int, draft: Draft) -> float | None:
    """When the longest wait of the first operation that is left began."""
    if reports[step].state in _BEGUN:
        return None
    done = [report for report in reports[:step] if report.state is State.DONE]
    if not done:
        return job.waiting_since
    if job.operations[step].max_wait is None:
        return None
    if done[-1].ended is None:
        draft.warn(
            f"{done[-1].place}: {quoted(job.operations[step].name)} of {quoted(job.name)} has a"
            " longest wait, which cannot be kept, as nothing says when the operation before it"
            " ended. Give its actual end"
        )
    return done[-1].ended


def _shortened(job: Job, operation: Operation, report: Report, draft: Draft) -> Operation:
    rest, labels = operation, dict(operation.labels)
    key, time_left, share = (job.name, operation.name), report.time_left, report.left

    def shortened(option: Option) -> Option:
        if share is None or not goes_by_pieces(draft.machines[option.machine]):
            return option
        time = (exact(option.duration) or Fraction(0)) * share
        return replace(option, duration=draft.duration(time))

    if time_left is not None and (time_left or report.state is State.RUNNING):
        rest = with_options(operation, lambda option: replace(option, duration=time_left))
        draft.workings.pop(key, None)
    elif share is not None and share != 1:
        rest = with_options(operation, shortened)
        if rest.transfer_share and report.state is None:
            # The order has fewer pieces left, and a transfer batch as many as before.
            rest = replace(rest, transfer_share=min(1, rest.transfer_share / float(share or 1)))
        if draft.ovens_of(operation) and report.state is not State.RUNNING:
            rest = replace(rest, size=rounded_up((exact(rest.size) or 0) * share, ""))
        elif key in draft.workings:
            draft.workings[key] = (*draft.workings[key][:2], share)
    progress = operation.progress
    if report.state in (State.RUNNING, State.PARTLY_DONE):
        if labels.get("progress", progress) == progress:
            labels["progress"] = report.state.value
        progress = RUNNING if report.state is State.RUNNING else PARTLY_DONE
        # The stock on hand is what was left once it had drawn its components.
        rest = replace(rest, consumes=())
    elif rest.options != operation.options:
        progress = progress or PARTLY_DONE
    return replace(rest, labels=labels, progress=progress)


def _relinked(jobs: list[Job], running: list[Running], draft: Draft) -> list[Job]:
    """Nothing waits for work that is gone, and what is running waits for nothing."""
    known = {Predecessor(job.name, step.name) for job in draft.jobs for step in job.operations}
    known |= {Predecessor(job.name) for job in draft.jobs}
    known -= {Predecessor(job.name, step.name) for job in jobs for step in job.operations}
    gone = known - {Predecessor(job.name) for job in jobs}
    begun = {(each.job, each.step): each.report for each in running}
    for index, job in enumerate(jobs):
        if not any(step.after for step in job.operations):
            continue
        operations: list[Operation] = []
        waiting: list[Predecessor] = []
        for step, operation in enumerate(job.operations):
            waiting += [link for link in operation.after if link not in gone]
            if waiting and (report := begun.get((index, step))):
                draft.warn(
                    f"{report.place}: {quoted(job.name)} is running before {quoted(waiting[0].job)}"
                    " is done, so only its later operations wait for that"
                )
                operations.append(replace(operation, after=()))
            else:
                operations.append(replace(operation, after=list(dict.fromkeys(waiting))))
                waiting = []
        jobs[index] = replace(job, operations=operations)
    return jobs
