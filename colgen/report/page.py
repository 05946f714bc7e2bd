"""The report: one HTML file that needs nothing else, and prints well."""

import jinja2
from markupsafe import Markup

from colgen.problem.instance import SIDE_NAMES, Instance
from colgen.problem.result import Result
from colgen.problem.workload import Change, door_work
from colgen.report import facts
from colgen.report.pictures import dock_picture
from colgen.report.wording import number, printable, with_unit


def render(instance: Instance, result: Result, change: Change | None) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("colgen.report", ""),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters |= {"number": number, "time": lambda time: with_unit(instance, time)}
    doors, diagram = [], ""
    if result.plan is not None:
        doors = door_work(instance, result.plan)
        svg = dock_picture(instance, result.plan, ".svg").decode()
        diagram = Markup(svg[svg.index("<svg") :])  # matplotlib has escaped the names in it
    door_of = {(work.side, truck): work.door.name for work in doors for truck in work.trucks}
    return environment.get_template("page.html").render(
        title=instance.name or "Dock plan",
        description=facts.description(instance),
        result=result,
        conclusion=facts.conclusion(result),
        caveat=facts.NOT_A_FINISHING_TIME,
        figures=facts.of_result(instance, result),
        change=facts.of_change(instance, change) if change else [],
        diagram=diagram,
        doors=doors,
        trucks={
            side: [
                (truck.name, door_of.get((side, truck.name)))
                for truck in getattr(instance, side).trucks
            ]
            for side in SIDE_NAMES
        },
    )
