"""The annealing under a user's constraints. It is compiled only for a dock that has some."""

from colgen.assignment.local_search.annealing import anneal
from colgen.assignment.local_search.annealing_data import RowState, SharedState, SideState
from colgen.assignment.local_search.row_penalties import hold_crews
from colgen.native import kernel
from colgen.native.marking import as_helper

_anneal = as_helper(anneal)


@kernel
def anneal_under_rows(
    inbound: SideState,
    outbound: SideState,
    shared: SharedState,
    temperature: float,
    cooling: float,
    rounds: int,
    inbound_rows: RowState,
    outbound_rows: RowState,
) -> None:
    hold_crews(inbound, inbound_rows)
    hold_crews(outbound, outbound_rows)
    _anneal(inbound, outbound, shared, temperature, cooling, rounds, inbound_rows, outbound_rows)
