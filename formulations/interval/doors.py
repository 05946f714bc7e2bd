"""One side of the interval model: its trucks' visits, and the doors and crews that serve them."""

import itertools
from collections.abc import Callable, Sequence

import numpy as np
from ortools.sat.python import cp_model

from colgen.arrays import Ints, Ints2D
from colgen.dock.side import NO_HOME
from formulations.interval.dispatch import Schedule
from formulations.interval.hinted import HintedModel, Term
from formulations.interval.ticks import WholeSide

# Ordering like doors shortens a proof, but on a larger side it only hinders the search for plans.
_MOST_TRUCKS_TO_ORDER_DOORS = 15


class SideModel:
    """A *team* is a crew with its rate. The lists are by truck.

    Where any door will do for any truck, the side is *pooled*: every truck is at door 0, each
    team is a cumulative resource, and the doors are dealt out afterwards.
    """

    def __init__(
        self,
        model: HintedModel,
        side: WholeSide,
        transfer: Ints2D,  # with a row for each of this side's doors
        latest: Sequence[int],
        hint: Schedule,
        checkpoint: Callable[[], None],
    ):
        self._model, self._side, self.hint, self._checkpoint = model, side, hint, checkpoint
        self._teams = sorted({team for door in side.doors for team in door.rates.items()})
        self._hinted_teams = [
            (crew, side.doors[door].rates[crew])
            for door, crew in zip(hint.doors.tolist(), hint.crews.tolist(), strict=True)
        ]
        self._hinted_crews = dict(zip(hint.doors.tolist(), self._hinted_teams, strict=True))
        self.hinted_rates = [rate for _, rate in self._hinted_teams]
        like_doors = _like_doors(side, transfer)
        self._is_pooled = (
            len(like_doors) == 1 < len(side.doors)
            and all(limit is None for limit in side.doors[0][1:])
            # A cumulative resource ignores a visit of no length, which must still wait for a door.
            and min(side.durations(side.rates[0])) > 0
        )

        self.at: list[dict[int, Term]] = []
        self.teams: list[dict[tuple[int, int], Term]] = []
        self.rates: list[Term] = []
        self.visits: list[Term] = []
        for truck, last in enumerate(latest):
            checkpoint()
            self._add_truck(truck, last)
        self.starts = [visit.start_expr() for visit in self.visits]
        self.ends = [visit.end_expr() for visit in self.visits]

        staff = self._pool_doors() if self._is_pooled else self._staff_doors()
        most = sum(max(door.rates) for door in side.doors)
        self.workers = model.whole(0, most, sum(crew for crew, _ in self._hinted_crews.values()))
        model.add(self.workers == staff)
        self._add_redundant_resources()
        if not self._is_pooled and len(latest) <= _MOST_TRUCKS_TO_ORDER_DOORS:
            self._order(like_doors)

    def _add_truck(self, truck: int, latest: int) -> None:
        model, side, hint = self._model, self._side, self.hint
        doors = [0] if self._is_pooled else np.flatnonzero(side.usable[truck]).tolist()
        self.at.append(model.one_of(doors, 0 if self._is_pooled else hint.doors[truck]))
        teams = sorted({team for door in doors for team in side.doors[door].rates.items()})
        self.teams.append(model.one_of(teams, self._hinted_teams[truck]))
        rate = model.chosen(self.teams[truck], lambda team: team[1], self.hinted_rates[truck])
        self.rates.append(rate)
        arrival, setup, load = side.arrivals[truck], side.setups[truck], side.loads[truck]
        shortest = setup + load * min(rate for _, rate in teams)
        start = model.whole(arrival, latest - shortest, hint.starts[truck])
        if isinstance(rate, int):
            self.visits.append(model.new_fixed_size_interval_var(start, shortest, ""))
        else:
            end = model.whole(arrival + shortest, latest, hint.ends[truck])
            self.visits.append(model.new_interval_var(start, setup + load * rate, end, ""))

    def _visit_if(self, truck: int, flag: Term) -> cp_model.IntervalVar:
        visit = self.visits[truck]
        return self._model.new_optional_interval_var(
            visit.start_expr(), visit.size_expr(), visit.end_expr(), flag, ""
        )

    def _pool_doors(self) -> Term:
        """Return the workers that it takes."""
        model, n_doors, counts = self._model, len(self._side.doors), {}
        for team in self._teams:
            counts[team] = model.whole(0, n_doors, [*self._hinted_crews.values()].count(team))
            visits = [self._visit_if(truck, teams[team]) for truck, teams in enumerate(self.teams)]
            model.add_cumulative(visits, [1] * len(visits), counts[team])
        model.add(sum(counts.values()) <= n_doors)
        return sum(crew * count for (crew, _), count in counts.items())

    def _staff_doors(self) -> Term:
        """Return the workers that it takes."""
        model, side, workers = self._model, self._side, []
        for number, door in enumerate(side.doors):
            self._checkpoint()
            here = {truck: at[number] for truck, at in enumerate(self.at) if number in at}
            model.add_no_overlap(self._visit_if(*visit) for visit in here.items())
            teams = model.one_of([None, *door.rates.items()], self._hinted_crews.get(number))
            for flag in here.values():
                model.add_implication(flag, ~teams[None])
            for crew, rate in door.rates.items():
                workers.append(crew * (has_team := teams[crew, rate]))
                for truck, flag in here.items():
                    model.add_bool_or(~flag, ~has_team, self.teams[truck][crew, rate])
                    model.add_bool_or(~flag, has_team, ~self.teams[truck][crew, rate])
                if door.max_time is not None:
                    time = _sum(here, side.durations(rate))
                    model.add(time <= door.max_time).only_enforce_if(has_team)
            if door.capacity is not None:
                model.add(_sum(here, side.loads) <= door.capacity)
            if door.max_trucks is not None:
                model.add(sum(here.values()) <= door.max_trucks)
        return sum(workers)

    def _add_redundant_resources(self) -> None:
        """The side as a whole has only so many doors, and so many workers."""
        model, side, n_doors = self._model, self._side, len(self._side.doors)
        if 1 < n_doors < len(self.visits):
            model.add_cumulative(self.visits, [1] * len(self.visits), n_doors)
        if len({crew for crew, _ in self._teams}) == 1:
            return
        # A visit for each team: with a variable as the demand, CP-SAT 9.15 gives false bounds.
        visits, crews = [], []
        for truck, start in enumerate(self.starts):
            for (crew, rate), flag in self.teams[truck].items():
                duration = side.setups[truck] + side.loads[truck] * rate
                visits.append(model.new_optional_fixed_size_interval_var(start, duration, flag, ""))
                crews.append(crew)
        model.add_cumulative(visits, crews, self.workers)

    def _order(self, like_doors: list[list[int]]) -> None:
        """Of two like doors, the first has the lowest truck."""
        for first, second in itertools.chain(*map(itertools.pairwise, like_doors)):
            users = [at for at in self.at if first in at]
            for count, at in enumerate(users):
                self._model.add_bool_or(~at[second], *(lower[first] for lower in users[:count]))

    def at_its_door(self, truck: int, by_door: Ints) -> Term:
        hinted = by_door[self.hint.doors[truck]]
        return self._model.chosen(self.at[truck], by_door.__getitem__, hinted)

    def handling(self) -> Term:
        return sum(load * rate for load, rate in zip(self._side.loads, self.rates, strict=True))

    def moves(self) -> Term:
        homes = zip(self.at, self._side.home.tolist(), strict=True)
        return sum(1 - at.get(home, 0) for at, home in homes if home != NO_HOME)

    def schedule(self, value: Callable[[Term], int]) -> Schedule:
        doors = np.array([next(door for door in at if value(at[door])) for at in self.at])
        crews = np.array([next(t[0] for t in teams if value(teams[t])) for teams in self.teams])
        starts, ends = (np.array(list(map(value, times))) for times in (self.starts, self.ends))
        if self._is_pooled:
            # In order of start, a truck finds a free door with its crew, or else opens another.
            last: dict[int, int] = {}
            for truck in starts.argsort().tolist():
                free = (
                    door
                    for door, other in last.items()
                    if crews[other] == crews[truck] and ends[other] <= starts[truck]
                )
                doors[truck] = door = next(free, len(last))
                last[door] = truck
        return Schedule(doors, crews, starts, ends)


def _sum(flags: dict[int, Term], amounts: Sequence[int]) -> Term:
    return sum(amounts[truck] * flag for truck, flag in flags.items())


def _like_doors(side: WholeSide, transfer: Ints2D) -> list[list[int]]:
    """The doors, in groups within which they can be exchanged."""
    groups: dict[object, list[int]] = {}
    for number, door in enumerate(side.doors):
        tables = (transfer[number], side.usable[:, number], side.home == number)
        groups.setdefault((repr(door), *(each.tobytes() for each in tables)), []).append(number)
    return list(groups.values())
