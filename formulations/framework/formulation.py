"""A formulation as the framework takes it: one of this package's, or a caller's function."""

import functools
import importlib
import traceback
from typing import NamedTuple

from colgen import InputError
from colgen.dock.numbered import Dock
from colgen.model.rules import name_of
from colgen.model.validation import located
from colgen.run.ending import Stopped
from colgen.run.options import Options
from colgen.scip.scaling import Scaling
from colgen.scip.session import Session
from formulations.framework.compact import CompactModel
from formulations.framework.own_problem import Build, states_own_problem


class Formulation(NamedTuple):
    name: str
    title: str
    add_to: Build
    is_outside: bool = False
    has_own_problem: bool = False

    def build(self, model: CompactModel) -> None:
        self.add_to(model)
        model.keep_constraints()

    def scaled_model(self, session: Session, **options: bool) -> CompactModel:
        """Built for a solver. The options are those of `CompactModel`."""
        if self.has_own_problem:
            session.scaling = Scaling()  # the total time says nothing of its costs
        self.build(model := CompactModel(session, **options))
        if self.has_own_problem:
            model.scale_own_costs()
        return model

    @classmethod
    def of(cls, given: str | Build, dock: Dock, options: Options) -> "Formulation":
        """Refuse the options and the docks that it cannot take."""
        name = given if isinstance(given, str) else name_of(given)
        refuse_patterns(options, f"the compact model {name}")
        if dock.is_timed:
            raise InputError(
                f"the compact model {name} has no clock, and minimises only the total time; "
                "solve this with --method auto or --method interval"
            )
        if not isinstance(given, str):
            add_to = functools.partial(_build_outside, given)
            return cls(name, f"the {name} model", add_to, True, states_own_problem(given))
        module = importlib.import_module(f"formulations.{name}")
        if hasattr(module, "require_applicable"):
            module.require_applicable(dock)
        return cls(name, f"the {getattr(module, 'TITLE', name)} model", module.build)


def refuse_patterns(options: Options, model: str) -> None:
    if options.rules or options.plugins or options.without:
        raise InputError(
            f"{model} has no patterns, so it takes no rules, pricers, branching or cuts, and has "
            "no parts to do without"
        )


def _build_outside(build: Build, model: CompactModel) -> None:
    own_x = [dict(side.x) for side in model.sides]
    place = f"the formulation {name_of(build)}"
    try:
        answer = build(model)
    except Stopped:
        raise
    except Exception as error:
        kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
        raise InputError(f"{place}: {_line_of(error)}{kind}{error}") from error
    with located(place):
        if answer is not None:
            raise InputError("it must add to the model that it is given, and return nothing")
        for side, x in zip(model.sides, own_x, strict=True):
            if any(side.x.get(key) is not variable for key, variable in x.items()):
                raise InputError("it has replaced x, from which a plan is read")
        _require_crews(model)
        if states_own_problem(build):
            _require_no_negative_cost(model)


def _line_of(error: Exception) -> str:
    """The last that ran in the file of the caller's function."""
    frames = traceback.extract_tb(error.__traceback__)[1:]
    lines = [frame.lineno for frame in frames if frame.filename == frames[0].filename]
    return f"line {lines[-1]}: " if lines else ""


def _require_no_negative_cost(model: CompactModel) -> None:
    """A run takes 0 for its first bound, and measures its gap against the bound."""
    for variable in model.session.model.getVars():
        if variable.getObj() < 0:
            raise InputError(
                f"the cost of {variable.name} is negative; "
                "in place of a reward for one choice, charge for the others"
            )


def _require_crews(model: CompactModel) -> None:
    for side in model.sides:
        wanted = [(h, i) for i in side.doors for h in side.crews[i]]
        if not side.p and len(wanted) == len(side.doors):
            continue
        for h, i in wanted:
            if not model.is_binary(side.p.get((h, i))):
                raise InputError(
                    f"it has no binary p[{h}, {i}], from which a door's crew is read; "
                    "model.choose_crews() adds them"
                )
