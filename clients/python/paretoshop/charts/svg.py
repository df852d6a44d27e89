"""One solution's Gantt chart, by machine and person, as an SVG file with no script or font."""

import math
import re
import textwrap
from collections.abc import Mapping, Sequence
from html import escape
from itertools import chain, count, islice

from paretoshop.charts.axis import clock, ticks
from paretoshop.charts.chart import Bar, BatchBar, chart_from
from paretoshop.charts.lanes import MAX_REPEATS, Part
from paretoshop.charts.people import PersonRow
from paretoshop.charts.words import figure, objective_figure
from paretoshop.explaining.alerts import alerts_in_brief
from paretoshop.formats.spreadsheets import fit_for_xml
from paretoshop.runs.objectives import is_time, label_of
from paretoshop.runs.result_data import ResultData
from paretoshop.runs.solutions import Solution
from paretoshop.schedule.activity import SETUP
from paretoshop.schedule.figures import money
from paretoshop.schedule.timetable import Timetable, timetable_of
from paretoshop.shop.capacity import Level, summed
from paretoshop.shop.words import length

_WIDTH, _MARGIN, _TOP, _ROW, _BAR, _FOOT = 1200, 24, 96, 32, 22, 52
_LETTER = 7.2  # The mean width of a letter, since nothing here can measure text.
_INK, _MUTED, _GRID = "#1b2430", "#5b6675", "#e3e7ec"
_BREAK, _SETUP, _LATE = "#eceff3", "#aab2bd", "#b3320b"
_IN_USE, _OTHER_WORK, _ABSENT, _LINE = "#9db8d9", "#dbe5f2", "#f9dcd2", 17
_OVERTIME = "#d3bdf2"
_OUTLINE = ' stroke="#fff" stroke-width="0.5"'
_LAST_NUMBER = re.compile(r"\d+$")


def render_svg(result: ResultData, solution: Solution) -> str:
    name = result.shop.name if result.shop else ""
    title = f"{name}: solution {solution.id}" if name else f"Solution {solution.id}"
    drawing = _Drawing(timetable_of(result.shop, solution), title)
    return fit_for_xml("".join(drawing.markup)) + "\n"


