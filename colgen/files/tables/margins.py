"""Rows and columns of freight that are totals by their sums, though their titles do not say so."""

import re
from collections.abc import Iterator

import numpy as np

from colgen.arrays import Bools, Floats, Floats2D
from colgen.files.cells.sheet import Sheet
from colgen.files.tables import vocabulary
from colgen.files.tables.freight import Flows
from colgen.problem.validation import InputError, quoted


def agrees(stated: Floats | float, parts: Floats2D | Floats | list[float]) -> bool:
    """Whether totals match their parts, which a sheet may show rounded."""
    total = np.sum(parts, axis=0)
    is_whole = not (np.mod(stated, 1).any() or np.mod(parts, 1).any())
    return bool(np.all(abs(stated - total) <= (1e-12 if is_whole else 1e-3) * total))


def find_margins(sheet: Sheet, flows: Flows) -> tuple[set[str], set[str]]:
    """The labels of the totals on each side."""
    down, across = flows.trucks
    return (
        _totals(sheet, down, flows.freight, across),
        _totals(sheet, across, flows.freight.T, down),
    )


def _totals(sheet: Sheet, labels: list[str], values: Floats2D, others: list[str]) -> set[str]:
    is_truck = np.array([not vocabulary.may_be_total(label) for label in labels], np.bool_)
    # Where two totals cross, a list may have no figure.
    counts = np.array([not vocabulary.may_be_total(label) for label in others], np.bool_)
    values = values[:, counts] if counts.any() and not counts.all() else values
    sums = values.sum(axis=1)

    def parts_of(n: int, group: list[int]) -> Floats2D | None:
        is_near = np.isclose(sums[n], sums[group].sum(), rtol=2e-3)  # spares copying the rows
        return values[group] if is_near and agrees(values[n], values[group]) else None

    for n in np.flatnonzero(~is_truck).tolist():
        found = (parts_of(n, group) for group in groups_around(is_truck, n))
        # One figure that repeats one other is no evidence.
        is_truck[n] = not any(parts is not None and np.count_nonzero(parts) > 1 for parts in found)
        if is_truck[n] and n == len(labels) - 1 and labels[n] == others[-1]:
            _doubt(sheet, labels[n], values[n], values[:n][is_truck[:n]])

    for n in (len(labels) - 1, 0) if len(labels) > 2 and is_truck.all() else ():
        parts = parts_of(n, [other for other in range(len(labels)) if other != n])
        if parts is not None and _is_total_at_edge(sheet, labels, n, parts):
            return {labels[n]}
    return {label for label, keep in zip(labels, is_truck, strict=True) if not keep}


def _doubt(sheet: Sheet, label: str, stated: Floats, parts: Floats2D) -> None:
    """The last truck of both sides has a total's name, but not all of its sums."""
    is_sum = np.isclose(stated, parts.sum(axis=0)) & (np.count_nonzero(parts, axis=0) > 1)
    if is_sum.mean() >= 0.5:
        raise InputError(
            f"{quoted(label)} looks like a total, but only some of its figures are the sums of "
            "the others; mend or remove it, or rename it if it is a truck"
        )
    sheet.warn(f"{quoted(label)} is read as a truck, as it is not the others' sum")


def _is_total_at_edge(sheet: Sheet, labels: list[str], n: int, parts: Floats2D) -> bool:
    """Label `n` says nothing of totals, but its figures are the sums of all the others."""
    n_sums = int((np.count_nonzero(parts, axis=0) > 1).sum())
    is_total = n_sums > 1 and list(map(_form, labels)).count(_form(labels[n])) == 1
    found = f"{quoted(labels[n])} is the sum of the others"
    if is_total:
        sheet.warn(f"{found}, and is left out as a total; if it is a truck, move it in among them")
    elif n_sums:
        sheet.warn(f"{found}, but is read as a truck; if it is none, call it Total")
    return is_total


def groups_around(is_truck: Bools, n: int) -> Iterator[list[int]]:
    """What row `n` could be the total of: every truck, or those just above it, or just below."""
    yield np.flatnonzero(is_truck).tolist()
    for step in (-1, 1):
        end = n + step
        while 0 <= end < len(is_truck) and is_truck[end]:
            end += step
        yield list(range(n + step, end, step))


def _form(label: str) -> str:
    """The same for names in a series, such as A, B, C or M1, M2, M3."""
    return re.sub(r"[0-9]+|\b[A-Za-z]\b", "#", label)
