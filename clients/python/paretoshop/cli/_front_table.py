"""A front as a short table: its extremes, the balanced choice, and a sample of the rest."""

from collections import defaultdict

import click

from paretoshop.cli._terminal import aligned, number, printable
from paretoshop.formats.wording import counted
from paretoshop.result import Result
from paretoshop.runs.objectives import is_money
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.figures import money

_MAX_ROWS = 12
# Further off than this, a bound says more about its own weakness than about the plan.
_TELLING_GAP = 0.25
_ENDINGS = {
    "time_limit": "reached its time limit",
    "generations": "reached its last generation",
    "stall": "stopped improving",
    "stopped": "was stopped",
}


def print_front(result: Result, picked: Solution, *, saved: bool) -> None:
    marks = _marks(result, picked)
    shown = _sample(result, marks)
    rows = [["id", *result.objectives, ""]]
    for solution in shown:
        values = [value_text(result, name, solution.objectives[name]) for name in result.objectives]
        rows.append([str(solution.id), *values, ", ".join(marks.get(solution.id, ()))])
    header, *lines = aligned(rows + _bounds(result), left=[len(rows[0]) - 1])

    click.echo(_headline(result) + "\n")
    click.secho(header, bold=True)
    for solution, line in zip(shown, lines, strict=False):
        click.secho(line, fg="cyan" if solution.id == picked.id else None)
    for line in lines[len(shown) :]:
        click.secho(line, dim=True)
    if len(shown) < len(result.solutions):
        advice = "" if saved else " To save them all: --output result.json"
        click.echo(f"\nThese are {len(shown)} of the {len(result.solutions)}.{advice}")


def value_text(result: Result, objective: str, value: float) -> str:
    return money(result.shop, value) if is_money(objective) else number(value)


def _headline(result: Result) -> str:
    shop = result.shop
    name = f"{printable(shop.name)}: " if shop and shop.name else ""
    unit = ""
    if shop and shop.unit and not all(map(is_money, result.objectives)):
        unit = f", {'with times ' * any(map(is_money, result.objectives))}in {shop.unit}"
    ending = _ENDINGS.get(result.stop_reason, "had found these")
    if result.proved:
        ending = "proved that no schedule is better,"
    return (
        f"{name}{counted(len(result.solutions), 'solution')}{unit}.\n"
        f"The search {ending} after"
        f" {counted(result.generations, 'generation')} and {result.seconds:.1f} s."
    )


def _marks(result: Result, picked: Solution) -> dict[int, list[str]]:
    marks: dict[int, list[str]] = defaultdict(list)
    if len(result.solutions) == 1:
        return {picked.id: ["best in every objective"]}
    balanced = result.pick("balanced")
    marks[balanced.id].append("balanced")
    extremes = {name: result.pick(name).id for name in result.objectives}
    for extreme in set(extremes.values()):
        marks[extreme].append("best " + ", ".join(n for n in extremes if extremes[n] == extreme))
    if picked.id != balanced.id:
        marks[picked.id].insert(0, "picked")
    return marks


def _sample(result: Result, marked: dict[int, list[str]]) -> list[Solution]:
    others = [solution.id for solution in result.solutions if solution.id not in marked]
    room = min(_MAX_ROWS - len(marked), len(others))
    spread = {others[(2 * slot + 1) * len(others) // (2 * room)] for slot in range(room)}
    return [s for s in result.solutions if s.id in marked or s.id in spread]


def _bounds(result: Result) -> list[list[str]]:
    if not all(name in result.lower_bounds for name in result.objectives):
        return []
    bounds = [result.lower_bounds[name] for name in result.objectives]
    bests = [result.pick(name).objectives[name] for name in result.objectives]
    gaps = list(map(_gap, bests, bounds))
    texts = [value_text(result, name, result.lower_bounds[name]) for name in result.objectives]
    rows = [["bound", *texts, "no schedule can beat these"]] * any(bounds)
    return rows + [["gap", *gaps, "from the best to the bound"]] * any(gaps)


def _gap(best: float, bound: float) -> str:
    if best <= bound:
        return "optimal"
    if best > bound * (1 + _TELLING_GAP):
        return ""
    share = best / bound - 1
    return f"+{share:.1%}" if share >= 0.001 else "<0.1%"
