"""Files in formats that are not read, known well enough to say so."""

import re

from paretoshop.errors import InputError

WHAT_IS_READ = (
    "It reads tables (CSV, TSV, .xlsx, .xls, .ods), its own JSON, and the benchmark formats .fjs,"
    " OR-Library, Taillard and Birgin's graphs"
)
_BINARY = {
    b"\x1f\x8b": "compressed; unpack it first",
    b"7z\xbc\xaf": "compressed; unpack it first",
    b"Rar!\x1a": "compressed; unpack it first",
    b"\xfd7zXZ": "compressed; unpack it first",
    b"%PDF-": "a PDF; export the table as .xlsx or CSV",
    b"SQLite format 3": "an SQLite database; query it from a plant file",
    b"PAR1\x15": "in Parquet; export the table as CSV",
    b"\x89PNG": "a picture; export the table as .xlsx or CSV",
    b"\xff\xd8\xff": "a picture; export the table as .xlsx or CSV",
}
_TEXT = {
    "Lekin": r"(?:Shop|Workcenter|Job|Ordinary|Flexible|Single):[^,\t\n]*\n(?:.*\n){0,9}?[ \t]+"
    r"(?:RGB|Oper|Machine|Release|Due):",
    "HTML": r"(?i:<!doctype html|<html|<table|<meta)",
    "XML": r"<\?xml|<[A-Za-z][\w:]*(?:>\s*<| xmlns)",
    "PSPLIB": r"\*{20,}\s*\nfile with basedata",
    "AMPL": r"(?:(?:#.*|data;)?\n)*(?:param|set) [^\n,]*:=",
    "MiniZinc or OPL": r"(?:(?:%.*|//.*|/?\*.*| \*.*)?\n)*\w+ *= *[-\d\[{<][^\n]*[;\[{|<]\s*\n",
    "YAML": r"(?:(?:#.*|---)?\n)*(?:\w+: [^,;\t\n]*\n)*\w+: *\n *(?:- | \w+:)",
    "Primavera": r"ERMHDR\t",
    "Microsoft Project": r"MPX[,;]",
}
_SAMPLE = 2000


def refuse_foreign_bytes(name: str, content: bytes) -> None:
    for signature, what in _BINARY.items():
        if content.startswith(signature):
            raise InputError(f"{name}: the file is {what}")


def refuse_foreign_text(name: str, text: str) -> None:
    start = text[:_SAMPLE].lstrip()
    for what, pattern in _TEXT.items():
        if re.match(pattern, start):
            raise InputError(
                f"{name}: this looks like {what}, which is not a format that paretoshop reads."
                f" {WHAT_IS_READ}. Export the shop in one of those"
            )
