"""Drawing the timetable, a row for each door. Every mark has a shape of its own, not only a colour.

A row is 1 high. Its bars lie along the middle, with arrivals above them and departures below.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from colgen.report.drawing import lettering
from colgen.report.drawing.chart import LEAST_ROW_HEIGHT, TYPE_SIZE, Chart
from colgen.report.drawing.clock_axis import mark_moments
from colgen.report.drawing.diagram import COLOURS, TINTS
from colgen.report.objectives import shown
from colgen.report.roster import VERBS
from colgen.report.stays import Stay
from colgen.report.wording import number, printable, with_unit

_INK, _QUIET, _ALARM, _BAND = "#1a202c", "#4a5568", "#b00020", "#f1f3f6"
_BAR = 0.23  # half of its height
_TRACKS = (0.33, 0.4, 0.47)  # from the middle, for lines that would lie on each other
_BETWEEN_MARKS = 52  # points
_LATE: dict[str, Any] = {"facecolor": "#ffe3e3", "edgecolor": _ALARM, "hatch": "/////"}

Segment = tuple[float, float, float]  # its height, the end with the mark, and the other end


class Gantt:
    def __init__(self, chart: Chart, ax: Axes):
        self.chart, self.instance, self.ax = chart, chart.instance, ax
        self.stays = [(y, stay) for y, row in enumerate(chart.rows) for stay in row.stays]
        box = ax.get_position(original=True).transformed(ax.figure.transFigure)
        self.width, height = (float(length) * 72 / ax.figure.dpi for length in box.size)
        # A caller's `ax` may be of any size.
        self.scale = min(height / len(chart.rows) / LEAST_ROW_HEIGHT, 1)
        self.type_size = TYPE_SIZE * self.scale
        self.key: list[Artist] = []

    def draw(self) -> None:
        self._draw_frame()
        for side, verb in VERBS.items():
            bars = [(y, stay.start, stay.end) for y, stay in self.stays if stay.side == side]
            self._bars(bars, verb, facecolor=TINTS[side], edgecolor=COLOURS[side])
        late = [(y, max(stay.start, stay.due), stay.end) for y, stay in self.stays if stay.delay]
        self._bars(late, printable(f"late: +5 means by {with_unit(self.instance, 5)}"), **_LATE)
        self._draw_waiting()
        self._draw_due_times()
        for y, stay in self.stays if self.chart.names_trucks else ():
            self._name(y, stay)
        self._draw_key()

    def _draw_frame(self) -> None:
        ax, rows, instance = self.ax, self.chart.rows, self.instance
        ax.set(xlim=self.chart.span, ylim=(len(rows) - 0.5, -0.5), yticks=[], axisbelow=True)
        ax.spines[["top", "right", "left"]].set_visible(False)
        most = max(2, int(self.width / _BETWEEN_MARKS))
        mark_moments(ax.xaxis, instance.time_zero, instance.time_unit, most)
        ax.tick_params(labelsize=TYPE_SIZE)
        ax.grid(axis="x", color="#d0d6de", linewidth=0.5)
        if not instance.time_zero:
            unit = f" ({printable(instance.time_unit)})" if instance.time_unit else ""
            ax.set_xlabel(f"Time{unit}", size=TYPE_SIZE, labelpad=2, parse_math=False)
        first, last = self.chart.span
        bands = [_box(y, first, last, 0.5) for y, row in enumerate(rows) if row.stays and y % 2]
        ax.add_artist(PolyCollection(bands, facecolors=_BAND, linewidths=0, zorder=0))
        marks = [when for when in ax.get_xticks() if first <= when <= last]
        beside = first - (last - first) * 6 / self.width
        for y, row in enumerate(rows):
            style = {} if row.stays else {"weight": "bold", "color": COLOURS[row.side]}
            self._write(beside, y, row.title, ha="right", **style)
            for when in () if row.stays else marks:
                mark = ax.xaxis.get_major_formatter()(when)
                self._write(when, y, mark, color=_QUIET, bbox=_backing("white"))

    def _draw_waiting(self) -> None:
        # Where no truck of a side has an arrival, a line from time 0 to each would say nothing.
        sides = {
            side for side in VERBS if any(t.arrival for t in getattr(self.instance, side).trucks)
        }
        queueing = [(y, s.arrival, s.turn) for y, s in self.stays if s.side in sides]
        self._lines(list(_on_tracks(queueing, -1)), "arrival, and wait for the door", "o", _QUIET)
        idle = [(y, stay.turn, stay.start) for y, stay in self.stays if _waits_for_freight(stay)]
        self._lines(idle, "door waits for freight", "", COLOURS["outbound"], linestyle=":")

    def _draw_due_times(self) -> None:
        leaving = [(y, s.departure, s.end) for y, s in self.stays if s.departure is not None]
        self._lines(list(_on_tracks(leaving, 1)), "departure, joined to its truck", "^", _INK)
        if (shift := self.instance.shift) is not None:
            label = f"shift's end, {printable(shown(self.instance, 'finish', shift))}"
            label += " (off the chart)" if shift > self.chart.span[1] else ""
            line = self.ax.axvline(shift, color=_INK, linestyle="--", linewidth=1.2, label=label)
            self.key.append(line)

    def _bars(self, bars: Sequence[Segment], label: str, **style: Any) -> None:
        if bars:
            boxes = [_box(*bar, _BAR) for bar in bars]
            self.ax.add_artist(PolyCollection(boxes, linewidth=0.7, zorder=2, **style))
            self.key.append(Patch(label=label, **style))

    def _lines(
        self, lines: Sequence[Segment], label: str, marker: str, colour: str, **style: Any
    ) -> None:
        if not lines:
            return
        style |= {"color": colour, "linewidth": 0.9 if marker else 1.2}
        segments = [[(one, y), (other, y)] for y, one, other in lines]
        self.ax.add_artist(LineCollection(segments, zorder=1.8, **style))
        style |= {"marker": marker, "markersize": (4 if marker == "^" else 2.6) * self.scale}
        if marker:
            ys, marked, _ = zip(*lines, strict=True)
            self.ax.add_artist(Line2D(marked, ys, linestyle="", zorder=3, **style))
        self.key.append(Line2D([], [], label=label, **style))

    def _name(self, y: int, stay: Stay) -> None:
        first, last = self.chart.span
        room = self.width * (stay.end - stay.start) / (last - first) / self.type_size - 0.3
        weight = "bold" if stay.delay else "normal"
        text = f"{printable(stay.truck)} +{number(round(stay.delay, 1 if stay.delay >= 1 else 9))}"
        if not stay.delay or lettering.width(text, weight) > room:
            text = lettering.shortened(stay.truck, room, weight)
        # With less than two letters from each end, a name would only mislead.
        if "…" not in text or len(text) >= min(5, len(stay.truck)) > 1:
            backing = _backing(_LATE["facecolor"]) if stay.delay else None
            self._write((stay.start + stay.end) / 2, y, text, weight=weight, bbox=backing)

    def _write(self, x: float, y: float, text: str, **style: Any) -> None:
        style = {"ha": "center", "va": "center_baseline", "color": _INK} | style
        self.ax.text(x, y, text, size=self.type_size, parse_math=False, zorder=4, **style)

    def _draw_key(self) -> None:
        key = self.ax.legend(
            handles=self.key,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            borderaxespad=3.6,
            ncols=4 if self.width > 500 else 2,
            frameon=False,
            fontsize=TYPE_SIZE,
        )
        for text in key.get_texts():
            text.set_parse_math(False)


def _waits_for_freight(stay: Stay) -> bool:
    return stay.start - stay.turn > 1e-9 * stay.end


def _on_tracks(lines: Sequence[Segment], direction: int) -> Iterator[Segment]:
    """Each line takes the nearest track of its row that is free, or else the first to be so."""
    taken: dict[float, list[float]] = {}
    for y, marked, other in sorted(lines, key=lambda line: min(line[1:])):
        begin, end = sorted((marked, other))
        until = taken.setdefault(y, [-1.0] * len(_TRACKS))
        track = min(range(len(_TRACKS)), key=lambda n: max(until[n], begin - 1e-9 * begin))
        until[track] = max(until[track], end)
        yield y + direction * _TRACKS[track], marked, other


def _box(y: float, start: float, end: float, half: float) -> list[tuple[float, float]]:
    return [(start, y - half), (end, y - half), (end, y + half), (start, y + half)]


def _backing(colour: str) -> dict[str, Any]:
    return {"facecolor": colour, "linewidth": 0, "pad": 0.5}
