"""Headers of orders and routings that mean the same in a table which joins the two."""

from paretoshop.formats.tables.headings import EACH
from paretoshop.formats.tables.vocabulary import ID_TAGS, TIMES, Vocabulary, names

PART = names(
    "part item article product sku artikel teil teile sach produit pièce artículo producto pieza"
    " artigo produto peça articolo prodotto wyrób indeks výrobek деталь изделие артикул 物料 产品"
    " 零件 品番 品目 품목 품번 pn stock_code",
    "material matnr source assembly référence referencia réf model drawing номенклатура 料号 图号"
    " bill_of_material bom",
    tags=ID_TAGS,
)
ORDER_QUANTITY = TIMES["quantity"] | names(
    "make_qty make_quantity qty_to_make prod_qty production_qty production_quantity",
    "order_quantity order_qty qty_ordered quantity_ordered ordered_qty ordered_quantity"
    " planned_quantity planned_qty target_quantity"
    " target_qty required_qty required_quantity qty_required job_qty"
    " wo_qty quantity_to_produce qty_to_produce total_quantity total_qty"
    " total_order_quantity auftragsmenge sollmenge gesamtmenge fertigungsmenge"
    " quantité_lancée quantité_à_produire 订单数量 计划数量",
    "quantity qty qnty menge stückzahl quantité qté cantidad cant quantidade qtd qtde quantità"
    " qtà aantal antal ilość množství количество кол_во 数量 수량",
    "pieces pcs units amount count lot_size batch_size ordered losgröße anzahl stück unidades",
)
# The later tiers have words such as "Count" and "Units".
PLAINLY_ORDERED = {key: rank for key, rank in ORDER_QUANTITY.items() if rank[0] < 3}
LOT_SIZE = names("lot_size lot_qty lot_quantity batch_size batch_qty batch_quantity losgröße")
PROMISED = names(
    "promised promised_date promise_date date_promised promised_by promised_delivery"
    " promised_delivery_date",
    "confirmed_date confirmed_delivery confirmed_delivery_date committed_date commit_date"
    " bestätigter_termin bestätigter_liefertermin zugesagter_termin date_promise date_confirmée"
    " fecha_prometida fecha_confirmada data_confermata",
)
CURRENT_STEPS: Vocabulary = {
    "next_step": names(
        "current_operation current_op current_step next_operation next_op next_step at_operation"
        " aktueller_vorgang aktueller_arbeitsgang nächster_arbeitsgang opération_en_cours"
        " operación_actual 当前工序",
        tags=ID_TAGS,
    ),
    "last_step": names(
        "last_operation_done last_op_done last_step_done last_completed_operation last_completed_op"
        " last_operation_completed last_op_completed last_completed_step last_confirmed_operation"
        " done_through done_up_to letzter_fertiger_arbeitsgang",
        tags=ID_TAGS,
    ),
}
_OUTSIDE = names(
    "unlimited infinite infinite_capacity outside outsourced external subcontract subcontracted"
    " outside_processing outside_process outside_op outside_operation extern fremd fremdfertigung"
    " fremdbearbeitung sous_traitance sous_traité subcontratado externo esterno conto_lavoro 外协"
    " 外注"
)
_ALTERNATIVE = ("alternative", "alternate", "alt", "backup", "secondary")


def _of_alternatives(words: dict[str, tuple[int, int]]) -> dict[str, tuple[int, int]]:
    return {prefix + key: rank for prefix in _ALTERNATIVE for key, rank in words.items()}


ROUTING_EXTRAS: Vocabulary = {
    "alternative": names(
        *(
            " ".join(
                f"{word}_{what}"
                for word in (*_ALTERNATIVE, "other")
                for what in (
                    "work_centre",
                    "work_center",
                    "work_ctr",
                    "centre",
                    "center",
                    "wc",
                    "machine",
                    "resource",
                    "",
                )
            ),
            "ausweicharbeitsplatz alternativarbeitsplatz alternativer_arbeitsplatz ausweichmaschine"
            " alternativmaschine poste_alternatif poste_de_remplacement centro_alternativo"
            " máquina_alternativa alternativa 替代工作中心",
        ),
        tags=("", "s", "1", "2", "3", "4", "5"),
    ),
    "alternative_time": _of_alternatives(TIMES["duration"] | TIMES["rate"]),
    "alternative_setup": _of_alternatives(TIMES["setup"]),
    "supplier": names(
        "supplier vendor subcontractor lieferant fournisseur proveedor fornitore", tags=ID_TAGS
    ),
    "labour_time": names(
        "labour_time labor_time labour labor labour_hours labor_hours run_labor run_labour"
        " run_labor_hrs man_hours personalzeit personenzeit temps_main_d_oeuvre mano_de_obra",
        tags=("", EACH),
    ),
    "fixed_time": names(
        "fixed_time fixed fixed_run_time fixed_hours fixe_zeit temps_fixe tiempo_fijo"
    ),
    "teardown": names(
        "teardown tear_down cleanup clean_up post_processing abrüstzeit", tags=("", "time")
    ),
    "outside": _OUTSIDE,
}
