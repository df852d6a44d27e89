"""No route passes over a body, a field or a query parameter."""

import asyncio
import json
import re
from http.client import HTTPConnection

import pytest
from starlette.routing import Mount

from paretoshop.dashboard._declared import DeclaredFiles, DeclaredRoute, FormRoute
from paretoshop.dashboard._login import Login
from paretoshop.dashboard._routes import Routes
from paretoshop.dashboard.server import _application
from paretoshop.formats import Upload
from tests.dashboard.hosting import call, updates
from tests.formats.samples import LONG, rows_of, workbook
from tests.support import DEADLINE

JSON, ENCODED = "application/json", "application/x-www-form-urlencoded"
MULTIPART = "multipart/form-data; boundary=cut"
ROUTES = _application(Routes(1, asyncio.Event()).table(), Login(None)).routes
PAGES = "/", "/runs/{run}", "/login"
TABLE, NUMBERS = Upload("shop.csv", LONG.encode()), Upload("shop.fjs", b"1 1\n1 1 1 5\n")
DOWNTIME = Upload("down.csv", b"machine,from,until then\nSaw,1,2\n")


def send(url, method, path, body=b"", kind=None):
    """The status, and the error if there is one or else the whole answer."""
    connection = HTTPConnection(url.removeprefix("http://"), timeout=DEADLINE)
    headers = {"Connection": "close"} | ({"Content-Type": kind} if kind else {})
    connection.request(method, path, body, headers)
    response = connection.getresponse()
    answer = json.load(response)
    return response.status, answer.get("error", answer)


def multipart(fields):
    body = b""
    for name, value in fields:
        head = f'--cut\r\nContent-Disposition: form-data; name="{name}"'
        if isinstance(value, Upload):
            body += f'{head}; filename="{value.name}"\r\n\r\n'.encode() + value.content + b"\r\n"
        else:
            text = json.dumps(value) if isinstance(value, dict) else value
            body += f"{head}\r\n\r\n{text}\r\n".encode()
    return body + b"--cut--\r\n"


def post(url, path, *pairs, **fields):
    return send(url, "POST", path, multipart([*pairs, *fields.items()]), MULTIPART)


@pytest.fixture(scope="module")
def plan(dashboard):
    _, run = post(dashboard, "/api/v1/plans", files=TABLE, generations=1)
    list(updates(dashboard, run["id"]))
    [offer, *_] = json.load(call(dashboard, f"/api/v1/runs/{run['id']}/offers"))["offers"]
    return f"/api/v1/runs/{run['id']}/solutions/{offer['id']}"


def test_every_route_declares_what_it_reads():
    kinds = {type(route.app if isinstance(route, Mount) else route) for route in ROUTES}
    assert kinds == {DeclaredRoute, FormRoute, DeclaredFiles}


@pytest.mark.parametrize("route", ROUTES, ids=lambda route: route.path)
def test_every_route_refuses_what_it_does_not_read(dashboard, route):
    is_static, is_form = isinstance(route, Mount), isinstance(route, FormRoute)
    path = "/static/live.js" if is_static else re.sub(r"{.*?}", "1", route.path)
    method = "GET" if is_static else min(route.methods)

    for kind in (JSON, "text/plain", None):
        status, error = send(dashboard, method, path, b'{"now": 5}', kind)
        assert status == (415 if is_form else 400)
        assert ("send a form" if is_form else "leave it out") in error["message"]
    for kind in (ENCODED, MULTIPART):
        assert send(dashboard, method, path, b'{"now": 5}', kind)[0] == 400
    strays = (ENCODED, b"stray=1"), (ENCODED, b"stray"), (MULTIPART, multipart([("stray", TABLE)]))
    for kind, body in strays:
        status, error = send(dashboard, method, path, body, kind)
        assert (status, error["field"]) == (400, "stray")
    if is_form or not (is_static or route.path in PAGES):
        status, error = send(dashboard, method, f"{path}?stray=1")
        assert (status, error["field"]) == (400, "stray")


def test_a_page_may_have_any_query(dashboard):
    for path in ("/?from=mail", "/runs/a?solution=1&compare=2", "/static/live.js?v=2"):
        assert call(dashboard, path).status == 200


@pytest.mark.parametrize(
    ("body", "kind"),
    [
        (b"", None),
        (b"", JSON),
        (b"", MULTIPART),
        (b"{ }\n", JSON),
        (b"{}", ENCODED),
        (multipart([]), MULTIPART),
    ],
)
def test_a_body_that_carries_nothing_is_accepted(dashboard, plan, body, kind):
    for path in (f"{plan}/adopt", f"{plan.partition('/solutions')[0]}/stop"):
        assert send(dashboard, "POST", path, body, kind)[0] == 200


