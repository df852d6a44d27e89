"""From a path or an upload to bytes, and from bytes to text."""

import codecs
import io
import os
import re
from pathlib import Path

from paretoshop.errors import InputError
from paretoshop.formats.cells.code_pages import likeliest_code_page
from paretoshop.formats.cells.foreign import refuse_foreign_bytes, refuse_foreign_text
from paretoshop.formats.draft import Draft
from paretoshop.formats.options import Source, Upload
from paretoshop.formats.wording import quoted

MAX_FILE_BYTES = 128 * 2**20

_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE = 4096


def load(source: Source) -> Upload:
    file = source if isinstance(source, Upload) else _from_disk(source)
    _check_size(file.name, len(file.content))
    refuse_foreign_bytes(file.name, file.content)
    return file


def _from_disk(path: object) -> Upload:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"give the path of a file, not a {type(path).__name__}")
    name = os.fspath(path)
    try:
        with Path(name).expanduser().open("rb") as file:
            _check_size(name, os.fstat(file.fileno()).st_size)
            # A pipe has no size to ask for.
            return Upload(name, file.read(MAX_FILE_BYTES + 1))
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}; check the path") from None


def _check_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{name}: the file is over the limit of {MAX_FILE_BYTES >> 20} MiB")


def decode(file: Upload, draft: Draft, stated: str = "") -> tuple[str, str]:
    """A file's text, with every kind of line end as a line feed, and its encoding if unmarked."""
    encoding = _marked(file.content) or stated or draft.options.get("encoding")
    encoding = encoding or _unmarked(file.content)
    try:
        text = io.TextIOWrapper(io.BytesIO(file.content), encoding or "utf-8").read()
    except LookupError:
        message = f"--encoding: {quoted(encoding)} is unknown; use a name such as utf-8 or cp1250"
        raise InputError(message, field="encoding") from None
    except UnicodeError as error:
        if encoding or _is_mostly_utf8(file.content):
            line = file.content.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(
                f"{file.name}, line {line}: this is not {encoding or 'UTF-8'} text, or it is cut"
                " off; save the file again as UTF-8, or name its --encoding"
            ) from None
        encoding, text = _decode_legacy(file, draft)
    # DOS ends a file with Ctrl-Z, and some exports pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{file.name}, line {line}: this is not text; save it as CSV or .xlsx")
    if text.startswith("```"):
        # Copied from Markdown, with its fence.
        text = re.sub(r"(?m)^```\w*$", "", text)
    if not text or text.isspace():
        raise InputError(f"{file.name}: the file is empty; check that it was saved")
    refuse_foreign_text(file.name, text)
    if encoding and not encoding.startswith("utf-8"):
        draft.details.append(f"{file.name}: encoded as {encoding}")
    return text, "" if _marked(file.content) else encoding or ""


def is_utf8_despite(file: Upload, stated: str) -> bool:
    """A code page takes any bytes, and so would garble an export that has changed to UTF-8."""
    if not stated or file.content.isascii() or _marked(file.content):
        return False
    is_valid = "\ufffd" not in file.content.decode(errors="replace")
    return is_valid and not codecs.lookup(stated).name.startswith("utf")


def _marked(content: bytes) -> str | None:
    return next((name for mark, name in _MARKS.items() if content.startswith(mark)), None)


def _unmarked(content: bytes) -> str | None:
    """UTF-16 without a mark gives itself away: every other byte of a digit or comma is zero."""
    sample = content[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) <= len(sample) // 8:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _is_mostly_utf8(content: bytes) -> bool:
    foreign = re.sub(r"[\x00-\x7f]+", "", content.decode(errors="replace"))
    return 4 * foreign.count("\ufffd") <= len(foreign)


def _decode_legacy(file: Upload, draft: Draft) -> tuple[str, str]:
    """Nothing marks a code page. Take the one that makes most sense of the text, and say so."""
    encoding = likeliest_code_page(file.content)
    text = io.TextIOWrapper(io.BytesIO(file.content), encoding).read()
    if word := re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text):
        line = text.count("\n", 0, word.start()) + 1
        draft.warn(
            f"{file.name} is not UTF-8, and was read as {encoding}. If {quoted(word[0])} in line"
            f" {line} looks wrong, name the code page with --encoding"
        )
    return encoding, text
