"""Whom the machines and their setups need, where skills are named after machines or centres."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from paretoshop.errors import InputError
from paretoshop.formats.building.needs import operators_in, part_of_a_person
from paretoshop.formats.building.orders import Orders, RoutedStep
from paretoshop.formats.building.workers import Workers, skill_for
from paretoshop.formats.cells.table import Row
from paretoshop.formats.mapping.values import Values
from paretoshop.formats.problems import Problems
from paretoshop.formats.reports import OVER, State
from paretoshop.formats.schema import NOBODY, OPERATOR, SETTER, SETUP_BY
from paretoshop.formats.wording import listed, quoted
from paretoshop.shop.history import with_options
from paretoshop.shop.model import Job, Machine, Need, Operation, Option

_Key = tuple[str, str]
"""A job and its operation."""


class Staffing:
    """A machine needs an operator while it runs, and its setup a setter or an operator.

    What a cell says of a skill comes first. Ovens and unattended machines run with nobody.
    """

    def __init__(self, workers: Workers, orders: Orders) -> None:
        self.workers, self.orders, self.draft = workers, orders, workers.draft
        self._holders: dict[str, list[str]] = defaultdict(list)
        for name, resource in self.draft.resources.items():
            for skill in resource.skills:
                self._holders[skill].append(name)
        self._skills: dict[tuple[str, str], str] = {}
        self._setup_by: dict[_Key, tuple[str, str]] = {}
        """What the routings say, and where."""

    def assign(self) -> None:
        if not self.workers.tables:
            self._warn_of_no_people()
            return
        self._staff_machines()
        if self.orders.have("operators", "skill", "crew", "needs", "setup_by"):
            self.orders.amend(self._from_routing)
        self._staff_setups()
        self._warn_of_idle_skills()

    def _skill(self, machine: str, role: str) -> str:
        """The skill of those who can run or set up a machine, or nothing if nobody can."""
        if (machine, role) not in self._skills:
            centres = [c for c, own in self.workers.centres.members.items() if machine in own]
            places = dict.fromkeys([machine, self.draft.machines[machine].work_centre, *centres])
            held = [s for place in places if self._holders.get(s := skill_for(place, role))]
            skill = skill_for(machine, role) if len(held) > 1 else "".join(held)
            # Who can run a whole work centre can run each of its machines.
            for name in dict.fromkeys(name for other in held for name in self._holders[other]):
                if skill not in (person := self.draft.resources[name]).skills:
                    self.draft.resources[name] = replace(person, skills=[*person.skills, skill])
            self._skills[machine, role] = skill
        return self._skills[machine, role]

    def _open_steps(self) -> list[tuple[Job, Operation, State | None]]:
        steps = [(job, step) for job in self.draft.jobs for step in job.operations]
        reports = (self.draft.reports.get((job.name, step.name)) for job, step in steps)
        states = (report.state if report else None for report in reports)
        return [(*pair, s) for pair, s in zip(steps, states, strict=True) if s not in OVER]

    def _staff_machines(self) -> None:
        draft, staffed, unskilled = self.draft, [], []
        used = {name for _, step, _ in self._open_steps() for name in step.options}
        for name, machine in draft.machines.items():
            if machine.unlimited or machine.unattended or _skills_of(machine):
                continue
            rows = self.workers.centres.rows.get(name, ())
            counts = [count for values, row in rows if (count := _count(values, row)) is not None]
            if not (count := max(counts, default=0 if machine.batch_capacity else 1)):
                continue
            if skill := self._skill(name, OPERATOR):
                needs = [*machine.needs, Need(amount=count, skill=skill)]
                draft.machines[name] = replace(machine, needs=needs)
                staffed.append(name)
            elif name in used and not machine.needs:
                unskilled.append(name)
        sources = self.workers.sources
        if staffed:
            note = "these need an operator with the skill of their name or their work centre's"
            draft.details.append(f"{sources}: {note}: {listed(staffed)}")
        cause = f"{sources}: no operator has the skill for {listed(unskilled)}"
        if unskilled and any(
            t.rules.get("unskilled_machines") == "refuse" for t in self.workers.tables
        ):
            raise InputError(
                f"{cause}; give it to somebody, or mark what needs nobody as unattended"
            )
        if unskilled and staffed:
            draft.warn(f"{cause}, which were taken to need nobody. If so, give them 0 operators")

    def _from_routing(self, step: RoutedStep) -> dict[str, Any]:
        """Its people include the machine's operator, who must not be counted twice."""
        values, operation = step.values, step.operation
        if by := step.value("setup_by", lambda row, role: values.word(row, role, SETUP_BY) or None):
            place = values.columns.place(step.rows[0], "setup_by")
            self._setup_by[step.job.name, operation.name] = by, place
        count = step.value("operators", lambda row, _: _count(values, row))
        own = {need.skill: need.amount for need in operation.needs if need.skill}
        if count is None and not own:
            return {}

        def more_on(machine: str) -> tuple[Need, ...]:
            has = _skills_of(self.draft.machines[machine])
            wanted = own or dict.fromkeys(list(has)[:1], count or 0)
            is_unheeded = not wanted and count and not self.draft.machines[machine].unattended
            if is_unheeded or any(amount < has.get(s, 0) for s, amount in wanted.items()):
                cause = f"{quoted(machine)} needs {sum(has.values()):g} by skill"
                step.warn("operators", f"this number of people was not used, as {cause}")
            more = {skill: amount - has.get(skill, 0) for skill, amount in wanted.items()}
            return tuple(Need(amount=n, skill=skill) for skill, n in more.items() if n > 0)

        def with_people(option: Option) -> Option:
            return replace(option, needs=[*option.needs, *more[option.machine]])

        named = [need for need in operation.needs if not need.skill]
        more = {machine: more_on(machine) for machine in operation.options}
        if len(alike := set(more.values())) == 1:
            return {"needs": [*named, *alike.pop()]}
        return {"needs": named, "options": with_options(operation, with_people).options}

    def _staff_setups(self) -> None:
        """The need is the operation's if all its machines agree on the skill, and else theirs."""
        draft, skills = self.draft, dict[_Key, dict[str, str]]()
        with Problems() as problems:
            for job, step, state in self._open_steps():
                if state is not State.RUNNING and not step.setup_needs:
                    with problems.noted(), draft.about(job.name):
                        skills[job.name, step.name] = self._setup_skills(job, step)
        theirs = {name for own in skills.values() if len(set(own.values())) > 1 for name in own}
        while more := {m for own in skills.values() if own.keys() & theirs for m in own} - theirs:
            theirs |= more

        def staffed(job: Job, step: Operation) -> Operation:
            own = skills.get((job.name, step.name), {})
            skill = next((skill for name, skill in own.items() if name not in theirs), "")
            return replace(step, setup_needs=[Need(skill=skill)]) if skill else step

        draft.jobs = [
            replace(j, operations=[staffed(j, o) for o in j.operations]) for j in draft.jobs
        ]
        for name in (name for name in draft.machines if name in theirs):
            self._staff_setups_of(name, {own[name] for own in skills.values() if name in own})

    def _staff_setups_of(self, machine: str, skills: set[str]) -> None:
        # A setter's skill is the longer.
        if skill := max(skills, key=len):
            needs = [Need(skill=skill)]
            self.draft.machines[machine] = replace(self.draft.machines[machine], setup_needs=needs)
        if len(skills) > 1:
            self.draft.warn(
                f"{self.workers.sources}: all the setups on {quoted(machine)} were given the skill"
                f" {quoted(skill)}. They can differ only where skills go by work centre",
                topic="setups by machine",
            )

    def _setup_skills(self, job: Job, step: Operation) -> dict[str, str]:
        """For each machine on which it may be set up. Unless a cell says, a setter comes first."""
        skills = {}
        for option in step.all_options:
            name, machine = option.machine, self.draft.machines[option.machine]
            if machine.unlimited or not (step.setup or option.setup or self.draft.setups):
                continue
            by, place = self._setup_by.get((job.name, step.name)) or self._setup_by_of(name)
            if machine.setup_needs or by == NOBODY:
                skills[name] = ""
            elif not by:
                skills[name] = self._skill(name, SETTER) or self._operator_of(machine)
            elif skill := self._operator_of(machine) if by == OPERATOR else self._skill(name, by):
                skills[name] = skill
            else:
                centre = quoted(machine.work_centre or name)
                cause = f"no {by} has the skill for {centre} in {self.workers.sources}"
                raise InputError(f"{place}: {cause}; give it to one, or correct the cell")
        return skills

    def _operator_of(self, machine: Machine) -> str:
        return next(iter(_skills_of(machine)), "") or self._skill(machine.name, OPERATOR)

    def _setup_by_of(self, machine: str) -> tuple[str, str]:
        for values, row in self.workers.centres.rows.get(machine, ()):
            if by := values.word(row, "setup_by", SETUP_BY):
                return by, values.columns.place(row, "setup_by")
        return "", ""

    def _warn_of_no_people(self) -> None:
        listed_in = [values for values, _ in self.workers.centres.listed.values()][:1]
        for values in (*listed_in, *(reader.values for reader in self.orders.routings.readers)):
            if "setup_by" in (columns := values.columns):
                cause = f"{columns.title('setup_by')} limits no setup, as no table has the workers"
                self.draft.warn(f"{columns.table.name}: {cause}. Add --people and --skills")

    def _warn_of_idle_skills(self) -> None:
        """A misspelt work centre would otherwise leave a worker idle, and nobody the wiser."""
        steps = [step for job in self.draft.jobs for step in job.operations]
        users: list[Machine | Operation] = [*self.draft.machines.values(), *steps]
        needed = {need.skill for each in users for need in (*each.needs, *each.setup_needs)}
        needed |= {n.skill for step in steps for option in step.all_options for n in option.needs}
        places = self.workers.places
        idle = [s for s, names in self._holders.items() if names and s not in needed]
        if odd := [s for s in idle if not places.find(s.removesuffix(skill_for("", SETTER)))]:
            cause = "these skills name no machine or work centre, and no work needs them"
            self.draft.warn(f"{self.workers.sources}: {cause}: {listed(odd)}{places.hint(odd[0])}")
        if rest := [skill for skill in idle if skill not in odd]:
            self.draft.details.append(f"{self.workers.sources}: no work needs {listed(rest)}")


def _skills_of(machine: Machine) -> dict[str, float]:
    return {need.skill: need.amount for need in machine.needs if need.skill}


def _count(values: Values, row: Row) -> float | None:
    """A row's operators, if it names no crew or skill whose they are."""
    if any(values.columns.text(row, role) not in ("", "-") for role in ("crew", "skill")):
        return None
    if (count := operators_in(values, row)) and count % 1:
        raise values.columns.error(row, "operators", part_of_a_person(count))
    return count
