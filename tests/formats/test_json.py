import json

import pytest
from google.protobuf import json_format

from paretoshop.rpc.shop_messages import shop_to_proto
from tests.formats.samples import LONG, refusal, shop_of, warnings_of

JOB = {"name": "A", "operations": [{"options": [{"machine": "M", "duration": 2}]}]}
TEXT = json.dumps({"jobs": [JOB]}, indent=1)


def test_any_protobuf_json_is_read():
    shop = shop_of(LONG, breaks="pause")
    assert shop_of(json_format.MessageToJson(shop_to_proto(shop))) == shop


def test_a_missing_duration_is_reported():
    assert "no duration" in warnings_of(TEXT.replace(": 2", ": null"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"format_version": 99, "robots": []}', "upgrade paretoshop"),
        ('{"formatVersion": "99", "robots": []}', "upgrade paretoshop"),
        (TEXT[:-4], "cut off"),
        ("// mine\n" + TEXT, "line 1, column 1: this is not valid JSON"),
        (TEXT.replace("duration", "time"), 'no field named "time"'),
        (TEXT.replace(": 2", ": -2"), "jobs[0].operations[0]"),
        (TEXT.replace(": 2", ': 2, "duration": 3'), "'duration' twice"),
        (TEXT.replace('"options"', '"after": ["B"], "options"'), 'operations[0]: "after" must be'),
        (TEXT.replace('"options"', '"consumes": {"Bar": 2}, "options"'), '"consumes" must be'),
        (
            TEXT.replace('"options"', '"consumes": [{"material": "Bar"}], "options"'),
            "no such material",
        ),
        (TEXT.replace('"options"', '"transfer_share": 50, "options"'), "at most 1, not 50"),
        (json.dumps({"jobs": [JOB], "materials": [{"name": "Bar", "stock": -1}]}), "materials[0]"),
        (json.dumps({"jobs": [JOB], "transports": [{"destination": "K"}]}), "no machine 'K'"),
        (json.dumps({"jobs": [JOB], "left_out": [{"material": "Bar"}]}), "it has no job"),
        ('{"solutions": []}', "a result, not a shop"),
        (json.dumps([JOB]), "an object"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=range(17),
)
def test_faults(text, cause):
    message = refusal(text)
    assert message.startswith("shop.txt")
    assert cause in message
