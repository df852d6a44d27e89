"""What a row says of how far an operation, or a whole order, has come."""

import re
from fractions import Fraction

from paretoshop.formats.draft import Draft
from paretoshop.formats.names import Names
from paretoshop.formats.reports import Report, State
from paretoshop.formats.tables.columns import Columns
from paretoshop.formats.tables.dates import has_date_form
from paretoshop.formats.tables.headings import heading, key_of
from paretoshop.formats.tables.numbers import is_quantity
from paretoshop.formats.tables.roles import candidates
from paretoshop.formats.tables.statuses import state_of, tick_of
from paretoshop.formats.tables.table import Row, text_of
from paretoshop.formats.tables.values import Values, is_nothing
from paretoshop.formats.tables.vocabulary import Vocabulary, names
from paretoshop.formats.wording import listed, quoted

_MOST_WARNINGS = 20
_VAGUE_ROLES = ("done", "percent_done", "remaining", "started")
_QUANTITY = ("qty", "quantity", "pcs", "pieces", "units", "count")
PROGRESS: Vocabulary = {
    "status": names(
        "operation_status op_status oper_status routing_status step_status task_status"
        " vorgangsstatus",
        "status state system_status progress_status zustand statut état estado situação stato"
        " stan статус состояние 状态 状態 상태",
        "order_status job_status wo_status work_order_status auftragsstatus",
    ),
    "done": names(
        "done complete completed finished good produced made confirmed reported yield",
        tags=_QUANTITY,
    )
    | names(
        "gutmenge istmenge ist_menge fertigmenge rückgemeldete_menge rückmeldemenge menge_fertig"
        " gefertigte_menge quantité_réalisée qté_réalisée quantité_faite qté_faite"
        " quantité_produite qté_produite cantidad_fabricada cantidad_producida cantidad_realizada"
        " cantidad_terminada quantidade_produzida quantità_prodotta qtà_prodotta aantal_gereed"
        " ilość_wykonana 完成数量 完工数量 実績数 confirmed_yield actual_qty actual_quantity"
        " delivered_quantity delivered_qty",
        "done complete completed finished op_complete job_closed job_complete closed produced"
        " yield fertig erledigt terminé",
    ),
    "remaining": names("remaining open left outstanding balance rest", tags=_QUANTITY)
    | names(
        "restmenge offene_menge quantité_restante qté_restante reste_à_faire cantidad_pendiente"
        " quantità_residua qty_to_go 剩余数量",
        "remaining",
    ),
    "remaining_time": names(
        "remaining_time time_remaining time_left remaining_duration remaining_work remaining_hours"
        " hours_remaining hours_left remaining_minutes minutes_left remaining_run_time restzeit"
        " restlaufzeit temps_restant tiempo_restante tempo_residuo 剩余时间"
    ),
    "percent_done": names(
        "percent_done percent_complete percent_completed pct_complete pct_done percentage_complete"
        " progress completion fortschritt fertigstellungsgrad avancement avance avanzamento 进度"
    ),
    "started": names(
        "actual_start act_start started started_at started_on real_start running_since iststart"
        " ist_beginn gestartet début_réel inicio_real inizio_effettivo 实际开始",
        tags=("", "date", "time", "datetime"),
    ),
    "ended": names(
        "actual_end actual_finish act_end act_finish ended ended_at finished_at finished_on"
        " completed_at completed_on date_completed istende fin_réelle fin_real fine_effettiva"
        " 实际结束",
        tags=("", "date", "time", "datetime"),
    ),
    "actual_machine": names(
        "actual_machine running_on current_machine actual_resource ist_maschine istarbeitsplatz"
    ),
}


