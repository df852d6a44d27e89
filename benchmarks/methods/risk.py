"""Whether the dates of `risk` hold in a second simulation, and how fast the Decoders play."""

import random
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from statistics import mean
from tempfile import TemporaryDirectory

import psutil
from grpc_health.v1.health_pb2 import HealthCheckRequest
from grpc_health.v1.health_pb2_grpc import HealthStub

from benchmarks.cluster import unused_port
from benchmarks.methods.method import Method, Rig
from benchmarks.problems.gear_works import gear_works
from benchmarks.problems.generated import generated_plant
from benchmarks.problems.people_plants import people_plant
from benchmarks.problems.public import metal_shop, plant
from benchmarks.simulation.playing import Luck, Simulation
from benchmarks.trials import Figures, Trial
from benchmarks.validity import require_valid
from paretoshop import Client, Result, Shop, Variation
from paretoshop.advice.records import Outlook
from paretoshop.client.going_on import Question
from paretoshop.replanning import planner_settings
from paretoshop.rpc.channel import Endpoint
from paretoshop.rpc.config import LOOPBACK, ORCHESTRATOR, WORKERS, Listener, ServiceConfig
from paretoshop.runs.arguments import SettingsKeywords
from paretoshop.shop.parts import SECONDS_PER_UNIT
from paretoshop.shop.supply import supplied

SHOPS: dict[str, Callable[[], Shop]] = {
    "gear works": gear_works,
    "metal-shop": lambda: metal_shop().shop,
    "plant60": lambda: plant("plant60").shop,
    "all-300": lambda: generated_plant(300, load=0.8),
    "people-300": lambda: people_plant(300, people=30, skills=6),
}
SECOND_TRIALS, TIMED_TRIALS = 300, 10_000
_SECONDS_TO_START = 600


def calibrated(trial: Trial, rig: Rig) -> Figures:
    settings = SettingsKeywords(time_limit=trial.limit, seed=trial.seed)
    return calibration(rig.cluster.client, SHOPS[trial.shop](), settings, SECOND_TRIALS)


def calibration(client: Client, shop: Shop, settings: SettingsKeywords, trials: int) -> Figures:
    """Of the least late plan and of the robust one, with the default variation."""
    result = _planned(client, shop, settings)
    result = replace(result, chosen=result.pick("total_tardiness").id)
    risk = Question(result, None, None, 0, (), settings).risk(client, None, None, None, robust=True)
    figures = _played_again(result, risk.outlook, trials)
    robust = figures
    if risk.robust and risk.robust.plan:
        require_valid(risk.shop, risk.robust.plan)
        robust = _played_again(risk.robust.plan, risk.robust, trials)
    return figures | {f"robust_{name}": value for name, value in robust.items()}


def _played_again(result: Result, outlook: Outlook, trials: int) -> Figures:
    assert result.shop
    hour = SECONDS_PER_UNIT["hours"] / SECONDS_PER_UNIT[result.shop.unit]
    simulation, chance = Simulation(result.shop, result.pick()), random.Random(result.seed)
    luck = Luck(variation=0.15, mtbf=200 * hour, mttr=4 * hour)
    played, orders = [simulation.completions(luck, chance) for _ in range(trials)], outlook.orders
    return {
        "held": mean(ends[each.job] <= each.safe_finish for ends in played for each in orders),
        "planned": outlook.planned_late_orders,
        "told": outlook.mean_late_orders,
        "late": mean(
            sum(each.due is not None and ends[each.job] > each.due for each in orders)
            for ends in played
        ),
    }


def thousand_trials(trial: Trial, rig: Rig) -> Figures:
    result = _planned(rig.cluster.client, SHOPS[trial.shop](), _settings(trial))
    return {"seconds": _seconds(rig.cluster.client, result, 1_000)}


def on_replicas(count: int) -> Method:
    def measure(trial: Trial, rig: Rig) -> Figures:
        result = _planned(rig.cluster.client, SHOPS[trial.shop](), _settings(trial))
        with _with_decoders(count) as client:
            # This connects to every replica.
            _seconds(client, result, 1_000, Variation(0.1))
            return {"seconds": _seconds(client, result, TIMED_TRIALS)}

    return Method(f"decoders-{count}", measure)


def _settings(trial: Trial) -> SettingsKeywords:
    """By generations, so that every method plays the same plan."""
    return {"generations": int(trial.limit), "seed": trial.seed}


def _planned(client: Client, shop: Shop, settings: SettingsKeywords) -> Result:
    return client.solve(shop := supplied(shop), **planner_settings(shop, **settings))


def _seconds(client: Client, plan: Result, count: int, variation: Variation | None = None) -> float:
    """From the request to the answer, for a shop that no Decoder holds yet."""
    started = time.perf_counter()
    Question(plan, None, None, 0, (), {}).risk(client, variation, count, None, robust=False)
    return time.perf_counter() - started


@contextmanager
def _with_decoders(count: int) -> Iterator[Client]:
    """An orchestrator and nothing but Decoders on loopback, each confined to a core of its own."""
    with TemporaryDirectory() as state, ExitStack() as stack:
        shared = ServiceConfig(listener=Listener(), threads=1, state=state, log_level="error")

        def start(role: str, config: ServiceConfig, cores: list[int]) -> str:
            listener = Listener(port=unused_port())
            arguments, environment = replace(config, listener=listener).launch(role)
            process = stack.enter_context(subprocess.Popen(arguments, env=environment))
            stack.callback(process.kill)
            psutil.Process(process.pid).cpu_affinity(cores)
            _await_health(address := f"{LOOPBACK}:{listener.port}")
            return address

        cores = psutil.Process().cpu_affinity()
        decoders = [start("decoder", shared, [cores[n % len(cores)]]) for n in range(count)]
        addresses = dict.fromkeys(WORKERS, ",".join(decoders))
        config = replace(shared, worker_addresses=addresses)
        yield stack.enter_context(Client(start(ORCHESTRATOR, config, cores)))


def _await_health(address: str) -> None:
    with Endpoint(address).open({"grpc.max_reconnect_backoff_ms": 100}) as channel:
        statuses = HealthStub(channel).Watch(
            HealthCheckRequest(), timeout=_SECONDS_TO_START, wait_for_ready=True
        )
        next(each for each in statuses if each.status == each.SERVING)
