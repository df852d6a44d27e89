"""Gathering a file's problems, so that they are reported together and grouped by their cause."""

import re

from paretoshop.errors import InputError

_MOST_LINES = 50
_MOST_SOUGHT = 100_000
_MOST_ALIKE, _MOST_NAMED = 5, 200
_VALUE = re.compile(r"'[^']*'|\"[^\"]*\"|-?\d[\d.,]*")
_HINT = re.compile(r" \(did you mean .*?\?\)")


class OverLimitError(InputError):
    """It is never merely noted, as to read on would build what the limit is there to prevent."""


class RowError(InputError):
    """A fault in a row or a cell. Those with one `table` and one `cause` are told together."""

    def __init__(self, place: str, cause: str = "", table: str = "") -> None:
        super().__init__(f"{place}: {cause}" if cause else place)
        self.cause, self.table = cause, table
        self.spot = re.split(r", column| \(", place.removeprefix(f"{table}, "))[0]


class SeveralProblemsError(InputError):
    """An error with a line for each cause."""

    def __init__(self, problems: list[InputError]) -> None:
        self.problems = problems
        super().__init__("\n".join(grouped(problems)), field=problems[0].field)


def each_of(error: InputError) -> list[InputError]:
    return error.problems if isinstance(error, SeveralProblemsError) else [error]


def grouped(problems: list[InputError]) -> list[str]:
    """The first place of each cause, with a count. Of causes that differ only in a value, a few."""
    sorts: dict[str, dict[str, list[InputError]]] = {}
    for problem in problems:
        sort = cause = str(problem)
        if isinstance(problem, RowError):
            cause = _HINT.sub("", problem.cause)
            sort = problem.table + _VALUE.sub("", cause)
        sorts.setdefault(sort, {}).setdefault(cause, []).append(problem)
    lines = []
    for causes in sorts.values():
        for first, *same in list(causes.values())[:_MOST_ALIKE]:
            lines.append(f"{first}{_also(same)}")
        if rest := list(causes)[_MOST_ALIKE:]:
            lines.append(_more_alike(rest, sum(len(causes[cause]) for cause in rest)))
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [f"There are {len(lines) - _MOST_LINES:,} more problems"]
    return lines


def _also(others: list[InputError]) -> str:
    spots = [each.spot for each in others[:_MOST_ALIKE] if isinstance(each, RowError)]
    more = ", ..." * (len(others) > _MOST_ALIKE)
    return f" ({1 + len(others):,} times: also {', '.join(spots)}{more})" if others else ""


def _more_alike(causes: list[str], rows: int) -> str:
    """Names the first value in which the causes differ."""
    values = list(zip(*(_VALUE.findall(cause) for cause in causes), strict=False))
    differing = next((v for v in values if len(set(v)) > 1), values[0] if values else ())
    named = list(dict.fromkeys(differing))
    more = f" and {len(named) - _MOST_NAMED:,} more" if len(named) > _MOST_NAMED else ""
    return f"The same is wrong in {rows:,} more, with {', '.join(named[:_MOST_NAMED])}{more}"


class Problems:
    """Raises all the problems that were noted inside its `with` block, as one error at the end.

    with Problems() as problems:
        for row in rows:
            with problems.noted():
                read(row)
    """

    def __init__(self) -> None:
        self._found: dict[str, InputError] = {}

    def __len__(self) -> int:
        return len(self._found)

    def __enter__(self) -> "Problems":
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        if isinstance(error, InputError) and not isinstance(error, OverLimitError):
            self._keep(error)
        elif error:
            return
        self.check()

    def noted(self) -> "_Noting":
        """A block whose InputError is noted, and ends only the block."""
        return _Noting(self)

    def add(self, error: InputError) -> None:
        if isinstance(error, OverLimitError):
            raise error
        self._keep(error)
        if len(self) >= _MOST_SOUGHT:
            self.check()

    def check(self) -> None:
        """Raise what was noted so far, if anything."""
        if found := self._found and list(self._found.values()):
            raise found[0] if len(found) == 1 else SeveralProblemsError(found) from None

    def _keep(self, error: InputError) -> None:
        for problem in each_of(error):
            self._found.setdefault(str(problem), problem.with_traceback(None))


class _Noting:
    """Entered once for each row, where a generator's context would cost several times as much."""

    def __init__(self, problems: Problems) -> None:
        self._problems = problems

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> bool:
        if isinstance(error, InputError):
            self._problems.add(error)
        return isinstance(error, InputError)
