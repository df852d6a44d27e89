"""A suite says which methods run on which shops, and turns their results into a table."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from benchmarks.methods.method import Method
from benchmarks.trials import Measurement, Results, Trial

# For each shop that has results, those of each method: one for each seed.
Runs = dict[str, dict[str, list[Measurement]]]


class Findings(NamedTuple):
    """`headline` is the table in a few words."""

    table: str
    headline: str = ""


@dataclass(frozen=True)
class Suite:
    """`shops` is a function, as some lists are in the public data. `spare` runs only on request."""

    title: str
    about: str
    methods: Sequence[Method]
    shops: Callable[[], Sequence[str]]
    findings: Callable[[Runs], Findings]
    limit: float = 10
    unit: str = "s"
    spare: Sequence[Method] = ()
    needs_runs: bool = True

    def trials(
        self, seed: int, limit: float | None, methods: Sequence[str], shops: Sequence[str]
    ) -> Iterator[tuple[Method, Trial]]:
        """`methods` and `shops` narrow the suite, if they name any."""
        named = [method for method in (*self.methods, *self.spare) if method.name in methods]
        for shop in self.shops():
            for method in named if methods else self.methods:
                if not shops or shop in shops:
                    own_limit = round((limit or self.limit) * method.share, 3)
                    yield method, Trial(method.name, shop, seed, own_limit)

    def runs(self, results: Results) -> Runs:
        """Nothing unless the first method, which is the suite's own, has results."""
        methods = (*self.methods, *self.spare)
        runs = {
            shop: {method.name: results.of(method.name, shop) for method in methods}
            for shop in self.shops()
        }
        return {shop: found for shop, found in runs.items() if found[methods[0].name]}

    def conditions(self, runs: Runs) -> str:
        """The seeds and limits that lie behind the table."""
        methods: dict[str, list[str]] = {}
        for method in (*self.methods, *self.spare):
            if trials := [run.trial for found in runs.values() for run in found[method.name]]:
                methods.setdefault(self._conditions_of(trials), []).append(f"`{method.name}`")
        sentences = [
            f"{', '.join(names)}: {text}." if len(methods) > 1 else f"S{text[1:]}."
            for text, names in methods.items()
        ]
        if len(runs) < len(self.shops()):
            sentences.append(f"Run on {len(runs)} of the suite's {len(self.shops())} shops.")
        return " ".join(sentences)

    def _conditions_of(self, trials: Sequence[Trial]) -> str:
        seeds = sorted({trial.seed for trial in trials})
        text = f"seed{'s' * (len(seeds) > 1)} {', '.join(map(str, seeds))}"
        if len(trials) < len(seeds) * len({trial.shop for trial in trials}):
            text += " (not each on every shop)"
        limits = " or ".join(f"{limit:g}" for limit in sorted({t.limit for t in trials}))
        return f"{text}, limit {limits} {self.unit}"
