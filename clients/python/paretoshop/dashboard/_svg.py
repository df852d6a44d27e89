"""One solution's Gantt chart, by machine, as an SVG file with no script and no outside font."""

import math
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from xml.etree.ElementTree import Element, SubElement, tostring

from paretoshop._spreadsheets import fit_for_xml
from paretoshop._ticks import SECONDS_PER_UNIT
from paretoshop.dashboard._chart import Bar, Chart, chart_of
from paretoshop.dashboard._words import figure, label
from paretoshop.model import Window
from paretoshop.result import Result, Solution

_WIDTH, _MARGIN, _TOP, _ROW, _BAR, _FOOT = 1200, 24, 96, 32, 22, 52
_LETTER = 7.2  # The mean width of a letter, since nothing here can measure text.
_INK, _MUTED, _GRID = "#1b2430", "#5b6675", "#e3e7ec"
_BREAK, _SETUP, _LATE = "#eceff3", "#aab2bd", "#b3320b"
_MOST_TICKS = 10
_DAY = 86_400
_DATE_STEPS = (1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 10_800, 21_600, 43_200, _DAY, 2 * _DAY)


def render_svg(result: Result, solution: Solution) -> str:
    name = result.shop.name if result.shop else ""
    title = f"{name}: solution {solution.id}" if name else f"Solution {solution.id}"
    drawing = _Drawing(chart_of(result.shop, solution), title)
    return fit_for_xml(tostring(drawing.root, encoding="unicode")) + "\n"


class _Drawing:
    def __init__(self, chart: Chart, title: str) -> None:
        self.chart = chart
        longest = max(len(machine.name) for machine in chart.machines)
        self.left = _MARGIN + min(longest, 28) * _LETTER + 14
        self.bottom = _TOP + _ROW * len(chart.machines)
        height = self.bottom + _FOOT
        self.root = _element(
            None,
            "svg",
            xmlns="http://www.w3.org/2000/svg",
            viewBox=f"0 0 {_WIDTH} {height}",
            width=_WIDTH,
            height=height,
            role="img",
            font_family="system-ui, Helvetica, Arial, sans-serif",
            font_size=12,
            fill=_INK,
        )
        _element(self.root, "title", title)
        _element(self.root, "rect", width=_WIDTH, height=height, fill="#fff")
        self._heading(title)
        self._machines()
        self._axis()
        for bar in chart.bars:
            self._operation(bar)
        self._now()
        self._legend()

    def _x(self, time: float) -> float:
        start, end = self.chart.span
        return self.left + (time - start) / (end - start) * (_WIDTH - _MARGIN - self.left)

    def _box(self, parent: Element, span: Window, y: float, height: float, **style: str) -> None:
        x = self._x(span.start)
        width = max(self._x(span.end) - x, 1)
        _element(parent, "rect", "", x=x, y=y, width=width, height=height, **style)

    def _heading(self, title: str) -> None:
        chart = self.chart
        values = (f"{label(name)} {figure(value)}" for name, value in chart.objectives.items())
        summary = "  ·  ".join(values) + (f"  ({chart.unit})" if chart.unit else "")
        _element(self.root, "text", title, x=_MARGIN, y=34, font_size=18, font_weight=600)
        _element(self.root, "text", summary, x=_MARGIN, y=56, font_size=13, fill=_MUTED)

    def _machines(self) -> None:
        for index, machine in enumerate(self.chart.machines):
            y = _TOP + index * _ROW
            for window in machine.breaks:
                self._box(self.root, window, y, _ROW, fill=_BREAK)
            name = _shortened(machine.name, 28)
            _element(self.root, "text", name, x=_MARGIN, y=y + _ROW / 2 + 4)
            _element(self.root, "path", d=f"M{_MARGIN} {y + _ROW}H{_WIDTH - _MARGIN}", stroke=_GRID)

    def _axis(self) -> None:
        for time, text in _ticks(self.chart):
            x = round(self._x(time), 2)
            _element(self.root, "path", d=f"M{x} {_TOP - 4}V{self.bottom}", stroke=_GRID)
            x = min(x, _WIDTH - 4 - len(text) * _LETTER / 2)
            _element(self.root, "text", text, x=x, y=_TOP - 10, text_anchor="middle", fill=_MUTED)

    def _operation(self, bar: Bar) -> None:
        job, when = self.chart.jobs[bar.job], _clock(self.chart)
        y = _TOP + bar.machine * _ROW + (_ROW - _BAR) / 2
        group = _element(self.root, "g", class_="operation")
        place = f"{job.name}, {bar.name} on {self.chart.machines[bar.machine].name}"
        _element(group, "title", f"{place}: {when(bar.start)} to {when(bar.end)}")
        for part in bar.setup_parts:
            self._box(group, part, y + 5, _BAR - 10, fill=_SETUP)
        if len(bar.parts) > 1:
            self._box(group, Window(bar.start, bar.end), y + _BAR / 2 - 1.5, 3, fill=job.colour)
        for part in bar.parts:
            self._box(group, part, y, _BAR, fill=job.colour, stroke="#fff", stroke_width="0.5")
            if bar.critical:
                self._box(group, part, y + _BAR - 2, 3, fill=_INK)
        start, end = map(self._x, max(bar.parts, key=lambda part: part.end - part.start))
        if (room := int((end - start - 6) / _LETTER)) >= min(len(job.name), 5):
            text = _shortened(job.name, room)
            _element(group, "text", text, x=(start + end) / 2, y=y + 15, text_anchor="middle")
        if bar.pin:
            _pin_mark(group, self._x(bar.start) + 4, y)
        if job.late and bar.end == job.end:
            _late_mark(group, self._x(bar.end), y)

    def _now(self) -> None:
        if self.chart.now:
            x = round(self._x(self.chart.now), 2)
            line = f"M{x} {_TOP - 4}V{self.bottom + 4}"
            _element(self.root, "path", d=line, stroke=_INK, stroke_dasharray="4 3")
            _element(self.root, "text", "now", x=x, y=self.bottom + 15, text_anchor="middle")

    def _legend(self) -> None:
        chart, x, y = self.chart, float(_MARGIN), self.bottom + 34
        entries = {
            "Critical path": True,
            "Setup": any(bar.setup for bar in chart.bars),
            "Break": any(machine.breaks for machine in chart.machines),
            "Pinned": any(bar.pin for bar in chart.bars),
            "Ends late": any(job.late for job in chart.jobs),
        }
        swatches = {"Critical path": (_INK, 3), "Setup": (_SETUP, 10), "Break": (_BREAK, 14)}
        for text in filter(entries.get, entries):
            if text in swatches:
                fill, height = swatches[text]
                top = y - 4 - height / 2
                _element(self.root, "rect", x=x, y=top, width=14, height=height, fill=fill)
            elif text == "Pinned":
                _pin_mark(self.root, x + 9, y - 4)
            else:
                _late_mark(self.root, x + 14, y - 9)
            _element(self.root, "text", text, x=x + 20, y=y, fill=_MUTED)
            x += 40 + len(text) * _LETTER


