"""Real service processes, and plain gRPC calls to them."""

import json
import os
import random
import signal
import subprocess
import urllib.request

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from prometheus_client.parser import text_string_to_metric_families

from paretoshop.rpc.channel import Endpoint
from paretoshop.rpc.run_messages import settings_to_proto
from paretoshop.rpc.shop_messages import shop_to_proto
from paretoshop.runs.settings import Settings
from paretoshop.shop.model import Job, Operation, Shop
from paretoshop.v1 import orchestrator_pb2 as api
from paretoshop.v1 import orchestrator_pb2_grpc, run_pb2
from tests.support import DEADLINE, PARETOSHOP, run_cli, wait_until
from tests.support.ports import free_port
from tests.support.shops import ENDLESS

ENDED = (run_pb2.RUN_STATE_FINISHED, run_pb2.RUN_STATE_FAILED)


def random_shop(jobs=6, machines=4, steps=4, seed=1, name="random"):
    chance = random.Random(seed)

    def operation():
        return Operation(
            {f"M{m}": chance.randint(1, 30) for m in chance.sample(range(machines), 2)}
        )

    return Shop([Job(f"J{j}", [operation() for _ in range(steps)]) for j in range(jobs)], name=name)


def run_request(shop=None, request_id="", kind=api.CreateRunRequest, **settings):
    settings = settings_to_proto(Settings(**{"width": 2, **settings}))
    return kind(shop=shop_to_proto(shop or random_shop()), settings=settings, request_id=request_id)


def rebuild(updates):
    """The front that a stream describes, as {id: objectives}."""
    front = {}
    for update in updates:
        if update.snapshot:
            front.clear()
        for solution_id in update.removed:
            del front[solution_id]
        front |= {solution.id: dict(solution.objectives) for solution in update.added}
    return front


def refusal(call, *arguments, **options):
    with pytest.raises(grpc.RpcError) as caught:
        call(*arguments, **options)
    return caught.value


def fails_to_start(*arguments):
    ended = run_cli(*arguments)
    assert "Traceback" not in ended.stderr
    return ended.returncode, ended.stderr


class Service:
    """A `paretoshop serve` or `paretoshop up` process."""

    def __init__(self, folder, *arguments, port=None, environment=None, **access):
        self.port, self.metrics_port = port or free_port(), free_port()
        self.address = f"127.0.0.1:{self.port}"
        self.endpoint = Endpoint(self.address, **access)
        self.channel = self.endpoint.open({"grpc.max_reconnect_backoff_ms": 100})
        self.stub = orchestrator_pb2_grpc.OrchestratorServiceStub(self.channel)
        self.log_file = folder / f"{self.metrics_port}.log"
        ports = ("--port", self.port, "--metrics-port", self.metrics_port)
        self._command = [*PARETOSHOP, *map(str, (*arguments, *ports))]
        self._environment = os.environ | (environment or {})
        self.start()

    def start(self):
        with self.log_file.open("a") as log:
            self.process = subprocess.Popen(
                self._command, env=self._environment, stdout=subprocess.DEVNULL, stderr=log
            )
        return self

    def health(self):
        check = health_pb2_grpc.HealthStub(self.channel).Check
        try:
            status = check(health_pb2.HealthCheckRequest(), timeout=5).status
        except grpc.RpcError:
            return None
        return health_pb2.HealthCheckResponse.ServingStatus.Name(status)

    def ready(self):
        wait_until(lambda: self.process.poll() is not None or self.health() == "SERVING")
        assert self.process.poll() is None, self.log_file.read_text()
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()
        # An idle channel learns that its connection is dead only from a call that fails on it.
        self.health()

    def terminate(self):
        self.process.terminate()
        return self.process.wait(DEADLINE)

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)

    def thaw(self):
        self.process.send_signal(signal.SIGCONT)

    def close(self):
        self.process.kill()
        self.process.wait()
        self.channel.close()

    def logs(self):
        return [json.loads(line) for line in self.log_file.read_text().splitlines()]

    def metric(self, name, **labels):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"http://127.0.0.1:{self.metrics_port}/metrics") as page:
            families = text_string_to_metric_families(page.read().decode())
        return sum(
            sample.value
            for family in families
            for sample in family.samples
            if sample.name == f"paretoshop_{name}" and labels.items() <= sample.labels.items()
        )

    def call(self, method, **fields):
        return self.send(method, getattr(api, f"{method}Request")(**fields))

    def send(self, method, request):
        rpc = getattr(self.stub, method)
        return rpc(request, metadata=self.endpoint.metadata, timeout=DEADLINE, wait_for_ready=True)

    def create(self, shop=None, **settings):
        return self.send("CreateRun", run_request(shop, **settings)).run.id

    def get(self, run_id):
        return self.call("GetRun", run_id=run_id).run

    def watch(self, run_id, after=None):
        stream = self.call("WatchRun", run_id=run_id, after_generation=after)
        return (response.update for response in stream)

    def reach(self, run_id, generation):
        """Wait until the run has got that far, or has ended."""
        updates = self.watch(run_id)
        runs = (update.run for update in updates)
        return next(r for r in runs if r.progress.generation >= generation or r.state in ENDED)

    def finish(self, run_id):
        run = self.reach(run_id, ENDLESS)
        assert run.state == run_pb2.RUN_STATE_FINISHED, run.message
        return run

    def await_state(self, run_id, state):
        run = next(u.run for u in self.watch(run_id) if u.run.state in (state, *ENDED))
        assert run.state == state, run.message
        return run

    def solutions(self, run_id, **fields):
        solutions, token = [], ""
        while True:
            page = self.call("ListSolutions", run_id=run_id, page_token=token, **fields)
            solutions += page.solutions
            if not (token := page.next_page_token):
                return solutions

    def front(self, run_id):
        return {solution.id: dict(solution.objectives) for solution in self.solutions(run_id)}

    def outcome(self, run_id):
        """All that two runs of one seed must agree on."""
        run = self.finish(run_id)
        solutions = self.solutions(run_id, include_schedules=True)
        assert solutions
        return run.stop_reason, run.progress.generation, run.progress.evaluations, solutions
