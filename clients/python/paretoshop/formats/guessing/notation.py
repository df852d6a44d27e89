"""Guessing how a table writes its values: units, shares, decimal marks and dates."""

import re
from collections import Counter

from paretoshop.formats.building.centres import FASTEST
from paretoshop.formats.guessing.guess import Guess
from paretoshop.formats.mapping.columns import Column
from paretoshop.formats.mapping.values import DIGITS_OF_DAY
from paretoshop.formats.notation.cell import Cell, Percentage, is_nothing, text_of
from paretoshop.formats.notation.dates import has_date_form, order_shown_by
from paretoshop.formats.notation.headings import (
    CALENDAR_WEEKS,
    PERCENT,
    SECONDS,
    SHARE,
    WHOLE_DAYS,
    WORKING_DAYS,
    Basis,
    basis_in,
    heading,
)
from paretoshop.formats.notation.numbers import is_ambiguous, mark_shown_by, parse_span
from paretoshop.formats.schema import MATRICES, ROSTERS, Holds
from paretoshop.formats.wording import quoted
from paretoshop.formats.words import key_of, known
from paretoshop.shop.ticks import SECONDS_PER_UNIT

_MIDNIGHT = re.compile(
    r".*(?:[ T]0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM|0{6})(?:Z|[-+][\d:]+)?", re.I
)
_AFTER_NUMBER = re.compile(r"[|; ]|(?<=\d)(?=[a-z%])")
_EITHER_WAY = re.compile(r"\d\d?[-/.] ?\d\d?[-/.] ?\d\d")
_DECIMAL_HOUR = re.compile(r"\d\d?[.,](?:5|[6-9]\d|\d{3,})")


def holds_units(guess: Guess, index: int) -> bool:
    """Under "Unit" there may as well be pieces or metres, and under "Size" an S and an M."""
    words, is_named_so = set(guess.header_words(index)), guess.says(index, "unit")
    is_of_time = is_named_so and guess.says(index, "time") and words <= _fillers()
    says_time = is_of_time or guess.says(index, "time_unit")
    texts = (text_of(row.cells[index]) for row in guess.body if row.cells[index] not in ("", "-"))
    if (first := next(texts, None)) is None or not (says_time or is_named_so or basis_in(first)):
        return False
    counts = Counter([first, *texts])
    if says_time:
        return not any(text[0].isdecimal() for text in counts)
    units = {text: count for text, count in counts.items() if basis_in(text)}
    if is_named_so:
        return 2 * sum(units.values()) >= counts.total() and bool(units.keys() - {"m", "M"})
    return len(units) == len(counts) and max(map(len, units)) > 2


def unit_column_of(guess: Guess, index: int) -> int | None:
    """Of the columns of units, the one that is named for this column, follows it, or is alone."""
    units = [at for at, role in guess.further.items() if role == "unit"]
    free = []
    for unit in units:
        # "Setup unit" is for the columns whose header says "Setup" too.
        words = {word for word in guess.header_words(unit) if not word.isdecimal()} - _fillers()
        others = (at for at in range(len(guess.titles)) if words and at not in units)
        owners = [at for at in others if words <= set(guess.header_words(at))]
        if index in owners:
            return unit
        free += [unit] * (not owners)
    has_own = heading(guess.titles[index]).unit
    if index + 1 in free or (len(free) == 1 and not has_own):
        return index + 1 if index + 1 in free else free[0]
    return guess.roles.get("unit") if index == guess.roles.get("duration") or not has_own else None


def _fillers() -> frozenset[str]:
    return known("unit") | known("time") | known("time_unit") | {"of", "code", "de", "di"}


def guess_units(guess: Guess) -> None:
    for index in guess.holding(Holds.TIME) if guess.indexes("unit") else ():
        column = unit_column_of(guess, index)
        # The table's one column of units is that of its run times, unless it follows the lead time.
        if column is not None and (index != guess.roles.get("lead_time") or column == index + 1):
            guess.unit_columns[index] = column
    for role in guess.roles.keys() & {
        "percent_done",
        "speed",
        "time_factor",
        "scrap",
        "yield",
        "transfer_share",
        "variation",
    }:
        guess.units[guess.roles[role]] = Basis(PERCENT if _is_in_percent(guess, role) else SHARE)
    if "lead_time" in guess:
        _guess_lead_unit(guess, guess.roles["lead_time"])