def _pin_mark(parent: Element, x: float, y: float) -> None:
    _element(parent, "circle", cx=x, cy=y, r=3.5, fill=_INK, stroke="#fff")


def _late_mark(parent: Element, x: float, y: float) -> None:
    _element(parent, "path", d=f"M{x:.2f} {y}h-10l10 10z", fill=_LATE, stroke="#fff")


def _element(parent: Element | None, tag: str, text: str = "", **values: str | float) -> Element:
    attributes = {
        name.strip("_").replace("_", "-"): value if isinstance(value, str) else f"{round(value, 2)}"
        for name, value in values.items()
    }
    element = Element(tag, attributes) if parent is None else SubElement(parent, tag, attributes)
    element.text = text
    return element


def _shortened(name: str, room: int) -> str:
    """A name that ends in a number keeps its end, since such names tend to differ only there."""
    if len(name) <= room:
        return name
    return "…" + name[1 - room :] if name[-1].isdigit() else name[: room - 1].rstrip() + "…"


def _clock(chart: Chart, pattern: str = "%a %d %b %Y %H:%M") -> Callable[[float], str]:
    if chart.start is None:
        return figure
    zero, seconds = datetime.fromisoformat(chart.start), SECONDS_PER_UNIT[chart.unit]
    return lambda time: (zero + timedelta(seconds=round(time * seconds))).strftime(pattern)


def _ticks(chart: Chart) -> Iterator[tuple[float, str]]:
    start, end = chart.span
    least = (end - start) / _MOST_TICKS
    if chart.start is None:
        power = 10 ** math.floor(math.log10(least))
        step, origin = next(n * power for n in (1, 2, 5, 10) if n * power >= least), 0.0
        text = _clock(chart)
    else:
        unit, zero = SECONDS_PER_UNIT[chart.unit], datetime.fromisoformat(chart.start)
        weeks = math.ceil(least * unit / (7 * _DAY)) * 7 * _DAY
        seconds = next((step for step in _DATE_STEPS if step >= least * unit), weeks)
        midnight = zero.replace(hour=0, minute=0, second=0, microsecond=0)
        step, origin = seconds / unit, (midnight - zero).total_seconds() / unit
        pattern = "%a %d %b" if seconds >= _DAY else "%d %b %H:%M" if seconds >= 60 else "%H:%M:%S"
        text = _clock(chart, pattern)
    for count in range(math.ceil((start - origin) / step), math.floor((end - origin) / step) + 1):
        yield origin + count * step, text(origin + count * step)
