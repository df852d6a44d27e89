"""Tables in the docs lie between `<!-- name -->` and `<!-- /name -->`, and come from records."""

from collections.abc import Callable
from pathlib import Path

import click

from benchmarks import paper_tables, peer_tables, suite_tables
from benchmarks.trials import Records

DOCS = Path(__file__).parents[1] / "docs"
PAGES = "benchmarks.md", "paper.md"
_PLOT = "images/quality-over-time.svg"

# By name: the suites that a table shows, and what writes it.
TABLES: dict[str, tuple[list[str], Callable[[Records], str]]] = {
    "core-gaps": (["core"], peer_tables.core_gaps),
    "core-makespans": (["core"], peer_tables.core_makespans),
    "makespans": (["makespan", "focus"], suite_tables.makespans),
    "published": (["published"], suite_tables.published),
    "records": (["records"], suite_tables.best_schedules),
    "proved": (["proved"], suite_tables.proved),
    "scale": (["scale"], suite_tables.scale),
    "startup": (["startup"], suite_tables.startup),
    "cores": (["cores"], suite_tables.cores),
    "table2": (["table2"], paper_tables.table2),
    "table3": (["table3"], paper_tables.table3),
    "table7": (["table7"], paper_tables.table7),
    "dauzere": (["dauzere"], paper_tables.dauzere),
}


def print_tables(records: Records) -> None:
    for name, text in _tables(records).items():
        click.echo(f"\n## {name}\n\n{text}")


def update_docs(records: Records, docs: Path = DOCS) -> None:
    """A table with no records stays as it is."""
    blocks = _tables(records)
    if any(record.score for record in records.of("core")):
        # Imported late, so that tables alone need no matplotlib.
        from benchmarks.plot import draw

        draw(records, docs / _PLOT)
        blocks["plot"] = f"![Mean front gap against time, for paretoshop and its peers]({_PLOT})"
    for page in PAGES:
        text = (docs / page).read_text()
        for name, block in blocks.items():
            before, opening, rest = text.partition(f"<!-- {name} -->")
            if opening:
                text = f"{before}{opening}\n{block}\n{rest[rest.index(f'<!-- /{name} -->') :]}"
        (docs / page).write_text(text)
    click.echo(f"Rewrote in {docs}: {', '.join(blocks) or 'nothing, for want of records'}")


def _tables(records: Records) -> dict[str, str]:
    return {
        name: write(records)
        for name, (suites, write) in TABLES.items()
        if any(map(records.of, suites))
    }
