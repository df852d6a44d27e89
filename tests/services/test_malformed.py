"""Generated bad requests to every RPC. None may be taken for the server's fault, or harm it."""

import asyncio
import math
import random
from contextlib import suppress

import grpc
import pytest
from google.protobuf.descriptor import FieldDescriptor as Field
from google.protobuf.message import DecodeError, Message
from google.protobuf.message_factory import GetMessageClass
from google.rpc.error_details_pb2 import BadRequest
from grpc import StatusCode
from grpc_status import rpc_status

from paretoshop.rpc.shop_messages import shop_to_proto
from paretoshop.runs.settings import Settings
from paretoshop.v1.planning_pb2 import AdoptSolutionRequest
from paretoshop_services.orchestrator.search.algorithms import BY_NAME
from paretoshop_services.orchestrator.search.search import Instance, Search
from tests.services.harness import random_shop, refusal, run_request
from tests.services.methods import METHODS, raw_call

SHOP = random_shop(jobs=4, machines=3, steps=3)
CREATING = ("Solve", "CreateRun", "CreatePlan", "ReplanSolution", "EditSolution", "ReportProgress")
TABLE = {"name": "jobs.csv", "text": "Job,Step,Machine,Time\nA,1,Saw,2\nA,2,Mill,3\nB,1,Saw,4\n"}


def for_each(methods):
    return pytest.mark.parametrize(("role", "method"), methods, ids=[m.name for _, m in methods])


every_rpc = for_each(METHODS)
# test_backups.py sends bad backups.
every_rpc_with_fields = for_each(
    [(role, m) for role, m in METHODS if m.input_type.fields and not m.client_streaming]
)


@pytest.fixture(scope="module")
def services(orchestrator, workers):
    return {"orchestrator": orchestrator, **workers}


@pytest.fixture(scope="module")
def worker_requests(workers):
    """A valid request for each worker RPC, as real searches send them."""
    seen = {}

    class Recorder:
        async def call(self, request, response_type):
            role, method = next(m for m in METHODS if m[1].input_type is request.DESCRIPTOR)
            request.shop.shop.CopyFrom(shop_to_proto(SHOP))
            seen[method.name] = data = request.SerializeToString()
            return response_type.FromString(raw_call(workers[role].channel, method, data))

    async def search(algorithm):
        search = Search(Instance.of(SHOP), Settings(algorithm=algorithm, width=4), Recorder())
        for _ in range(6):
            await search.advance()
        await search.close()

    for algorithm in BY_NAME:
        asyncio.run(search(algorithm))
    return seen


@pytest.fixture
def valid(method, worker_requests, orchestrator):
    kind = GetMessageClass(method.input_type)
    if method.name in worker_requests:
        return kind.FromString(worker_requests[method.name])
    request = run_request(SHOP, generations=1, time_limit=5, max={"makespan": 999})
    request.warm_start.add(job="J0", operation="O1", machine="M0", end=3)
    if method.name in ("CreateRun", "Solve"):
        return kind.FromString(request.SerializeToString())
    if method.name == "CreatePlan":
        return kind(shop=request.shop, settings=request.settings, sources=[{"name": "orders.csv"}])
    run = orchestrator.finish(orchestrator.create(SHOP, generations=1))
    plan = {"run_id": run.id, "solution_id": orchestrator.solutions(run.id)[0].id}
    values = {side + name: plan[name] for side in ("", "before_", "after_") for name in plan}
    values |= {"job": "J0", "operation": "O3", "start": 500, "settings": request.settings}
    values["changes"] = [
        {"machine_down": {"machine": "M0", "start": 2, "end": 9}},
        {"new_order": {"job": "New", "like": "J0", "due": 9}},
        {"pinned_operation": {"job": "J1", "operation": "O3", "start": 600}},
    ]
    if method.name == "PromiseOrder":
        replan = plan | {
            "changes": values["changes"],
            "settings": {"generations": 1, "width": 1, "time_limit": 0.2},
        }
        return kind(replan=replan, order="New")
    if method.name == "ReportProgress":
        report = {"job": "J0", "operation": "O1", "status": "PROGRESS_STATUS_DONE", "end": 3}
        return kind(replan=plan | {"now": 4, "settings": request.settings}, operations=[report])
    if method.name == "ReadFiles":
        return kind(files=[TABLE], reading={"unit": "hours", "corrections": {"jobs.csv": {}}})
    if method.name == "CheckSolutions":
        solution = orchestrator.call("GetSolution", **plan).solution
        return kind(run_id=run.id, solutions=[solution])
    if method.name.endswith("Plant") or method.name == "ListEvents":
        orchestrator.send("AdoptSolution", AdoptSolutionRequest(**plan, plant=method.name))
        values = {"plant": method.name, "new_plant": "Renamed"}
    values |= {"format": "csv", "run_ids": [run.id] * 2}
    return kind(**{k: v for k, v in values.items() if k in method.input_type.fields_by_name})


def violation(error):
    assert error.code() == StatusCode.INVALID_ARGUMENT, error.details()
    details = BadRequest()
    assert rpc_status.from_call(error).details[0].Unpack(details)
    return details.field_violations[0]


