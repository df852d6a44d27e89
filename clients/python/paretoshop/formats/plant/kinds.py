"""What a table is for, by its title or else by its headers."""

import re
from itertools import pairwise
from pathlib import PurePath

from paretoshop.formats.options import ReadOptions, chosen_columns
from paretoshop.formats.plant.vocabulary import CREWS, ORDERS, REPORTS, ROUTINGS, WORK_CENTRES
from paretoshop.formats.tables.headings import heading, keys
from paretoshop.formats.tables.progress import PROGRESS
from paretoshop.formats.tables.roles import find_columns, roles_in
from paretoshop.formats.tables.run_times import basis_of
from paretoshop.formats.tables.table import Table
from paretoshop.formats.tables.vocabulary import (
    DOWNTIME,
    OPERATIONS,
    SETUPS,
    SHEETS,
    SHIFTS,
    TIMES,
    Vocabulary,
)

VOCABULARIES: dict[str, Vocabulary] = {
    "orders": ORDERS,
    "routings": ROUTINGS,
    "work_centres": WORK_CENTRES,
    "crews": CREWS,
    "progress": REPORTS,
    "shifts": SHIFTS,
    "downtime": DOWNTIME,
    "setups": SETUPS,
    "settings": {},
    "operations": OPERATIONS,
}
MACHINE_SETUPS = re.compile(r"(?:setups?|changeovers?)[-_: ]+(.+)|(.+?)[-_: ]+setups?", re.I)

_TITLES = {
    "orders": "orders order work_orders production_orders prod_orders jobs demand backlog aufträge"
    " auftraege fertigungsaufträge ordres of commandes órdenes pedidos ordens ordini commesse"
    " zlecenia заказы 订单 工单",
    "routings": "routings routing routes route routers arbeitspläne arbeitsplaene arbeitsplan"
    " gammes gamme rutas roteiros cicli marszruty маршруты 工艺路线",
    "work_centres": "work_centre work_center workstations equipment arbeitsplätze arbeitsplaetze"
    " postes postes_de_charge centros centros_de_trabajo centros_de_trabalho máquinas centri"
    " centri_di_lavoro macchine werkplekken stanowiska 工作中心",
    "crews": "crews crew teams labour labor staff staffing people operators personnel manpower"
    " workforce tools fixtures personal mitarbeiter mannschaften équipes effectifs cuadrillas"
    " equipos equipes squadre ploegen 班组",
    "progress": "progress wip confirmations bookings actuals feedback rückmeldungen fortschritt"
    " avancement avance avanzamento 报工",
    "downtime": "holiday breakdown closures shutdowns feiertage stillstand stillstände störungen"
    " wartung jours_fériés fériés pannes arrêts festivos feriados averías paradas festività",
    "shifts": "schichtplan schichtmodell arbeitszeiten horaires turnos turni horarios 班次",
    "settings": "einstellungen paramètres ajustes",
}
_KINDS = {key: kind for kind, words in _TITLES.items() for key in keys(words)} | {
    key: "work_centres" if kind == "machines" else kind for key, kind in SHEETS.items()
}
_TIMED = {*TIMES, "lead_time"} - {"quantity", "unit", "base_quantity"} | {
    "labour_time",
    "fixed_time",
}


def titled(table: Table) -> str:
    """The kind that a sheet's whole title names."""
    by_machine = "setups" if MACHINE_SETUPS.fullmatch(table.title) else ""
    return _KINDS.get("".join(heading(table.title).words), by_machine)


def hinted(table: Table) -> str:
    """The kind that some words of a title or a file's name suggest, as in "orders_monday.csv"."""
    words = heading(table.title or PurePath(table.name).stem).words
    phrases = [*map("".join, pairwise(words)), *words]
    return titled(table) or next((_KINDS[each] for each in phrases if each in _KINDS), "")


