import pytest

from tests.formats.samples import LONG, ROUTES, reading, refusal, routes, shop_of, warnings_of

MATRIX = "job,operation,Saw,Mill\nAxle,1,3,5\nAxle,2,,2.5\nHub,1,4,\n"
BODY = LONG.partition("\n")[2]
HEADER = "job,operation,machine,duration\n"


@pytest.mark.parametrize(
    "text",
    [
        LONG,
        LONG.replace(",", "\t"),
        LONG.replace(",", " | "),
        LONG.replace(",", ";").replace(".", ","),
        "sep=;\n" + LONG.replace(",", ";"),
        LONG.replace("\n", "\r"),
        LONG.replace("\n", ",,\r\n,,,\r\n"),
        LONG.replace("Axle,", '"Axle"  , '),
        LONG.replace("Hub", '="Hub"'),
        LONG.replace("Hub", "\u200bHub\xa0"),
        LONG.replace("2.5", "\uff12\uff0e\uff15"),
        "Job list, week 3\nOrder,17\n\n" + LONG,
        f"```csv\n{LONG}```\n",
        LONG + "# checked, twice\n",
        LONG + "Total,5,,14.5\n",
        LONG.replace("Hub", HEADER + "Hub"),
        "WORK ORDER,Op No.,Work Centre,Run time [min]\n" + BODY,
        "jobId,operationIndex,machine_id,processing_time_h\n" + BODY,
        "Auftrag,Arbeitsgang,Maschine,Dauer\n" + BODY,
        "Job,Order,Machine,Machine hours\n" + BODY,
        HEADER + ",-,,(h)\n" + BODY,
        HEADER + "Axle,10,Saw,3\n,,Mill,5\n,20,Mill,2.5\nHub,10,Saw,4\n",
        HEADER + "Axle\n,10,Saw,3\n,10,Mill,5\n,20,Mill,2.5\nHub\n,10,Saw,4\n",
        HEADER + "Axle,100,Mill,2.5\nAxle,20,Mill,5\nHub,5,Saw,4\nAxle,20,Saw,3\n",
        HEADER + "Axle,O10,Mill,2.5\nAxle,O9,Saw|Mill,3|5\nHub,O1,Saw,4\n",
        HEADER + "Axle,20 Face,Mill,2.5\nAxle,10 Rough,Saw or Mill,3/5\nHub,Cut,Saw,4\n",
        HEADER + "Axle,1.9,Saw;Mill,3;5\nAxle,1.10,Mill,2.5\nHub,1,Saw,4\n",
        "Time,Machine,Job,Step\n3,Saw,Axle,1\n5,Mill,Axle,1\n2.5,Mill,Axle,2\n4,Saw,Hub,1\n",
        MATRIX,
        MATRIX.replace("4,", "4"),
        MATRIX.replace(",,", ",x,").replace("4,", "4,\u2013"),
        MATRIX.replace(",,", ",0,").replace("4,", "4,N/A"),
        MATRIX.replace("Saw,Mill", "Saw (h),Mill (h)"),
        MATRIX + "Total,4,7,7.5\n",
        ",job,op,Qty,Saw,Mill,Who\n0,Axle,1,8,3,5,Al\n1,Axle,2,8,-,2.5,Bo\n2,Hub,1,2,4,-,Cy\n",
    ],
)
def test_dialects(text):
    assert routes(shop_of(text)) == ROUTES


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_encodings(encoding):
    found = reading(LONG.replace("Hub", "Gehäuse").encode(encoding))
    assert (found.shop.jobs[1].name, found.warnings) == ("Gehäuse", [])


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Größe", "cp1252"),
        ("Втулка", "cp1251"),
        ("轴承座", "gb18030"),
        ("シャフト", "cp932"),
        ("Łożysko", "cp1250"),
        ("Kapağı", "cp1254"),  # noqa: RUF001
        ("Gręžimas", "cp1257"),
        ("베어링", "euc_kr"),
    ],
)
def test_a_legacy_code_page_is_read_with_a_warning(name, encoding):
    found = reading(LONG.replace("Hub", name).encode(encoding))
    assert found.shop.jobs[1].name == name
    assert encoding in found.warnings[0]


def test_a_code_page_can_be_named():
    content = LONG.replace("Hub", "Łożysko").encode("cp1250")
    assert shop_of(content, encoding="cp1250").jobs[1].name == "Łożysko"


