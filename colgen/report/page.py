"""The report: one HTML file that needs nothing else, and prints well."""

import base64
import hashlib
from importlib import resources
from typing import Any

import jinja2
from markupsafe import Markup

from colgen.model.instance import Instance
from colgen.model.objectives import is_timed
from colgen.model.plan import Plan
from colgen.model.result import Result
from colgen.model.workload import Change
from colgen.report import comparison, facts, status, stays, trailers
from colgen.report.crowding import crowding_warning
from colgen.report.drawing import views
from colgen.report.drawing.chart import Chart
from colgen.report.drawing.layout import Subject
from colgen.report.roster import rosters
from colgen.report.web import sheets
from colgen.report.web.figures import Figure
from colgen.report.web.freight import Freight
from colgen.report.wording import number, printable, with_unit

_PARTS = "colgen.report.web"


def render(instance: Instance, result: Result, change: Change | None) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(_PARTS, ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters |= {"number": number, "time": lambda time: with_unit(instance, time)}
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    script = resources.files(_PARTS).joinpath("lookup.js").read_text("utf-8")
    return environment.get_template("page.html").render(
        title=instance.name or "Dock plan",
        instance=instance,
        result=result,
        change=change,
        facts=facts,
        comparison=comparison,
        stays=stays,
        conclusion=status.conclusion(instance, result),
        warning=crowding_warning(instance, result),
        script=Markup(script),
        # The page's policy lets this script run, and no other.
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        **(_of_plan(instance, result.plan, result.minimised) if result.plan else {}),
    )


def _of_plan(instance: Instance, plan: Plan, objective: str) -> dict[str, Any]:
    timed = is_timed(instance, objective)
    subject, sides = Subject(instance, plan, timed), rosters(instance, plan, timed)
    charts = [chart := Chart.whole(instance, plan), *chart.pages()] if timed else []
    return {
        "rosters": sides,
        "freight": Freight(subject, {roster.side: roster.stays for roster in sides}),
        "charts": [Figure.of_chart(chart, number) for number, chart in enumerate(charts)],
        "trailers": trailers,
        "sheets": sheets,
        "on_screen": Figure.of(subject, views.whole(subject)),
        "on_paper": [Figure.of(subject, view) for view in views.pages(subject)],
    }