def kind_of(table: Table, chosen: dict[str, str]) -> str:
    """Headers decide where they can. A table of operations passes for routings."""
    title, hint = titled(table), hinted(table)
    if title in ("settings", "setups", "shifts", "downtime"):
        return title

    def roles(kind: str) -> set[str]:
        return _roles(table, kind, chosen)

    routings, orders, crews = roles("routings"), roles("orders"), roles("crews")
    is_keyed = bool(routings & {"job", "part", "routing"})
    is_placed = bool(routings & {"work_centre", "machine"})
    has_steps = bool(routings & {"step", "operation"})
    if is_keyed and is_placed and routings & _TIMED and (has_steps or hint != "orders"):
        return "routings"
    is_reported = has_steps and "job" in routings and not routings.isdisjoint(PROGRESS)
    is_ordered = hint == "orders" or (hint != "progress" and {"due", "quantity"} <= orders)
    if is_reported and not is_ordered:
        return "progress"
    if orders & {"job", "part"} and orders & {"quantity", "due", "remaining"}:
        return hint if hint in ("routings", "progress") else "orders"
    centres = roles("work_centres")
    if title == "work_centres" and "people" in crews and not (is_placed or "needs" in centres):
        return "crews" if "crew" in routings else title
    if title:
        return title
    if "crew" in routings and not is_placed and len(crews) > 1:
        return "crews"
    return (
        _calendar_kind(table, hint, roles("shifts"), roles("downtime"), centres)
        or hint
        or ("work_centres" if is_placed and not is_keyed else "")
    )


def must_be_joined(orders: list[Table], routings: list[Table], options: ReadOptions) -> bool:
    """Whether these must be joined, and are not operations beside a sheet of their due dates."""
    if not (orders and routings):
        return False
    chosen = chosen_columns(options)
    ordered, routed = _roles(orders[0], "orders", chosen), _roles(routings[0], "routings", chosen)
    if "job" not in routed and ("job" in ordered or "part" not in ordered & routed):
        # A table of operations may call its jobs "Part", and the sheet beside it "Order".
        is_flat = "job" in roles_in(routings[0], OPERATIONS, chosen)
        return bool(ordered & {"part", "routing", "quantity"}) or not is_flat
    if ordered & {"feeds", "after"}:
        return True
    if "quantity" in routed or ordered.isdisjoint(("quantity", "remaining")):
        return False
    is_said = options.get("run_time") == "piece" or bool(routed & {"setup", "base_quantity"})
    return is_said or _counts_pieces(routings[0])


def has_quantities(orders: Table) -> bool:
    return "quantity" in roles_in(orders, ORDERS, {})


def needs_orders(routings: Table, chosen: dict[str, str]) -> bool:
    """Whether these are times for the pieces of parts, with nothing that says how many."""
    roles = _roles(routings, "routings", chosen)
    return roles.isdisjoint(("job", "quantity")) and _counts_pieces(routings)


def _counts_pieces(routings: Table) -> bool:
    titles = find_columns(routings, ROUTINGS, lenient=ROUTINGS).titles
    return any(basis.pieces or basis.is_rate for basis in map(basis_of, titles))


def is_complete(table: Table, kind: str) -> bool:
    """Whether a sheet of crews or of progress has the columns that its title promises."""
    needed = {"crews": {"crew", "people"}, "progress": {"job"}}.get(kind, set())
    return not needed or needed <= _roles(table, kind, {})


def _roles(table: Table, kind: str, chosen: dict[str, str]) -> set[str]:
    scoped = {key.removeprefix(f"{kind}."): name for key, name in chosen.items()}
    known = {role: name for role, name in scoped.items() if role in VOCABULARIES[kind]}
    return roles_in(table, VOCABULARIES[kind], known)


def _calendar_kind(
    table: Table, hint: str, shifts: set[str], downtime: set[str], centres: set[str]
) -> str:
    if hint in ("setups", "shifts", "downtime", "crews"):
        return hint
    if {"work_centre", "machine"} <= centres or centres & {"crew", "count", "speed"}:
        return "work_centres"
    if ("days" in shifts and "date" not in downtime) or shifts & {"shifts", "period"}:
        return "shifts"
    if {"from", "to", "duration"} <= roles_in(table, SETUPS, {}):
        return "setups"
    return "downtime" if downtime & {"from", "date"} else ""
