import pytest

from tests.dashboard.conftest import browser, complaints, dashboard, page, pytest_itemcollected
from tests.http.calling import PLAN, finished

__all__ = ["browser", "complaints", "dashboard", "page", "pytest_itemcollected"]


@pytest.fixture(scope="session")
def run_id(dashboard):
    """A plan of the small shop, which has ended."""
    return finished(dashboard, PLAN)
