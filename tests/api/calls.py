"""The API as a program in another language meets it: plain messages, and files."""

import pytest
from google.protobuf.message_factory import GetMessageClass

from paretoshop.v1 import orchestrator_pb2
from tests.support import ROOT

PLANT = ROOT / "examples" / "plant"
RPCS = orchestrator_pb2.DESCRIPTOR.services_by_name["OrchestratorService"].methods_by_name
BRIEF = {"generations": 2, "width": 2}
TABLES = ("orders", "routings", "work_centres", "crews", "shifts", "holidays")


def files(*names):
    return [{"name": f"{name}.csv", "text": (PLANT / f"{name}.csv").read_text()} for name in names]


def monday():
    return {"files": files(*TABLES), "reading": {"start": "2027-03-01 06:00"}, "settings": BRIEF}


def tiny_shop(name="Tiny", **fields):
    jobs = [
        {"name": job, "operations": [{"options": [{"machine": "Saw", "duration": hours}]}]}
        for job, hours in (("A", 2), ("B", 3))
    ]
    return {"name": name, "jobs": jobs, **fields}


def request_of(rpc, **fields):
    return GetMessageClass(RPCS[rpc].input_type)(**fields)


def refused(kind, call, **fields):
    with pytest.raises(kind) as caught:
        call(**fields)
    return caught.value


class Caller:
    """Has a method for each unary RPC, which takes the fields of its request."""

    def __init__(self, client):
        self.client = client

    def __getattr__(self, rpc):
        return lambda **fields: self.client._ask(request_of(rpc, **fields))

    def finished(self, run):
        *_, last = self.client.watch(run.id)
        assert last.run.state == "finished", last.run.message
        return self.GetRun(run_id=run.id).run

    def chosen(self, run):
        offer, *_ = self.ListOffers(run_id=run.id).offers
        return {"run_id": run.id, "solution_id": offer.solution.id}

    def tiny_plan(self, name="Tiny", **fields):
        run = self.CreatePlan(shop=tiny_shop(name), settings=BRIEF, **fields).run
        return self.chosen(self.finished(run))
