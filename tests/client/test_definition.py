"""Both clients come from one definition, yet look as if each had been written out."""

import asyncio
import inspect
import os
import pydoc
import subprocess
import sys
from typing import get_type_hints
from unittest.mock import create_autospec

import pytest

from paretoshop import AsyncClient, Client, Run

METHODS = [name for name in dir(Client) if name[0] != "_" and not name.startswith("watch")]

USER_CODE = """
from typing import assert_type
from paretoshop import AsyncClient, Client, Result, Run, Shop

class Logged(Client):
    def stop(self, run_id: str) -> Run:
        return super().stop(run_id)

async def use(client: Client, other: AsyncClient, shop: Shop) -> None:
    assert_type(client.solve(shop, seed=1), Result)
    assert_type(await other.list_runs(limit=1), list[Run])
    assert_type(Client.get_run(client, run_id="a"), Run)
    client.solve(shop, sed=1)  # type: ignore[call-arg]
    other.stop("a")  # type: ignore[unused-coroutine]
"""


@pytest.mark.parametrize("name", METHODS)
def test_a_method_differs_only_in_being_a_coroutine(name):
    blocking, waiting = getattr(Client, name), getattr(AsyncClient, name)
    assert inspect.signature(blocking) == inspect.signature(waiting)
    assert inspect.iscoroutinefunction(waiting)
    assert not inspect.iscoroutinefunction(blocking)
    assert blocking.__doc__
    assert waiting.__doc__


def test_help_and_mocks_see_ordinary_methods():
    text = pydoc.plain(pydoc.render_doc(Client))
    assert "get_run(self, run_id: str) -> paretoshop.runs.run.Run" in text
    assert get_type_hints(AsyncClient.get_run) == {"run_id": str, "return": Run}
    with pytest.raises(TypeError, match="run_id"):
        create_autospec(Client, instance=True).get_run()


def test_the_blocking_client_works_inside_an_event_loop(server):
    async def notebook_cell():
        with Client(server) as client:
            return client.list_runs(limit=0), client.list_adoptions()

    runs, adoptions = asyncio.run(notebook_cell())
    assert runs == []
    assert isinstance(adoptions, list)


@pytest.mark.slow
def test_a_type_checker_knows_each_method(tmp_path):
    (tmp_path / "user.py").write_text(USER_CODE)
    command = [sys.executable, "-m", "mypy", "--cache-dir", os.devnull, tmp_path / "user.py"]
    checked = subprocess.run(command, capture_output=True, text=True, check=False)
    assert checked.returncode == 0, checked.stdout
