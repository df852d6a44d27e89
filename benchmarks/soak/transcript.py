"""A server's answers, without what differs between two good days: ids, and clock times."""

import io
import json
import re
import zipfile
from typing import Any

from google.protobuf.json_format import MessageToDict
from google.protobuf.message import Message

from paretoshop.v1.files_pb2 import File

_RUN_ID = re.compile(r'"(?:id|\w*run_id)": "(\w+)"')


class Transcript:
    """`answers` has each step's, with the runs numbered in the order in which they were named."""

    def __init__(self, plant: str) -> None:
        self.answers: dict[str, str] = {}
        self.run_ids: list[str] = []
        self.breaches: list[str] = []
        self._plant = plant

    def note(self, step: str, answer: Message) -> None:
        text = json.dumps(_timeless(answer), sort_keys=True).replace(self._plant, "the plant")
        self.run_ids = list(dict.fromkeys([*self.run_ids, *_RUN_ID.findall(text)]))
        for number, run_id in enumerate(self.run_ids):
            text = text.replace(run_id, f"run {number}")
        self.answers[step] = text

    def flaws(self, calm: "Transcript") -> list[str]:
        """The rules that were broken, and the answers that are not those of a calm day."""
        others = [step for step, text in self.answers.items() if text != calm.answers.get(step)]
        return [*self.breaches, *(f"{step}: another answer" for step in others)]


def _timeless(value: Any) -> Any:
    if isinstance(value, File):
        return value.name, _text_of(value.content)
    if not isinstance(value, Message):
        return value
    plain = MessageToDict(value, preserving_proto_field_name=True)
    for field, part in value.ListFields():
        kind = field.message_type
        if field.name == "seconds" or (kind and kind.name == "Timestamp"):
            del plain[field.name]
        elif kind and not kind.GetOptions().map_entry and kind.file.package == "paretoshop.v1":
            is_one = isinstance(part, Message)
            plain[field.name] = _timeless(part) if is_one else list(map(_timeless, part))
    return plain


def _text_of(content: bytes) -> str:
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return content.decode()
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        # A workbook's properties say when it was written.
        names = [name for name in book.namelist() if not name.startswith("docProps/")]
        text = "".join(name + book.read(name).decode() for name in names)
    # Its cells name their texts by number. The one after this label has the time of the search.
    for number, label in enumerate(re.findall(r"<si>(.*?)</si>", text, re.DOTALL)):
        if ">Seconds<" in label:
            text = re.sub(rf'(t="s"><v>{number}</v></c><c [^>]*><v>)[^<]*', r"\1", text)
    return text
