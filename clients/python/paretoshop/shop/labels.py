"""Labels as people see them. Their names are those of their columns, so no rule may read them."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache

from paretoshop.shop.parts import Job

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
_PROMISED = re.compile(r"(date.?)?(promised?|confirmed.?date)(.?date)?", re.IGNORECASE)
_NUMBER = re.compile(r"\d[\d.,'\s]*")


def part_and_quantity(labels: Mapping[str, str]) -> tuple[str, str]:
    part, quantity = names_of_part_and_quantity(tuple(labels))
    return labels.get(part, ""), labels.get(quantity, "")


def goods_of(job: Job, labels: Mapping[str, str]) -> tuple[str, str]:
    """Its part and quantity as text. For one that it leaves blank, a label may stand in."""
    part, quantity = part_and_quantity(labels)
    return job.part or part, _quantity_text(job) or quantity


def shown_labels(jobs: Sequence[Job]) -> dict[str, Mapping[str, str]]:
    """Each job's labels, with its part and its quantity unless a label says the same."""
    shown: dict[str, Mapping[str, str]] = {job.name: job.labels for job in jobs}
    for job in jobs:
        if job.promised is not None:
            # It is shown beside the due date.
            shown[job.name] = {k: v for k, v in job.labels.items() if not is_of_promise(job, k)}
    fields: list[tuple[str, Callable[[Job], str], Callable[[Job, str], bool]]] = [
        ("Part", lambda job: job.part, lambda job, text: text == job.part),
        ("Quantity", _quantity_text, says_quantity),
    ]
    for place, (title, text_of, says) in enumerate(fields):
        having = [job for job in jobs if text_of(job)]
        agreeing = [[k for k, text in job.labels.items() if says(job, text)] for job in having]
        # A priority of 1 beside a quantity of 1 agrees by chance, and so only in some jobs.
        votes = Counter(name for names in agreeing for name in names)
        for job, names in zip(having, agreeing, strict=True):
            named = names_of_part_and_quantity(tuple(job.labels))[place]
            if not any(name == named or 2 * votes[name] > len(having) for name in names):
                shown[job.name] = {**shown[job.name], title: text_of(job)}
    return shown


def is_of_promise(job: Job, label: str) -> bool:
    return job.promised is not None and bool(_PROMISED.fullmatch(label))


def _quantity_text(job: Job) -> str:
    return "" if job.quantity is None else f"{float(job.quantity):.15g}"


def says_quantity(job: Job, text: str) -> bool:
    """With either decimal mark, and perhaps a unit: "1.500 Stk"."""
    if not (number := _NUMBER.match(text)):
        return False
    for mark in ".,":
        digits = re.sub(rf"[^\d{mark}]", "", number[0]).replace(mark, ".")
        if digits.count(".") < 2 and float(digits) == job.quantity:
            return True
    return False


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
