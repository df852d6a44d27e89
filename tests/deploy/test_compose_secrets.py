"""Which service Compose gives which secret. No container is started."""

import os
import subprocess

import pytest
import yaml

from paretoshop.rpc.config import WORKERS
from tests.deploy.tools import compose_command

PLANNERS = {"PARETOSHOP_TOKEN": "for-planners"}
WORKERS_OWN = {"PARETOSHOP_WORKER_TOKEN": "for-workers"}


def secrets_by_service(variables):
    command = [*compose_command(), "--profile=dashboard", "config"]
    services = yaml.safe_load(subprocess.check_output(command, env=os.environ | variables))
    return {
        name: {key: value for key, value in spec["environment"].items() if "TOKEN" in key and value}
        for name, spec in services["services"].items()
    }


@pytest.mark.parametrize("unset", [{}, {"PARETOSHOP_WORKER_TOKEN": ""}])
def test_one_token_serves_for_all(unset):
    everyone = ["orchestrator", "dashboard", *WORKERS]
    assert secrets_by_service(PLANNERS | unset) == dict.fromkeys(everyone, PLANNERS)


def test_workers_with_a_secret_of_their_own_lack_the_planners():
    assert secrets_by_service(PLANNERS | WORKERS_OWN) == {
        "orchestrator": PLANNERS | WORKERS_OWN,
        "dashboard": PLANNERS,
        **dict.fromkeys(WORKERS, WORKERS_OWN),
    }
