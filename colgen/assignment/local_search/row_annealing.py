"""The annealing under a user's constraints. It is compiled only for a dock that has some."""

from colgen.assignment.local_search.annealing import take_turns
from colgen.assignment.local_search.annealing_data import RowState, SharedState, SideState
from colgen.assignment.local_search.row_penalties import hold_crews
from colgen.native import kernel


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
    take_turns(inbound, outbound, shared, temperature, cooling, rounds, inbound_rows, outbound_rows)
