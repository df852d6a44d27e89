"""A plant file says how each table is read. With one, nothing is guessed."""

import tomllib

import pytest

from paretoshop import read
from paretoshop.errors import InputError
from paretoshop.formats import Correction, read_with_report, survey
from paretoshop.formats.proposing import propose
from paretoshop.formats.surveying import surveyed
from tests.formats import plants
from tests.formats.plants import MONDAY, ROUTES, TABLES
from tests.formats.samples import EXAMPLES, LONG, routes, upload, workbook
from tests.support import ROOT

ORDERS = "Auftrag;Teil;Stk;Termin;Stand\nA;Shaft;100;02/03/2027;FREI\nB;Hub;10;03/03/2027;FREI\n"
PLANT = f"""\
start = "{MONDAY}"
unit = "minutes"

[tables.orders]
file = "orders.csv"
date_order = "dmy"
words.status = {{ FREI = "open", "09" = "done" }}

[tables.orders.columns]
Auftrag = "job"  # The ERP's key.
Teil = "part"
Stk = "quantity"
Termin = "due"
Stand = "status"

[tables.routings]
file = "routings.csv"
decimal = "."

[tables.routings.columns]
Part = "part"
"Op no" = "step"
Operation = "operation"
"Work centre" = "work_centre"
"Setup (min)" = "setup"
"Run (min/pc)" = "duration"

[tables.work_centres]
file = "work_centres.csv"
columns = {{ "Work centre" = "work_centre", Machine = "machine" }}
"""
FILES = {
    "plant.toml": PLANT,
    **{f"{k}.csv": text for k, text in TABLES.items()},
    "orders.csv": ORDERS,
}


@pytest.fixture
def plant(tmp_path):
    """Gives the path of the plant file, with one text replaced in whichever files have it."""

    def path(old="", new=""):
        assert any(old in text for text in FILES.values())
        for name, text in FILES.items():
            (tmp_path / name).write_text(text.replace(old, new) if old else text)
        return tmp_path / "plant.toml"

    return path


def refusal(path, **options):
    with pytest.raises(InputError) as caught:
        read(path, **options)
    return str(caught.value)


def proposed(folder, **tables):
    for kind, text in tables.items():
        (folder / f"{kind}.csv").write_text(text)
    proposal = propose(folder, folder / "plant.toml", {"start": MONDAY})
    (folder / "plant.toml").write_text(proposal.text)
    return proposal


def test_a_plant_file_is_read_without_a_warning(plant):
    found = read_with_report(plant())
    assert (routes(found.shop), found.warnings) == (ROUTES, [])
    assert [job.due for job in found.shop.jobs] == [2 * 1440 - 360, 3 * 1440 - 360]


def test_a_status_means_what_the_file_says(plant):
    assert read(plant("03/2027;FREI\nB", "03/2027;09\nB")).finished_jobs == ("A",)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (";Termin;", ";Liefertermin;", "there is no column 'Termin'"),
        (";Termin;", ";Liefertermin;", "does not have the columns 'Liefertermin'"),
        ("Run (min/pc)\n", "Run (h/pc)\n", "(did you mean 'Run (h/pc)'?)"),
        (";FREI\nB", ";Completed\nB", "line 2, column 5 ('Stand'): 'Completed' is not among"),
        ('date_order = "dmy"', "", 'date_order = "dmy"'),
        ("Run (min/pc)", "Run (min)", "say whether the quantity multiplies it"),
        ('"quantity"', '"quantty"', "column 'Stk': 'quantty' is not a role of orders (did you"),
        ('Teil = "part"', 'Teil = "job"', "'Auftrag' is the job already"),
        ('= "setup"', '= { role = "setup", unit = "ells" }', "'ells' is no unit for it"),
        ('"done"', '"gone"', "'09' must mean one of"),
        ("decimal =", "decimals =", "table 'routings': there is no key `decimals`"),
        ('"dmy"', '"ymd"', "date_order must be one of 'dmy', 'mdy'"),
        ("tables.work_centres", "tables.cells", "'cells' is no kind of table"),
        (",0.5\n", ',"0,5"\n', "'0,5' does not have the decimal mark '.'"),
        ("date_order =", 'delimiter = ","\ndate_order =', "none of the columns"),
        ('= "setup"', '= { role = "setup", unit = "min/pc" }', "'min/pc' is no unit for it"),
        ('= "duration"', '= { role = "duration", unit = "working days" }', "is no unit for it"),
        ("date_order =", 'rows = "jobs"\ndate_order =', "rows is only for routings and operations"),
        ('"routings.csv"', '"routes.csv"', "routes.csv: No such file"),
        ('unit = "minutes"', "unit = minutes", "this is not valid TOML: Invalid value (at line 2"),
        ('unit = "minutes"', "format_version = 2\nnews = 1", "needs a newer paretoshop"),
    ],
)
def test_what_the_file_does_not_settle_is_named(plant, old, new, cause):
    assert cause in refusal(plant(old, new))


