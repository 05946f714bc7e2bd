"""The interval model: two sides, the freight that ties them together, and the objectives."""

import math
from collections.abc import Callable

import numpy as np

from colgen.dock.numbered import Dock
from formulations.interval.dispatch import Schedule
from formulations.interval.doors import SideModel
from formulations.interval.hinted import HintedModel, Term
from formulations.interval.ticks import WholeDay, WholeSide, last_on_time
from formulations.interval.transfer import Transfer


class DayModel:
    def __init__(
        self,
        dock: Dock,
        day: WholeDay,
        hint: tuple[Schedule, Schedule],
        to_match: float,
        checkpoint: Callable[[], None],
    ):
        """`to_match` is the objective of a known plan, or infinity. Worse ones may be left out."""
        self.model = model = HintedModel()
        self._dock, self._day, self._hint = dock, day, hint
        self.largest_number = day.largest
        self._most = min(to_match * day.ticks * (1 + 1e-12), day.horizon)
        self.sides = self._inbound, self._outbound = [
            SideModel(model, side, transfer, self._latest(side), guess, checkpoint)
            for side, transfer, guess in zip(
                day.sides, (day.transfer, day.transfer.T), hint, strict=True
            )
        ]
        self.n_choices = sum(len(at) - 1 for side in self.sides for at in side.at)
        model.add(sum(side.workers for side in self.sides) <= dock.workers)
        if dock.spare_moves is not None:
            model.add(sum(side.moves() for side in self.sides) <= dock.spare_moves)
        self._transfer = Transfer(model, day.transfer, *self.sides)
        self._least_durations = day.sides[0].durations(day.sides[0].rates[0])
        self._lane_times: list[Term] = []
        for truck in np.flatnonzero(day.flows.any(axis=0)).tolist():
            checkpoint()
            self._wait_for_freight(truck)

    def _latest(self, side: WholeSide) -> list[int]:
        """Each truck's last end that is of interest."""
        objective, horizon = self._dock.objective, self._day.horizon
        last = math.floor(self._most) if objective.is_moment else horizon
        grace = math.ceil(self._most) + 1 if objective.allows_lateness else 0
        return [last if due is None else min(last, last_on_time(due) + grace) for due in side.dues]

    def _wait_for_freight(self, n: int) -> None:
        model, day, outbound, hint = self.model, self._day, self._outbound, self._hint
        senders = np.flatnonzero(day.flows[:, n]).tolist()
        ready, hinted = {}, {}
        for m, per_unit in self._transfer.times_to(n, senders).items():
            self._lane_times.append(transfer := int(day.flows[m, n]) * per_unit)
            ready[m] = self._inbound.ends[m] + transfer
            across = day.transfer[hint[0].doors[m], hint[1].doors[n]]
            hinted[m] = hint[0].ends[m] + day.flows[m, n] * across
        all_there = self._all_there(senders, n)
        if self._dock.instance.loading == "staged":
            model.add(outbound.starts[n] >= all_there)
            for time in ready.values():
                model.add(outbound.starts[n] >= time)
            return
        # Live, the lanes are jobs for one crew. It is done soonest if it takes them as they come.
        jobs, free = [], 0
        for m in sorted(senders, key=hinted.__getitem__):
            freight, begun = int(day.flows[m, n]), max(free, hinted[m])
            free = begun + freight * outbound.hinted_rates[n]
            start, end = (model.whole(0, day.horizon, time) for time in (begun, free))
            jobs.append(model.new_interval_var(start, freight * outbound.rates[n], end, ""))
            model.add(start >= ready[m])
            model.add(outbound.ends[n] >= end)
        model.add_no_overlap(jobs)
        model.add(outbound.ends[n] >= all_there)

    def _all_there(self, senders: list[int], n: int) -> int:
        """No sooner than the doors can unload the senders that arrive after any given time."""
        inbound, work, soonest = self._day.sides[0], 0, 0
        for m in sorted(senders, key=inbound.arrivals.__getitem__, reverse=True):
            work += self._least_durations[m]
            soonest = max(soonest, inbound.arrivals[m] - -work // len(inbound.doors))
        return soonest + int(self._day.flows[senders, n].min() * self._day.transfer.min())

    def objective(self, name: str) -> Term:
        """In the unit of `WholeDay.scale_of`."""
        model, day = self.model, self._day
        if name == "total":
            return sum(self._lane_times) + sum(side.handling() for side in self.sides)
        ends = self._inbound.ends + self._outbound.ends
        hinted = np.concatenate([side.ends for side in self._hint]).tolist()
        if name == "finish":
            finish = model.whole(0, day.horizon, max(hinted))
            for end in ends:
                model.add(finish >= end)
            return finish
        parts = day.delay_parts
        dues = [
            (end, guess, int(due * parts), last_on_time(due))
            for end, guess, due in zip(
                ends, hinted, day.sides[0].dues + day.sides[1].dues, strict=True
            )
            if due is not None and due < day.horizon
        ]
        if name == "delay":
            return self._most_late(dues)
        return sum(self._most_late([due]) for due in dues)

    def _most_late(self, dues: list[tuple[Term, int, int, int]]) -> Term:
        """Each truck has its end, its hinted end, its due time, and its last end on time."""
        model, day, parts = self.model, self._day, self._day.delay_parts
        lateness = [parts * guess - due for _, guess, due, last in dues if guess > last]
        delay = model.whole(0, parts * day.horizon, max(lateness, default=0))
        for end, guess, due, last in dues:
            is_counted = model.add(delay >= parts * end - due)
            if parts * last > due:  # the margin forgives a tick
                is_counted.only_enforce_if(is_late := model.flag(guess > last))
                model.add(end <= last).only_enforce_if(~is_late)
        return delay