def places(message):
    """Each field of a message and of the messages in it, with its owner."""
    for field in message.DESCRIPTOR.fields:
        value = getattr(message, field.name)
        yield message, field
        if isinstance(value, Message) and message.HasField(field.name):
            yield from places(value)
        elif field.message_type and field.is_repeated and not _is_map(field):
            for item in value[:2]:
                yield from places(item)


def _is_map(field):
    return bool(field.message_type and field.message_type.GetOptions().map_entry)


def mutate(message, chance):
    owner, field = chance.choice(list(places(message)))
    value = getattr(owner, field.name)
    if _is_map(field) and field.message_type.fields[1].message_type:
        value.get_or_create(chance.choice(["", "\0", "speed"]))
    elif _is_map(field):
        entry = chance.choice(["", "\0"] if field.name in ("labels", "columns") else [0, 2**31 - 1])
        value[chance.choice(["", "makespan", "speed"])] = entry
    elif field.is_repeated and value and chance.random() < 0.5:
        value.append(value[0] if field.message_type else _hostile(field, value[0], chance))
    elif field.is_repeated or field.message_type:
        owner.ClearField(field.name)
    else:
        with suppress(ValueError):  # The field's type cannot hold that value.
            setattr(owner, field.name, _hostile(field, value, chance))


def _hostile(field, value, chance):
    if field.type == Field.TYPE_BYTES:
        at = chance.randrange(len(value) // 4 + 1) * 4
        word = chance.choice([b"\xff" * 4, b"\xff\xff\xff\x7f", b"\0" * 4, b"\2\0\0\0"])
        return chance.choice([b"", value[:-1], value[:at], value[:at] + word + value[at + 4 :]])
    if field.type == Field.TYPE_STRING:
        return chance.choice(["", "\0", "-1", "٣", "M0", "%s{0}", "é" * 20_000, "9" * 30])
    if field.type in (Field.TYPE_DOUBLE, Field.TYPE_FLOAT):
        return chance.choice([math.nan, math.inf, -math.inf, -1, 0, 1e-300, 1e30])
    if field.type == Field.TYPE_BOOL:
        return not value
    return chance.choice([0, 1, 99, 2**31 - 1, 2**32 - 1])


@every_rpc
def test_bytes_that_are_no_request_are_invalid(services, role, method):
    chance, kind, tried = random.Random(method.name), GetMessageClass(method.input_type), 0
    for size in range(1, 30):
        data = chance.randbytes(size)
        try:
            kind.FromString(data)
        except DecodeError:
            tried += 1
            assert violation(refusal(raw_call, services[role].channel, method, data)).description
    assert tried > 20


@every_rpc_with_fields
def test_a_request_that_lacks_its_subject_names_the_field(services, role, method):
    data = b""
    if method.name in ("ListRuns", "ListEvents"):
        data = GetMessageClass(method.input_type)(page_token="next").SerializeToString()
    if method.name == "ListAdoptions":
        data = GetMessageClass(method.input_type)(run_id="x" * 201).SerializeToString()

    field = violation(refusal(raw_call, services[role].channel, method, data)).field
    assert field.split(".")[0] in method.input_type.fields_by_name


@every_rpc_with_fields
def test_mutated_requests_are_served_or_refused(services, role, method, valid):
    chance, invalid = random.Random(method.name), 0
    for _ in range(60):
        request = type(valid).FromString(valid.SerializeToString())
        for _ in range(chance.randint(1, 2)):
            mutate(request, chance)
        try:
            response = raw_call(services[role].channel, method, request.SerializeToString())
        except grpc.RpcError as error:
            about_state = {"orchestrator": (StatusCode.NOT_FOUND, StatusCode.ALREADY_EXISTS)}
            if error.code() not in about_state.get(role, [StatusCode.FAILED_PRECONDITION]):
                invalid += bool(violation(error).description)
        else:
            if method.name in CREATING:
                created = GetMessageClass(method.output_type).FromString(response)
                run = getattr(created, "update", created).run
                services[role].reach(run.id, 1)
                assert services[role].call("StopRun", run_id=run.id).run.stop_reason

    assert invalid
    assert all(service.health() == "SERVING" for service in services.values())


@pytest.mark.parametrize(
    ("spoil", "field"),
    [
        (
            lambda r: r.shop.jobs[2].operations[1].ClearField("options"),
            "shop.jobs[2].operations[1]",
        ),
        (lambda r: setattr(r.settings, "time_limit", math.nan), "settings.time_limit"),
        (lambda r: setattr(r.settings, "algorithm", 99), "settings.algorithm"),
        (lambda r: r.warm_start.add(start=math.inf), "warm_start[0]"),
        (lambda r: setattr(r, "request_id", "x" * 201), "request_id"),
    ],
)
def test_the_details_lead_to_the_field_at_fault(orchestrator, spoil, field):
    request = run_request(generations=1)
    spoil(request)

    assert violation(refusal(orchestrator.send, "CreateRun", request)).field.startswith(field)