def test_a_form_that_is_cut_off_is_refused(dashboard, plan):
    body = multipart([("generations", 1), ("now", 5)]).removesuffix(b"\r\n--cut--\r\n")
    status, error = send(dashboard, "POST", f"{plan}/replan", body, MULTIPART)
    assert (status, "closing boundary" in error["message"]) == (400, True)


def test_a_query_is_heeded_whole(dashboard, plan):
    assert send(dashboard, "GET", "/api/v1/runs?limit=1&limit=2")[1]["field"] == "limit"
    assert "in the form" in send(dashboard, "POST", f"{plan}/replan?now=5")[1]["message"]
    compare = f"{plan}/comparison?run={plan.split('/')[4]}"
    assert send(dashboard, "GET", compare)[0] == 200
    assert send(dashboard, "GET", f"{compare}&solution=0")[0] in (400, 404)


def corrected(correction, name="shop.csv", file=TABLE):
    return [("files", file), ("corrections", {name: correction})]


@pytest.mark.parametrize(
    ("route", "fields", "field"),
    [
        ("runs", [("example", "week"), ("seed", 1), ("seed", 2)], "seed"),
        ("runs", [("example", "week"), ("unit", "days")], "unit"),
        ("runs", [("example", "week"), ("downtime", DOWNTIME)], "downtime"),
        ("runs", [("example", "week\nplant")], "example"),
        ("runs", [("shop", TABLE), ("columns", "job=a"), ("columns", "job=job")], "columns"),
        ("runs", [("shop", NUMBERS), ("ignore_columns", "a")], "ignore_columns"),
        ("plans", [("files", NUMBERS), ("columns", "job=a")], "columns"),
        ("plans", [("example", "week"), ("files", TABLE)], "files"),
        ("plans", [("files", TABLE), ("sheet", "Orders")], "sheet"),
        ("plans", [("files", TABLE), ("format", "fjs")], "files"),
        ("plans", [("files", TABLE), ("format", "xlsx")], "files"),
        ("plans", [("files", NUMBERS), ("format", "json")], "files"),
        ("plans", corrected({"rol": "orders"}), "corrections"),
        ("plans", corrected({"role": "orders"}, "other.csv"), "corrections"),
        ("plans", corrected({"columns": {"Prio": "weight"}}), "files"),
        ("plans", corrected({"columns": {"Prio": "ignore"}}), "files"),
        ("plans", corrected({"columns": {"a": "job"}}, "shop.fjs", NUMBERS), "corrections"),
        (
            "plans",
            [("downtime", DOWNTIME), *corrected({"role": "shifts"}, "down.csv")],
            "corrections",
        ),
        (
            "plans",
            [("files", TABLE), ("corrections", '{"shop.csv":{},"shop.csv":{}}')],
            "corrections",
        ),
        ("replan", [("corrections", {"shop.csv": {"role": "orders"}})], "corrections"),
        ("replan", corrected({"role": "orders"}, "other.csv"), "corrections"),
        (
            "replan",
            [("changes", '[{"cancelled_order": {"job": "Hub", "job": "Axle"}}]')],
            "changes",
        ),
        ("edit", [("job", "Hub"), ("job", "Axle")], "job"),
    ],
)
def test_a_field_that_would_have_no_effect_is_refused(dashboard, plan, route, fields, field):
    path = f"{plan}/{route}" if route in ("replan", "edit") else f"/api/v1/{route}"
    status, error = post(dashboard, path, *fields)
    assert (status, error.get("field")) == (400, field)


def test_what_is_empty_repeatable_or_heeded_is_accepted(dashboard, plan):
    book = Upload("book.xlsx", workbook(Work=rows_of(LONG)))
    until = {"down.csv": {"columns": {"until then": "to"}}}
    for path, *fields in (
        ("/api/v1/runs", ("example", "workshop"), ("unit", ""), ("columns", "")),
        (
            "/api/v1/runs",
            ("shop", TABLE),
            ("objectives", "makespan"),
            ("objectives", "total_workload"),
        ),
        ("/api/v1/plans", ("example", "week"), ("breaks", "fit"), ("corrections", {})),
        ("/api/v1/plans", ("files", TABLE), ("downtime", DOWNTIME), ("corrections", until)),
        ("/api/v1/plans", ("files", book), ("sheet", "Work"), ("format", "xlsx")),
        ("/api/v1/plans", ("files", NUMBERS), ("format", "fjs")),
        (f"{plan}/replan", ("corrections", {}), ("changes", "[]")),
        (f"{plan}/replan", *corrected({"role": "operations"})),
    ):
        status, answer = post(dashboard, path, *fields, generations=1)
        assert status == 201, answer


def test_inspecting_names_a_correction_of_no_table_beside_the_tables(dashboard):
    status, answer = post(dashboard, "/page/inspect", *corrected({"role": "orders"}, "gone.csv"))
    assert (status, [table["name"] for table in answer["tables"]]) == (200, ["shop.csv"])
    assert "there is no table 'gone.csv'" in answer["problem"]
