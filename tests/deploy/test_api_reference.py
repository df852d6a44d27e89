import re

from deploy import openapi
from deploy.api_reference import PAGE, render
from paretoshop.dashboard._api import OPENAPI


def test_the_page_is_current():
    assert PAGE.read_text(encoding="utf-8") == render(), "run `make protos`"


def test_the_openapi_document_is_current():
    assert OPENAPI.read_text(encoding="utf-8") == openapi.render(), "run `make protos`"


def test_every_link_leads_to_a_heading():
    page = PAGE.read_text(encoding="utf-8")
    headings = {title.lower().replace(".", "") for title in re.findall(r"(?m)^#+ (.+)", page)}
    links = set(re.findall(r"\]\(#(.+?)\)", page))
    assert "shop" in links
    assert links <= headings


def test_a_field_shows_its_type_and_its_comment(tmp_path):
    (tmp_path / "oven.proto").write_text("""
        syntax = "proto3";
        package paretoshop.v1;
        // An oven.
        message Oven {
          // Hot |
          // or cold.
          optional double heat = 1;
          // What is inside.
          map<string, Oven> trays = 2;
        }
    """)
    page = render(tmp_path)
    assert r"| `heat` | optional double | Hot \| or cold. |" in page
    assert "| `trays` | map of string to [Oven](#oven) | What is inside. |" in page
