"""The XML inside a zipped workbook, read a piece at a time."""

import posixpath
from collections.abc import Collection, Iterator
from functools import lru_cache
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from paretoshop.errors import InputError

MAX_UNPACKED_BYTES = 256 * 2**20


def check_unpacked_size(name: str, archive: ZipFile) -> None:
    # zipfile never returns more of a member than the size that the archive states.
    size = sum(member.file_size for member in archive.infolist())
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{name}: the workbook unpacks to {size >> 20:,} MiB, and the limit is"
            f" {MAX_UNPACKED_BYTES >> 20} MiB; remove what is not the shop, or save it as CSV"
        )


def member(archive: ZipFile, path: str) -> str:
    """The name under which the archive has a part, if it does. Case and the kind of slash vary."""
    wanted = path.casefold()
    return next(
        (name for name in archive.namelist() if name.replace("\\", "/").casefold() == wanted), ""
    )


def links_of(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one refers to."""
    folder, file = posixpath.split(part)
    links = {}
    for _, link in elements(
        archive, posixpath.join(folder, "_rels", f"{file}.rels"), {"Relationship"}
    ):
        target = posixpath.normpath(
            posixpath.join("/", folder, link.attrib["Target"].replace("\\", "/"))
        )
        links[link.attrib["Id"]] = link.attrib["Type"].rpartition("/")[2], target.lstrip("/")
    return links


def elements(archive: ZipFile, path: str, tags: Collection[str]) -> Iterator[tuple[str, Element]]:
    """Each element with one of these tags, in any namespace. It is emptied once it is used."""
    from defusedxml.ElementTree import iterparse as guarded

    # Entities can be declared only before the root. Past that, the fast parser is as safe.
    with archive.open(member(archive, path)) as xml:
        next(guarded(xml, ("start",), forbid_dtd=True))
    with archive.open(member(archive, path)) as xml:
        for _, element in iterparse(xml):
            if (tag := tag_of(element.tag)) in tags:
                yield tag, element
                element.clear()


@lru_cache(maxsize=2**8)
def tag_of(name: str) -> str:
    return name.rpartition("}")[2]
