"""What an operation brings to an oven's batch: its recipe, its size, and how long it may stay."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

from paretoshop.formats.building.orders import Orders, RoutedStep
from paretoshop.formats.building.recipes import Recipes
from paretoshop.formats.cells.table import Row
from paretoshop.formats.draft import Draft
from paretoshop.formats.mapping.columns import Columns
from paretoshop.formats.mapping.loads import Load, load_in
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.names import Names
from paretoshop.formats.notation.measures import IN_ORDERS, IN_PIECES, KILOGRAMS
from paretoshop.formats.schema import BATCHING
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.model import Job, Operation
from paretoshop.shop.ticks import rounded_up


class Batches:
    """It only notes the recipes. They become families once the setups have been read."""

    def __init__(self, orders: Orders, recipes: Recipes, items: list[Columns]) -> None:
        self.orders, self.recipes, self.draft, self.items = orders, recipes, orders.draft, items
        self._weights: dict[str, list[tuple[Values, Row]]] = {}
        self._parts = Names(())
        self._has_weights = False

    def read(self) -> None:
        draft = self.draft
        for columns in self.items:
            columns.check_needs()
            values = Values(columns, draft)
            for row in columns.body:
                columns.unused[row.number] = "no open order needs it"
                if values.has(row, "piece_weight"):
                    self._weights.setdefault(columns.text(row, "part"), []).append((values, row))
        self._parts = Names(self._weights)
        is_routed = bool(self.orders.routings.readers)
        if (is_routed and draft.capacity_measures) or self.orders.have(*BATCHING):
            self.orders.amend(self._fields_of)
        if self.recipes.sources and not self.orders.have("recipe"):
            cause = "no operation has a recipe, so this was not used"
            remedy = "Name their column with --column recipe=NAME"
            draft.warn(f"{self.recipes.sources}: {cause}. {remedy}")
        if self._weights and not self._has_weights:
            cause = "the weights were not used, as no load is counted by them"
            draft.warn(f"{self.items[0].table.name}: {cause}")

    def _fields_of(self, step: RoutedStep) -> dict[str, Any]:
        values, ovens = step.values, self.draft.ovens_of(step.operation)
        recipe = step.value("recipe", lambda row, _: self.recipes.name_in(values, row) or None)
        longest = step.value("max_duration", values.duration_if_any)
        size = step.value("size_in_batch", partial(load_in, values))
        if not ovens:
            if size or longest is not None:
                role = "size_in_batch" if size else "max_duration"
                step.warn(role, "this has no effect, as its machine has no batch capacity")
            return {"size": rounded_up(size.amount, "") if size else 1, "max_duration": longest}
        if recipe:
            self.draft.recipes[step.job.name, step.operation.name] = recipe
            longest = self.recipes.longest(recipe) if longest is None else longest
        elif not (step.operation.family or step.job.family):
            step.warn("recipe", "with no recipe or family, an operation has a load to itself")
        return {"size": rounded_up(self._size(step, size, ovens), ""), "max_duration": longest}

    def _size(self, step: RoutedStep, given: Load | None, ovens: list[str]) -> Fraction:
        """In what its ovens count by."""
        measures = {self.draft.capacity_measures.get(oven, "") for oven in ovens}
        if len(measures) > 1:
            cause = f"the batch capacities of {listed(ovens)} are not in one unit"
            raise step.error(f"{cause}, and this operation may run on any; write them alike")
        measure, pieces = measures.pop(), Fraction(1) if step.pieces is None else step.pieces
        if given:
            return _converted(given, measure)
        if measure in (IN_PIECES, IN_ORDERS):
            return pieces if measure == IN_PIECES else Fraction(1)
        if whole := step.value_of_order("size_in_batch", partial(load_in, step.order.values)):
            return _converted(whole, measure)
        weight = self._piece_weight(step)
        if measure and not weight:
            raise step.error(
                f"a load of {quoted(ovens[0])} is counted in {measure}, but"
                f" {quoted(step.job.part or step.job.name)} has no weight; give it one in a table"
                " of --items FILE, or name its column with --column piece_weight=NAME"
            )
        if not measure:
            counted = "weight" if weight else IN_ORDERS if step.pieces is None else IN_PIECES
            self.draft.warn(
                f"{self.draft.machine_places.get(ovens[0], self.draft.source)}: the batch capacity"
                f" has no unit, so a load was counted by its {counted}. End its header with (kg),"
                " (pcs) or (orders), or name each operation's with --column size_in_batch=NAME",
                topic=f"loads by {counted}",
            )
        return pieces * _converted(weight, measure) if weight else pieces

    def _piece_weight(self, step: RoutedStep) -> Load | None:
        """That of the operation, or else of its order, or else of its part."""
        own = step.value("piece_weight", partial(load_in, step.values))
        if own := own or step.value_of_order("piece_weight", partial(load_in, step.order.values)):
            return own
        weight = None
        for values, row in self._weights.get(self._parts.find(step.job.part or step.job.name), ()):
            values.columns.unused.pop(row.number, None)
            other, weight = weight, load_in(values, row, "piece_weight")
            if other not in (None, weight):
                message = f"{quoted(step.job.part)} has two weights; keep one"
                raise values.columns.error(row, "piece_weight", message)
            self._has_weights = True
        return weight


def set_recipe_families(draft: Draft) -> None:
    """An operation has one family, so setups know one that has a recipe by that alone."""
    if not draft.recipes:
        return
    set_up = {(after, machine) for _, after, machine in draft.setups}

    def with_recipe(job: Job, step: Operation) -> Operation:
        if not (recipe := draft.recipes.get((job.name, step.name))):
            return step
        family, is_mixed = job.family_of(step), len(draft.ovens_of(step)) < len(step.options)
        machines = [*step.options, ""] if is_mixed else step.options
        if family != recipe and any((family, machine) in set_up for machine in machines):
            draft.warn(
                f"{draft.places[job.name]}: {quoted(step.name)} has the setups of its recipe"
                f" {quoted(recipe)}, and not those of {quoted(family)}",
                topic="setups by recipe",
            )
        return replace(step, family=recipe)

    draft.jobs = [
        replace(job, operations=[with_recipe(job, step) for step in job.operations])
        for job in draft.jobs
    ]


def _converted(load: Load, measure: str) -> Fraction:
    if load.measure in KILOGRAMS and measure in KILOGRAMS:
        return load.amount * KILOGRAMS[load.measure] / KILOGRAMS[measure]
    return load.amount
