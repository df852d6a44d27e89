"""A request that succeeds for each method, so that generated ones get past the first check."""

import base64
import json

from paretoshop.dashboard._api.methods import METHODS
from tests.http.calling import PLAN, SHOP, call, events, finished, send

BRIEF = PLAN["settings"]
TABLE = {"name": "jobs.csv", "text": "job,operation,machine,time\nGear,Cut,Saw,2\nAxle,Cut,Saw,1\n"}


def example(url, name):
    """It is about a new plan, which is in force in a plant of its own."""
    run_id = finished(url, PLAN | {"plant": name})
    run = {"run_id": run_id}
    solution_id = call(url, "ListSolutions", run)["solutions"][0]["id"]
    plan = run | {"solution_id": solution_id}
    call(url, "AdoptSolution", plan)
    down = {"machine_down": {"machine": "Mill", "start": 1, "end": 2}}
    replan = plan | {"settings": BRIEF, "changes": [down]}
    order = {"new_order": {"job": "Axle", "like": "Gear"}}
    step = {"job": "Gear", "operation": "Saw"}
    special = {
        "CreatePlan": PLAN,
        "CreateRun": PLAN,
        "Solve": PLAN,
        "DeleteRun": run | {"force": True},
        "ReplanSolution": replan,
        "EditSolution": plan | step,
        "PromiseOrder": {"replan": replan | {"changes": [order]}},
        "ExpediteOrders": {"replan": replan, "skip_gains": True},
        "MeasureChanges": {"replan": replan},
        "AssessRisk": {"replan": replan, "trials": 100},
        "ReportProgress": {
            "replan": replan | {"now": 2},
            "operations": [step | {"status": "PROGRESS_STATUS_DONE"}],
        },
        "CompareSolutions": {
            f"{side}_{field}": value
            for side in ("before", "after")
            for field, value in plan.items()
        },
        "ReadFiles": {"files": [TABLE]},
        "ExportSolution": plan | {"format": "xlsx"},
        "ExportShop": {"shop": SHOP, "format": "json"},
        "CompareFronts": {"run_ids": [run_id, run_id]},
        "RenamePlant": {"plant": name, "new_plant": "Renamed"},
    }
    if name == "RestoreBackup":
        parts = [data.get("chunk", "") for _, data in events(send(url, "CreateBackup"))]
        backup = b"".join(map(base64.b64decode, parts))
        return {"chunk": base64.b64encode(backup).decode(), "force": True}
    fields = METHODS[name].rpc.input_type.fields_by_name
    usual = (plan if "run_id" in fields else {"plant": name}) | {"with_dates": True}
    return special.get(name, {field: usual[field] for field in usual if field in fields})


def brief(name, request):
    """The request with a search of one generation, wherever it could ask for a longer one."""
    request = json.loads(json.dumps(request))
    fields = METHODS[name].rpc.input_type.fields_by_name
    holder = request.get("replan") if "replan" in fields and isinstance(request, dict) else request
    if isinstance(holder, dict) and ("replan" in fields or "settings" in fields):
        settings = holder["settings"] = holder.get("settings") or {}
        if isinstance(settings, dict):
            settings.update(BRIEF)
    return request
