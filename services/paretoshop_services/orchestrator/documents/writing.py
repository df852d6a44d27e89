"""Plans, shops and advice as files."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from paretoshop.advice.files import workbook_of
from paretoshop.advice.messages import remedies_from, risk_from
from paretoshop.errors import InputError
from paretoshop.exports import DATES, MEDIA_TYPES, content_of, file_name
from paretoshop.formats.draft import ledger_of
from paretoshop.formats.file_sets import FileSet
from paretoshop.formats.template import template_bytes
from paretoshop.formats.writers.writing import WRITTEN_FORMATS, content_and_losses
from paretoshop.result import Result
from paretoshop.runs.lineage import Source
from paretoshop.runs.result_data import ResultData
from paretoshop.shop.bulk import in_bulk
from paretoshop.shop.model import Shop
from paretoshop.v1 import files_pb2 as api
from paretoshop.v1.remedies_pb2 import ExpediteOrdersResponse
from paretoshop.v1.risk_pb2 import AssessRiskResponse


@in_bulk()
def exported(
    result: ResultData,
    format: str,
    pick: str | int | None,
    stem: str,
    label: str,
    sources: Sequence[Source],
) -> api.ExportSolutionResponse:
    """The keys of the orders are in the `sources`, if any were kept."""
    name, reading = file_name(stem, label, _one_of(format, list(MEDIA_TYPES))), None
    if f".{format}" == DATES and sources:
        with suppress(InputError):
            reading = FileSet.of_sources(sources).reading()
    content = content_of(result, name, pick, ledger_of(reading))
    if not isinstance(content, bytes):
        content = content.encode() if isinstance(content, str) else b"".join(content)
    file = api.File(name=name, content=content)
    return api.ExportSolutionResponse(file=file, media_type=MEDIA_TYPES[format])


def exported_shop(shop: Shop, format: str) -> api.ExportShopResponse:
    name = file_name(shop.name, "", _one_of(format, WRITTEN_FORMATS))
    content, losses = content_and_losses(shop, name, format)
    return api.ExportShopResponse(file=api.File(name=name, content=content), losses=losses)


def template() -> api.File:
    return api.File(name="plant.xlsx", content=template_bytes(date.today()))


def remedies_workbook(
    answer: ExpediteOrdersResponse, plans: Sequence[Result], shop: Shop
) -> api.File:
    content = workbook_of(remedies_from(answer, plans, shop))
    return api.File(name=file_name(shop.name, "-remedies", "xlsx"), content=content)


def risk_workbook(answer: AssessRiskResponse, plan: Result | None, shop: Shop) -> api.File:
    content = workbook_of(risk_from(answer, plan, shop))
    return api.File(name=file_name(shop.name, "-risk", "xlsx"), content=content)


def _one_of(format: str, known: Sequence[str]) -> str:
    if format not in known:
        raise InputError(f"format: give one of {', '.join(known)}", field="format")
    return format
