"""The live page. The pictures that it shares with the files of a result are in `charts`."""

from paretoshop.charts.report import render_notebook, render_report
from paretoshop.charts.svg import render_svg

__all__ = ["render_notebook", "render_report", "render_svg"]
