"""What nobody who goes by a plan may miss: the orders that it leaves out, and parts at risk."""

from paretoshop.explaining.findings import LeftOutOrder, PartsAtRisk
from paretoshop.schedule.timetable import Timetable
from paretoshop.shop.parts import ShopData
from paretoshop.shop.supply import left_out_in_words, left_out_notes
from paretoshop.shop.ticks import plain
from paretoshop.shop.words import length

_MOST_IN_BRIEF = 3


def left_out_of(shop: ShopData) -> list[LeftOutOrder]:
    entries = (entry._replace(missing=plain(entry.missing)) for entry in shop.left_out)
    return [LeftOutOrder(e.job.name, e.material, e.missing, left_out_in_words(e)) for e in entries]


def at_risk_in(table: Timetable) -> list[PartsAtRisk]:
    keys, units = table.network.keys, table.calendar.units
    return [
        PartsAtRisk(*keys[each.number], units(each.max_wait), units(each.excess))
        for each in table.overruns
    ]


def alerts(table: Timetable, most: int | None = None) -> list[str]:
    """As sentences. With `most`, so many of each kind and so many names. The rest are counted."""
    return [*left_out_notes(table.shop, most), *risk_notes(table, most)]


def risk_notes(table: Timetable, most: int | None = None) -> list[str]:
    risks = at_risk_in(table)
    sentences = [
        f"The parts of {risk.job} are at risk: {risk_in_words(table.shop, risk)}."
        for risk in risks[:most]
    ]
    if rest := len(risks) - len(risks[:most]):
        sentences.append(f"Parts are at risk before {rest:,} more operation{'s' * (rest > 1)}.")
    return sentences


def alerts_in_brief(table: Timetable) -> list[str]:
    return alerts(table, _MOST_IN_BRIEF)


def risk_in_words(shop: ShopData, risk: PartsAtRisk) -> str:
    excess, longest = length(shop, risk.excess), length(shop, risk.max_wait)
    return f"{risk.operation} starts {excess} later than its longest wait of {longest} allows"
