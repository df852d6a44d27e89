"""Writes docs/api.md and the OpenAPI document from the comments in the protos."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from google.protobuf.descriptor_pb2 import (
    DescriptorProto,
    EnumDescriptorProto,
    FieldDescriptorProto,
    FileDescriptorProto,
    ServiceDescriptorProto,
)

# Run as a script, it would not find its own package.
sys.path.append(str(Path(__file__).resolve().parents[1]))

from deploy import openapi
from deploy.proto_files import PROTOS, ROOT, Location, comments_in, compile_protos
from paretoshop.dashboard._api import OPENAPI

PAGE = ROOT / "docs" / "api.md"

_PACKAGE = ".paretoshop.v1."
# What clients use comes first. The workers' files follow in order of name.
_FIRST = (
    "orchestrator",
    "run",
    "solution",
    "shop",
    "files",
    "planning",
    "progress",
    "plants",
    "explanation",
    "remedies",
    "risk",
    "server",
)
_PREFACE = """\
# gRPC API

The package is `paretoshop.v1`. [Other languages](clients.md) shows how to call it, and
[HTTP](http.md) how to do so with JSON.
`make protos` generates this page from the comments in `protos/`."""


def render(protos: Path = PROTOS) -> str:
    files = sorted(compile_protos(protos), key=lambda file: _reading_order(Path(file.name)))
    contents = " · ".join(f"[{_title(file)}](#{_title(file).replace('.', '')})" for file in files)
    blocks = [block for file in files for block in _FileReference(file).blocks()]
    return "\n\n".join([_PREFACE, contents, *blocks]) + "\n"


def _reading_order(path: Path) -> tuple[int, str]:
    return _FIRST.index(path.stem) if path.stem in _FIRST else len(_FIRST), path.name


def _title(file: FileDescriptorProto) -> str:
    return Path(file.name).name


class _FileReference:
    def __init__(self, file: FileDescriptorProto) -> None:
        self._file = file
        self._comments = comments_in(file)

    def blocks(self) -> Iterator[str]:
        file = self._file
        yield f"## {_title(file)}"
        for index, service in enumerate(file.service):
            yield from self._service(service, (file.SERVICE_FIELD_NUMBER, index))
        for index, message in enumerate(file.message_type):
            yield from self._message(message, (file.MESSAGE_TYPE_FIELD_NUMBER, index))
        for index, enum in enumerate(file.enum_type):
            yield from self._enum(enum, (file.ENUM_TYPE_FIELD_NUMBER, index))

    def _service(self, service: ServiceDescriptorProto, at: Location) -> Iterator[str]:
        rows = [
            (
                f"`{method.name}`",
                "stream of " * method.client_streaming + _link(method.input_type),
                "stream of " * method.server_streaming + _link(method.output_type),
                self._comments[*at, service.METHOD_FIELD_NUMBER, index],
            )
            for index, method in enumerate(service.method)
        ]
        return self._section(service.name, at, ("Method", "Request", "Response", "Does"), rows)

    def _message(self, message: DescriptorProto, at: Location) -> Iterator[str]:
        rows = [
            (
                f"`{field.name}`",
                _field_type(field, message),
                self._comments[*at, message.FIELD_FIELD_NUMBER, index],
            )
            for index, field in enumerate(message.field)
        ]
        return self._section(message.name, at, ("Field", "Type", "Meaning"), rows)

    def _enum(self, enum: EnumDescriptorProto, at: Location) -> Iterator[str]:
        rows = [
            (f"`{value.name}`", self._comments[*at, enum.VALUE_FIELD_NUMBER, index])
            for index, value in enumerate(enum.value)
        ]
        return self._section(enum.name, at, ("Value", "Meaning"), rows)

    def _section(
        self, name: str, at: Location, header: Sequence[str], rows: Sequence[Sequence[str]]
    ) -> Iterator[str]:
        yield f"### {name}"
        yield self._comments[at]
        if rows:
            yield "\n".join(map(_table_row, [header, ["---"] * len(header), *rows]))


def _field_type(field: FieldDescriptorProto, message: DescriptorProto) -> str:
    for nested in message.nested_type:
        if nested.options.map_entry and field.type_name.endswith(f".{nested.name}"):
            key, value = (_field_type(part, nested) for part in nested.field)
            return f"map of {key} to {value}"
    scalar = FieldDescriptorProto.Type.Name(field.type).removeprefix("TYPE_").lower()
    name = _link(field.type_name) if field.type_name else scalar
    if field.label == field.LABEL_REPEATED:
        return f"repeated {name}"
    if field.proto3_optional:
        return f"optional {name}"
    if field.HasField("oneof_index"):
        return f"{name}, in oneof `{message.oneof_decl[field.oneof_index].name}`"
    return name


def _link(type_name: str) -> str:
    if not type_name.startswith(_PACKAGE):
        return type_name.removeprefix(".")
    name = type_name.removeprefix(_PACKAGE)
    return f"[{name}](#{name.lower()})"


def _table_row(cells: Iterable[str]) -> str:
    return "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in cells) + " |"


if __name__ == "__main__":
    PAGE.write_text(render(), encoding="utf-8")
    OPENAPI.write_text(openapi.render(), encoding="utf-8")
