"""Names by which one table refers to the rows of another."""

import re
import unicodedata
from collections.abc import Iterable

from paretoshop.formats.wording import suggestion

_MOST_HINTS = 20


class Names:
    """Forgives case, spaces, and the zeros that a spreadsheet drops or adds, if one name fits."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = dict.fromkeys(names)
        self._loose: dict[str, str] = {}
        self._hints: dict[str, str] = {}
        for name in self._exact:
            key = loose(name)
            self._loose[key] = "" if key in self._loose else name

    def find(self, name: str) -> str:
        """The name as it is known, or the empty string."""
        return name if name in self._exact else self._loose.get(loose(name), "")

    def hint(self, name: str) -> str:
        # Each takes a pass over all names, and only the first few errors are shown.
        if name not in self._hints and len(self._hints) < _MOST_HINTS:
            self._hints[name] = suggestion(name, self._exact)
        return self._hints.get(name, "")


def loose(name: str) -> str:
    key = "".join(unicodedata.normalize("NFKC", name).casefold().split())
    return re.sub(r"^0+(?=\d)|(?<=\d)[.,]0$|\.$", "", key)
