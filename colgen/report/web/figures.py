"""The pictures as the page embeds them: whole for the screen, and page by page for print."""

import re

import attrs
from markupsafe import Markup

from colgen.report.drawing.chart import Chart
from colgen.report.drawing.layout import Subject
from colgen.report.drawing.views import View
from colgen.report.pictures import chart_picture, view_picture

# matplotlib has escaped the names, so nothing in them can pass for a tag.
_GROUP = re.compile(r'<g id="(?:(door|trucks)-(\d+)|(flows)|[^"]*)">')


@attrs.frozen
class Figure:
    svg: Markup
    width: float  # points
    is_upright: bool

    @classmethod
    def of(cls, subject: Subject, view: View) -> "Figure":
        return cls._embedded(view_picture(subject, view, ".svg").decode(), *view.size)

    @classmethod
    def of_chart(cls, chart: Chart, number: int) -> "Figure":
        """Each needs ids of its own: a browser does not paint with a hidden figure's hatching."""
        return cls._embedded(chart_picture(chart, ".svg", f"chart {number}").decode(), *chart.size)

    @classmethod
    def _embedded(cls, svg: str, width: float, height: float) -> "Figure":
        return cls(
            svg=Markup(_GROUP.sub(_without_id, svg[svg.index("<svg") :])),
            width=round(width),
            is_upright=height > width,
        )


def _without_id(group: re.Match[str]) -> str:
    """Ids would repeat from figure to figure. The script finds its way by these marks."""
    kind, door, flows = group.groups()
    if kind:
        return f'<g class="{kind}" data-choice="{door}">'
    return '<g class="flows">' if flows else "<g>"
