"""What ERP systems call the tables of a plant, and their columns."""

from paretoshop.formats.tables.delays import DELAYS
from paretoshop.formats.tables.links import LINKS
from paretoshop.formats.tables.needs import COUNT_TAGS, NEEDS, PEOPLE
from paretoshop.formats.tables.order_vocabulary import (
    CURRENT_STEPS,
    ORDER_QUANTITY,
    PART,
    ROUTING_EXTRAS,
)
from paretoshop.formats.tables.progress import PROGRESS
from paretoshop.formats.tables.vocabulary import (
    ID_TAGS,
    JOB_FACTS,
    NUMBER_TAGS,
    OPERATIONS,
    SHIFTS,
    TIMES,
    Vocabulary,
    names,
)

_DATES = ("", "date", "datum", "time", "on", "by", "from", "ab", "le")

_ORDER = names(
    "work_order works_order production_order prod_order prod_ord shop_order manufacturing_order"
    " mfg_order job job_order wo mo fertigungsauftrag produktionsauftrag betriebsauftrag fa of"
    " ordre_de_fabrication ordre_fabrication orden_de_fabricación orden_de_producción"
    " orden_de_trabajo ordem_de_produção ordem_de_fabrico ordine_di_produzione odp odl"
    " productieorder werkorder tillverkningsorder zlecenie_produkcyjne"
    " 工单 生产订单 製造指図 製番 製造オーダー",
    "order ord auftrag aufnr ordre orden ordem ordine commessa zlecenie zlecenia zakázka заказ"
    " заказа 订单 オーダー 作業指示 작업지시 오더",
    "production lot batch ticket sales_order customer_order so po commande pedido reference",
    tags=ID_TAGS,
)
_ROUTING = names(
    "routing route router arbeitsplan gamme ruta hoja_de_ruta roteiro marszruta маршрут 工艺路线",
    tags=ID_TAGS,
)
_VERSION = names(
    "routing_version routing_revision route_version version revision rev variant group_counter"
    " production_version alternate_routing plangruppenzähler variante versión versione 版本",
    tags=ID_TAGS,
)
_CENTRE_WORDS = (
    "work_centre work_center work_ctr work_cntr wrk_ctr wc workstation work_station machine_group"
    " resource_group resource_grp machine_pool machine_type arbeitsplatz arbpl arbeitsplatzgruppe"
    " maschinengruppe poste_de_charge poste_de_travail centre_de_charge centre_de_travail"
    " centro_de_trabajo puesto_de_trabajo centro_de_trabalho centro_di_lavoro cdl werkplek"
    " stanowisko gniazdo pracoviště рабочий_центр 工作中心 作業区 ワークセンター 작업장"
    " produktionsgrupp wc_vendor",
    "poste centro centre center station cell work_cell",
    "group department dept cost_centre cost_center kostenstelle area section gruppe reparto",
)
_CENTRE = names(*_CENTRE_WORDS, tags=ID_TAGS)
_MACHINE = names(
    "machine mach mc maschine maschinen máquina macchina macchine maszyna stroj станок 机器 设备"
    " 機械 設備 기계 설비 eligible_machine allowed_machine machine_centre machine_center",
    "resource equipment asset anlage ressource recurso risorsa équipement оборудование",
    tags=ID_TAGS,
)
_STEP = names(
    "operation op oper opr opn operation_seq op_seq oper_seq arbeitsgang vorgang vorgangs avo ag"
    " afo opération operación operação operazione fase bewerking operacji операции 工序 工程 공정",
    tags=(*NUMBER_TAGS, "seq", "sequence"),
) | names(
    "vornr oper_act",
    "step seq sequence routing_step schritt arbeitsfolge étape phase séquence paso secuencia"
    " sequência sequenza volgnummer volgnr 工順",
    "position pos line folge reihenfolge",
    tags=("", *NUMBER_TAGS),
)
_OPERATION = names(
    "operation op oper opr arbeitsgang vorgang avo ag opération operación operação operazione"
    " bewerking operacja operace операция 工序 工程 공정",
    "task activity process tätigkeit tâche tarea fase lavorazione",
    tags=("", "name", "description", "desc", "text", "shorttext", "名称", "名"),
)
_DESCRIPTION = names(
    "operation_service descrizione_fase nazwa_operacji operation_description op_description"
    " op_desc oper_desc operation_name operation_text"
    " operation_short_text vorgangstext kurztext_vorgang vorgangsbeschreibung arbeitsgangtext",
    "description desc short_text name text bezeichnung beschreibung kurztext benennung benämning"
    " libellé désignation descripción descrição descrizione omschrijving opis наименование 描述",
)

