"""Gathering a file's problems, so that they are reported together and not one in each run."""

from paretoshop.errors import InputError
from paretoshop.formats.limits import OverLimitError

_MOST_SHOWN = 50
_MOST_SOUGHT = 1000


class SeveralProblemsError(InputError):
    """An error with a line for each problem."""

    def __init__(self, problems: list[InputError]) -> None:
        lines = [str(problem) for problem in problems[:_MOST_SHOWN]]
        if (rest := len(problems) - _MOST_SHOWN) > 0:
            least = "at least " * (len(problems) >= _MOST_SOUGHT)
            lines.append(f"There are {least}{rest:,} more problems")
        super().__init__("\n".join(lines), field=problems[0].field)
        self.problems = problems


class Problems:
    """Raises all the problems that were noted inside its `with` block, as one error at the end.

    with Problems() as problems:
        for row in rows:
            with problems.noted():
                read(row)
    """

    def __init__(self) -> None:
        self._found: dict[str, InputError] = {}
        self._noting = _Noting(self)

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
        return self._noting

    def add(self, error: InputError) -> None:
        if isinstance(error, OverLimitError):
            raise error
        self._keep(error)
        # A wrong column makes a problem of every row, and the rest would tell nothing new.
        if len(self) >= _MOST_SOUGHT:
            self.check()

    def check(self) -> None:
        """Raise what was noted so far, if anything."""
        found = list(self._found.values())
        if found:
            raise found[0] if len(found) == 1 else SeveralProblemsError(found) from None

    def _keep(self, error: InputError) -> None:
        for problem in error.problems if isinstance(error, SeveralProblemsError) else [error]:
            self._found.setdefault(str(problem), problem)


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
