"""Chromium follows a run with the samples in docs/http.md, while it is still running."""

import re

import pytest

from tests.http.calling import SHOP, call
from tests.support import DEADLINE, ROOT

SAMPLES = re.findall(r"(?s)```js\n(.*?)```", (ROOT / "docs" / "http.md").read_text())
# It has no stop rule that a test would live to see.
ENDLESS = {"algorithm": "ALGORITHM_NSGA2", "generations": 10**6, "width": 1}


@pytest.mark.parametrize("means", ["EventSource", "fetch"])
def test_a_page_sees_progress_as_it_is_made(dashboard, page, means):
    [sample] = [sample for sample in SAMPLES if f"{means}(" in sample]
    page.goto(dashboard)
    run_id = call(dashboard, "CreateRun", {"shop": SHOP, "settings": ENDLESS})["run"]["id"]
    try:
        page.evaluate(
            f"""(runId) => {{
                window.runs = [];
                const show = (update) => runs.push(update.run);
                (async () => {{ {sample} }})();
            }}""",
            run_id,
        )
        generations = "() => new Set(runs.map((run) => run.progress?.generation)).size > 2"
        page.wait_for_function(generations, timeout=DEADLINE * 1000)
        assert page.evaluate("runs.at(-1).state") == "RUN_STATE_RUNNING"
    finally:
        call(dashboard, "StopRun", {"run_id": run_id})

    page.wait_for_function("() => runs.at(-1).stop_reason === 'STOP_REASON_STOPPED'")