def test_names_are_text():
    shop = shop_of(HEADER + "1.1,01,007,1\n1.10,01,7,2\n#3,1,7,3\n")
    assert routes(shop) == {"1.1": [{"007": 1}], "1.10": [{"7": 2}], "#3": [{"7": 3}]}


@pytest.mark.parametrize(
    ("cell", "machines"),
    [
        ("[1 2]", ["1", "2"]),
        ("\"['Lathe 1', 'Mill']\"", ["Lathe 1", "Mill"]),
        ("M1/M2", ["M1", "M2"]),
        ("Lathe 1", ["Lathe 1"]),
        ("DMU50 2", ["DMU50 2"]),
        ('"Mill (big, old)"', ["Mill (big, old)"]),
        ('"""Mill, big"", Saw"', ["Mill, big", "Saw"]),
    ],
)
def test_lists_of_machines(cell, machines):
    assert routes(shop_of(f"{HEADER}A,1,{cell},2\n")) == {"A": [dict.fromkeys(machines, 2)]}


def test_a_step_column_orders_named_operations():
    shop = shop_of("job,seq,operation,machine,time\nA,3,Mill,M,1\nA,1,Mill,M,2\nA,2,Saw,S,3\n")
    assert [step.name for step in shop.jobs[0].operations] == ["Mill (1)", "Saw", "Mill (3)"]


@pytest.mark.parametrize(
    ("header", "cell", "options", "duration", "unit"),
    [
        ("Hours", "0.1", {}, 0.1, "hours"),
        ("Time (min)", "20", {"unit": "h"}, 1 / 3, "hours"),
        ("Time", "1h 30min", {}, 90, "minutes"),
        ("Time", "1:30:00", {"unit": "hours"}, 1.5, "hours"),
        ("Time", '"1,250.5"', {}, 1250.5, ""),
        ("Time", "1 250", {}, 1250, ""),
        ("Time", "1.125", {}, 1.125, ""),
        ("Time", '"1,500"', {"decimal": ","}, 1.5, ""),
        ("Time", '"1,500"', {"decimal": "."}, 1500, ""),
    ],
)
def test_durations(header, cell, options, duration, unit):
    shop = shop_of(f"job,op,machine,{header}\nA,1,M,{cell}\n", **options)
    assert (routes(shop), shop.unit) == ({"A": [{"M": duration}]}, unit)


def test_other_numbers_settle_a_decimal_mark():
    shop = shop_of("job;op;machine;time\nA;1;M;1.500\nA;2;M;2,5\n")
    assert routes(shop) == {"A": [{"M": 1500}, {"M": 2.5}]}


