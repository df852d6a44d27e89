"""The page's views as one file that works offline, and as a notebook's output."""

import gzip
import json
from base64 import b64encode
from dataclasses import asdict
from hashlib import sha256
from html import escape
from string import Template

from paretoshop.dashboard._bundle import STATIC, bundle
from paretoshop.dashboard._chart import chart_of
from paretoshop.dashboard._words import figure, label
from paretoshop.result import Result, Solution

# Scheduled operations to embed, over all solutions: enough to explore, and few enough to mail.
_REPORT_OPERATIONS = 250_000
_NOTEBOOK_OPERATIONS = 25_000
_STYLES = ("base.css", "front.css", "solution.css")


def render_report(result: Result, solution: Solution | None) -> str:
    """A whole HTML document, which opens on the given solution."""
    return _document(result, solution, _REPORT_OPERATIONS)


def render_notebook(result: Result) -> str:
    """The report in a sandboxed frame, under a line that stays where a viewer strips frames."""
    if not result.solutions:
        return "<p>The front is empty.</p>"
    best = ", ".join(
        f"{label(name).lower()} {figure(min(s.objectives[name] for s in result.solutions))}"
        for name in result.objectives
    )
    count = len(result.solutions)
    document = _document(result, result.pick("balanced"), _NOTEBOOK_OPERATIONS)
    return (
        f"<p>{count:,} solution{'s' * (count != 1)}. Best {escape(best)}.</p>"
        '<iframe title="The front and its schedules" sandbox="allow-scripts" width="100%"'
        f' height="860" style="border: 0" srcdoc="{escape(document)}"></iframe>'
    )


def _document(result: Result, chosen: Solution | None, operations: int) -> str:
    name = (result.shop.name if result.shop else "") or "Unnamed shop"
    data = {
        "name": name,
        "unit": result.shop.unit if result.shop else "",
        "algorithm": result.algorithm,
        "seed": result.seed,
        "generations": result.generations,
        "seconds": result.seconds,
        "stop_reason": result.stop_reason,
        "objectives": list(result.objectives),
        "lower_bounds": dict(result.lower_bounds),
        "history": [asdict(progress) for progress in result.history],
        "front": [{"id": s.id, "objectives": dict(s.objectives)} for s in result.solutions],
        "chosen": chosen.id if chosen else None,
        "charts": {s.id: _packed_chart(result, s) for s in _embedded(result, chosen, operations)},
    }
    script = bundle("report.js")
    style = "".join((STATIC / "styles" / sheet).read_text(encoding="utf-8") for sheet in _STYLES)
    return Template((STATIC / "report.html").read_text(encoding="utf-8")).substitute(
        title=escape(name),
        style=style,
        style_hash=_hash(style),
        script=script,
        script_hash=_hash(script),
        # With no "<" in it, no name can close the element that holds the data.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )


def _embedded(result: Result, chosen: Solution | None, operations: int) -> list[Solution]:
    """The chosen solution, the best in each objective, and an even spread of what else fits."""
    front = [solution for solution in result.solutions if solution.schedule]
    if not front:
        return []
    ends = [min(front, key=lambda s: s.objectives[name]) for name in result.objectives]
    room = min(len(front), operations // len(front[0].schedule))
    spread = [front[place * len(front) // room] for place in range(room)]
    return list({s.id: s for s in (chosen, *ends, *spread) if s and s.schedule}.values())


def _packed_chart(result: Result, solution: Solution) -> str:
    """Compressed, so that the browser spends nothing on a schedule until it is chosen."""
    text = chart_of(result.shop, solution).to_json()
    return b64encode(gzip.compress(text.encode(), compresslevel=4, mtime=0)).decode()


def _hash(source: str) -> str:
    return "sha256-" + b64encode(sha256(source.encode()).digest()).decode()
