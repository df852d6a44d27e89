"""Pictures of a result: a live page, a report in one file, an SVG chart and a notebook display."""

from paretoshop.dashboard._report import render_notebook, render_report
from paretoshop.dashboard._svg import render_svg

__all__ = ["render_notebook", "render_report", "render_svg"]
