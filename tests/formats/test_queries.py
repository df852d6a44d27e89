"""Tables from SQL: over the files, from SQLite, and from a PostgreSQL that the tests start."""

import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from paretoshop import read
from paretoshop.errors import InputError
from paretoshop.formats import survey
from paretoshop.formats.plant_file import queries
from tests.formats.samples import LONG, ROUTES, routes, upload, workbook
from tests.support import DEADLINE, require
from tests.support.ports import free_port

PASSWORD = "s3cret; with 'marks'"
SCRIPT = """
CREATE TABLE work (job TEXT, step INTEGER, machine TEXT, duration NUMERIC, due DATE);
INSERT INTO work VALUES ('Axle', 1, 'Saw', 3, '2027-01-05'), ('Axle', 1, 'Mill', 5, NULL),
    ('Axle', 2, 'Mill', 2.5, NULL), ('Hub', 1, 'Saw', 4, NULL);
"""


def plant_text(query, database=""):
    text = 'start = "2027-01-04 06:00"\nunit = "hours"\n'
    text += f"[tables.operations]\nquery = '''{query} '''\n"
    return text + (f'database = "erp"\n[databases.erp]\n{database}\n' if database else "")


@pytest.fixture
def queried(tmp_path):
    def shop(query, database="", **files):
        for name, content in files.items():
            (tmp_path / name.replace("_", ".")).write_bytes(upload(content).content)
        (tmp_path / "plant.toml").write_text(plant_text(query, database))
        return read(tmp_path / "plant.toml")

    return shop


@pytest.fixture
def sqlite_file(tmp_path):
    with closing(sqlite3.connect(tmp_path / "erp.db")) as connection:
        connection.executescript(f"PRAGMA journal_mode = WAL; {SCRIPT}")
    return tmp_path / "erp.db"


@pytest.fixture(scope="module")
def postgresql():
    """The url of a server on the loopback interface, whose user `planner` has the PASSWORD."""
    installed = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    initdb = shutil.which("initdb") or (installed and installed[-1])
    require(initdb, "PostgreSQL is not installed")
    programs, port = Path(initdb).resolve().parent, free_port()
    # PostgreSQL will not run as root.
    user = "nobody" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "password").write_text(PASSWORD)
        if user:
            shutil.chown(folder, user)

        def call(program, *arguments):
            command = [programs / program, "-D", "data", *arguments]
            subprocess.run(command, cwd=folder, user=user, check=True, timeout=DEADLINE)

        call("initdb", "-U", "planner", "-A", "scram-sha-256", "--pwfile=password", "--no-sync")
        call("pg_ctl", "start", "-w", "-l", "log", "-o", f"-h 127.0.0.1 -p {port} -k ''")
        try:
            url = f"postgresql://planner@127.0.0.1:{port}/postgres"
            with psycopg.connect(url, password=PASSWORD) as connection:
                connection.execute(SCRIPT)
            yield url
        finally:
            call("pg_ctl", "stop", "-m", "immediate")


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request, monkeypatch):
    if request.param == "sqlite":
        return f'file = "{request.getfixturevalue("sqlite_file").name}"'
    monkeypatch.setenv("ERP_PASSWORD", PASSWORD)
    return f'url = "{request.getfixturevalue("postgresql")}"\npassword_env = "ERP_PASSWORD"'


def test_a_query_joins_through_a_third_table_and_filters(queried):
    shop = queried(
        """SELECT o.No AS job, Step AS step, Machine AS machine, Hours * Pieces AS duration
        FROM 'orders.csv' o JOIN 'parts.csv' p USING (Part) JOIN 'erp.xlsx/Steps' s USING (Plan)
        WHERE Until IS NULL OR Until > DATE '2027-01-04' ORDER BY ALL""",
        orders_csv="Open orders\n\nNo;Part;Pieces\n007;Shaft;10\n",
        parts_csv="Part,Plan\nShaft,R1\n",
        erp_xlsx=workbook(
            Steps="Plan,Step,Machine,Hours,Until\nR1,1,Saw,0.5,\nR1,2,Old,9,2020-01-01\nR1,2,Mill,2,"
        ),
    )
    assert routes(shop) == {"007": [{"Saw": 5}, {"Mill": 20}]}


def test_a_query_turns_a_log_of_events_into_operations(queried):
    log = "Case,Activity,Resource,Event,At\n"
    log += "A,Cut,Saw,start,2027-01-01 08:00\nA,Cut,Saw,complete,2027-01-01 09:30\n"
    log += "A,Bore,Mill,start,2027-01-01 10:00\nA,Bore,Mill,complete,2027-01-01 12:00\n"
    shop = queried(
        """WITH spans AS (SELECT "Case" AS job, Resource AS machine, min("At") AS began,
            max("At") - min("At") AS duration FROM 'log.csv' GROUP BY job, machine, Activity)
        SELECT job, rank() OVER (ORDER BY began) AS step, machine, duration FROM spans""",
        log_csv=log,
    )
    assert routes(shop) == {"A": [{"Saw": 1.5}, {"Mill": 2}]}


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("SELECT jbo FROM 'shop.csv'", '"jbo" not found'),
        ("SELEC 1", "syntax error"),
        ("SELECT 1; SELECT 2", "one SELECT statement"),
        ("COPY (SELECT 1) TO 'written.csv'", "one SELECT statement"),
        ("FROM 'absent.csv'", "absent.csv"),
        ("SELECT *, 1 AS extra FROM 'shop.csv'", "does not have the columns 'extra'"),
        ("SELECT * REPLACE (-1 AS duration) FROM 'shop.csv'", "record 1, column 4 ('duration')"),
    ],
)
def test_a_wrong_query_is_refused_with_its_cause(queried, query, cause):
    with pytest.raises(InputError) as caught:
        queried(query, shop_csv=LONG)
    assert cause in str(caught.value)