@pytest.mark.parametrize(("rule", "labels"), [("label", {"Termin": "02/03/2027"}), ("ignore", {})])
def test_other_columns_may_be_allowed_and_then_get_no_role(plant, rule, labels):
    path = plant('Termin = "due"\n', "")
    path.write_text(path.read_text().replace("date_order", f'other_columns = "{rule}"\ndate_order'))
    job = read(path).jobs[0]
    assert job.due is None
    assert {name: text for name, text in job.labels.items() if name == "Termin"} == labels


def test_an_option_overrules_the_file_or_adds_a_table_but_names_no_column(plant):
    assert read(plant(), date_order="mdy", start="2027-02-03 00:00").jobs[0].due == 1440
    breakdown = upload("Machine,From,To\nS1,10,20\n", "breakdown.csv")
    assert read(plant(), downtime=breakdown).machines[0].downtime == ((10, 20),)
    assert "change it there" in refusal(plant(), columns={"job": "Teil"})
    assert "says this for each table" in refusal(plant(), sheet="Orders")


@pytest.mark.parametrize(
    ("folder", "file", "tables"),
    [
        ("plant", "orders.csv", {kind: f"{kind}.csv" for kind in ("routings", "crews", "shifts")}),
        ("week", "orders.csv", {"setups": "setups.csv", "downtime": "breakdown.csv"}),
        (".", "workshop.csv", {}),
    ],
)
def test_the_proposed_file_gives_the_shop_that_was_guessed(folder, file, tables, tmp_path):
    options = {kind: EXAMPLES / folder / name for kind, name in tables.items()}
    options |= {"start": "2027-01-04 06:00"} if tables else {}
    target = tmp_path / "plant.toml"
    target.write_text(propose(EXAMPLES / folder / file, target, options).text)
    assert read(target) == read(EXAMPLES / folder / file, **options)


def test_doubtful_guesses_are_marked_and_plain_ones_are_not(tmp_path):
    assert "# CHECK" not in proposed(tmp_path, **TABLES).text
    orders = "Order,Part,Quantity,Status\nA,Shaft,100,Material complete\nB,Hub,10,Released\n"
    routings = "Part,Op no,Work centre,Run (min/pc),Yield %\nShaft,1,SAW,1,80\nHub,1,SAW,1,100\n"
    text = proposed(tmp_path, orders=orders, routings=routings).text
    assert '# CHECK: this word is unknown\n"Material complete" = "open"\nReleased = "open"' in text
    assert '"Yield %" = "yield"' in text.partition("# CHECK: 'Yield %' is not used")[2]
    assert routes(read(tmp_path / "plant.toml"))["A"] == [{"S1": 100}]
    (tmp_path / "plant.toml").write_text(text.replace('%" = "label"', '%" = "yield"'))
    assert routes(read(tmp_path / "plant.toml"))["A"] == [{"S1": 125}]


def test_a_table_that_could_not_be_guessed_stays_refused_until_it_is_settled(tmp_path):
    tables = TABLES | {"work_centres": "Work centre,Capacity\nSAW,8\nLATHE,16\n"}
    text, [problem] = proposed(tmp_path, **tables)
    assert '"Capacity" = "count"' in problem
    assert "is unsettled" in refusal(tmp_path / "plant.toml")
    settled = [line for line in text.splitlines() if not line.startswith("unsettled")]
    (tmp_path / "plant.toml").write_text("\n".join(settled).replace('"count"', '"ignore"'))
    assert len(read(tmp_path / "plant.toml").machines) == 2


