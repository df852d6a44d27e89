"""The documentation's Python samples run, and its links lead somewhere."""

import re

import pytest

from tests.project.samples import pages, pages_with_samples, run_samples
from tests.support import ROOT

LOCAL_LINK = re.compile(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)")
HEADING = re.compile(r"^#+ (.+)$", re.MULTILINE)


@pytest.mark.slow
@pytest.mark.parametrize("page", pages_with_samples(ROOT), ids=lambda page: page.name)
def test_a_pages_samples_run_as_one_script(page, server, tmp_path):
    run_samples(page, ROOT / "examples", server, tmp_path)


def anchors(page):
    headings = HEADING.findall(page.read_text())
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


def leads_somewhere(page, path, anchor):
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


def test_links_lead_to_files_and_headings():
    links = [(page, *link) for page in pages(ROOT) for link in LOCAL_LINK.findall(page.read_text())]

    assert links
    assert [link for link in links if not leads_somewhere(*link)] == []