class Reports:
    """Reads the columns of `PROGRESS`, of which a table may have any."""

    def __init__(self, columns: Columns, draft: Draft) -> None:
        self.columns, self.draft = columns, draft
        self._recast()
        self.has_any = any(role in columns for role in (*PROGRESS, "is_done", "is_started"))
        self.values = Values.of_roles(
            columns, draft, *PROGRESS.keys() - {"status", "actual_machine"}
        )
        self._whole = self._full_percentage() if "percent_done" in columns else 100

    def _recast(self) -> None:
        """A header such as "Completed" stands over ticks, pieces, percentages or dates."""
        columns, roles = self.columns, self.columns.roles
        found = [(role, roles[role]) for role in _VAGUE_ROLES if role in roles]
        if "done" in roles:
            spare = set(columns.spare()) - columns.reserved
            others = candidates(columns.titles, PROGRESS, "done")
            found += [("done", index) for _, index in others if index in spare]
        for role, index in found:
            meant = _meaning(role, columns.titles[index], columns.distinct(index) - {"-"})
            if meant != role and roles.get(role) == index:
                del roles[role]
            roles.setdefault(meant, index)

    def _full_percentage(self) -> int:
        """A spreadsheet holds 40% as 0.4."""
        cells = [self.columns.cell(row, "percent_done") for row in self.columns.body]
        texts = [text_of(cell) for cell in cells if not is_nothing(cell)]
        return 1 if all(re.fullmatch(r"0?([.,]\d+)?|1([.,]0+)?", text) for text in texts) else 100

    def of(self, row: Row, quantity: Fraction | None) -> Report | None:
        if not self.has_any:
            return None
        started, ended = self._moment(row, "started"), self._moment(row, "ended")
        left, state = self._share_left(row, quantity), self._state(row)
        time_left = None
        if self._has(row, "remaining_time"):
            time_left = self.values.duration(row, self.columns.roles["remaining_time"])
        if state in (State.CANCELLED, State.DONE):
            pass
        elif left == 0 or (ended is not None and left is None and state is not State.RUNNING):
            state = State.DONE
        elif started is not None and ended is None and state in (None, State.OPEN):
            state = State.RUNNING
        elif left is not None and left < 1 and state is not State.RUNNING:
            state = State.PARTLY_DONE
        if state is None and time_left is None:
            return None
        machine = self.columns.text(row, "actual_machine")
        return Report(self.columns.place(row), state, left, time_left, machine, started, ended)

    def _has(self, row: Row, role: str) -> bool:
        return not is_nothing(self.columns.cell(row, role))

    def _moment(self, row: Row, role: str) -> float | None:
        # Some systems write a date of zeros for none.
        if not self._has(row, role) or re.fullmatch(
            r"0+([-./: ]0+)+", self.columns.text(row, role)
        ):
            return None
        return self.values.moment(row, self.columns.roles[role])

    def _state(self, row: Row) -> State | None:
        columns = self.columns
        for role, meaning in (("is_done", State.DONE), ("is_started", State.RUNNING)):
            if tick_of(columns.text(row, role)):
                return meaning
        if (text := columns.text(row, "status")) in ("", "-"):
            return None
        if (state := state_of(text)) is None:
            self.draft.warn(
                f"{columns.place(row, 'status')}: the status {quoted(text)} is unknown, so the work"
                " is planned. If it is not to be, write done or cancelled",
                topic=f"status {text}" if len(self.draft.warnings) < _MOST_WARNINGS else "status",
            )
        elif state is State.HELD:
            self.draft.warn(
                f"{columns.place(row, 'status')}: work that is {quoted(text)} is planned like any"
                " other. To hold it back, give it a release date or remove it",
                topic="held",
            )
        return state

    def _share_left(self, row: Row, quantity: Fraction | None) -> Fraction | None:
        for role in ("done", "remaining"):
            if not self._has(row, role):
                continue
            count = amount_in(self.values, row, role)
            if quantity:
                share = min(count / quantity, Fraction(1))
                return share if role == "remaining" else 1 - share
            if count and quantity is None:
                self.draft.warn(
                    f"{self.columns.place(row, role)}: this count of pieces was not used, as the"
                    " order has no quantity",
                    topic="count without quantity",
                )
        if not self._has(row, "percent_done"):
            return None
        if (percent := amount_in(self.values, row, "percent_done")) > self._whole:
            raise self.columns.error(row, "percent_done", "this is over 100%; correct the cell")
        return 1 - percent / self._whole


def note_steps_done(
    job: str, numbers: dict[str, str], columns: Columns, row: Row, draft: Draft, owner: str
) -> None:
    """An order may say at which operation it is. `numbers` has its operations' names, in order."""
    titles = list(numbers.values())
    done = 0
    for role, included in (("last_step", 1), ("next_step", 0)):
        if is_nothing(columns.cell(row, role)) or (text := columns.text(row, role)) == "0":
            continue
        if not (found := Names([*numbers, *titles]).find(text)):
            message = f"{owner} has no operation {quoted(text)}"
            raise columns.error(row, role, f"{message}; it has {listed(numbers)}")
        done = max(done, titles.index(numbers.get(found, found)) + included)
    for title in titles[:done]:
        draft.reports.setdefault((job, title), Report(columns.place(row), State.DONE))


def amount_in(values: Values, row: Row, role: str) -> Fraction:
    """A count or a factor, without the sign of a percentage."""
    index = values.columns.roles[role]
    cell = row.cells[index]
    return values.amount(row, index, cell.rstrip("% ") if isinstance(cell, str) else cell)


def is_ticked(columns: Columns, row: Row, role: str) -> bool | None:
    """None for a blank."""
    text = columns.text(row, role)
    if (tick := tick_of(text)) is None and text not in ("", "-"):
        raise columns.error(row, role, f"{quoted(text)} is neither yes nor no; correct the cell")
    return tick


def _meaning(role: str, title: str, texts: set[str]) -> str:
    if role == "remaining":
        return "remaining_time" if heading(title).unit else role
    if role == "done" and "%" in "".join([title, *texts]):
        return "percent_done"
    if not texts:
        return role
    if role == "done" and all(map(has_date_form, texts)):
        return "ended"
    # Under a bare "Done", noughts and ones are ticks. Under "Qty done" they are pieces.
    is_bare = role == "done" and PROGRESS["done"].get(key_of(title), (0, 0))[0] > 0
    if None not in map(tick_of, texts) and (is_bare or not all(map(is_quantity, texts))):
        return "is_started" if role == "started" else "is_done"
    return "status" if role != "started" and all(map(state_of, texts)) else role
