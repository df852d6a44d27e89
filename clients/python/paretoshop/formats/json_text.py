"""JSON text of values that may be large. Dataclasses are written as objects."""

import msgspec

from paretoshop.shop.ticks import plain


def _ordinary(value: object) -> object:
    """A caller's shop or schedule may hold numpy's numbers and text."""
    return str(value) if isinstance(value, str) else plain(float(value))  # type: ignore[arg-type]


compact = msgspec.json.Encoder(enc_hook=_ordinary).encode


def one_line(value: object) -> str:
    """With a space after each comma and colon."""
    return msgspec.json.format(compact(value), indent=0).decode()
