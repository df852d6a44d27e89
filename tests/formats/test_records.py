import io
from collections import namedtuple
from decimal import Decimal

import pandas as pd
import pytest

from paretoshop.errors import InputError
from paretoshop.formats import from_records
from paretoshop.shop.model import Setup
from tests.formats.samples import LONG, MONDAY, ROUTES, routes

FRAME = pd.read_csv(io.StringIO(LONG))
Record = namedtuple("Record", FRAME.columns)


@pytest.mark.parametrize(
    "records",
    [
        FRAME,
        FRAME.convert_dtypes(),
        FRAME.astype({"duration": "float32", "operation": float}),
        FRAME.pivot(index=["job", "operation"], columns="machine", values="duration"),
        FRAME.to_dict("records"),
        [Record(*row) for row in FRAME.to_numpy()],
        [tuple(row) for row in FRAME.to_numpy()],
        [
            {"job": "Axle", "step": 1, "machines": ["Saw", "Mill"], "duration": [3, 5]},
            {"job": "Axle", "step": 2, "machines": "Mill", "duration": Decimal("2.5")},
            {"job": "Hub", "step": 1, "machines": {"Saw"}, "duration": 4, "due": None},
        ],
    ],
)
def test_kinds_of_records(records):
    assert routes(from_records(records)) == ROUTES


def test_timestamps_at_midnight_are_dates():
    frame = FRAME.assign(due=pd.to_datetime(["2027-01-05", None, None, "2027-01-06"]))
    assert [job.due for job in from_records(frame, **MONDAY).jobs] == [42, 66]


def test_setups_and_downtime_may_be_records_too():
    shop = from_records(
        FRAME,
        setups=pd.DataFrame({"from": ["Axle"], "to": ["Hub"], "duration": [2]}),
        downtime=[{"machine": "Saw", "from": 1, "to": 2}],
    )
    assert (shop.setups, shop.machines[0].downtime) == ((Setup("Axle", "Hub", 2),), ((1, 2),))


def test_warnings_are_logged(caplog):
    from_records(FRAME.assign(customer="Acme"))
    assert "ignored columns: 'customer'" in caplog.text


@pytest.mark.parametrize(
    ("records", "cause"),
    [
        ([], "there are none"),
        ("shop.csv", "use read"),
        ([7], "record 1: give a dict"),
        ([("A", 1, "M", 2), ("A", 2, "M", -2)], "record 2, column 4"),
        ([("A", 1, "M", float("inf"))], "limit"),
        (FRAME.drop(columns="job"), "no job column"),
    ],
)
def test_faults(records, cause):
    with pytest.raises(InputError, match=cause):
        from_records(records)
