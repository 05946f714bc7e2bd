"""The dock from above: doors, crews, trucks, how full each door is, and the heavy flows."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from colgen.arrays import Floats
from colgen.model.workload import DoorWork
from colgen.report.drawing import lettering
from colgen.report.drawing.layout import DOOR_WIDTH, NAME_WIDTH, SMALLEST_TYPE, Subject
from colgen.report.drawing.views import View
from colgen.report.roster import VERBS

COLOURS = {"inbound": "#245d99", "outbound": "#a8481a"}
TINTS = {"inbound": "#bcd7f3", "outbound": "#f8d3b4"}
_FLOW_COLOUR = "#4a5568"
_KEY_TITLE = "In a door: its name, its crew, and its load or % of its limit. Outside: its trucks."
_KEY_TYPE = 9
_FLOWS_SHOWN = 12, 60  # the fewest and the most; otherwise as many as there are doors


class Diagram:
    """In an SVG, door n is the group `door-n`, and its trucks' names are `trucks-n`."""

    def __init__(self, subject: Subject, view: View, ax: Axes):
        self.subject, self.view, self.layout, self.ax = subject, view, view.layout, ax
        box = ax.get_position(original=True).transformed(ax.figure.transFigure)
        # A caller's `ax` may be of any size. In our own figures this is 1.
        self.scale = float(min(box.size / view.size) * 72 / ax.figure.dpi)

    def draw(self) -> None:
        x_limits, y_limits = self.view.corners.T
        self.ax.set(xlim=x_limits, ylim=y_limits, aspect="equal")
        self.ax.set_axis_off()
        for door in self.view.doors:
            self._draw_door(door)
            self._draw_trucks(door)
        self._draw_key(self._draw_flows())

    def _draw_door(self, door: int) -> None:
        work, centre = self.subject.doors[door], self.layout.centres[door]
        side = DOOR_WIDTH * self.layout.pitch
        corner = (centre[0] - side / 2, centre[1] - side / 2)
        fullness = _fullness(work)
        self.ax.add_artist(Rectangle(corner, side, side, facecolor="white"))
        if work.trucks:
            filled = side * (1 if fullness is None else min(fullness, 1))
            self.ax.add_artist(Rectangle(corner, side, filled, facecolor=TINTS[work.side]))
            load = _in_few_digits(work.load) if fullness is None else f"{fullness:.0%}"
            lines, ink, edge = [f"crew {work.workers}", load], "#1a202c", COLOURS[work.side]
        else:
            lines, ink, edge = ["closed" if work.door.closed else "unused"], "#5a6678", "#a0aec0"
        self.ax.add_artist(
            Rectangle(corner, side, side, fill=False, edgecolor=edge, zorder=4, gid=f"door-{door}")
        )
        room = NAME_WIDTH * self.layout.pitch
        name = lettering.shortened(work.door.name, room / SMALLEST_TYPE, "bold")
        for row, line in enumerate([name, *lines]):
            weight, emphasis = ("normal", 1) if row else ("bold", 1.25)
            size = min(emphasis * self.layout.type_size, room / lettering.width(line, weight))
            spot = centre + np.array([0, 0.31 * side * (1 - row)])
            self._write(spot, line, size, ha="center", va="center", weight=weight, color=ink)

    def _draw_trucks(self, door: int) -> None:
        label, outwards = self.layout.labels[door], self.subject.floor.outwards[door]
        if not label.lines:
            return
        is_flush_right = outwards.sum() < 0
        self._write(
            self.layout.centres[door] + outwards * self.layout.pitch * 0.52,
            "\n".join(label.lines),
            self.layout.type_size,
            rotation=90 * label.is_on_end,
            ha=("right", "center", "left")[int(outwards[0]) + 1],
            va=("top", "center", "bottom")[int(outwards[1]) + 1],
            multialignment=("right" if is_flush_right else "left") if label.is_on_end else None,
            color=COLOURS[self.subject.doors[door].side],
            bbox={"facecolor": "white", "linewidth": 0, "pad": 0},  # over any flow
            gid=f"trucks-{door}",
        )

    def _write(self, spot: Floats, text: str, size: float, **style: Any) -> None:
        self.ax.text(spot[0], spot[1], text, size=size * self.scale, parse_math=False, **style)

    def _draw_flows(self) -> list[Artist]:
        """Return their entry in the key. Those to doors on other pages run off the edge."""
        flows, doors = self.subject.flows, self.view.doors
        lanes = np.argwhere(flows)
        lanes = lanes[np.isin(lanes, doors).any(axis=1)]
        if not len(lanes):
            return []
        loads = flows[tuple(lanes.T)]
        heaviest = np.argsort(-loads, kind="stable")[: np.clip(len(doors), *_FLOWS_SHOWN)]
        weights = loads[heaviest] / flows.max()
        pitch = self.layout.pitch
        sills = self.layout.centres - self.subject.floor.outwards * DOOR_WIDTH * pitch / 2
        self.ax.add_artist(
            LineCollection(
                list(sills[lanes[heaviest]]),
                colors=[to_rgba(_FLOW_COLOUR, 0.2 + 0.35 * weight) for weight in weights],
                linewidths=np.maximum(min(0.2 * pitch, 12) * weights, 0.5) * self.scale,
                capstyle="butt",
                zorder=0,
                gid="flows",
            )
        )
        share, most = loads[heaviest].sum() / loads.sum(), _in_few_digits(loads.max())
        label = f"heaviest flows: {share:.0%} of freight, up to {most}"
        return [Line2D([], [], color=_FLOW_COLOUR, alpha=0.5, linewidth=4, label=label)]

    def _draw_key(self, flows: list[Artist]) -> None:
        doors = [
            Patch(facecolor=TINTS[side], edgecolor=COLOURS[side], label=f"{verb} door")
            for side, verb in VERBS.items()
        ]
        self.ax.legend(
            handles=[*doors, *flows],
            title=_KEY_TITLE,
            loc="lower center",
            borderaxespad=0,
            ncols=3,
            edgecolor="none",
            framealpha=1,
            fontsize=_KEY_TYPE * self.scale,
            title_fontsize=_KEY_TYPE * self.scale,
        )


def _in_few_digits(load: float) -> str:
    return f"{load:.0f}" if load >= 100 else f"{load:.3g}"


def _fullness(work: DoorWork) -> float | None:
    """By freight or by time, whichever is nearer its limit."""
    by_time = work.time_with_setups / work.door.max_time if work.door.max_time else None
    return max((share for share in (work.fullness, by_time) if share is not None), default=None)
