import pytest

from paretoshop.errors import InputError
from paretoshop.formats import read
from paretoshop.formats.source import MAX_FILE_BYTES
from paretoshop.formats.tables.table import MAX_ROWS
from paretoshop.shop.limits import MAX_OPERATIONS
from tests.formats.samples import LONG, refusal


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