def test_a_folder_may_hold_a_workbook_and_older_exports(tmp_path):
    (tmp_path / "master.xlsx").write_bytes(
        workbook(Routings=TABLES["routings"], Work_centres=TABLES["work_centres"])
    )
    text = proposed(tmp_path, orders=TABLES["orders"], orders_old=TABLES["orders"]).text
    assert tomllib.loads(text)["tables"]["orders_old"]["kind"] == "ignore"
    assert read(tmp_path / "plant.toml") == plants.plant()


def test_headers_and_words_stay_text_in_the_file(tmp_path):
    odd = 'x"\n[tables.y] # --unit'
    quoted = '"' + odd.replace('"', '""') + '"'
    lines = [f"{line},{quoted}" for line in LONG.splitlines()]
    assert list(tomllib.loads(proposed(tmp_path, shop="\n".join(lines)).text)["tables"]) == [
        "operations"
    ]
    (tmp_path / "plant.toml").write_text('unit = "hours"\n' + (tmp_path / "plant.toml").read_text())
    assert list(read(tmp_path / "plant.toml").jobs[0].labels.values()) == [odd]


def test_a_correction_changes_the_file_and_keeps_its_comments():
    files = [upload(text.replace(";Stk;", ";Menge;"), name) for name, text in FILES.items()]
    assert "there is no column 'Stk'" in survey(files).problems[0]
    found = surveyed(files, {"orders.csv": Correction(columns={"Menge": "quantity"})}, {})
    assert routes(found.survey.reading.shop) == ROUTES
    assert found.plant.content.decode() == PLANT.replace('Stk = "quantity"\n', "").replace(
        'Stand = "status"\n', 'Stand = "status"\nMenge = "quantity"\n'
    )


def test_a_table_that_only_looks_like_one_of_ours_is_left_aside(tmp_path):
    owners = "Cost owner,Work centre\nAl,SAW\nBo,SAW\n"
    more = "Order,Part,Quantity,Finished on\nC,Hub,1,\n"
    text = proposed(tmp_path, owners=owners, sales_orders=more, **TABLES).text
    assert tomllib.loads(text)["tables"]["owners"]["kind"] == "ignore"
    assert "# CHECK: this adds to 'orders.csv'" in text
    assert [job.name for job in read(tmp_path / "plant.toml").jobs] == ["A", "B", "C"]


def test_the_manuals_example_is_read(tmp_path):
    text = (ROOT / "docs/plant-file.md").read_text().split("```toml\n")[1].split("```")[0]
    (tmp_path / "plant.toml").write_text(text)
    (tmp_path / "auftraege.csv").write_text(
        "Auftrag;Teil;Stk;Termin;Kunde;Stand\nA;Hub;80;02/03/2027 00:00;Acme;Material komplett\n"
    )
    routings = "Teil,AVO,Platz,te,Ausbeute\nHub,10,SAW,30,80"
    (tmp_path / "stammdaten.xlsx").write_bytes(workbook(Arbeitsplan=routings))
    [job] = read(tmp_path / "plant.toml").jobs
    assert (job.operations[0].options, job.due) == ({"SAW": 30}, 2 * 1440 - 360)


def test_a_changed_encoding_is_refused_in_either_direction(plant, tmp_path):
    path = plant()
    (tmp_path / "orders.csv").write_text(ORDERS.replace("A;", "Ä;"), "cp1252")
    assert "orders.csv, line 2: this is not utf-8 text" in refusal(path)
    assert read(path, encoding="cp1252").jobs[0].name == "Ä"
    (tmp_path / "orders.csv").write_text(ORDERS.replace("A;", "Ä;"), "utf-8")
    assert "this is UTF-8 text" in refusal(path, encoding="cp1252")


def test_a_roster_is_known_by_its_days_and_a_matrix_of_setups_must_stay_one(tmp_path):
    roster = "Machine,2027-03-01,2027-03-02\nS1,06:00-14:00,off\n"
    proposed(tmp_path, roster=roster, setups="From (min),A,B\nA,0,5\nB,7,0\n", **TABLES)
    shop = read(tmp_path / "plant.toml")
    assert (shop.machines[0].shifts.windows[0], len(shop.setups)) == ((0, 480), 4)
    (tmp_path / "setups.csv").write_text("From,To,Duration\nA,B,5\n")
    assert "is a matrix" in refusal(tmp_path / "plant.toml")


def test_no_file_is_proposed_without_a_table_that_an_option_names(tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv"):
        propose(EXAMPLES / "workshop.csv", tmp_path / "plant.toml", {"shifts": "absent.csv"})
