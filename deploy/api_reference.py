"""Writes docs/api.md from the comments in the protos."""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from google.protobuf.descriptor_pb2 import (
    DescriptorProto,
    EnumDescriptorProto,
    FieldDescriptorProto,
    FileDescriptorProto,
    FileDescriptorSet,
    ServiceDescriptorProto,
)

ROOT = Path(__file__).resolve().parents[1]
PAGE = ROOT / "docs" / "api.md"

_PACKAGE = ".paretoshop.v1."
# What clients use comes first. The workers' files follow in order of name.
_FIRST = ("orchestrator", "run", "solution", "shop", "planning", "explanation")
_PREFACE = """\
# gRPC API

The package is `paretoshop.v1`. [Other languages](clients.md) shows how to call it.
`make protos` generates this page from the comments in `protos/`."""

# The numbers of the descriptor's fields and the indices in them that lead to an element.
Location = tuple[int, ...]


def render(protos: Path = ROOT / "protos") -> str:
    files = _compile(protos)
    contents = " · ".join(f"[{_title(file)}](#{_title(file).replace('.', '')})" for file in files)
    blocks = [block for file in files for block in _FileReference(file).blocks()]
    return "\n\n".join([_PREFACE, contents, *blocks]) + "\n"


def _compile(protos: Path) -> list[FileDescriptorProto]:
    sources = sorted(protos.rglob("*.proto"), key=_reading_order)
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "descriptors")
        protoc = [sys.executable, "-m", "grpc_tools.protoc", f"-I{protos}", "--include_source_info"]
        subprocess.run([*protoc, f"--descriptor_set_out={output}", *sources], check=True)
        files = FileDescriptorSet.FromString(output.read_bytes()).file
    return sorted(files, key=lambda file: _reading_order(Path(file.name)))


def _reading_order(path: Path) -> tuple[int, str]:
    return _FIRST.index(path.stem) if path.stem in _FIRST else len(_FIRST), path.name


def _title(file: FileDescriptorProto) -> str:
    return Path(file.name).name


class _FileReference:
    def __init__(self, file: FileDescriptorProto) -> None:
        self._file = file
        self._comments = {
            tuple(location.path): re.sub(r"(?m)^ ", "", location.leading_comments).strip()
            for location in file.source_code_info.location
        }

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
