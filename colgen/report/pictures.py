"""The plots as SVG, PNG or PDF files. No window system is needed."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from colgen.model.instance import Instance
from colgen.model.plan import Plan
from colgen.report.drawing.chart import Chart
from colgen.report.drawing.diagram import Diagram
from colgen.report.drawing.gantt import Gantt
from colgen.report.drawing.layout import Subject
from colgen.report.drawing.lettering import FONT
from colgen.report.drawing.views import View, whole
from colgen.report.plots import CURVE_INCHES

# Text stays text in an SVG, so that it can be searched, and the same plan gives the same file.
_STYLE = {
    "svg.fonttype": "none",
    "pdf.fonttype": 42,  # TrueType, as publishers refuse Type 3
    "font.sans-serif": [FONT, "Verdana", "Arial"],
}
_SALT = "colgen"  # for the ids in an SVG
_NO_METADATA = {".svg": ("Date", "Creator", "Format", "Type"), ".pdf": ("CreationDate",)}
_MOST_PIXELS = 12_000


def dock_picture(instance: Instance, plan: Plan, is_timed: bool, suffix: str) -> bytes:
    subject = Subject(instance, plan, is_timed)
    return view_picture(subject, whole(subject), suffix)


def view_picture(subject: Subject, view: View, suffix: str) -> bytes:
    with _own_style():
        figure = Figure(figsize=view.inches)
        Diagram(subject, view, figure.add_axes((0, 0, 1, 1))).draw()
        return _saved(figure, suffix)


def timetable_picture(instance: Instance, plan: Plan, suffix: str) -> bytes:
    return chart_picture(Chart.whole(instance, plan), suffix)


def chart_picture(chart: Chart, suffix: str, salt: str = _SALT) -> bytes:
    with _own_style(salt):
        figure = Figure(figsize=chart.inches)
        Gantt(chart, figure.add_axes(chart.box)).draw()
        return _saved(figure, suffix)


def curve_picture(plot: Callable[[Axes], object], suffix: str) -> bytes:
    with _own_style():
        figure = Figure(figsize=CURVE_INCHES, layout="constrained")
        plot(figure.add_subplot())
        return _saved(figure, suffix)


@contextmanager
def _own_style(salt: str = _SALT) -> Iterator[None]:
    with style.context(["default", _STYLE, {"svg.hashsalt": salt}]), warnings.catch_warnings():
        # An SVG's viewer has the fonts that matplotlib lacks. A PNG shows a box for such a letter.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


def _saved(figure: Figure, suffix: str) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(
        buffer,
        format=suffix[1:],
        dpi=min(150, _MOST_PIXELS / max(figure.get_size_inches())),
        metadata=dict.fromkeys(_NO_METADATA.get(suffix, ())),
    )
    return buffer.getvalue()