ORDERS: Vocabulary = {
    "job": _ORDER,
    "line": names("line order_line position pos ligne línea riga", tags=ID_TAGS),
    "part": PART,
    "routing": _ROUTING,
    "version": _VERSION,
    "quantity": ORDER_QUANTITY,
    "due": JOB_FACTS["due"]
    | names(
        "due req_due fälligkeit liefertermin lieferdatum endtermin fertigstellungstermin échéance"
        " date_d_échéance date_de_livraison date_livraison date_de_besoin délai fecha_de_entrega"
        " fecha_entrega fecha_límite vencimiento data_de_entrega data_entrega prazo data_consegna"
        " data_di_consegna scadenza leverdatum leveransdatum termin_realizacji срок срок_сдачи"
        " 交期 交货日期 납기 납기일",
        "deadline delivery promised promise required requested need needed need_by ship wanted"
        " termin wunschtermin kundentermin entrega consegna livraison",
        "basic_finish basic_fin bas_fin eckende eckendtermin finish end ending planned_finish"
        " planned_end scheduled_finish",
        tags=_DATES,
    ),
    "promised": JOB_FACTS["promised"],
    "release": JOB_FACTS["release"]
    | names(
        "material_available material_availability material_ready materials_available"
        " material_date material_due material_arrival material_eta earliest_start not_before"
        " material_verfügbar materialverfügbarkeit materialtermin frühester_start"
        " frühester_beginn matière_disponible matière_dispo disponibilité_matière"
        " début_au_plus_tôt material_disponible material_disponível materiale_disponibile"
        " materiaal_beschikbaar 物料齐套日期",
        "release available available_from ready freigabe verfügbar_ab disponible",
        tags=_DATES,
    ),
    "weight": JOB_FACTS["weight"],
    "family": JOB_FACTS["family"],
    **LINKS,
    **CURRENT_STEPS,
    **PROGRESS,
}
ROUTINGS: Vocabulary = {
    "job": {key: rank for key, rank in _ORDER.items() if rank[0] < 2},
    "part": PART,
    "routing": _ROUTING,
    "version": _VERSION,
    "step": _STEP,
    "operation": _OPERATION,
    "description": _DESCRIPTION,
    "work_centre": _CENTRE,
    "machine": _MACHINE,
    "alternative": ROUTING_EXTRAS["alternative"],
    **TIMES,
    **ROUTING_EXTRAS,
    **DELAYS,
    **NEEDS,
    "family": OPERATIONS["operation_family"] | JOB_FACTS["family"],
    **PROGRESS,
}
WORK_CENTRES: Vocabulary = {
    "work_centre": _CENTRE,
    "count": names(
        "machine_count number_of_machines no_of_machines num_machines machines_count machine_qty"
        " parallel_machines number_of_resources no_of_resources no_of_individual_capacities"
        " anzahl_maschinen maschinenanzahl anzahl_einzelkapazitäten nombre_de_machines nb_machines"
        " número_de_máquinas no_de_máquinas no_máquinas numero_macchine aantal_machines"
        " liczba_maszyn 设备数量 台数",
        "count quantity qty units stations anzahl nombre_de_postes cantidad quantidade aantal 数量",
        "capacity kapazität capacité capacidad capacità",
    ),
    "machine": names("", "", "id code no", "name") | _MACHINE,
    "speed": names(
        "speed speed_factor relative_speed efficiency efficiency_factor performance"
        " performance_factor time_efficiency geschwindigkeit geschwindigkeitsfaktor leistungsgrad"
        " leistungsfaktor leistung zeitgrad effizienz vitesse efficacité rendement velocidad"
        " eficiencia rendimiento eficiência velocità efficienza snelheid wydajność 效率 速度",
        tags=("", "pct", "percent"),
    ),
    "time_factor": names("time_factor time_multiplier run_time_factor zeitfaktor"),
    **{role: NEEDS[role] for role in ("crew", "operators", "needs")},
    "unlimited": ROUTING_EXTRAS["outside"],
    "type": names(
        "type kind work_centre_type work_center_type resource_type category art typ tipo"
    ),
    "active": names("active in_service enabled aktiv actif activo attivo"),
    "blocked": names("blocked inactive disabled out_of_service gesperrt bloqué bloqueado"),
    "shifts": names(
        "shifts shift shift_pattern shift_model calendar shop_calendar working_hours opening_hours"
        " schichten schichtmodell kalender arbeitszeit calendrier horaires horario turnos turni",
        tags=("", "code", "id", "name"),
    ),
}
CREWS: Vocabulary = {
    "crew": names(
        "", "", "resource tool fixture group department gruppe ressource", "name", tags=ID_TAGS
    )
    | NEEDS["crew"],
    "people": names(
        PEOPLE,
        "capacity count size quantity qty number amount available units anzahl kapazität nombre"
        " cantidad aantal 数量",
        tags=COUNT_TAGS,
    ),
    "person": names(
        "person employee operator worker mitarbeitername salarié empleado 姓名",
        "name",
        tags=ID_TAGS,
    ),
    **{role: words for role, words in SHIFTS.items() if role != "machine"},
}
REPORTS: Vocabulary = {
    "job": _ORDER,
    "step": _STEP,
    "operation": _OPERATION,
    **PROGRESS,
    "actual_machine": _MACHINE | PROGRESS["actual_machine"],
    "started": names("", "start start_time start_date since beginn") | PROGRESS["started"],
    "ended": names("", "end end_time end_date finish ende") | PROGRESS["ended"],
}
