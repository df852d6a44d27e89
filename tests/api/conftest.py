import pytest

from tests.api.calls import Caller, monday


@pytest.fixture(scope="session")
def api(client):
    return Caller(client)


@pytest.fixture(scope="session")
def planned(api):
    """The example plant's ended run, from its files, with its chosen plan in force."""
    run = api.finished(api.CreatePlan(**monday(), plant="Planned once").run)
    api.AdoptSolution(**api.chosen(run))
    return run
