"""Shops and results from the files in a request."""

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from google.protobuf.json_format import ParseDict

from paretoshop.errors import InputError, within
from paretoshop.exports.loading import result_in
from paretoshop.formats import Correction, Upload, summarize
from paretoshop.formats.file_sets import RECIPE, FileSet
from paretoshop.rpc.shop_messages import shop_to_proto
from paretoshop.runs.result_data import ResultData
from paretoshop.shop.model import Shop
from paretoshop.v1 import files_pb2 as api
from paretoshop.v1 import planning_pb2

_MOST_FILES = 200
_LONGEST_NAME = 255


def file_set(files: Sequence[api.File], reading: api.ReadOptions) -> FileSet:
    if len(files) > _MOST_FILES:
        raise InputError(f"files: send at most {_MOST_FILES}", field="files")
    uploads = [_upload(file, f"files[{index}]") for index, file in enumerate(files)]
    for name, count in Counter(upload.name for upload in uploads).most_common(1):
        if count > 1:
            raise InputError(f"files: {count} have the name {name!r}; keep one", field="files")
    options: dict[str, Any] = {}
    for field, value in reading.ListFields():
        plain = dict if field.message_type else list
        options[field.name] = plain(value) if field.is_repeated else value
    options.pop("name", None)
    corrections = options.pop("corrections", {}).items()
    return FileSet(
        uploads, {n: Correction(c.role, dict(c.columns)) for n, c in corrections}, options
    )


def put_into(
    request: planning_pb2.CreatePlanRequest | planning_pb2.ReplanSolutionRequest,
    files: FileSet,
    name: str = "",
) -> tuple[Shop, list[str]]:
    """Give the request the shop in the files, and them to keep. Returns that, and the warnings."""
    reading = files.reading()
    shop = _named(reading.shop, request.reading.name or name)
    request.shop.CopyFrom(shop_to_proto(shop))
    request.sources.extend(planning_pb2.Source(name=n, content=c) for n, c in files.as_sources())
    return shop, reading.warnings


def described(files: FileSet, name: str) -> api.ReadFilesResponse:
    found, plant_file = files.inspected()
    response = api.ReadFilesResponse(
        problems=found.problems,
        tables=(api.Table(**asdict(table)) for table in found.tables),
        plant_file=plant_file,
    )
    if reading := found.reading:
        response.shop.CopyFrom(shop_to_proto(_named(reading.shop, name)))
        response.warnings.extend(reading.warnings)
        ParseDict(json.loads(json.dumps(summarize(reading))), response.summary)
    return response


def saved_result(file: api.File, field: str = "result") -> ResultData:
    with within(field):
        return result_in(file.name[:_LONGEST_NAME] or field, _content(file))


def _named(shop: Shop, name: str) -> Shop:
    return replace(shop, name=name) if name and name != shop.name else shop


def _upload(file: api.File, field: str) -> Upload:
    if not (0 < len(file.name) <= _LONGEST_NAME and file.name.isprintable()) or file.name == RECIPE:
        raise InputError(f"{field}: give it a name, such as orders.csv", field=f"{field}.name")
    return Upload(file.name, _content(file))


def _content(file: api.File) -> bytes:
    return file.text.encode() if file.HasField("text") else file.content
