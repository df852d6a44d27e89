"""The page's views as one file that works offline, and as a notebook's output."""

import gzip
import json
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import asdict
from hashlib import sha256
from html import escape
from string import Template
from typing import Any

from paretoshop.charts.bundle import STATIC, bundle
from paretoshop.charts.chart import ChartMaker
from paretoshop.charts.outline import offer_as_json, outline_of
from paretoshop.charts.words import objective_figure
from paretoshop.explaining.dispatch import dispatch_lists_from
from paretoshop.explaining.explanation import explanation_from
from paretoshop.explaining.offers import offers_of
from paretoshop.explaining.people import person_lists_from
from paretoshop.formats.json_text import compact
from paretoshop.replanning.assessing import assess
from paretoshop.runs.lineage import Offer
from paretoshop.runs.objectives import label_of
from paretoshop.runs.result_data import ResultData, sparing_plan
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.timetable import timetables_of

# Scheduled operations to embed, over all solutions: enough to explore, and few enough to mail.
_REPORT_OPERATIONS = 250_000
_NOTEBOOK_OPERATIONS = 25_000
_EXPLAINED_OPERATIONS = 5_000
_STYLES = (
    "base.css",
    "front.css",
    "solution.css",
    "plan.css",
    "order.css",
    "materials.css",
    "print.css",
)


def render_report(result: ResultData, solution: Solution | None) -> str:
    """A whole HTML document, which opens on the given solution."""
    return _document(result, solution, _REPORT_OPERATIONS)


def render_notebook(result: ResultData) -> str:
    """The report in a sandboxed frame, under a line that stays where a viewer strips frames."""
    if not result.solutions:
        return "<p>The front is empty.</p>"
    least = {name: min(s.objectives[name] for s in result.solutions) for name in result.objectives}
    best = ", ".join(
        f"{label_of(name).lower()} {objective_figure(result.shop, name, value)}"
        for name, value in least.items()
    )
    count = len(result.solutions)
    document = _document(result, result.pick("balanced"), _NOTEBOOK_OPERATIONS)
    return (
        f"<p>{count:,} solution{'s' * (count != 1)}. Best {escape(best)}.</p>"
        '<iframe title="The front and its schedules" sandbox="allow-scripts" width="100%"'
        f' height="860" style="border: 0" srcdoc="{escape(document)}"></iframe>'
    )


def _document(result: ResultData, chosen: Solution | None, operations: int) -> str:
    outline = outline_of(result.shop, result.objectives, result.planning)
    offers = _offers(result, chosen)
    featured = [plan for plan in (chosen, *(o.solution for o in offers)) if plan and plan.schedule]
    # An assessment links to the plan that spares the orders made late.
    spares = (sparing_plan(result, plan) for plan in featured)
    featured = [*featured, *(plan for plan in spares if plan and plan.schedule)]
    data = {
        "outline": outline,
        "offers": [offer_as_json(result.shop, offer) for offer in offers if result.shop],
        "algorithm": result.algorithm,
        "seed": result.seed,
        "generations": result.generations,
        "seconds": result.seconds,
        "stop_reason": result.stop_reason,
        "proved": result.proved,
        "lower_bounds": dict(result.lower_bounds),
        "history": [asdict(progress) for progress in result.history],
        "front": [{"id": s.id, "objectives": dict(s.objectives)} for s in result.solutions],
        "chosen": chosen.id if chosen else None,
        "standing_changes": [
            {"number": entry.number, "summary": entry.summary} for entry in result.standing_changes
        ],
        **_parts(result, featured, operations),
    }
    script = bundle("report.js")
    style = "".join((STATIC / "styles" / sheet).read_text(encoding="utf-8") for sheet in _STYLES)
    return Template((STATIC / "report.html").read_text(encoding="utf-8")).substitute(
        title=escape(outline["name"]),
        style=style,
        style_hash=_hash(style),
        script=script,
        script_hash=_hash(script),
        # With no "<" in it, no name can close the element that holds the data.
        data=json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    )


def _offers(result: ResultData, chosen: Solution | None) -> list[Offer]:
    return offers_of(result, chosen) if result.planning and chosen and chosen.schedule else []


def _parts(result: ResultData, featured: Sequence[Solution], operations: int) -> dict[str, Any]:
    """Charts for as many solutions as fit. What takes longer to work out is for fewer."""
    solutions = _embedded(result, featured, operations)
    explained = {solution.id for solution in featured}
    if sum(len(solution.schedule) for solution in solutions) <= _EXPLAINED_OPERATIONS:
        explained.update(solution.id for solution in solutions)
    parts: dict[str, Any] = {
        "charts": {},
        "explanations": {},
        "dispatch_lists": {},
        "person_lists": {},
        "assessments": {},
    }
    maker = None
    for table in timetables_of(result.shop, solutions):
        if maker is None or maker.network is not table.network:
            maker = ChartMaker(table.network)
        parts["charts"][table.solution.id] = _packed(maker.chart(table))
        if table.solution.id in explained:
            parts["dispatch_lists"][table.solution.id] = _packed(dispatch_lists_from(table))
            if table.stints:
                parts["person_lists"][table.solution.id] = _packed(person_lists_from(table))
            parts["explanations"][table.solution.id] = _packed(explanation_from(table))
            if result.shop:
                found = assess(result, table.solution, sparing_plan(result, table.solution))
                parts["assessments"][table.solution.id] = asdict(found)
    return parts


def _embedded(result: ResultData, featured: Sequence[Solution], operations: int) -> list[Solution]:
    """The featured solutions, the best in each objective, and an even spread of what else fits."""
    front = [solution for solution in result.solutions if solution.schedule]
    if not front:
        return []
    ends = [min(front, key=lambda s: s.objectives[name]) for name in result.objectives]
    room = min(len(front), operations // len(front[0].schedule))
    spread = [front[place * len(front) // room] for place in range(room)]
    return list({s.id: s for s in (*featured, *ends, *spread)}.values())


def _packed(part: object) -> str:
    """Compressed, so that the browser spends nothing on a schedule until it is chosen."""
    return b64encode(gzip.compress(compact(part), compresslevel=1, mtime=0)).decode()


def _hash(source: str) -> str:
    return "sha256-" + b64encode(sha256(source.encode()).digest()).decode()
