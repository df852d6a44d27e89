"""The names that people give to columns, sheets and units."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from paretoshop._limits import MAX_MACHINES
from paretoshop._ticks import SECONDS_PER_UNIT

SECONDS: dict[str, int | Fraction] = {
    **SECONDS_PER_UNIT,
    "milliseconds": Fraction(1, 1000),
    "weeks": 604_800,
}

Vocabulary = dict[str, dict[str, tuple[int, int]]]
"""For each role that a column can have: its names, each with a rank. The lowest rank is best."""


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).replace("#", " no ").replace("°", "o")
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def key_of(text: str) -> str:
    """A name without case, accents, spaces or punctuation."""
    return "".join(_words(text))


def keys(names: str) -> set[str]:
    return set(map(key_of, names.split()))


def _inverted(spellings: Mapping[str, str]) -> dict[str, str]:
    return {key: meaning for meaning, names in spellings.items() for key in keys(names)}


UNITS = _inverted(
    {
        "milliseconds": "ms millisecond milliseconds",
        "seconds": "s sec secs second seconds sek sekunden secondes segundos 秒",
        "minutes": "m min mins minute minutes minuten minutos minuti мин 分 分钟",
        "hours": "h hr hrs hour hours std stunden heures horas ore ч 小时",
        "days": "d day days tage jours dias giorni 天",
        "weeks": "wk wks week weeks",
    }
)
SHEETS = _inverted(
    {
        "setups": "setups setup setup_times changeovers changeover changeover_times rüstzeiten",
        "downtime": "downtime downtimes breakdowns maintenance outages holidays unavailability",
        "shifts": "shifts shift calendar working_hours opening_hours schichten",
        "machines": "machines resources work_centers work_centres maschinen",
        "settings": "settings",
    }
)

_NUMBER_TAGS = ("no", "nr", "num", "number", "nummer", "index", "idx", "id", "号", "编号")
_TAGS = (*_NUMBER_TAGS, "code", "ref", "", "s", "ids", "name", "names", "label", "名称")


def _names(*tiers: str, tags: Iterable[str] = ("",)) -> dict[str, tuple[int, int]]:
    """Each name with each tag before or after it, as in "Job ID". Earlier tiers are better."""
    names: dict[str, tuple[int, int]] = {}
    for tier, words in enumerate(tiers):
        for word in keys(words):
            for rank, tag in enumerate(tags):
                names.setdefault(word + tag, (tier, rank))
                if len(tag) > 1:
                    names.setdefault(tag + word, (tier, rank))
    return names


_OPERATION = (
    "operation op oper opn arbeitsgang vorgang avo ag operación operação operazione"
    " bewerking operacja операция 工序 工程 공정"
)
_MACHINE = _names(
    "machine mach mc eligible_machine alternative_machines allowed_machine possible_machine"
    " candidate_machine available_machine capable_machine compatible_machine machine_option"
    " machine_list maschine maschinen máquina macchina maszyna станок машина 机器 设备 機械 기계",
    "resource work_center work_centre workstation station equipment wc arbeitsplatz ressource"
    " poste recurso",
    "machine_group machine_pool resource_group",
    tags=_TAGS,
)
_DURATION = (
    "duration dur processing_time process_time proc_time processing_duration run_time"
    " execution_time operation_time op_time machine_time machining_time task_time task_duration"
    " operation_duration production_time pt ptime dauer bearbeitungszeit durée duración duração"
    " durata duur длительность 加工时间 加工時間 処理時間 가공시간",
    "time times cycle_time standard_time std_time work_time processing machine_hours run_hours"
    " run_hrs run_minutes std_hours std_hrs standard_hours estimated_time estimated_hours"
    " work_hours zeit temps tiempo tempo tijd czas время 时间 工时 時間 시간",
    "hours hrs minutes mins min seconds secs days stunden minuten heures horas minutos length p",
)
_FROM = "from start begin start_time start_date starts since von beginn début desde"
_TO = "to end until till finish end_time end_date ends stop bis ende fin hasta"
_BEFORE = ("from", "before", "previous", "prev", "predecessor", "preceding", "von")
_AFTER = ("to", "after", "next", "successor", "following", "nach")
_KINDS = ("", "family", "product", "operation", "op", "task", "type", "group")

JOB_FACTS: Vocabulary = {
    "job": _names(
        "job jobname auftrag trabajo tarefa travail lavoro commessa zlecenie заказ работа 工件 作业"
        " ジョブ 작업",
        "order work_order production_order shop_order manufacturing_order wo mo"
        " fertigungsauftrag commande ordre pedido orden ordem ordine 订单 工单",
        "part product item lot batch workpiece project teil pièce pieza",
        "task",
        tags=_TAGS,
    ),
    "release": _names(
        "release release_date release_time released ready ready_time ready_date earliest_start"
        " earliest_start_date earliest_start_time arrival arrival_time arrival_date available_from"
        " not_before freigabe"
    ),
    "due": _names(
        "due due_date due_time due_by due_at date_due fällig liefertermin échéance 交货期 納期",
        "deadline delivery_date promised_date promise_date required_date need_date termin",
    ),
    "weight": _names(
        "weight job_weight tardiness_weight priority_weight tardiness_penalty late_penalty"
        " gewichtung"
    ),
    "family": _names(
        "family product_family setup_family job_family part_family setup_group setup_class"
        " familie famille familia",
        "product_group",
        tags=_TAGS,
    ),
}
OPERATIONS: Vocabulary = {
    **JOB_FACTS,
    "step": _names(
        "step seq sequence position pos operation_sequence op_seq operation_order op_order"
        " step_order task_order routing_step process_step schritt reihenfolge étape paso",
        tags=_TAGS,
    )
    | {word + tag: (1, 0) for word in keys(f"{_OPERATION} task") for tag in _NUMBER_TAGS},
    "operation": _names(_OPERATION, "task activity process stage tâche tarea fase", tags=_TAGS),
    "machine": _MACHINE,
    "duration": _names(*_DURATION),
    "operation_family": _names("operation_family op_family"),
    "pinned_machine": _names("pinned_machine fixed_machine locked_machine pin_machine"),
    "pinned_start": _names(
        "pinned_start fixed_start locked_start pin_start pinned_time", tags=("", "time", "date")
    ),
}
SETUPS: Vocabulary = {
    "from": _names(" ".join(_BEFORE), tags=_KINDS),
    "to": _names(" ".join(_AFTER), tags=_KINDS),
    "from_job": _names(" ".join(_BEFORE), tags=("job", "order")),
    "to_job": _names(" ".join(_AFTER), tags=("job", "order")),
    "machine": _MACHINE,
    "duration": _names(
        "setup setup_time setup_duration changeover changeover_time rüstzeit", *_DURATION
    ),
}
DOWNTIME: Vocabulary = {
    "machine": _MACHINE,
    "from": _names(f"{_FROM} down_from downtime_start"),
    "to": _names(f"{_TO} down_until down_to downtime_end"),
    "date": _names("date day datum"),
    "duration": _names(_DURATION[0], _DURATION[2]),
}
SHIFTS: Vocabulary = {
    "machine": _MACHINE,
    "days": _names("days day weekday weekdays day_of_week working_days tage tag jours"),
    "from": _names(f"{_FROM} shift_start opens"),
    "to": _names(f"{_TO} shift_end closes"),
    "shifts": _names(
        "shifts hours times time working_hours working_time opening_hours shift_pattern pattern"
        " schedule calendar availability",
        "shift",
    ),
    "period": _names("period"),
}
MACHINES: Vocabulary = {"machine": _names("name id") | _MACHINE}

OTHER_COLUMNS = keys(
    "type kind category class group priority prio qty quantity amount count size pieces pcs units"
    " menge anzahl customer client description desc note notes comment comments remark remarks"
    " cost costs price value profit revenue status setup changeover id no nr index row unnamed"
    " date total sum average mean min max material colour color name predecessor predecessors"
    " successor successors operator operators workers weight due release start end year"
)
"""Words that mark a column as holding something other than durations."""

_KNOWN = {
    name
    for vocabulary in (OPERATIONS, SETUPS, DOWNTIME, SHIFTS)
    for names in vocabulary.values()
    for name in names
}
_BRACKETS = re.compile(r"[(\[{（]([^()\[\]{}（）]*)[)\]}）]")  # noqa: RUF001
_MASS = keys("kg g t lb lbs")
_LONGEST_HEADER = 200


class Heading(NamedTuple):
    """A header, taken apart. "Run time (min)" has the key "runtime" and the unit "minutes"."""

    words: tuple[str, ...]
    keys: tuple[str, ...]
    unit: str


@lru_cache(maxsize=2 * MAX_MACHINES)
def heading(text: str) -> Heading:
    text = text[:_LONGEST_HEADER]
    words = _words(_BRACKETS.sub(" ", text))
    remarks = [word for remark in _BRACKETS.findall(text) for word in _words(remark)]
    if _MASS.intersection(remarks):
        return Heading(tuple(words), (), "")
    spellings = ["".join(words)]
    # Without brackets, a unit can only be the last word: "duration_min", "Time in hours".
    if words and words[-1] in UNITS:
        remarks.append(words[-1])
        spellings.append("".join(word for word in words[:-1] if word != "in"))
    is_date_pattern = {"y", "yy", "yyyy"}.intersection(remarks)
    unit = "" if is_date_pattern else next((UNITS[w] for w in remarks if w in UNITS), "")
    return Heading(tuple(words), tuple(spellings), unit)


def without_unit(text: str) -> tuple[str, str]:
    """A machine's name and its column's unit. "Mill (h)" has a unit, but "Mill (S)" is small."""
    text = text.replace("\n", " ")
    for remark in _BRACKETS.finditer(text):
        unit = UNITS.get(key_of(remark[1]))
        if unit and remark.end() == len(text) and (len(remark[1]) > 1 or remark[1].islower()):
            return text[: remark.start()].strip(), unit
    return text, ""


def known_words(cells: Iterable[str]) -> int:
    """How many of these cells could be headers."""
    return sum(not _KNOWN.isdisjoint(heading(cell).keys) for cell in set(cells))
