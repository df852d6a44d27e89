"""What the words in a status column say of an order or an operation."""

import re
from functools import lru_cache
from itertools import pairwise

from paretoshop.formats.reports import State
from paretoshop.formats.tables.headings import key_of, keys

_YES = keys("yes y true x 1 ja j oui si sí sim tak да 是 wahr vrai") | {"✓", "✔"}
_NO = keys("no n false 0 nein non não nie нет 否 falsch faux nee")

# A cell may hold several, as SAP's "REL CNF PRT" does. The one listed first here decides.
_WORDS = {
    State.CANCELLED: "cancelled canceled cancel void voided deleted skipped scrapped dlt dlfl"
    " storniert gelöscht annulé annulée cancelado cancelada anulado anulada annullato geannuleerd"
    " anulowane отменен отменена 已取消 取消",
    State.DONE: "done complete completed completely finished closed confirmed_complete ended"
    " reported_as_finished fully_confirmed shipped delivered invoiced cnf teco clsd dlv comp cmpl"
    " fertig erledigt abgeschlossen beendet fertiggemeldet rückgemeldet rück tabg terminé terminée"
    " fini finie soldé soldée clôturé clos achevé terminado terminada finalizado finalizada"
    " completado completada cerrado cerrada hecho concluído concluída encerrado encerrada"
    " completato completata finito finita terminato terminata chiuso chiusa gereed klaar voltooid"
    " zakończone zakończona wykonane выполнен выполнена выполнено завершен завершена 完成 已完成"
    " 完工 已完工 完了 완료",
    State.RUNNING: "running run started active in_progress progress in_process in_work working wip"
    " ongoing underway in_production processing läuft laufend gestartet begonnen angefangen"
    " in_arbeit in_bearbeitung en_cours démarré commencé en_curso en_proceso iniciado iniciada"
    " em_andamento em_curso in_corso in_lavorazione avviato bezig gestart w_toku w_trakcie"
    " в_работе выполняется 进行中 生产中 加工中 作業中 着手 진행중",
    State.PARTLY_DONE: "partly partial partially part_done part_complete paused interrupted stopped"
    " pcnf pdlv teilweise teilfertig teilrückgemeldet trüc unterbrochen partiel partielle"
    " partiellement interrompu parcial parcialmente pausado parziale parzialmente deels"
    " gedeeltelijk częściowo частично 部分完成 暂停",
    State.HELD: "hold on_hold held blocked suspended gesperrt bloqué suspendu bloqueado sospeso",
    State.OPEN: "open new planned firm firmed firm_planned released rel crtd created scheduled"
    " waiting pending queued queue in_queue ready todo to_do unstarted incomplete unfinished"
    " unreleased draft approved entered estimated setup offen neu geplant frei freigegeben eröf"
    " eröffnet angelegt wartend bereit ouvert planifié lancé prévu à_faire en_attente abierto"
    " abierta pendiente planificado planificada liberado liberada aberto aberta pendente planejado"
    " aperto aperta pianificato rilasciato da_fare gepland vrijgegeven otwarte nowe запланирован"
    " новый 未开始 未完成 已下达 计划 未着手 대기",
}
_STATES = {state: keys(words) for state, words in _WORDS.items()}
_NEGATIONS = keys("not no non nicht pas sin não niet nie не awaiting waiting ready to be")


@lru_cache(maxsize=1024)
def state_of(text: str) -> State | None:
    """None if the words are unknown."""
    whole = key_of(text)
    for state, known in _STATES.items():
        if whole in known:
            return state
    words = list(map(key_of, re.findall(r"[^\W\d_]+", text)))
    phrases = {"".join(words), *words, *map("".join, pairwise(words))}
    found = [state for state, known in _STATES.items() if not known.isdisjoint(phrases)]
    if found and not _NEGATIONS.isdisjoint(words):
        return State.OPEN
    if State.DONE in found and State.PARTLY_DONE in found and not phrases & {"teco", "clsd"}:
        return State.PARTLY_DONE
    return next(iter(found), None)


def tick_of(text: str) -> bool | None:
    """Yes or no, or None if the text says neither."""
    key = key_of(text) or text
    return key in _YES if key in _YES or key in _NO else None
