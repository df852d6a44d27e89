"""The OpenAPI document of the HTTP API, from the protos and their comments."""

import json
import re
import tomllib
from collections.abc import Iterator
from typing import Any

from connectrpc.code import Code
from google.protobuf.descriptor import FieldDescriptor

from deploy.proto_files import PROTOS, ROOT, comments_in, compile_protos
from paretoshop.dashboard._api.methods import EVENTS, KEY_HEADER, METHODS, SERVICE, Method

Json = dict[str, Any]

_PREFACE = """\
Every RPC of the orchestrator, as JSON by the Connect protocol. Answers spell fields as here, and \
requests may also spell them in lowerCamelCase. A field that is not listed is refused."""
_EVENTS = """\
Server-sent events. The data of each is a {}. The last is named `end`, and its data is `{{}}`, or \
has an `error` if the stream failed."""
_ENVELOPES = "Messages of the type {}, each in an envelope of the Connect protocol."
_STRING = {"type": "string"}
_SCALARS: dict[int, Json] = {
    FieldDescriptor.TYPE_BOOL: {"type": "boolean"},
    FieldDescriptor.TYPE_BYTES: {"type": "string", "format": "byte", "contentEncoding": "base64"},
    FieldDescriptor.TYPE_DOUBLE: {"type": "number", "format": "double"},
    FieldDescriptor.TYPE_INT32: {"type": "integer", "format": "int32"},
    FieldDescriptor.TYPE_STRING: _STRING,
    FieldDescriptor.TYPE_UINT32: {"type": "integer", "minimum": 0, "maximum": 2**32 - 1},
    FieldDescriptor.TYPE_UINT64: {"type": "string", "format": "uint64", "pattern": "^[0-9]+$"},
}
_WELL_KNOWN: dict[str, Json] = {
    "google.protobuf.Struct": {"type": "object"},
    "google.protobuf.Timestamp": {"type": "string", "format": "date-time"},
}
_FAILURES = {
    "400": ("BadRequest", "The request is wrong, or the state of things does not allow it."),
    "401": ("Unauthenticated", "The token is missing or wrong."),
    "403": ("PermissionDenied", "The token does not allow it, or the host or origin is foreign."),
    "404": ("NotFound", "There is no such run, plan or plant."),
    "409": ("Conflict", "The key or the name is taken, or another plan has come into force."),
    "413": ("TooLarge", "The request is larger than the dashboard's --max-upload."),
    "415": ("WrongContentType", "The Content-Type is not one that the method takes."),
    "429": ("ResourceExhausted", "The server's queue is full."),
    "5XX": ("ServerError", "With 503, the orchestrator cannot be reached for now."),
}
_KEY = {
    "name": KEY_HEADER,
    "in": "header",
    "description": "Makes a retry safe: the same request with the same key returns the same run.",
    "schema": _STRING,
}


def _object(**properties: Json) -> Json:
    return {"type": "object", "properties": properties}


def _array(items: Json) -> Json:
    return {"type": "array", "items": items}


def _reference(name: str, section: str = "schemas") -> Json:
    return {"$ref": f"#/components/{section}/{name}"}


def _event(name: str, data: Json) -> Json:
    text = _STRING | {"contentMediaType": "application/json", "contentSchema": data}
    return _object(event={"const": name}, data=text)


_ERROR = _object(
    code={"type": "string", "enum": [code.value for code in Code]},
    message={"type": "string", "description": "For people: the cause, and a remedy."},
    details=_array(
        _object(
            type={"type": "string", "description": "google.rpc.BadRequest"},
            value={"type": "string", "description": "That message, in base64 without padding."},
            debug=_object(field_violations=_array(_object(field=_STRING, description=_STRING))),
        )
    ),
) | {"required": ["code", "message"], "description": "Why a call failed."}


def render() -> str:
    return json.dumps(_Document().whole(), indent=1, ensure_ascii=False) + "\n"


