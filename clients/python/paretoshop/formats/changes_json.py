"""Standing changes as JSON: the protobuf JSON form of `paretoshop.v1.StandingChange`.

Protobuf is slow to import, and few results have changes, so it is imported on first use.
"""

from typing import Any

from paretoshop.errors import InputError
from paretoshop.runs.shop_changes import StandingChange


def standing_as_json(entry: StandingChange) -> dict[str, Any]:
    from google.protobuf.json_format import MessageToDict

    from paretoshop.rpc.planning_messages import standing_to_proto

    return MessageToDict(standing_to_proto(entry), preserving_proto_field_name=True)


def standing_from_json(document: dict[str, Any]) -> StandingChange:
    from google.protobuf.json_format import ParseDict, ParseError

    from paretoshop.rpc.planning_messages import standing_from_proto
    from paretoshop.v1 import planning_pb2

    try:
        return standing_from_proto(ParseDict(document, planning_pb2.StandingChange()))
    except (ParseError, TypeError, OverflowError) as error:
        raise InputError(f"this is not a standing change: {error!r:.300}") from None