class _Drawing:
    def __init__(self, table: Timetable, title: str) -> None:
        self.table, self.chart = table, (chart := chart_from(table))
        self.when = clock(chart)
        self.resources = [name for name in table.calendar.capacity if name not in table.stints]
        skills = [f"Skill {skill.name}" for skill in chart.skills]
        names = [*table.network.machines, *self.resources, *skills, *table.stints]
        self.left = _MARGIN + min(max(map(len, names)), 28) * _LETTER + 14
        self.bottom = _TOP + _ROW * len(names)
        room = int((_WIDTH - 2 * _MARGIN) / _LETTER)
        alerts = [line for text in alerts_in_brief(table) for line in textwrap.wrap(text, room)]
        height = self.bottom + _FOOT + _LINE * len(alerts)
        root = dict[str, str | float](
            xmlns="http://www.w3.org/2000/svg",
            viewBox=f"0 0 {_WIDTH} {height}",
            width=_WIDTH,
            height=height,
            role="img",
            font_family="system-ui, Helvetica, Arial, sans-serif",
            font_size=12,
            fill=_INK,
        )
        self.markup = [f"<svg{_attributes(root)}>"]
        self._add("title", title)
        self._add("rect", width=_WIDTH, height=height, fill="#fff")
        self._heading(title)
        self._machines()
        tops = count(_TOP + len(chart.machines) * _ROW, _ROW)
        for name in self.resources:
            self._use(name, [name], next(tops))
        for skill, name in zip(chart.skills, skills, strict=True):
            self._use(name, table.calendar.workforce.able[skill.name], next(tops), skill.name)
        people = list(zip(chart.people, tops, strict=False))
        for person, y in people:
            self._hours(person.name, person.breaks, person.outages, y)
        self._axis()
        for person, y in people:
            self._stints(person, y)
        for bar in chart.bars:
            if bar.batch is None:
                self._operation(bar)
        for batch in chart.batches:
            self._batch(batch)
        self._now()
        self._legend()
        for index, line in enumerate(alerts):
            y = self.bottom + _FOOT + 4 + index * _LINE
            self._add("text", line, x=_MARGIN, y=y, fill=_LATE, font_weight=600)
        self.markup.append("</svg>")

    def _x(self, time: float) -> float:
        start, end = self.chart.span
        return self.left + (time - start) / (end - start) * (_WIDTH - _MARGIN - self.left)

    def _add(self, tag: str, text: str = "", **values: str | float) -> None:
        self.markup.append(f"<{tag}{_attributes(values)}>{escape(text, quote=False)}</{tag}>")

    def _box(self, span: Part, y: float, height: float, fill: str, more: str = "") -> None:
        x = self._x(span[0])
        size = f'width="{max(self._x(span[1]) - x, 1):.2f}" height="{height:.3g}"'
        self.markup.append(f'<rect x="{x:.2f}" y="{y:.2f}" {size} fill="{fill}"{more}/>')

    def _heading(self, title: str) -> None:
        chart = self.chart
        values = (
            f"{label_of(name)} {objective_figure(self.table.shop, name, value)}"
            for name, value in chart.objectives.items()
        )
        has_unit = chart.unit and any(map(is_time, chart.objectives))
        summary = "  ·  ".join(values) + (f"  (times in {chart.unit})" if has_unit else "")
        self._add("text", title, x=_MARGIN, y=34, font_size=18, font_weight=600)
        self._add("text", summary, x=_MARGIN, y=56, font_size=13, fill=_MUTED)

    def _machines(self) -> None:
        for index, machine in enumerate(self.chart.machines):
            self._hours(machine.name, machine.breaks, (), _TOP + index * _ROW)
            for window in machine.overtime:
                self._box(window, _TOP + index * _ROW, _ROW, _OVERTIME, ' class="overtime"')

    def _hours(self, name: str, breaks: Sequence[Part], absences: Sequence[Part], y: float) -> None:
        for window in breaks:
            self._box(window, y, _ROW, fill=_BREAK)
        for start, end in absences:
            if (start := max(start, 0)) < (end := min(end, self.chart.span.end)):
                self._box((start, end), y, _ROW, fill=_ABSENT)
        self._row(name, y)

    def _row(self, name: str, y: float) -> None:
        self._add("text", _shortened(name, 28), x=_MARGIN, y=y + _ROW / 2 + 4)
        self._add("path", d=f"M{_MARGIN} {y + _ROW}H{_WIDTH - _MARGIN}", stroke=_GRID)

    def _use(self, name: str, resources: Sequence[str], y: float, skill: str = "") -> None:
        """An area for what is in use, under a line for what there is. Other skills are paler."""
        table, calendar = self.table, self.table.calendar
        end, limit = calendar.ticks(self.chart.span.end), MAX_REPEATS // len(resources)
        levels = (islice(calendar.capacity[each].between(0, end), limit) for each in resources)
        there = summed(chain.from_iterable(levels))
        areas = {_IN_USE: summed(chain(*(table.profiles[each].levels() for each in resources)))}
        if skill:
            own = (s for each in resources for s in table.stints[each] if s.skill == skill)
            areas = {
                _OTHER_WORK: areas[_IN_USE],
                _IN_USE: summed((s.start, s.end, s.amount) for s in own),
            }
        most, floor = max(amount for _, _, amount in there), y + _ROW - 1

        def steps(levels: list[Level]) -> str:
            height, x = (_ROW - 6) / (most or 1), self._x
            path = f"M{x(calendar.units(levels[0][0])):.2f} {floor}"
            return path + "".join(
                f"V{floor - height * amount:.1f}H{x(calendar.units(end)):.2f}"
                for _, end, amount in levels
            )

        self.markup.append('<g class="resource">')
        self._add("title", f"{name}: up to {figure(most / calendar.amount_scale)}")
        for fill, in_use in areas.items():
            if in_use:
                self._add("path", d=f"{steps(in_use)}V{floor}z", fill=fill)
        self._add("path", d=steps(there), fill="none", stroke=_MUTED)
        self.markup.append("</g>")
        self._row(name, y)

    def _axis(self) -> None:
        for time, text in ticks(self.chart, (_WIDTH - _MARGIN - self.left) / _LETTER):
            x = round(self._x(time), 2)
            self._add("path", d=f"M{x} {_TOP - 4}V{self.bottom}", stroke=_GRID)
            x = min(x, _WIDTH - 4 - len(text) * _LETTER / 2)
            self._add("text", text, x=x, y=_TOP - 10, text_anchor="middle", fill=_MUTED)

    def _operation(self, bar: Bar) -> None:
        job, machine = self.chart.jobs[bar.job], self.chart.machines[bar.machine]
        height = _BAR if machine.lanes == 1 else (_ROW - 4) / machine.lanes
        y = _TOP + bar.machine * _ROW + (_ROW - height * machine.lanes) / 2 + bar.lane * height
        middle = y + height / 2
        self.markup.append('<g class="operation">')
        self._add("title", self._tooltip(bar))
        for part in bar.setup_parts:
            self._box(part, y + 5, _BAR - 10, fill=_SETUP)
        if len(bar.parts) > 1:
            self._box((bar.start, bar.end), middle - 1.5, 3, fill=job.colour)
        for part in bar.parts:
            self._box(part, y, height, fill=job.colour, more=_OUTLINE)
            if bar.critical:
                self._box(part, y + height * 0.9, height / 7, fill=_INK)
        if bar.wait:
            self._wait_mark(self._x(bar.end), self._x(bar.end + bar.wait), y - 2)
        if height > 12:
            self._name(bar, _on_bar(job.name, self._letters_on(bar)), middle + 4)
        self._marks(bar, y)
        self.markup.append("</g>")

    def _stints(self, person: PersonRow, top: float) -> None:
        height = _BAR if person.lanes == 1 else (_ROW - 4) / person.lanes
        for stint in person.stints:
            bar, span = self.chart.bars[stint.bar], (stint.start, stint.end)
            job, machine = self.chart.jobs[bar.job], self.chart.machines[bar.machine].name
            y = top + (_ROW - height * person.lanes) / 2 + stint.lane * height
            work = f"{person.name}: {stint.phase} of {job.name}, {bar.name} on {machine}"
            self.markup.append('<g class="stint">')
            self._add("title", f"{work}: {self.when(stint.start)} to {self.when(stint.end)}")
            left, right = map(self._x, span)
            fill = _SETUP if stint.phase == SETUP else job.colour
            # An outline would wash out a thin bar, as most of a setter's are.
            self._box(span, y, height, fill, _OUTLINE if right - left > 4 else "")
            if height > 12 and len(machine) * _LETTER <= right - left - 4:
                x, middle = (left + right) / 2, y + height / 2
                self._add("text", machine, x=x, y=middle + 4, text_anchor="middle")
            self.markup.append("</g>")

    def _batch(self, batch: BatchBar) -> None:
        """A frame for the machine's room, with a layer for each member."""
        bars = [self.chart.bars[number] for number in batch.bars]
        first, jobs = bars[0], [self.chart.jobs[bar.job] for bar in bars]
        y = _TOP + first.machine * _ROW + (_ROW - _BAR) / 2
        span = f"{self.when(first.start)} to {self.when(first.end)}"
        lines = [batch.text, f"On {self.chart.machines[first.machine].name}: {span}"]
        for job, bar, size in zip(jobs, bars, batch.sizes, strict=True):
            lines.append(f"{job.name}, {bar.name}: {figure(size)}")
        self.markup.append('<g class="batch">')
        self._add("title", "\n".join(lines))
        for part in first.setup_parts:
            self._box(part, y + 5, _BAR - 10, fill=_SETUP)
        if len(first.parts) > 1:
            self._box((first.start, first.end), y + _BAR / 2 - 1.5, 3, fill=_MUTED)
        for part in first.parts:
            self._box(part, y, _BAR, fill="#fff")
            for job, (low, high) in zip(jobs, batch.layers, strict=True):
                self._box(part, y + _BAR * (1 - high), _BAR * (high - low), job.colour, _OUTLINE)
            self._box(part, y, _BAR, fill="none", more=f' stroke="{_MUTED}"')
            if any(bar.critical for bar in bars):
                self._box(part, y + _BAR * 0.9, _BAR / 7, fill=_INK)
        if wait := max(bar.wait for bar in bars):
            self._wait_mark(self._x(first.end), self._x(first.end + wait), y - 2)
        names = ", ".join(job.name for job in jobs)
        texts = f"{names} · {batch.fill}", f"{len(bars)} jobs · {batch.fill}", batch.fill
        fitting = (text for text in texts if len(text) <= self._letters_on(first))
        self._name(first, next(fitting, ""), y + _BAR / 2 + 4)
        for bar in bars:
            self._marks(bar, y)
        self.markup.append("</g>")

    def _marks(self, bar: Bar, y: float) -> None:
        job = self.chart.jobs[bar.job]
        if bar.pin:
            self._pin_mark(self._x(bar.start) + 4, y)
        if job.late and math.isclose(bar.end + bar.wait, job.end):
            self._late_mark(self._x(bar.end), y)

    def _letters_on(self, bar: Bar) -> int:
        return int((self._x(bar.end) - self._x(bar.start) - 4) / _LETTER)

    def _name(self, bar: Bar, text: str, y: float) -> None:
        """On the bar's longest part, and if need be over the pauses beside it."""
        left, right = self._x(bar.start), self._x(bar.end)
        if text:
            longest = max(bar.parts, key=lambda part: part[1] - part[0])
            half = len(text) * _LETTER / 2 + 2
            x = min(max(self._x(sum(longest) / 2), left + half), right - half)
            self._add("text", text, x=x, y=y, text_anchor="middle")

    def _tooltip(self, bar: Bar) -> str:
        job, machine = self.chart.jobs[bar.job], self.chart.machines[bar.machine].name
        span = f"{self.when(bar.start)} to {self.when(bar.end)}"
        lines = [f"{job.name}, {bar.name} on {machine}: {span}"]
        lines += (f"{name}: {text}" for name, text in {**job.labels, **bar.labels}.items())
        if bar.option is not None:
            lines.append(f"Option {bar.option}")
        lines += (f"Needs {figure(amount)} of {name}" for name, amount in bar.needs.items())
        lines += map(" ".join, bar.crew)
        if bar.overtime:
            lines.append(f"In overtime for {length(self.table.shop, bar.overtime, in_days=False)}")
        if bar.cost:
            lines.append(f"Costs {money(self.table.shop, bar.cost)}")
        if bar.wait:
            lines.append(f"Then waits until {self.when(bar.end + bar.wait)}")
        if job.due_text:
            lines.append(f"Due {job.due_text}")
        if job.promised_text:
            lines.append(f"Promised {job.promised_text}")
        return "\n".join(lines)

    def _now(self) -> None:
        if self.chart.now:
            x = round(self._x(self.chart.now), 2)
            line = f"M{x} {_TOP - 4}V{self.bottom + 4}"
            self._add("path", d=line, stroke=_INK, stroke_dasharray="4 3")
            self._add("text", "now", x=x, y=self.bottom + 15, text_anchor="middle")

    def _legend(self) -> None:
        chart, x, y = self.chart, float(_MARGIN), self.bottom + 34
        entries = {
            "Critical path": True,
            "Setup": any(bar.setup for bar in chart.bars),
            "Batch, as high as it is full": bool(chart.batches),
            "Break": any(m.breaks for m in chart.machines) or any(p.breaks for p in chart.people),
            "Overtime": any(machine.overtime for machine in chart.machines),
            "Absent": any(person.outages for person in chart.people),
            "Wait": any(bar.wait for bar in chart.bars),
            "Resource in use": bool(self.resources or chart.skills),
            "On other skills": any(skill.other for skill in chart.skills),
            "Pinned": any(bar.pin for bar in chart.bars),
            "Ends late": any(job.late for job in chart.jobs),
        }
        swatches = {
            "Critical path": (_INK, 3),
            "Setup": (_SETUP, 10),
            "Break": (_BREAK, 14),
            "Overtime": (_OVERTIME, 14),
            "Absent": (_ABSENT, 14),
            "Resource in use": (_IN_USE, 14),
            "On other skills": (_OTHER_WORK, 14),
        }
        for text in filter(entries.get, entries):
            if text in swatches:
                fill, height = swatches[text]
                top = y - 4 - height / 2
                self._add("rect", x=x, y=top, width=14, height=height, fill=fill)
            elif text.startswith("Batch"):
                self._add("rect", x=x, y=y - 6, width=14, height=9, fill=_IN_USE)
                self._add("rect", x=x, y=y - 11, width=14, height=14, fill="none", stroke=_MUTED)
            elif text == "Wait":
                self._wait_mark(x, x + 14, y - 4)
            elif text == "Pinned":
                self._pin_mark(x + 9, y - 4)
            else:
                self._late_mark(x + 14, y - 9)
            self._add("text", text, x=x + 20, y=y, fill=_MUTED)
            x += 30 + len(text) * _LETTER

    def _pin_mark(self, x: float, y: float) -> None:
        self._add("circle", cx=x, cy=y, r=3.5, fill=_INK, stroke="#fff")

    def _wait_mark(self, x: float, until: float, y: float) -> None:
        line = f"M{x:.2f} {y:.2f}H{until:.2f}"
        self._add("path", d=line, stroke=_MUTED, stroke_width=1.5, stroke_dasharray="2 2")

    def _late_mark(self, x: float, y: float) -> None:
        self._add("path", d=f"M{x:.2f} {y}h-10l10 10z", fill=_LATE, stroke="#fff")


def _attributes(values: Mapping[str, str | float]) -> str:
    """Only our own text is ever in an attribute."""
    return "".join(
        f' {name.replace("_", "-")}="{value if isinstance(value, str) else round(value, 2)}"'
        for name, value in values.items()
    )


def _shortened(name: str, room: int) -> str:
    """A name that ends in a number keeps its end, since such names tend to differ only there."""
    if len(name) <= room:
        return name
    return "…" + name[1 - room :] if name[-1].isdigit() else name[: room - 1].rstrip() + "…"


def _on_bar(name: str, room: int) -> str:
    """The name, or else the number that it ends in, or else as much as still says something."""
    if len(name) > room and (number := _LAST_NUMBER.search(name)) and len(number[0]) <= room:
        return number[0]
    return _shortened(name, room) if room >= min(len(name), 5) else ""
