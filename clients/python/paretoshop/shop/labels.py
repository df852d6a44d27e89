"""Which labels say what is made and how many. They are named as their columns were."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

_PART = re.compile(
    r"(part|item|article|product|material|sku|artikel|teil|pi[eè]ce|pieza|art[ií]culo)"
    r"(no|nr|num|number|nummer|id|code|name)?"
)
_QUANTITY = re.compile(
    r"(order|ordered|open|lot|batch|auftrags)?"
    r"(quantity|qty|pieces|pcs|menge|st[uü]ck|st[uü]ckzahl|anzahl|quantit[eé]|qt[eé]|cantidad)"
    r"(ordered|pcs)?|(lot|batch)size|losgr(ö|oe)sse"
)
# Beside a part, "Material" is what it is made of. Beside a quantity, a lot is only some of it.
_LESSER = re.compile(r"material|lot|los|batch")


def part_and_quantity(labels: Mapping[str, str]) -> tuple[str, str]:
    part, quantity = names_of_part_and_quantity(tuple(labels))
    return labels.get(part, ""), labels.get(quantity, "")


@lru_cache(maxsize=1024)
def names_of_part_and_quantity(names: tuple[str, ...]) -> tuple[str, str]:
    """A name is empty if there is no such label."""
    keys = {re.sub(r"[\W_]", "", name.casefold()): name for name in sorted(names, reverse=True)}

    def best(pattern: re.Pattern[str]) -> str:
        fitting = sorted(
            filter(pattern.fullmatch, keys), key=lambda k: (bool(_LESSER.search(k)), len(k), k)
        )
        return keys[fitting[0]] if fitting else ""

    return best(_PART), best(_QUANTITY)


def in_order(names: Iterable[str]) -> list[str]:
    """Each once: the part, the quantity, and the rest by the alphabet. A message keeps no order."""
    rest = tuple(sorted(set(names)))
    return list(dict.fromkeys([*filter(None, names_of_part_and_quantity(rest)), *rest]))
