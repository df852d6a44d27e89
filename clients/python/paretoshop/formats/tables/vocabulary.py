"""The names that people give to columns, sheets and units."""

from collections.abc import Iterable

from paretoshop.formats.tables.headings import EACH, LOT, RATE, heading, inverted, key_of, keys

Vocabulary = dict[str, dict[str, tuple[int, int]]]
"""For each role that a column can have: its names, each with a rank. The lowest rank is best."""


SHEETS = inverted(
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
NUMBER_TAGS = (
    *("no", "nr", "num", "number", "nummer", "snummer", "snr", "nbr", "id", "code", "ref"),
    *("numero", "numerode", "node", "nod", "nodo", "codigo", "codigode", "cod", "codice"),
    *map(key_of, ("номер", "号", "编号", "编码", "コード", "番号", "번호")),
)
ID_TAGS = (*NUMBER_TAGS, "", "s", "name", "名称")
"""In a plant's tables, which refer to each other by codes rather than by names."""


def names(*tiers: str, tags: Iterable[str] = ("",)) -> dict[str, tuple[int, int]]:
    """Each name with each tag before or after it, as in "Job ID". Earlier tiers are better."""
    ranks: dict[str, tuple[int, int]] = {}
    for tier, words in enumerate(tiers):
        for word in keys(words):
            for rank, tag in enumerate(tags):
                ranks.setdefault(word + tag, (tier, rank))
                if len(tag) > 1:
                    ranks.setdefault(tag + word, (tier, rank))
    return ranks


_OPERATION = (
    "operation op oper opn arbeitsgang vorgang avo ag operación operação operazione"
    " bewerking operacja операция 工序 工程 공정"
)
_MACHINE = names(
    "machine mach mc eligible_machine alternative_machines allowed_machine possible_machine"
    " candidate_machine available_machine capable_machine compatible_machine machine_option"
    " machine_list maschine maschinen máquina macchina maszyna станок машина 机器 设备 機械 기계",
    "resource work_center work_centre workstation station equipment wc arbeitsplatz ressource"
    " poste recurso",
    "machine_group machine_pool resource_group",
    "arbpl work_ctr wrk_ctr work_cell machine_center machine_centre work_unit work_place"
    " arbeitsplatznummer maschinengruppe maschinennummer poste_de_travail poste_de_charge"
    " centre_de_charge centro_de_trabajo puesto_de_trabajo centro_de_trabalho centro_di_lavoro"
    " werkplek stanowisko gniazdo pracoviště рабочий_центр оборудование 工作中心 作業区 設備 설비",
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
PIECE_TIMES = keys(
    "unit_processing_time unit_process_time unit_duration cycle_time cycle piece_time unit_time"
    " unit_run_time takt takt_time stückzeit te einzelzeit zykluszeit taktzeit temps_unitaire"
    " temps_de_cycle tiempo_unitario tiempo_de_ciclo tempo_unitario tempo_ciclo tempo_de_ciclo"
    " stuktijd cyclustijd czas_jednostkowy tj stycktid штучное_время 单件工时 节拍 サイクルタイム"
)
"""The names of times that are for one piece."""
_MORE_DURATIONS = (
    "total_time total_duration total_hours total_minutes total_run_time total_processing_time"
    " gesamtzeit lot_time batch_time",
    "prod_standard run runtime running_time run_mch_hrs run_machine work capacity_need usage"
    " vgw02 laufzeit maschinenzeit vorgabezeit fertigungszeit ausführungszeit temps_opératoire"
    " temps_d_exécution temps_machine tiempo_de_proceso tiempo_de_ejecución tiempo_máquina"
    " tempo_di_lavorazione tempo_de_processamento bewerkingstijd 标准工时 作業時間 작업시간",
)
_ANY_DURATION = keys(" ".join([*_DURATION, *_MORE_DURATIONS, "h s sec hour std rate run_rate"]))
_SETUP_TIMES = (
    "setup setup_time setup_duration set_up_hours changeover changeover_time rüstzeit",
    "preparación preparação préparation preparazione rüsten tr vgw01 make_ready"
    " pre_processing_time machine_setup machine_setup_time preparation_time prep_time"
    " temps_de_réglage réglage temps_de_préparation tiempo_de_preparación tempo_de_preparação"
    " tempo_de_setup tempo_di_attrezzaggio attrezzaggio insteltijd omsteltijd czas_przezbrojenia"
    " tpz ställtid наладка время_наладки 准备时间 准备工时 段取時間 段取り時間 준비시간",
)
TIMES: Vocabulary = {
    "duration": names(
        " ".join([_DURATION[0], *(word + LOT for word in _ANY_DURATION)]),
        _DURATION[1],
        " ".join([*PIECE_TIMES, *(word + EACH for word in _ANY_DURATION | PIECE_TIMES)]),
        _DURATION[2],
        *_MORE_DURATIONS,
    ),
    "rate": names(RATE, "run_rate production_rate output_rate throughput"),
    "setup": names(*_SETUP_TIMES, tags=("", LOT)),
    "quantity": names(
        "operation_quantity operation_qty op_qty vorgangsmenge",
        "order_quantity order_qty job_quantity job_qty wo_qty qty_ordered quantity_ordered"
        " ordered_qty input_quantity make_qty make_quantity qty_to_make quantity_to_produce"
        " qty_to_produce qty_to_manufacture auftragsmenge sollmenge gamng",
        "quantity qty total_quantity total_qty menge stückzahl quantité qté cantidad quantidade"
        " qtd quantità qtà aantal ilość množství количество 数量 수량",
        "pieces pcs parts no_of_pieces number_of_pieces no_of_parts number_of_parts lot_size"
        " lot_qty lot_quantity batch_size batch_qty batch_quantity order_size losgröße anzahl"
        " stück demand",
        "units amount count volume",
    ),
    "base_quantity": names(
        "base_quantity base_qty basis_quantity basis_qty per_qty per_quantity time_basis_qty"
        " process_qty time_per process_quantity basismenge bmsch quantité_de_base cantidad_base"
        " quantidade_base quantità_base pieces_per_cycle parts_per_cycle pcs_per_cycle cavities",
        "per",
    ),
    "unit": {},
}
"""What says how long an operation takes. A column of units is known by its cells."""
_ORDERS = (
    "prod_order prod_ord mfg_order works_order job_order process_order planned_order prod_id"
    " production_id aufnr auftragsnummer auftragsnr produktionsauftrag betriebsauftrag fa"
    " wip_entity discrete_job traveler traveller job_card ordre_de_fabrication of"
    " orden_de_fabricación orden_de_producción orden_de_trabajo ordem_de_produção"
    " ordine_di_produzione productieorder werkorder zlecenie_produkcyjne 生产订单 製造指図 製番"
)
SURE_TIERS = {"machine": 3, "duration": 4, "rate": 1}
"""The tiers below these have names that no machine of a matrix would have."""
PART_TIER = 2
"""The tier of the names for a job that are really those of what it makes."""
_PARTS = "part product item lot batch workpiece project teil pièce pieza"
_FROM = (
    "from start begin start_time start_date starts since von beginn début desde de inicio dal dalle"
)
_TO = "to end until till finish end_time end_date ends stop bis ende fin hasta à até al"
_BEFORE = ("from", "before", "previous", "prev", "predecessor", "preceding", "von")
_AFTER = ("to", "after", "next", "successor", "following", "nach")
_KINDS = ("", "family", "product", "operation", "op", "task", "type", "group")

JOB_FACTS: Vocabulary = {
    "job": names(
        "job jobname auftrag trabajo tarefa travail lavoro commessa zlecenie заказ работа 工件 作业"
        " ジョブ 작업",
        "order work_order production_order shop_order manufacturing_order wo mo"
        " fertigungsauftrag commande ordre pedido orden ordem ordine 订单 工单",
        _PARTS,
        _ORDERS,
        "task",
        tags=_TAGS,
    ),
    "release": names(
        "release release_date release_time released ready ready_time ready_date earliest_start"
        " earliest_start_date earliest_start_time arrival arrival_time arrival_date available_from"
        " not_before freigabe"
    ),
    "due": names(
        "due due_date due_time due_by due_at date_due fällig liefertermin échéance 交货期 納期",
        "deadline delivery_date promised_date promise_date required_date need_date termin",
        "order_due_date job_due_date wo_due_date req_due_date due_dt fälligkeit fälligkeitsdatum"
        " date_d_échéance fecha_de_entrega data_de_entrega data_di_consegna",
    ),
    # It is told from the due date by `find_columns`.
    "promised": {},
    "weight": names(
        "weight job_weight tardiness_weight priority_weight tardiness_penalty late_penalty"
        " gewichtung"
    ),
    "family": names(
        "family product_family setup_family job_family part_family setup_group setup_class"
        " familie famille familia",
        "product_group",
        tags=_TAGS,
    ),
}
_MORE_STEPS = (
    "vornr oper_act oper_seq operation_seq operation_seq_num operation_seq_no operation_step"
    " operation_sequence_number op_step operation_position vorgangsnummer arbeitsgangnummer"
    " arbeitsfolge afo séquence secuencia sequência sequenza 工序号 工程順"
)
OPERATIONS: Vocabulary = {
    **JOB_FACTS,
    "step": names(
        "step seq sequence position pos operation_sequence op_seq operation_order op_order"
        " step_order task_order routing_step process_step schritt reihenfolge étape paso",
        tags=_TAGS,
    )
    | {word + tag: (1, 0) for word in keys(f"{_OPERATION} task") for tag in _NUMBER_TAGS}
    | dict.fromkeys(keys(_MORE_STEPS), (2, 0)),
    "operation": names(_OPERATION, "task activity process stage tâche tarea fase", tags=_TAGS),
    "machine": _MACHINE,
    **TIMES,
    "operation_family": names("operation_family op_family"),
    "pinned_machine": names("pinned_machine fixed_machine locked_machine pin_machine"),
    "pinned_start": names(
        "pinned_start fixed_start locked_start pin_start pinned_time", tags=("", "time", "date")
    ),
}
SETUPS: Vocabulary = {
    "from": names(" ".join(_BEFORE), tags=_KINDS),
    "to": names(" ".join(_AFTER), tags=_KINDS),
    "from_job": names(" ".join(_BEFORE), tags=("job", "order")),
    "to_job": names(" ".join(_AFTER), tags=("job", "order")),
    "machine": _MACHINE,
    "duration": names(_SETUP_TIMES[0], *_DURATION, _SETUP_TIMES[1]),
}
DOWNTIME: Vocabulary = {
    "machine": _MACHINE,
    "from": names(f"{_FROM} down_from downtime_start"),
    "to": names(f"{_TO} down_until down_to downtime_end"),
    "date": names("date day datum fecha data jour tag holiday_date 日期"),
    "duration": names(_DURATION[0], _DURATION[2]),
}
SHIFTS: Vocabulary = {
    "machine": _MACHINE,
    "date": names("date datum fecha data"),
    "days": names(
        "days day weekday weekdays day_of_week working_days tage tag wochentag wochentage jours"
        " jour días giorni"
    ),
    "from": names(f"{_FROM} shift_start opens"),
    "to": names(f"{_TO} shift_end closes"),
    "shifts": names(
        "shifts hours times time working_hours working_time opening_hours shift_pattern pattern"
        " schedule calendar availability",
        "shift schicht schichten arbeitszeit horaire horaires horario turno turnos turni orario",
    ),
    "period": names("period"),
}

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


def known_words(cells: Iterable[str]) -> int:
    """How many of these cells could be headers."""
    headings = (heading(cell) for cell in set(cells) if not cell.isdecimal())
    return sum(not _KNOWN.isdisjoint(each.keys + each.loose) for each in headings)
