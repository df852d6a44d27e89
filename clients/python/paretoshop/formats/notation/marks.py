"""The marks in a skills matrix."""

import math
import re
from functools import lru_cache

from paretoshop.formats.notation.cell import tick_of
from paretoshop.formats.words import key_of, known

_LEVEL = re.compile(r"(?:l|level ?)?(\d{1,3}(?:[.,]\d{1,2})?) ?%?", re.IGNORECASE)
# A circle is filled by quarters.
_SIGNS = {"○": 0, "◔": 1, "◑": 2, "◐": 2, "◕": 3, "●": 4, "☐": 0}
_SIGNS_OF_ABILITY = "\u00d7•☑✅+*"


@lru_cache(maxsize=2**10)
def level_of(text: str) -> float | None:
    """0 for unable, infinite for able at no stated level, and None if the text says neither."""
    if not text.strip("-\u2013\u2014") or key_of(text) in known("unable"):
        return 0
    if match := _LEVEL.fullmatch(text):
        return float(match[1].replace(",", "."))
    if text in _SIGNS:
        return _SIGNS[text]
    if not text.strip(_SIGNS_OF_ABILITY) or key_of(text) in known("able"):
        return math.inf
    tick = tick_of(text)
    return None if tick is None else math.inf if tick else 0