def says_percent(guess: Guess, column: Column) -> bool:
    index = guess.index(column)
    is_shown_so = any(isinstance(row.cells[index], Percentage) for row in guess.body)
    has_sign = "%" in "".join([guess.titles[index], *guess.distinct(index)])
    return is_shown_so or has_sign or guess.says(index, "percent")


def _is_in_percent(guess: Guess, role: str) -> bool:
    """A spreadsheet holds 40% as 0.4, and an export may keep that."""
    numbers = [number for number in guess.numbers(role) if number > 0]
    if not numbers or (
        role in ("scrap", "transfer_share", "variation") and says_percent(guess, role)
    ):
        return says_percent(guess, role)
    is_percent = max(numbers) > (FASTEST if role in ("speed", "time_factor") else 1)
    if role == "scrap":
        how = "percentages" if is_percent else "shares, where 0.02 is 2%"
        guess.doubt(role, f"{guess.title(role)} was read as {how}")
    return is_percent


def _guess_lead_unit(guess: Guess, index: int) -> None:
    rows = [row for row in guess.body if not is_nothing(row.cells[index])]
    if any(word in guess.key(index) for word in known("working_days")):
        guess.units[index] = Basis(WORKING_DAYS)
        message = f"in {guess.title(index)}, five working days were read as a week, and rounded up"
        if guess.kind != "subcontracts":
            guess.doubt(index, f"{message} to whole days. To be exact, give calendar days")
    elif not guess.unit(index).unit:
        guess.units[index] = Basis("days")
        bare = [row for row in rows if not parse_span(row.cells[index], lambda _: ".")]
        if bare and index not in guess.unit_columns:
            message = "this was read as days; if it is not, add a unit to the header"
            guess.doubt(index, message, bare[0])


def adopt_unit(guess: Guess, indexes: list[int]) -> None:
    """Give a shop that has no unit the smallest that these columns of times state."""
    if guess.draft.unit:
        return
    stated = {guess.unit(index).unit for index in indexes} - {""}
    units = {guess.unit_columns[index] for index in indexes if index in guess.unit_columns}
    texts = {text for index in units for text in guess.distinct(index)}
    stated |= {basis.unit for basis in map(basis_in, texts) if basis and basis.unit}
    for cell in () if stated else set[Cell]().union(*map(guess.cells, indexes)):
        if span := parse_span(cell, lambda _: "."):
            stated.add(span[1])
        elif (basis := basis_in(text_of(cell).lstrip("0123456789., "))) and basis.unit:
            stated.add(basis.unit)
        elif not is_nothing(cell) and text_of(cell) != "0":
            return
    if stated:
        unit = min(stated, key=SECONDS.__getitem__)
        if len(stated) > 1 or texts:
            unit = {"milliseconds": "seconds", "weeks": "days"}.get(unit, unit)
        guess.draft.unit = unit if unit in SECONDS_PER_UNIT else ""


def guess_marks(guess: Guess) -> None:
    """The cells settle each other's ambiguities, and failing that those of the tables before."""
    if guess.kind in (*MATRICES, *ROSTERS):
        cells = {cell for row in guess.table.rows for cell in row.cells if isinstance(cell, str)}
        numbers = dates = sorted(cells)
    else:
        numbers = _texts(guess, *set(Holds) - {Holds.NAME, Holds.TICK})
        dates = _texts(guess, Holds.MOMENT)
    if "decimal" not in guess.rules:
        marked = (text for text in numbers if not text.isdecimal())
        _guess_decimal(guess, [part for text in marked for part in _AFTER_NUMBER.split(text)])
    if "date_order" not in guess.rules:
        _guess_date_order(guess, dates)


def _texts(guess: Guess, *contents: Holds) -> list[str]:
    """Of cells that are text. A workbook's numbers and dates say nothing of how text is typed."""
    indexes = guess.holding(*contents)
    if guess.table.delimiter:
        return sorted({text for index in indexes for text in guess.distinct(index)})
    cells = set[Cell]().union(*map(guess.cells, indexes))
    return sorted(cell for cell in cells if isinstance(cell, str))


