"""Batches of chromosomes and schedules, to and from their packed messages."""

import hashlib
import math

import numpy as np

from paretoshop.errors import InputError, ParetoshopError
from paretoshop.v1 import batch_pb2, shop_pb2
from paretoshop_services.codec.packing import PackedShop
from paretoshop_services.engine.chromosomes import Schedules
from paretoshop_services.engine.data import Array
from paretoshop_services.engine.scores import SCORE_NAMES


def digest_of(shop: shop_pb2.Shop) -> str:
    return hashlib.sha256(shop.SerializeToString(deterministic=True)).hexdigest()


def pack_genes(
    genes: Array, holds: Array | None = None, staff: Array | None = None
) -> batch_pb2.Chromosomes:
    return batch_pb2.Chromosomes(
        genes=genes.astype("<i4", copy=False).tobytes(),
        holds=b"" if holds is None else holds.astype("<i8", copy=False).tobytes(),
        staff=b"" if staff is None else staff.astype("<u2", copy=False).tobytes(),
    )


def unpack_genes(message: batch_pb2.Chromosomes, shop: PackedShop, field: str = "") -> Array:
    """The genes in their right shape. Only `encoding.from_genes` checks their values."""
    return unpack_rows(message.genes, "<i4", (len(shop.arrays.operations), 2), f"{field}.genes")


def pack_schedules(schedules: Schedules, shop: PackedShop) -> batch_pb2.Schedules:
    return batch_pb2.Schedules(
        chromosomes=pack_genes(schedules.genes, staff=schedules.staff),
        starts=schedules.starts.astype("<i8", copy=False).tobytes(),
        scores=schedules.scores.astype("<i8", copy=False).tobytes(),
        score_names=SCORE_NAMES,
        ticks_per_unit=shop.ticks_per_unit,
        weight_scale=shop.weight_scale,
        money_scale=shop.money_scale,
    )


def unpack_schedules(message: batch_pb2.Schedules, shop: PackedShop) -> Schedules:
    """A worker's response. Requests carry chromosomes, so that no worker trusts a stated time."""
    names = list(message.score_names)
    if missing := [name for name in SCORE_NAMES if name not in names]:
        raise ParetoshopError(f"a worker does not score {missing[0]}: upgrade the workers first")
    scores = unpack_rows(message.scores, "<i8", (len(names),), "scores")
    return Schedules(
        unpack_genes(message.chromosomes, shop, "chromosomes"),
        unpack_rows(message.starts, "<i8", (len(shop.arrays.operations),), "starts"),
        scores.take([names.index(name) for name in SCORE_NAMES], axis=1),
        unpack_staff(message.chromosomes, shop, len(scores)),
    )


def unpack_staff(message: batch_pb2.Chromosomes, shop: PackedShop, rows: int) -> Array:
    """Of a worker's response."""
    return np.frombuffer(message.staff, "<u2").reshape(rows, len(shop.arrays.planned_staff)).copy()


def unpack_rows(data: bytes, dtype: str, row: tuple[int, ...], field: str) -> Array:
    """A fresh, writable array of any number of rows of the given shape."""
    row_bytes = np.dtype(dtype).itemsize * math.prod(row)
    if len(data) % row_bytes:
        message = f"{field}: {len(data)} bytes is not a whole number of rows of {row_bytes} bytes"
        raise InputError(message, field=field)
    return np.frombuffer(data, dtype).reshape(-1, *row).copy()
