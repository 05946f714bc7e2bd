"""Which parts run for each method, in what order, and for what share of the time left.

This is the table in docs/algorithms.md. A route ends as soon as the run is settled. It comes in
stages, and the kernels of a later stage are compiled only for a run that gets there.
"""

import math

from colgen.assignment.exact.generalised.linear_transfer import LinearTransfer
from colgen.assignment.exact.patterns.tables import FEW_TRUCKS, MOST_SWEEP_TRUCKS
from colgen.model.validation import InputError
from colgen.solver.steps import Step, Steps

Route = list[list[Step]]

# In iterations. Where many plans tie, as with one door on a side, a linear dock lacks only a plan.
_LINEAR_EFFORT = 3000
_LINEAR_TRIAL_SECONDS = 2
_FEW_MOVES_EFFORT = 4000
_ENUMERATION_TRIAL_SECONDS = 1


def route_for(method: str, steps: Steps) -> Route:
    if method == "bp":
        return _branch_and_price(steps)
    if method == "sweep":
        return _sweep(steps)
    if method == "heuristic":
        return _plan_and_bound(steps, extras=[])
    if steps.reach.dock.limits_moves:
        return _few_moves(steps)
    if (transfer := steps.reach.linear_transfer) is not None:
        return _linear(steps, transfer)
    if steps.reach.has_few_doors:
        return _without_patterns(steps, steps.truck_search().given(0.9))
    return _proof_in_reach(steps) if steps.reach.is_provable else _elsewhere(steps)


def _few_moves(steps: Steps) -> Route:
    """The other searches cannot count moves. The enumeration is quick or else hopeless."""
    reach, heuristic = steps.reach, steps.short_heuristic(_FEW_MOVES_EFFORT)
    if reach.linear_transfer is not None:
        proofs = [[heuristic, steps.linear_model(reach.linear_transfer).given(0.7)]]
    else:
        enumeration = None if reach.needs_root else steps.pattern_search()
        proofs = [
            [heuristic, *([enumeration.given(0.2)] if enumeration else [])],
            [steps.branch_and_price().given(0.7)] if reach.master_is_small else [],
        ]
    return [*proofs, *_plan_and_bound(steps, extras=[])]


def _linear(steps: Steps, transfer: LinearTransfer) -> Route:
    reach, proof = steps.reach, steps.linear_proof(transfer)
    route = [
        [steps.assignment(transfer).given(0.6)],
        [steps.short_heuristic(_LINEAR_EFFORT), proof.given(0.3, _LINEAR_TRIAL_SECONDS)],
    ]
    if reach.is_quick and reach.is_provable:
        route += [[steps.root_report()]]
    if reach.has_few_doors or not reach.can_search_patterns:
        bound = steps.transport_bound(transfer).given(0.3)
        return [*route, [bound], *_without_patterns(steps, proof.given(0.6))]
    return route + (
        _proof_in_reach(steps, reports=False) if reach.is_provable else _elsewhere(steps)
    )


def _without_patterns(steps: Steps, proof: Step) -> Route:
    search = steps.pattern_search() if steps.reach.can_search_patterns else None
    return [
        [steps.short_heuristic(steps.effort_for_proof()), steps.first_bound().given(0.2), proof],
        [
            steps.priced_bound().given(0.2 if search else 0.5),
            *([search.given(0.9)] if search else []),
            steps.heuristic_to_the_limit(),
        ],
    ]


def _proof_in_reach(steps: Steps, reports: bool = True) -> Route:
    reach, search = steps.reach, steps.pattern_search()
    # On a larger dock, the LP would take seconds from the tables, for a bound far below theirs.
    has_root = search and (reach.dock.most_trucks <= FEW_TRUCKS or reach.needs_root)
    report = [steps.root_report()] if reports and (has_root or not search) else []
    first, *later = _searches(steps, search)
    root = [steps.pattern_lp()] if has_root else []
    route = [[*_opening(steps), *report, *root, *first], *later, [steps.branch_and_price()]]
    if reach.options.iterations is None and reach.options.time_limit < math.inf:
        route += [[steps.heuristic_to_the_limit()]]  # with any time that a memory limit has left
    return route


def _searches(steps: Steps, search: Step | None) -> Route:
    """Off the line, branch-and-price may give the better bound, so more time is left for it."""
    reach = steps.reach
    if not reach.tree_fits:
        return [[search.given(0.9 if reach.can_sweep else 0.7)] if search else []]
    trial = [search.given(0.1, _ENUMERATION_TRIAL_SECONDS)] if search and reach.is_quick else []
    retrial = [search.given(0.7)] if search and reach.has_few_placements else []
    return [trial, [steps.tree_sweep().given(0.6 if retrial else 0.9)], retrial]


def _elsewhere(steps: Steps) -> Route:
    reach, extras = steps.reach, []
    if reach.master_is_small:
        extras += [steps.branch_and_price().given(0.1, most_seconds=60)]
    if reach.line is None and (enumeration := steps.pattern_search()):
        # It will not finish, but its first passes prove much.
        extras += [enumeration.given(0.2, most_seconds=120)]
    return _plan_and_bound(steps, [step.only_if(steps.patterns_may_help) for step in extras])


def _branch_and_price(steps: Steps) -> Route:
    start = [] if "start" in steps.reach.options.without else [steps.start_for_master()]
    return [[*start, steps.root_report(), steps.pattern_lp(), steps.branch_and_price()]]


def _sweep(steps: Steps) -> Route:
    if steps.reach.dock.limits_moves:
        raise InputError("the sweep cannot count moves; use the method auto")
    if not steps.reach.can_sweep or (sweep := steps.pattern_search()) is None:
        raise InputError(
            "the sweep needs a dock whose doors lie along a line, and at most "
            f"{MOST_SWEEP_TRUCKS} trucks a side; use the method auto"
        )
    return [[*_opening(steps), sweep]]


def _plan_and_bound(steps: Steps, extras: list[Step]) -> Route:
    branching = [] if steps.reach.options.iterations else [steps.section_branching()]
    return [
        [
            steps.first_plan(),
            steps.move_bound().given(0.2),
            steps.section_bound(is_priced=True).given(0.5),
            *extras,
            *branching,
            steps.heuristic_to_the_limit(),
        ]
    ]


def _opening(steps: Steps) -> list[Step]:
    # Prices are wasted before a quick search, and before the sweeps, whose bounds exceed them.
    is_priced = not (steps.reach.is_quick or steps.reach.tables_fit or steps.reach.tree_fits)
    return [
        steps.short_heuristic(steps.effort_for_proof()),
        steps.section_bound(is_priced).given(0.2),
    ]