def test_options_name_the_columns():
    columns = {"job": "ticket", "step": "Pass", "machine": "Rig", "duration": "Takes"}
    assert routes(shop_of("Ticket,Pass,Rig,Takes\n" + BODY, columns=columns)) == ROUTES
    text = "job,op,Saw,Oven,Heat\nA,1,3,,900\nA,2,,4,\n"
    for options in ({"machine_columns": ["Saw", "Oven"]}, {"ignore_columns": ["Heat"]}):
        assert routes(shop_of(text, **options)) == {"A": [{"Saw": 3}, {"Oven": 4}]}


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("job,op,machine,time,Weight (kg),Notes\nA,1,M,2,40,hot\n", "'Weight (kg)', 'Notes'"),
        ("job,op,M1,M2,Heat\nA,1,2,,900\nA,2,,3,700\n", "ignored columns: 'Heat'"),
        ("job,op,Saw,End mill\nA,1,2,\nA,2,,3\n", "read as machines: 'End mill'"),
        ("job,machine,time\nA,M,1\nA,N,2\n", "each row was read as the next operation"),
        (HEADER + "A,Cut,M,1\nA,Bend,M,1\n", "order of their rows"),
        (HEADER + "A,Drill 8,M,1\nA,Drill 5,M,1\n", "numbers in their names"),
        (HEADER + "A,1,Saw/Drill,1\n", "read as one machine"),
        (HEADER + "A,1,M,14.285714285714286\n", "rounded"),
        (LONG + "Hub,1,Saw,4\n", "repeated"),
        (LONG + "Hub,1,Mill,0\n", "takes no time"),
        (LONG + "Hub,1,Mill,NaN\n", "'Mill' cannot run"),
        (LONG + "Hub,2,saw,4\n", "'Saw' and 'saw'"),
    ],
)
def test_nothing_is_assumed_in_silence(text, warning):
    assert warning in warnings_of(text)


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("", "", "empty"),
        (b"\xd0\xcf\x11\xe0old", "", "save it as plain .xlsx"),
        (b"a\0b\n\0c\0\0d", "line 1", "not text"),
        (LONG.replace("Axle", "Gehäuse").encode() + b"\xe9", "line 6", "not UTF-8"),
        (HEADER, "line 1", "no rows"),
        ("a,b,c\n1,2,3\n", "line 1", "no job column"),
        ("job,op,machine\nA,1,M\n", "line 1", "no duration column"),
        ("job,op,Rig,Takes\nA,1,M,2\n", "line 1", "no machine column"),
        ("job,Pass,machine,time\nA,1,M,2\nA,1,N,3\n", "line 1", "no operation column"),
        ("job,M1,M2\nA,1,2\nB,3,4\n", "line 1", "no operation column"),
        ("job,op,Machine 1,Time 1\nA,1,3,9\n", "line 1", "'Time 1'"),
        ("job,op,machine,duration,run time\nA,1,M,2,3\n", "line 1", "--column duration="),
        ("order,part,op,machine,time\n1,A,1,M,2\n1,B,1,N,2\n", "line 1", "several jobs"),
        ("job,op,M1,Oven\nA,1,3,\nA,2,,4\n", "line 1", "--machine-column"),
        ("job,op,M1,M1\nA,1,3,4\n", "line 1", "two columns"),
        (LONG[:-3], "line 5", "cut off"),
        (MATRIX[:-2], "line 4", "cut off"),
        (LONG.replace("Axle,2", '"Axle,2'), "line 4", "quote"),
        (LONG.replace("2.5", "2,5"), "line 4", "5 cells"),
        (LONG.replace("2.5", "-2"), "line 4, column 4 ('duration')", "negative"),
        (LONG.replace("2.5", ""), "line 4, column 4", "empty"),
        (LONG.replace("2.5", "inf"), "line 4, column 4", "not a duration"),
        (LONG.replace("2.5", "1e99"), "line 4, column 4", "limit"),
        (LONG.replace("2.5", "0.1234567"), "line 4, column 4", "six decimals"),
        (LONG.replace("2.5", '"1,500"'), "line 4, column 4", "--decimal"),
        (LONG.replace("2.5", "2 h"), "line 4, column 4", "--unit"),
        (MATRIX.replace("2.5", "2.5?"), "line 3, column 4 ('Mill')", "not a duration"),
        (MATRIX.replace("2.5", "-"), "line 3", "no machine can run"),
        (MATRIX + "Hub,1,,6\n", "line 5", "two rows"),
        (LONG + "Hub,1,Saw,6\n", "line 6", "two durations"),
        (LONG + "Hub,2,,6\n", "line 6, column 3", "no machine can run"),
        (LONG + "Hub,,Saw,6\n", "line 6, column 2", "no operation"),
        (LONG + "Hub,01,Mill,6\n", "line 6", "order is unclear"),
        (LONG + "#REF!,1,Saw,6\n", "line 6, column 1", "not a name"),
        (LONG + "Rim,,,\n", "line 6", "no operations"),
        (HEADER + ",1,M,2\n", "line 2, column 1", "no job"),
        (HEADER + 'A,1,"1,2","4,5"\n', "line 2", "one for each machine"),
        (HEADER + "A,1,1|2,4|5|6\n", "line 2", "3 durations for 2 machines"),
        (HEADER + "A,Mill,M,1\nA,Saw,S,1\nA,Mill,N,1\n", "line 4", "second visit"),
        ("job,seq,op,machine,time\nA,1,10,M,1\nA,2,10,N,1\n", "line 2", "several steps"),
        ("job,seq,op,machine,time\nA,1,Cut,M,1\nA,?,Saw,N,1\n", "line 3", "not a step number"),
    ],
)
def test_faults_name_their_place(text, place, cause):
    message = refusal(text)
    assert message.startswith(f"shop.txt, {place}" if place else "shop.txt:")
    assert cause in message


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": {"job": "jbo"}}, "did you mean 'job'"),
        ({"columns": {"colour": "job"}}, "not a role"),
        ({"sheet": "Jobs"}, "only a workbook"),
        ({"encoding": "klingon"}, "unknown"),
        ({"format": "xml"}, "not one of"),
        ({"unit": "ells"}, "not one of"),
        ({"colour": "red"}, "no option"),
    ],
)
def test_wrong_options(options, cause):
    assert cause in refusal(LONG, **options)


def test_control_characters_never_reach_a_message():
    assert "\x1b" not in refusal(LONG + "\x1b[2J,,,\n")
