import pytest

from paretoshop.errors import InputError
from paretoshop.formats import read
from paretoshop.formats.cells.source import MAX_FILE_BYTES
from paretoshop.formats.cells.table import MAX_ROWS
from paretoshop.formats.draft import Draft
from paretoshop.shop import limits
from paretoshop.shop.limits import MAX_OPERATIONS
from tests.formats.samples import LONG, refusal, shop_of, upload


def test_a_file_that_is_too_large(tmp_path):
    with (tmp_path / "shop.csv").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="over the limit of 128 MiB"):
        read(tmp_path / "shop.csv")


def test_a_table_with_too_many_rows():
    assert "over the limit of 2,100,000 rows" in refusal(LONG + "A,1,M,1\n" * MAX_ROWS)


def test_a_job_with_too_many_operations():
    count = MAX_OPERATIONS + 1
    message = refusal(f"1 1\n{count}" + " 1 1 5" * count)
    assert "line 2: the shop is over the limit of 200,000 operations" in message


@pytest.mark.parametrize("name", ["missing.csv", "."])
def test_a_path_that_is_no_file(tmp_path, name):
    with pytest.raises(InputError, match="check the path"):
        read(tmp_path / name)


def test_a_matrix_with_too_many_machines():
    names = [f"M{number}" for number in range(12_000)]
    text = f"job,op,{','.join(names)}\nA,1{',5' * len(names)}\n"
    assert "the limit is 10,000 machines" in refusal(text)


def lines(header, row, count=40):
    return "\n".join([header, *(row.format(n=n) for n in range(1, count + 1))])


ORDERS = lines("Order,Part,Quantity", "O{n},P,1")
ROUTING = "Part,Op no,Work centre,Run (min/pc)"
FLAT = "job,operation,machine,duration"
CENTRES = {"work_centres": upload("Work centre,No. of machines\nW,5\n", "centres.csv")}


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (ORDERS, {"routings": upload(lines(ROUTING, "P,{n},W,1", 1)), **CENTRES}),
        (
            lines("Order,Part,Quantity", "O,P,1", 1),
            {"routings": upload(lines(ROUTING, "P,{n},W,1")), **CENTRES},
        ),
        (lines(FLAT, "J{n},1,W,1"), CENTRES),
        (lines(FLAT, "J,{n},W|W-1,1"), CENTRES),
        (lines(FLAT, "J,{n},M1|M2|M3|M4|M5,1"), {}),
        (lines("job,operation,M1,M2,M3,M4,M5", "J,{n},1,2,3,4,5"), {}),
    ],
    ids=["orders", "one order", "centres", "overlapping centres", "lists", "matrix"],
)
def test_reading_ends_at_the_first_option_over_the_limit(monkeypatch, text, options):
    monkeypatch.setattr(limits, "MAX_OPTIONS", 200)
    shop = shop_of(text, **options)
    assert sum(len(step.options) for job in shop.jobs for step in job.operations) == 200

    counted, count = [], Draft.count_options
    monkeypatch.setattr(limits, "MAX_OPTIONS", 99)
    monkeypatch.setattr(Draft, "count_options", lambda d, n: (counted.append(d), count(d, n)))
    assert "over the limit of 99 options" in refusal(text, **options)
    assert counted[-1].option_count == 100