def test_a_table_comes_from_a_database(queried, database):
    shop = queried("SELECT * FROM work ORDER BY job, step;", database)
    assert (routes(shop), shop.jobs[0].due) == (ROUTES, 42)


@pytest.mark.parametrize(
    "query",
    [
        "DELETE FROM work",
        "SELECT * FROM work; COMMIT; DELETE FROM work",
        "WITH gone AS (DELETE FROM work RETURNING *) SELECT * FROM gone",
    ],
)
def test_a_query_cannot_change_a_database(queried, database, query):
    with pytest.raises(InputError, match="the query 'operations'"):
        queried(query, database)
    assert routes(queried("SELECT * FROM work", database)) == ROUTES


@pytest.mark.parametrize("has_database", [False, True])
def test_an_endless_query_is_stopped(queried, database, has_database, monkeypatch):
    monkeypatch.setattr(queries, "MAX_SECONDS", 0.2)
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT max(i) FROM n"
    with pytest.raises(InputError, match="took over"):
        queried(endless, database if has_database else "")


def test_a_password_comes_from_the_environment_and_is_never_shown(queried, postgresql, monkeypatch):
    def refusal(database):
        with pytest.raises(InputError) as caught:
            queried("SELECT * FROM work", database)
        assert "hunter2" not in str(caught.value)
        return str(caught.value)

    by_name = f'url = "{postgresql}"\npassword_env = "ERP_PASSWORD"'
    assert "set the environment variable 'ERP_PASSWORD'" in refusal(by_name)
    monkeypatch.setenv("ERP_PASSWORD", "hunter2")
    assert "authentication failed" in refusal(by_name)
    assert "keep the password out" in refusal(f'url = "{postgresql.replace("@", ":hunter2@")}"')


def test_a_missing_library_names_its_extra(queried, monkeypatch):
    monkeypatch.setitem(sys.modules, "duckdb", None)
    with pytest.raises(InputError, match=r"pip install 'paretoshop\[sql\]'"):
        queried("FROM 'shop.csv'", shop_csv=LONG)


def uploaded(text, *files):
    return survey([upload(text, "plant.toml"), *files])


def test_an_uploaded_plant_file_reads_what_came_with_it(sqlite_file):
    found = uploaded(plant_text("FROM 'shop.csv'"), upload(LONG, "shop.csv"))
    assert routes(found.reading.shop) == ROUTES
    text = plant_text("SELECT * FROM work", 'file = "erp.db"')
    assert routes(uploaded(text, upload(sqlite_file.read_bytes(), "erp.db")).reading.shop) == ROUTES


@pytest.mark.parametrize(
    "text",
    [
        '[tables.operations]\nfile = "{folder}/shop.csv"',
        '[tables.operations]\nfile = "shop.csv"',
        plant_text("FROM '{folder}/shop.csv'"),
        plant_text("FROM read_csv('{folder}/shop.csv')"),
        plant_text("FROM query('FROM \"{folder}/shop.csv\"')"),
        plant_text('WITH "shop.csv" AS (FROM \'shop.csv\') FROM "shop.csv"'),
        plant_text("SELECT * FROM work", 'file = "{folder}/erp.db"'),
        plant_text("ATTACH '{folder}/erp.db' AS other", 'file = "own.db"'),
    ],
)
def test_an_uploaded_plant_file_reaches_no_other_file(text, tmp_path, sqlite_file, monkeypatch):
    (tmp_path / "shop.csv").write_text(LONG)
    monkeypatch.chdir(tmp_path)
    found = uploaded(text.format(folder=tmp_path), upload(sqlite_file.read_bytes(), "own.db"))
    refusals = ("did not come with the plant file", "disabled by configuration", "not authorized")
    assert any(refusal in found.problems[0] for refusal in refusals), found.problems
    assert "Axle" not in repr(found)


def test_an_uploaded_plant_file_reaches_no_server(postgresql, monkeypatch):
    monkeypatch.setenv("ERP_PASSWORD", PASSWORD)
    database = f'url = "{postgresql}"\npassword_env = "ERP_PASSWORD"'
    [problem] = uploaded(plant_text("SELECT * FROM work", database)).problems
    assert "only the files that come with it" in problem


def test_a_stated_decimal_mark_makes_numbers_and_an_empty_column_compares_with_anything(tmp_path):
    (tmp_path / "shop.csv").write_text("job;step;machine;hours;until\nA;1;Saw;1,50;\n")
    query = """SELECT job, step, machine, hours * 2 AS duration FROM 'shop.csv'
        WHERE coalesce(until > DATE '2027-01-01', true)"""
    (path := tmp_path / "plant.toml").write_text(plant_text(query))
    with pytest.raises(InputError, match="State the table's `decimal`"):
        read(path)
    path.write_text(plant_text(query) + 'decimal = ","')
    assert routes(read(path)) == {"A": [{"Saw": 3}]}


def test_a_matrix_with_dashes_is_unpivoted_as_text(queried):
    query = """FROM (UNPIVOT (SELECT COLUMNS(*)::TEXT FROM 'times.csv') ON * EXCLUDE (job, step)
        INTO NAME machine VALUE duration) WHERE duration <> '-'"""
    shop = queried(query, times_csv="job,step,Saw,Mill\nA,1,3,-\nA,2,1,4\n")
    assert routes(shop) == {"A": [{"Saw": 3}, {"Saw": 1, "Mill": 4}]}
