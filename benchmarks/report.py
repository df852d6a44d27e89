"""In the docs, a suite's section lies between `<!-- name -->` and `<!-- /name -->`.

Between the markers of a group's name lies a table of its suites' headlines.
"""

import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path

from benchmarks.markdown import table, table_rows
from benchmarks.suites import GROUPS, SUITES
from benchmarks.trials import Results

PAGES = "README.md", "docs/benchmarks.md", "docs/paper.md"
_PAGE_WIDTH = 100


def blocks(results: Results, names: Iterable[str] = SUITES, shown: str = "") -> dict[str, str]:
    """The Markdown for those of the suites that have results, and for their groups.

    In a group's table, a suite without results keeps the row that it has in `shown`.
    """
    texts, headlines = {}, {}
    for name in names:
        suite = SUITES[name]
        runs = suite.runs(results) if suite.needs_runs else {}
        if runs or not suite.needs_runs:
            findings, conditions = suite.findings(runs), suite.conditions(runs) if runs else ""
            heading = f"### {suite.title} (`{name}`)" if suite.title else ""
            parts = heading, _wrapped(suite.about), findings.table, _wrapped(conditions)
            texts[name] = "\n\n".join(filter(None, parts))
            if findings.headline:
                headlines[name] = suite.title, findings.headline, conditions
    for group, members in GROUPS.items():
        if members.keys() & headlines.keys():
            kept = {row[0]: row for row in table_rows(_block(shown, group))}
            rows = (headlines.get(name) or kept.get(suite.title) for name, suite in members.items())
            texts[group] = table(["Suite", "Result", "Runs"], filter(None, rows))
    return texts


def _block(page: str, name: str) -> str:
    return page.partition(f"<!-- {name} -->")[2].partition(f"<!-- /{name} -->")[0]


def _wrapped(prose: str) -> str:
    return textwrap.fill(prose, _PAGE_WIDTH, break_long_words=False, break_on_hyphens=False)


def rewritten(page: str, texts: Mapping[str, str]) -> str:
    """A block for which there is no text stays as it is."""
    for name, text in texts.items():
        before, opening, rest = page.partition(f"<!-- {name} -->")
        if opening:
            page = f"{before}{opening}\n{text}\n{rest[rest.index(f'<!-- /{name} -->') :]}"
    return page


def read_docs(root: Path) -> str:
    return "".join((root / page).read_text() for page in PAGES)


def update_docs(texts: Mapping[str, str], root: Path) -> None:
    for path in (root / page for page in PAGES):
        path.write_text(rewritten(path.read_text(), texts))
