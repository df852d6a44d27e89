"""A planner's day with the example plant, from an ERP's files to the workbook and a backup."""

import secrets
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks.soak.desk import Desk
from benchmarks.soak.transcript import Transcript
from paretoshop import ParetoshopError
from paretoshop.v1 import files_pb2, planning_pb2, plants_pb2, progress_pb2
from paretoshop.v1.remedies_pb2 import ExpediteOrdersRequest
from paretoshop.v1.risk_pb2 import AssessRiskRequest
from paretoshop.v1.run_pb2 import Settings

_PLANT = Path(__file__).parents[2] / "examples" / "plant"
_MONDAY = ("orders", "routings", "work_centres", "crews", "shifts", "holidays")
_START, _TUESDAY, _WEDNESDAY = "2027-03-01 06:00", "2027-03-02T06:00", "2027-03-03T09:30"
_BREAKDOWN = planning_pb2.ShopChange(
    machine_down=planning_pb2.MachineDown(
        machine="MILL-2", start_date=_WEDNESDAY, end_date="2027-03-04T12:00"
    )
)
_RUN = Settings(generations=3, width=1)
# A question begins anew after each fault of the orchestrator, so it must fit between two.
_QUESTION = Settings(generations=2, width=1)


def play_day(
    address: str, seconds: float, on_answer: Callable[[], None] = lambda: None
) -> Transcript:
    """A day that is refused anything, or takes longer than this, ends there with a breach."""
    with Desk(address, seconds, on_answer) as desk:
        closing_time = threading.Timer(seconds, desk.close)
        closing_time.start()
        try:
            desk.await_server()
            for part in (_plan, _ask, _replan, _hand_over, Desk.audit):
                part(desk)
        except ParetoshopError as error:
            last = next(reversed(desk.transcript.answers), "the start")
            desk.transcript.breaches.append(f"after {last}: {error}")
        finally:
            closing_time.cancel()
    return desk.transcript


def _plan(desk: Desk) -> None:
    request = planning_pb2.CreatePlanRequest(
        plant=desk.plant,
        files=_files(*_MONDAY),
        reading=files_pb2.ReadOptions(start=_START),
        settings=_RUN,
        request_id=secrets.token_hex(),
    )
    desk.adopt("plan", desk.run("plan", request))


def _ask(desk: Desk) -> None:
    """What can be done if a mill fails, how safe the plan is, and when a rush order can be done."""
    broken = _going_on(desk, _QUESTION, changes=[_BREAKDOWN])
    expedite = ExpediteOrdersRequest(
        replan=broken, skip_gains=True, with_dates=True, with_workbook=True
    )
    desk.ask("remedies", expedite)
    as_it_is = _going_on(desk, _QUESTION)
    desk.ask("risk", AssessRiskRequest(replan=as_it_is, trials=50, with_dates=True))
    rush = planning_pb2.NewOrder(job="Rush", like="WO-103", quantity=10, due_date=_WEDNESDAY)
    with_rush = _going_on(desk, _QUESTION, changes=[planning_pb2.ShopChange(new_order=rush)])
    promise = planning_pb2.PromiseOrderRequest(replan=with_rush, with_dates=True)
    best = desk.ask("promise", promise).options[0]
    desk.adopt("promise", planning_pb2.PlanKey(run_id=best.run_id, solution_id=best.solution_id))


def _replan(desk: Desk) -> None:
    done, running = progress_pb2.PROGRESS_STATUS_DONE, progress_pb2.PROGRESS_STATUS_RUNNING
    report = progress_pb2.ReportProgressRequest(
        replan=_going_on(desk, _RUN, now_date=_TUESDAY),
        operations=[
            progress_pb2.OperationProgress(
                job="WO-107", operation="Cut", status=done, end_date="2027-03-01T09:00"
            ),
            progress_pb2.OperationProgress(
                job="WO-101", operation="Turn", status=running, machine="LATHE-1", quantity_done=90
            ),
        ],
    )
    desk.adopt("progress", desk.run("progress", report))

    exports = _files("orders_wednesday", "progress_wednesday")
    request = _going_on(desk, _RUN, now_date=_WEDNESDAY, files=exports, changes=[_BREAKDOWN])
    desk.adopt("replan", desk.run("replan", request))


def _hand_over(desk: Desk) -> None:
    desk.ask("plant", plants_pb2.GetPlantRequest(plant=desk.plant, include_schedule=True))
    desk.ask("check", files_pb2.CheckSolutionsRequest(run_id=desk.adopted[-1].run_id))
    for name in ("xlsx", "csv", "dates.csv"):
        desk.ask(name, files_pb2.ExportSolutionRequest(plant=desk.plant, format=name))


def _going_on(desk: Desk, settings: Settings, **fields: Any) -> planning_pb2.ReplanSolutionRequest:
    """From the plan in force."""
    return planning_pb2.ReplanSolutionRequest(
        plant=desk.plant, settings=settings, request_id=secrets.token_hex(), **fields
    )


def _files(*tables: str) -> list[files_pb2.File]:
    paths = (_PLANT / f"{table}.csv" for table in tables)
    return [files_pb2.File(name=path.name, content=path.read_bytes()) for path in paths]
