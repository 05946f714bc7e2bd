"""The arrays that the annealing works on."""

from typing import NamedTuple

from colgen.arrays import Floats, Floats2D, Ints, Ints2D


class SideState(NamedTuple):
    """One side's data, and where the run stands on that side.

    After the real trucks comes a phantom per door, with no freight, that never moves. Swapping
    with a phantom is a plain move to its door, so one loop serves for both.
    """

    n_trucks: int
    loads: Floats  # by truck or phantom
    limit: Floats  # by door
    max_trucks: Ints  # by door
    rates: Floats2D  # [door, crew]
    crew_limit: Floats2D
    lane_start: Ints  # a truck's lanes are lane_start[truck]:lane_start[truck + 1]
    lane_partner: Ints
    lane_freight: Floats
    transfer: Floats2D  # [door, door of the other side]
    home: Ints  # by truck or phantom
    truck_size: float  # a truck too many counts as this much overload

    door_of: Ints  # by truck or phantom
    table: Floats2D  # [truck or phantom, door]: its transfer cost there; infinite where barred
    move_penalty: Floats  # one number: what the table takes off at a truck's home
    tabled_door_of: Ints  # where the other side's table takes each truck to be
    best_door_of: Ints  # the best state of this turn that fits
    kept_door_of: Ints  # the best plan of this run

    door_load: Floats
    door_trucks: Ints
    door_cost: Floats  # handling, payroll and penalty
    door_waste: Floats  # the part of that above the least rate
    contents_cost: Floats2D  # [door, other door]: the transfer cost of its trucks there
    exchange: Ints2D  # work space: two numbers per door
    dealt: Ints  # work space: the trucks that two doors share out anew
    least_rate: Floats  # one number: handling and payroll per unit at the best full door
    penalty: Floats  # by door: the charge per unit of overload
    least_penalty: float


class SharedState(NamedTuple):
    """What the two sides share. Arrays by door hold the inbound side first."""

    workers: int
    hiring_target: int  # what the wage adapts to: near `workers`, but varied from run to run
    least_wage: float
    wage: Floats  # one number: the price of a worker; 0 if workers cannot run out
    max_moves: int
    move_penalty: Floats  # one number: the price of a move from home; 0 if they are not limited
    move_penalty_range: Floats  # the least and the most
    random: Ints  # one number: the generator's state
    exponentials: Floats  # draws of −log(uniform)

    best_cost: Floats  # one number
    best_crews: Ints

    crew_costs: Floats2D  # these three are work space for `choose_crews`
    crew_table: Floats2D
    crews: Ints


class RowState(NamedTuple):
    """A user's constraints, as one side sees them. A row is counted in units of its usual weight.

    The term of truck m at door i has the number m × doors + i. Those of the crews follow, as if
    each size from 0 were one more truck.
    """

    term_start: Ints  # a term's entries are term_start[term]:term_start[term + 1]
    term_rows: Ints
    term_weights: Floats
    truck_start: Ints  # likewise, by row: the trucks whose moves can change its sum
    row_trucks: Ints
    held_doors: Ints  # those whose crews some row counts
    crew_kind: Ints2D  # [door, crew]: the same for crews that every row counts alike
    crew_limit: Floats2D  # these two are the side's, before any crew is held
    max_trucks: Ints

    crew: Ints  # by door: the one that it holds, or 0 if it is shut
    door_trucks: Ints  # as the rows have counted them
    blame: Floats  # by truck or phantom: the penalties that its move could end
    group_blame: Floats  # these three are work space for exchanges
    door_of: Ints
    moving: Ints

    # Both sides have the same arrays from here on.
    least: Floats  # by row
    most: Floats
    total: Floats
    stress: Floats  # by row: its charge, in multiples of `level`
    broken: Ints  # one number: how many rows are
    level: Floats  # one number
    least_level: float
