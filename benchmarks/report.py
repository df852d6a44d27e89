"""In the docs, a suite's section lies between `<!-- name -->` and `<!-- /name -->`.

Between the markers of a group's name lies a table of its suites' headlines.
"""

import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path

from benchmarks.markdown import table
from benchmarks.suites import GROUPS, SUITES
from benchmarks.trials import Results

PAGES = "README.md", "docs/benchmarks.md", "docs/paper.md"
_PAGE_WIDTH = 100


def blocks(results: Results, names: Iterable[str] = SUITES) -> dict[str, str]:
    """The Markdown for those of the suites that have results, and for their groups."""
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
        if rows := [headlines[name] for name in members if name in headlines]:
            texts[group] = table(["Suite", "Result", "Runs"], rows)
    return texts


def _wrapped(prose: str) -> str:
    return textwrap.fill(prose, _PAGE_WIDTH, break_long_words=False, break_on_hyphens=False)


def rewritten(page: str, texts: Mapping[str, str]) -> str:
    """A block for which there is no text stays as it is."""
    for name, text in texts.items():
        before, opening, rest = page.partition(f"<!-- {name} -->")
        if opening:
            page = f"{before}{opening}\n{text}\n{rest[rest.index(f'<!-- /{name} -->') :]}"
    return page


def update_docs(texts: Mapping[str, str], root: Path) -> None:
    for path in (root / page for page in PAGES):
        path.write_text(rewritten(path.read_text(), texts))