def _guess_decimal(guess: Guess, texts: list[str]) -> None:
    shown, delimiter = set(filter(None, map(mark_shown_by, texts))), guess.table.delimiter
    vague = list(filter(is_ambiguous, texts))
    usual = "," if delimiter == ";" else "."
    if len(shown) == 1:
        [guess.rules["decimal"]] = shown
        if guess.kind == "routings":
            [guess.draft.notation["decimal"]] = shown
    elif shown or not vague:
        return
    elif delimiter and (mark := guess.draft.notation.get("decimal")):
        guess.rules["decimal"], how = mark, "a decimal" if mark in vague[0] else "thousands"
        guess.doubt("decimal", f"{quoted(vague[0])} was read as {how}, like the routings' numbers")
    elif all(usual in text for text in vague):
        guess.rules["decimal"] = usual
        if delimiter != ",":
            message = f"{quoted(vague[0])} was read as a decimal; if not, add --decimal"
            guess.doubt("decimal", message)


def _guess_date_order(guess: Guess, dates: list[str]) -> None:
    rules, draft = guess.rules, guess.draft
    proofs = {order: text for text in dates if (order := order_shown_by(text))}
    if len(proofs) > 1:
        raise guess.header_error(
            f"{quoted(proofs['dmy'])} has the day first, but {quoted(proofs['mdy'])} the month;"
            " write all dates in one order"
        )
    for order, text in proofs.items():
        rules["date_order"] = draft.notation["date_order"] = order
        draft.details.append(f"{guess.table.name}: dates are {order}, as {quoted(text)} shows")
    if proofs or not has_date_form(vague := next(filter(_EITHER_WAY.match, dates), "")):
        return
    if "." in vague[:3]:
        rules["date_order"], how = "dmy", "day first; if not, add --date-order mdy"
    elif order := draft.notation.get("date_order", ""):
        rules["date_order"], how = order, f"as {order}, as another table's dates are"
    else:
        return
    guess.doubt("date_order", f"{quoted(vague)} was read {how}")


def guess_date_rules(guess: Guess) -> None:
    for role in (role for role in ("release", "due", "promised", "to") if role in guess):
        index, texts, title = guess.roles[role], guess.given(role), guess.title(role)
        dates = guess.dates(role)
        remark = key_of(heading(guess.titles[index]).remark)
        is_week = remark in known("calendar_weeks") or (guess.says(role, "one_week") and not remark)
        if guess.draft.start and is_week and not dates:
            guess.units[index] = Basis(CALENDAR_WEEKS)
            message = f"{title} was read as weeks of the calendar. For weeks from the start, end"
            guess.doubt(index, f"{message} its header with (weeks)")
        elif texts and role != "to" and all(map(DIGITS_OF_DAY.fullmatch, texts)):
            guess.units[index] = Basis(WHOLE_DAYS)
        elif guess.draft.start and not dates and _may_be_no_time(guess, role, remark):
            unit = guess.unit(index).unit or guess.draft.unit
            message = f"{title} was read as {unit} from the start. If it is something else, add"
            guess.doubt(index, f"{message} --ignore-column {title}")
        if role == "release" or not dates or "date" in guess:
            continue
        is_exact = role == "to" or guess.is_written()
        are_days = all((":" not in t and len(t) < 12) or _MIDNIGHT.fullmatch(t) for t in dates)
        if are_days and not is_exact:
            guess.units[index] = Basis(WHOLE_DAYS)
        bare = {text for text in dates if ":" not in text and len(text) != 14}
        days = dates if index in guess.units else bare
        if days and guess.kind != "shifts":
            row = guess.body[next(n for n, text in enumerate(guess.texts(index)) if text in days)]
            message = "a date without a time of day was read as the end of that day"
            if role == "to":
                message = "a last day without a time of day was included whole"
            guess.doubt(role, message, row)
    if guess.kind in ROSTERS and "period" not in guess:
        clocks = guess.indexes("from", "to")
        if any(_DECIMAL_HOUR.fullmatch(text) for index in clocks for text in guess.distinct(index)):
            guess.units |= dict.fromkeys(clocks, Basis("hours"))


def _may_be_no_time(guess: Guess, role: str, remark: str) -> bool:
    """Under "Released" there may be pieces, and under "Due (week)" weeks of the calendar."""
    is_bare = role == "release" and "quantity" in guess and not guess.unit(role).unit
    has_numbers = guess.is_guessed(role) and bool(guess.given(role) - {"0"})
    return has_numbers and (is_bare or remark in known("one_week"))
