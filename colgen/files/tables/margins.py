"""Rows and columns of freight that are totals by their sums, though their titles do not say so."""

import re
from collections.abc import Iterator

import numpy as np

from colgen.arrays import Bools, Floats, Floats2D
from colgen.files.cells.sheet import Sheet
from colgen.files.tables import vocabulary
from colgen.files.tables.freight import Flows
from colgen.model.validation import InputError, quoted


def agrees(stated: Floats | float, parts: Floats2D | Floats | list[float]) -> bool:
    """Whether totals match their parts, which a sheet may show rounded."""
    total = np.sum(parts, axis=0)
    is_whole = not (np.mod(stated, 1).any() or np.mod(parts, 1).any())
    return bool(np.all(abs(stated - total) <= (1e-12 if is_whole else 1e-3) * total))


def find_margins(sheet: Sheet, flows: Flows) -> tuple[set[str], set[str]]:
    """The labels of the totals on each side."""
    down, across = flows.trucks
    if edges := _frame(sheet, flows):
        return edges
    return (
        _totals(sheet, down, flows.freight, across),
        _totals(sheet, across, flows.freight.T, down),
    )


def _frame(sheet: Sheet, flows: Flows) -> tuple[set[str], set[str]] | None:
    """A last row and a last column that are both sums, whatever they are called."""
    (down, across), values = flows.trucks, flows.freight
    inner = values[:-1, :-1]
    if np.count_nonzero(inner) < 2 or any(map(vocabulary.may_be_total, (*down, *across))):
        return None
    has_sums = any((np.count_nonzero(inner, axis=axis) > 1).any() for axis in (0, 1))
    if (
        agrees(values[-1, :-1], inner)
        and agrees(values[:-1, -1], inner.T)
        and (agrees(values[-1, -1], inner.ravel()) if values[-1, -1] else has_sums)
        and _stands_out(down, -1)
        and _stands_out(across, -1)
    ):
        for label in (down[-1], across[-1]):
            sheet.warn(_left_out(label))
        return {down[-1]}, {across[-1]}
    return None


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
    if is_truck.all():
        _warn_of_subtotals(sheet, labels, values)
    return {label for label, keep in zip(labels, is_truck, strict=True) if not keep}


def _warn_of_subtotals(sheet: Sheet, labels: list[str], values: Floats2D) -> None:
    """Rows that are the sums of those since the last such row, from the top on."""
    start, running = 0, np.zeros(values.shape[1])
    for n, row in enumerate(values):
        is_sum = n > start + 1 and (start or n < len(labels) - 1) and agrees(row, running[None])
        if is_sum and (np.count_nonzero(values[start:n], axis=0) > 1).sum() > 1:
            sheet.warn(
                f"{quoted(labels[n])} is the sum of the {n - start} before it, but is read as a "
                "truck; if it is none, call it Total"
            )
            start, running = n + 1, np.zeros_like(running)
        else:
            running += row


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
    is_total = n_sums > 1 and _stands_out(labels, n)
    if is_total:
        sheet.warn(_left_out(labels[n]))
    elif n_sums:
        sheet.warn(
            f"{quoted(labels[n])} is the sum of the others, but is read as a truck; "
            "if it is none, call it Total"
        )
    return is_total


def _left_out(label: str) -> str:
    return (
        f"{quoted(label)} is the sum of the others, and is left out as a total; "
        "if it is a truck, move it in among them"
    )


def groups_around(is_truck: Bools, n: int) -> Iterator[list[int]]:
    """What row `n` could be the total of: every truck, or those just above it, or just below."""
    yield np.flatnonzero(is_truck).tolist()
    for step in (-1, 1):
        end = n + step
        while 0 <= end < len(is_truck) and is_truck[end]:
            end += step
        yield list(range(n + step, end, step))


def _stands_out(labels: list[str], n: int) -> bool:
    """Whether it is in no series of names, such as A, B, C or M1, M2, M3."""
    forms = [re.sub(r"[0-9]+|\b[A-Za-z]\b", "#", label) for label in labels]
    return forms.count(forms[n]) == 1
