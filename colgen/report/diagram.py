"""The dock from above: doors, crews, trucks, how full each door is, and the heavy flows."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from colgen.arrays import Floats, Floats2D
from colgen.problem.instance import Instance
from colgen.problem.plan import Plan
from colgen.problem.workload import DoorWork, door_work
from colgen.report.floor import Floor, lay_out
from colgen.report.wording import number, printable

COLOURS = {"inbound": "#2b6cb0", "outbound": "#c05621"}
_TINTS = {"inbound": "#bcd7f3", "outbound": "#f8d3b4"}
_FLOW_COLOUR = "#4a5568"
_DOOR = 0.88  # a door's width and depth, of the distance between two
_SMALL_DOCK = 10  # doors across; beyond that, names stand on end
_MOST_TRUCK_LINES = 14
_LONGEST_NAME = 24
_CHARACTER = 0.62  # a letter's usual width, of its height


class Diagram:
    def __init__(self, instance: Instance, plan: Plan):
        self.instance = instance
        self.doors = door_work(instance, plan)
        self.floor: Floor = lay_out(instance)
        self.is_small = self.floor.size.max() < _SMALL_DOCK
        self.text_height = 0.135 if self.is_small else 0.25
        self.labels = [
            self._truck_label(work, outwards)
            for work, outwards in zip(self.doors, self.floor.outwards, strict=True)
        ]
        ends = self.floor.spots + self.floor.outwards * np.array(
            [[reach] for *_, reach in self.labels]
        )
        corners = np.vstack([self.floor.spots, ends])
        self.low, self.high = corners.min(axis=0) - 0.6, corners.max(axis=0) + 0.6

    @property
    def inches(self) -> tuple[float, float]:
        """A figure size at which every label can be read."""
        extent = self.high - self.low
        width, height = extent * min(1.0 if self.is_small else 0.45, 60 / extent.max())
        return max(float(width), 6.5), float(height)

    def draw(self, ax: Axes) -> None:
        ax.set(xlim=(self.low[0], self.high[0]), ylim=(self.low[1], self.high[1]), aspect="equal")
        ax.set_axis_off()
        box = ax.get_position(original=True).transformed(ax.figure.transFigure)
        points_per_unit = min(box.size / (self.high - self.low)) * 72 / ax.figure.dpi
        size = self.text_height * points_per_unit

        flow_key = self._draw_flows(ax, widest=(0.16 if self.is_small else 0.3) * points_per_unit)
        for work, spot, outwards, (text, rotation, _) in zip(
            self.doors, self.floor.spots, self.floor.outwards, self.labels, strict=True
        ):
            self._draw_door(ax, work, spot, size)
            x, y = spot + outwards * (_DOOR / 2 + 0.1)
            ax.text(
                x,
                y,
                text,
                rotation=rotation,
                ha=("right", "center", "left")[int(outwards[0]) + 1],
                va=("top", "center", "bottom")[int(outwards[1]) + 1],
                multialignment=("right" if outwards[1] < 0 else "left") if rotation else None,
                fontsize=size,
                color=COLOURS[work.side],
                parse_math=False,
            )
        keys = [
            Patch(facecolor=_TINTS[side], edgecolor=COLOURS[side], label=f"{verb} door")
            for side, verb in (("inbound", "unloading"), ("outbound", "loading"))
        ]
        ax.legend(
            handles=keys + flow_key,
            title="Each door shows its name, its crew and how full it is, with its trucks outside.",
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            ncols=3,
            frameon=False,
            fontsize=size * (0.9 if self.is_small else 1.3),
            title_fontsize=size * (0.9 if self.is_small else 1.3),
        )

    def _draw_door(self, ax: Axes, work: DoorWork, spot: Floats, size: float) -> None:
        corner = (spot[0] - _DOOR / 2, spot[1] - _DOOR / 2)
        colour = COLOURS[work.side] if work.trucks else "#a0aec0"
        filled = min(work.fullness, 1) if work.fullness is not None else float(bool(work.trucks))
        ax.add_patch(Rectangle(corner, _DOOR, _DOOR, facecolor="white", zorder=2))
        ax.add_patch(
            Rectangle(corner, _DOOR, _DOOR * filled, facecolor=_TINTS[work.side], zorder=2)
        )
        ax.add_patch(Rectangle(corner, _DOOR, _DOOR, fill=False, edgecolor=colour, zorder=2))

        fullness = f"{work.load:.4g}" if work.fullness is None else f"{work.fullness:.0%}"
        state = "closed" if work.door.closed else "unused"
        lines = [
            _short(work.door.name),
            *((f"crew {work.workers}", fullness) if work.trucks else (state,)),
        ]
        for line, offset, weight in zip(
            lines, (0.26, 0, -0.26), ("bold", "normal", "normal"), strict=False
        ):
            room = (
                0.9
                * _DOOR
                / (len(line) * _CHARACTER * self.text_height * (1.1 if offset > 0 else 0.95))
            )
            ax.text(
                spot[0],
                spot[1] + offset,
                line,
                ha="center",
                va="center",
                fontsize=size * min(1, room),
                fontweight=weight,
                color="#1a202c" if work.trucks else "#718096",
                parse_math=False,
            )

    def _draw_flows(self, ax: Axes, widest: float) -> list[Line2D]:
        flows = self._door_flows()
        n_inbound = len(flows)
        heaviest = np.argsort(-flows, axis=None, kind="stable")[: max(12, len(self.doors))]
        pairs = [
            pair
            for pair in zip(*np.unravel_index(heaviest, flows.shape), strict=True)
            if flows[pair]
        ]
        for i, j in pairs:
            weight = flows[i, j] / flows.max()
            ends = [i, n_inbound + j]
            inner = self.floor.spots[ends] - self.floor.outwards[ends] * _DOOR / 2
            ax.plot(
                *inner.T,
                color=_FLOW_COLOUR,
                linewidth=max(widest * weight, 0.5),
                alpha=0.2 + 0.35 * weight,
                solid_capstyle="round",
                zorder=1,
            )
        if not pairs:
            return []
        share = sum(flows[pair] for pair in pairs) / flows.sum()
        label = (
            f"heaviest flows: {share:.0%} of freight, up to {number(float(f'{flows.max():.4g}'))}"
        )
        return [Line2D([], [], color=_FLOW_COLOUR, alpha=0.5, linewidth=4, label=label)]

    def _door_flows(self) -> Floats2D:
        door_of: list[list[int]] = []
        for label in ("inbound", "outbound"):
            doors = [work for work in self.doors if work.side == label]
            places = {truck: n for n, work in enumerate(doors) for truck in work.trucks}
            door_of.append([places[truck.name] for truck in getattr(self.instance, label).trucks])
        flows = np.zeros(self.instance.transfer.shape)
        trucks, partners = np.nonzero(self.instance.flows)
        cells = np.take(door_of[0], trucks), np.take(door_of[1], partners)
        np.add.at(flows, cells, self.instance.flows[trucks, partners])
        return flows

    def _truck_label(self, work: DoorWork, outwards: Floats) -> tuple[str, int, float]:
        """The text, its rotation, and how far from the door's centre it reaches."""
        names = [_short(name) for name in work.trucks]
        if len(names) > _MOST_TRUCK_LINES:
            names[_MOST_TRUCK_LINES - 1 :] = [f"+{len(names) - _MOST_TRUCK_LINES + 1} more"]
        letter, line_height = _CHARACTER * self.text_height, 1.25 * self.text_height
        longest = max(map(len, names), default=0)
        if outwards[1] and longest * letter < 1 and (self.is_small or len(names) < 7):
            return "\n".join(names), 0, 0.4 + line_height * len(names)
        # Otherwise the names run away from the door, in as many lines as its width takes.
        per_line = -(-len(names) // int(0.97 / line_height)) or 1
        lines = [", ".join(names[n : n + per_line]) for n in range(0, len(names), per_line)]
        reach = 0.4 + letter * max(map(len, lines), default=0)
        return "\n".join(lines), 90 if outwards[1] else 0, reach


def _short(name: str) -> str:
    text = printable(name)
    return text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…"
