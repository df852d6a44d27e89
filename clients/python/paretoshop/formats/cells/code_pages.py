"""Guessing the code page of text that is not Unicode."""

import re
from contextlib import suppress
from unicodedata import normalize

from paretoshop.formats.notation.headings import known_words

# In order of preference, with the letters beyond ASCII of each language that it is used for.
_LATIN = {
    "cp1252": "äöüßàáâçèéêëíîïñóôùúûœ àáâãçéêíóôõú àèéìòù åäöæøüé",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíĺľňóôŕšťúýž áéíóöőúüű ăâîşţ čćđšž",
    "cp1254": "çğıİöşüâ",
    "cp1257": "ąčęėįšųūž āčēģīķļņšūž äõöüšž",
    "cp850": "äöüßé àâçéèêëîïôùûü áéíñóúü áàâãçéêíóôõú åäöé åæøé",
}
_SIGNS = "Øø°ºª²³µ×½¼¾§€£®©±«»¿¡\xa0\u2013\u2014\u2018\u2019\u201c\u201d\u201e"  # noqa: RUF001
_SCRIPTS = {
    "cp1251": "\u0401\u0410-\u044f\u0451\u2116\xab\xbb\u2013\u2014",
    "euc_kr": "\uac00-\ud7a3",
    "cp932": "\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e",
    "gb18030": "\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e",
}
_OTHER_SCRIPTS = ("cp866", "cp1253", "cp1255", "cp1256", "cp874", "big5")
_RARE_JAMO = re.compile(
    "[\u1101\u1104\u1108\u110a\u110d\u1164\u116b\u1170\u11a9\u11aa\u11ac-\u11ae\u11b0-\u11b6"
    "\u11b9\u11bb\u11bd-\u11c2]"
)
_SAMPLE, _ENOUGH_LETTERS = 4096, 60


def likeliest_code_page(content: bytes) -> str:
    """One in which all the content can be decoded. Any bytes are cp850."""
    first = re.search(rb"[\x80-\xff]", content)
    sample = content[content.rfind(b"\n", 0, first.start() if first else 0) + 1 :][:_SAMPLE]
    sample = sample.rpartition(b"\n")[0] or sample
    # Accented Latin letters stand among plain ones, while other scripts come in runs.
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}|(?:[\x81-\x9f].){2,}", sample)))
    is_latin = 2 * in_runs < sum(byte > 0x7F for byte in sample)
    likely = _latin_pages(sample) if is_latin else _other_pages(sample)

    def headers_in(page: str) -> int:
        lines = content[:_SAMPLE].decode(page, "ignore").splitlines()
        return max((known_words(re.split(r"[,;\t|]", line)) for line in lines), default=0)

    pages = dict.fromkeys([*likely, "cp1252", "cp850", *_SCRIPTS])
    for page in sorted(pages, key=headers_in, reverse=True):
        with suppress(UnicodeError):
            content.decode(page)
            return page
    return "cp850"


def _latin_pages(sample: bytes) -> list[str]:
    """Those that give the letters of one language. A detector errs more on a few short names."""

    def fits(page: str) -> bool:
        letters = set(re.sub(r"[\x00-\x7f]", "", sample.decode(page, "replace")))
        # Between two letters, ³ and ø are no signs but the ł and ř of another code page.
        inner = set(re.findall(r"(?<=[a-z])[³ø¾º¿](?=[a-z])", sample.decode(page, "replace")))
        letters -= set(_SIGNS) - inner
        return any(letters <= {*each, *each.upper()} for each in _LATIN[page].split())

    return list(filter(fits, _LATIN))


def _other_pages(sample: bytes) -> list[str]:
    from charset_normalizer import from_bytes

    fitting = [
        page
        for page, letters in _SCRIPTS.items()
        if re.fullmatch(f"[\x00-\x7f{letters}]*", sample.decode(page, "replace"))
    ]
    if "euc_kr" in fitting and _is_odd_korean(sample.decode("euc_kr")):
        fitting.append(fitting.pop(fitting.index("euc_kr")))
    matches = from_bytes(sample, cp_isolation=[*_SCRIPTS, *_OTHER_SCRIPTS])
    found = [match.encoding for match in matches]
    # Greek, Arabic and Hebrew fit Cyrillic too. It takes several words to tell them apart.
    is_long = len(re.findall(rb"[\x80-\xff]", sample)) >= _ENOUGH_LETTERS
    if "cp1251" in fitting and is_long and "cp1251" not in found[:2]:
        return [*(page for page in found if page != "big5"), *fitting]
    return [*fitting, *_latin_pages(sample), *found]


def _is_odd_korean(text: str) -> bool:
    """Chinese also decodes as Korean, but then rare consonants and vowels are common."""
    letters = normalize("NFD", text)
    syllables = re.findall("[\uac00-\ud7a3]", text)
    return 4 * len(_RARE_JAMO.findall(letters)) > len(syllables)
