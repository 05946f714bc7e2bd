"""Energetic reasoning: whether the doors and the workers can do the work of each stretch of time.

Take the jobs that open after some time, or close before it. Each door that serves any begins with
a different one, and ends with a different one. So the k-th door has at most the span from the k-th
earliest opening to the k-th latest closing, and the spans must hold all the work.
"""

import numpy as np

from colgen.arrays import Floats
from colgen.dock.day import (
    INBOUND,
    OUTBOUND,
    Day,
    doors_of_side,
    duration,
    jobs_of_side,
    rate_at,
    sort_together,
)
from colgen.model.timetable import ROUND_DOWN
from colgen.native import helper, kernel
from colgen.scheduling.propagation.domains import smallest_crew
from colgen.scheduling.propagation.node import FORWARDS, Node, Summary


@kernel
def work_fits(day: Day, node: Node, summary: Summary, counts_workers: bool) -> bool:
    workers = 0
    for side in (INBOUND, OUTBOUND):
        jobs = jobs_of_side(day, side)
        first, last = doors_of_side(day, side)
        n_doors = fewest = 0
        for door in range(first, last):
            n_doors += summary.fastest[door] < np.inf
            fewest += smallest_crew(node, door)
        if counts_workers:
            _tabulate_speeds(day, node, summary, jobs, (first, last))
        for test in range(4 if counts_workers else 2):
            needed = _workers_needed(day, node, summary, jobs, n_doors, test % 2, test >= 2)
            fewest = max(fewest, needed)
        workers += fewest
    return workers <= day.workers


@helper
def _tabulate_speeds(
    day: Day, node: Node, summary: Summary, jobs: tuple[int, int], doors: tuple[int, int]
) -> None:
    """What each further worker adds to a door's speed, at most, and never more than the one before.

    Work is measured in least durations, so no speed is above 1.
    """
    gains, width = summary.floats[4], day.rates.shape[2]
    gains[0] = 0.0
    for crew in range(1, width):
        rate, speed = np.inf, gains[crew - 1]
        for door in range(*doors):
            if node.may_have[door, crew]:
                rate = min(rate, rate_at(day, door, crew))
        for job in range(*jobs):
            if rate < np.inf and summary.duration[job] > 0:
                speed = max(speed, min(1.0, summary.duration[job] / duration(day, job, rate)))
        gains[crew] = speed
    crew, speed = 0, 0.0
    while crew < width - 1:  # along the concave hull
        gain = 0.0
        for larger in range(crew + 1, width):
            gain = max(gain, (gains[larger] - speed) / (larger - crew))
        gains[crew], speed, crew = gain, speed + gain, crew + 1
    gains[width - 1] = 0.0


@helper
def _workers_needed(
    day: Day,
    node: Node,
    summary: Summary,
    jobs: tuple[int, int],
    n_doors: int,
    way: int,
    by_crew: bool,
) -> int:
    """Unless `by_crew`, each door is at its fastest, and needs one worker."""
    keys, order, opens, closes = (
        summary.floats[0],
        summary.floats[1],
        summary.floats[2],
        summary.floats[3],
    )
    count = jobs[1] - jobs[0]
    for place, job in enumerate(range(*jobs)):
        keys[place], order[place] = -_span(node, summary, job, way, by_crew)[0], job
    sort_together(keys, order, count)

    most, work = 0, 0.0
    for place in range(count):
        job = int(order[place])
        first, last = _span(node, summary, job, way, by_crew)
        _insert(opens, first, min(place, n_doors))
        _insert(closes, -last, min(place, n_doors))
        work += summary.duration[job] * ROUND_DOWN
        n_spans = min(place + 1, n_doors)
        if by_crew:
            needed = _hire(day, summary, n_spans, work)
        else:
            needed, done = 0, 0.0
            while done < work and needed < n_spans:
                done, needed = done + max(0.0, -closes[needed] - opens[needed]), needed + 1
            if done < work:
                needed = day.workers + 1
        most = max(most, needed)
    return most


@helper
def _span(node: Node, summary: Summary, job: int, way: int, by_crew: bool) -> tuple[float, float]:
    """A slower crew may start sooner than `summary.opens`, and end no later."""
    start = node.earliest_start[job] if by_crew else node.earliest_end[job] - summary.duration[job]
    end = node.latest_end[job]
    return (start, end) if way == FORWARDS else (-end, -start)


@helper
def _insert(rising: Floats, value: float, count: int) -> None:
    while count and rising[count - 1] > value:
        rising[count], count = rising[count - 1], count - 1
    rising[count] = value


@helper
def _hire(day: Day, summary: Summary, n_spans: int, work: float) -> int:
    """Add each worker where most is gained, until the work is done."""
    opens, closes, gains = summary.floats[2], summary.floats[3], summary.floats[4]
    n_given = summary.ints[1]  # by crew: how many of the longest spans have more workers than that
    for crew in range(day.rates.shape[2]):
        n_given[crew] = 0
    workers, done = 0, 0.0
    while done < work:
        best, most = 0, 0.0
        for crew in range(day.rates.shape[2] - 1):
            span = n_given[crew]
            if span < n_spans and gains[crew] * (-closes[span] - opens[span]) > most:
                best, most = crew, gains[crew] * (-closes[span] - opens[span])
        if most == 0:
            return day.workers + 1
        n_given[best] += 1
        workers, done = workers + 1, done + most
    return workers