class _Document:
    def __init__(self) -> None:
        # A comment's lines are broken for the proto's width. Only its paragraphs mean something.
        self._comments = {
            name: re.sub(r"(?<!\n)\n(?!\n)", " ", comment) for name, comment in _comments()
        }
        self._schemas: dict[str, Json] = {"Error": _ERROR}

    def whole(self) -> Json:
        project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
        paths = {
            method.path: {verb.lower(): self._operation(method, verb) for verb in method.verbs}
            for method in METHODS.values()
        }
        error = {"application/json": {"schema": _reference("Error")}}
        return {
            "openapi": "3.1.0",
            "info": {
                "title": project["name"],
                "version": project["version"],
                "description": f"{_PREFACE}\n\n{self._comments[SERVICE.name]}",
            },
            # A server may ask for no token.
            "security": [{"token": []}, {}],
            "paths": paths,
            "components": {
                "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
                "parameters": {"Key": _KEY},
                "responses": {
                    name: {"description": meaning, "content": error}
                    for name, meaning in _FAILURES.values()
                },
                "schemas": dict(sorted(self._schemas.items())),
            },
        }

    def _operation(self, method: Method, verb: str) -> Json:
        rpc = method.rpc
        operation: Json = {
            "operationId": rpc.name if verb == "POST" else f"{rpc.name}ByGet",
            "description": self._comments[f"{SERVICE.name}.{rpc.name}"],
        }
        if method.key_field:
            operation["parameters"] = [_reference("Key", "parameters")]
        if verb == "GET":
            operation["parameters"] = [
                {"name": field.name, "in": "query", "schema": self._field(field)}
                for field in rpc.input_type.fields
            ]
        else:
            content = {method.content_types[0]: self._content(rpc.input_type, method)}
            operation["requestBody"] = {"required": True, "content": content}
        failures = {code: _reference(name, "responses") for code, (name, _) in _FAILURES.items()}
        return operation | {"responses": {"200": self._success(method), **failures}}

    def _success(self, method: Method) -> Json:
        message = method.rpc.output_type
        if method.rpc.server_streaming:
            # Before OpenAPI 3.2, the custom is a schema for each event.
            end = _event("end", _object(error=_reference("Error")))
            events = {"schema": {"anyOf": [_event("message", self._named(message)), end]}}
            return {"description": _EVENTS.format(message.name), "content": {EVENTS: events}}
        content = {method.content_types[0]: self._content(message, method)}
        return {"description": self._comments[message.name], "content": content}

    def _content(self, message: Any, method: Method) -> Json:
        if not method.rpc.client_streaming:
            return {"schema": self._named(message)}
        envelopes = {"format": "binary", "description": _ENVELOPES.format(message.name)}
        return {"schema": _STRING | envelopes, "x-message": self._named(message)}

    def _named(self, kind: Any) -> Json:
        """A reference to the schema of a message or an enum, which is added if it is new."""
        if kind.full_name in _WELL_KNOWN:
            return _WELL_KNOWN[kind.full_name]
        if kind.name not in self._schemas:
            schema = self._schemas[kind.name] = {"description": self._comments[kind.name]}
            if hasattr(kind, "fields"):
                schema |= _object(**{field.name: self._field(field) for field in kind.fields})
            else:
                names = [value.name for value in kind.values]
                meanings = (
                    f"\n- `{name}`: {self._comments[f'{kind.name}.{name}']}" for name in names
                )
                schema["description"] += "\n" + "".join(meanings)
                schema.update(type="string", enum=names)
        return _reference(kind.name)

    def _field(self, field: Any) -> Json:
        description = self._comments[f"{field.containing_type.name}.{field.name}"]
        if field.containing_oneof and len(rivals := field.containing_oneof.fields) > 1:
            description += f" Give only one of {', '.join(f'`{f.name}`' for f in rivals)}."
        if field.message_type and field.message_type.GetOptions().map_entry:
            values = self._value(field.message_type.fields_by_name["value"])
            schema = {"type": "object", "additionalProperties": values}
        else:
            schema = _array(self._value(field)) if field.is_repeated else self._value(field)
        return {"description": description, **schema}

    def _value(self, field: Any) -> Json:
        kind = field.message_type or field.enum_type
        return self._named(kind) if kind else _SCALARS[field.type]


def _comments() -> Iterator[tuple[str, str]]:
    """Each comment, by the name of what it describes, such as `Run` or `Run.id`."""
    for file in compile_protos(PROTOS):
        comments = comments_in(file)
        for kind, part in (
            ("service", "method"),
            ("message_type", "field"),
            ("enum_type", "value"),
        ):
            for index, element in enumerate(getattr(file, kind)):
                at = (file.DESCRIPTOR.fields_by_name[kind].number, index)
                yield element.name, comments[at]
                number = element.DESCRIPTOR.fields_by_name[part].number
                for position, member in enumerate(getattr(element, part)):
                    yield f"{element.name}.{member.name}", comments[*at, number, position]
