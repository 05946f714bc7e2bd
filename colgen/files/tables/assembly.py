"""From a flow table, its companions and the options to an instance."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import attrs

from colgen.arrays import Floats2D
from colgen.files.cells.sheet import Sheet
from colgen.files.tables.allowed import restrict_doors
from colgen.files.tables.distances import distances_by_place, read_distances
from colgen.files.tables.door_limits import limit_doors
from colgen.files.tables.doors import PlacedDoor, read_doors
from colgen.files.tables.flows import read_flows
from colgen.files.tables.options import TableOptions
from colgen.files.tables.settings import read_settings
from colgen.files.tables.sources import (
    Source,
    flow_sheet,
    kind_of,
    only_sheet,
    open_companion,
    open_sheets,
)
from colgen.problem.instance import SIDE_NAMES, Door, Instance, Truck
from colgen.problem.rates import CrewOptions
from colgen.problem.validation import InputError, located, quoted


class Assembly:
    def __init__(self, path: str, data: bytes, options: TableOptions):
        self.path = path
        self.options = options
        self.used: list[Source] = []
        self.assumed: list[str] = []
        with located(path):
            self.sheets = open_sheets(data, options, is_main=True)
            self.flows = Source(path, flow_sheet(self.sheets, options.sheet))

    def instance(self, name: str, crews: CrewOptions, on_note: Callable[[str], None]) -> Instance:
        with self.flows.reading() as sheet:
            flows = read_flows(sheet, self.options)
        settings: dict[str, Any] = {}
        if source := self._source("settings", None):
            with source.reading() as sheet:
                settings = read_settings(sheet)
        doors = self._doors()
        transfer = self._transfer(doors, settings)

        with located(self.path):
            sides = []
            for number, key in enumerate(("unload_rates", "load_rates")):
                with located(SIDE_NAMES[number]):
                    trucks = [Truck(truck) for truck in flows.trucks[number]]
                    own_doors = [placed.door for placed in doors[number]]
                    sides.append(crews.side(number, trucks, own_doors, settings.get(key, (0,))))
            instance = Instance(
                name=settings.get("name", name),
                inbound=sides[0],
                outbound=sides[1],
                flows=flows.freight,
                transfer=transfer,
                workers=settings.get("workers") if crews.workers is None else crews.workers,
                time_unit=settings.get("time_unit"),
            )
        options = self.options
        if options.max_door_time is None:
            options = attrs.evolve(options, max_door_time=settings.get("max_door_time"))
        instance = limit_doors(instance, options)
        if source := self._source("allowed", self.options.allowed):
            with source.reading() as sheet:
                instance = restrict_doors(instance, sheet)
        for note in self._notes(instance):
            on_note(note)
        return instance

    def _source(self, kind: str, path: str | None) -> Source | None:
        """The file that an option names, or else the main workbook's sheet of this kind."""
        if path is not None:
            source = open_companion(path, kind, self.options)
        else:
            with located(self.path):
                sheet = only_sheet([s for s in self.sheets if s is not self.flows.sheet], kind)
            # The template's sheets have a header even when they are not used.
            if sheet is None or (len(sheet.rows) == 1 and kind != "settings"):
                self.sheets = [other for other in self.sheets if other is not sheet]
                return None
            source = Source(self.path, sheet)
        self.used.append(source)
        return source

    def _doors(self) -> list[list[PlacedDoor]]:
        options = self.options
        if isinstance(options.doors, tuple):
            sides = [
                [PlacedDoor(Door(f"{letter}{number + 1}"), None) for number in range(count)]
                for letter, count in zip("IO", options.doors, strict=True)
            ]
        elif source := self._source("doors", options.doors):
            with source.reading() as sheet:
                sides = read_doors(sheet)
        else:
            raise InputError(
                f"{self.path}: flows need doors: give --doors a door table, or a size such as 4x4"
            )

        return sides

    def _transfer(self, doors: list[list[PlacedDoor]], settings: dict[str, Any]) -> Floats2D:
        options = self.options
        if source := self._source("distances", options.distances):
            with source.reading() as sheet:
                distances, basis = read_distances(sheet, doors), "the distance table"
        else:
            with located(options.doors if isinstance(options.doors, str) else self.path):
                spacing = 1 if options.spacing is None else options.spacing
                distances, basis = distances_by_place(doors, spacing)
        if options.spacing is not None and "order" not in basis:
            self.assumed.append("--spacing has no effect")
        crossing = settings.get("crossing", 0) if options.crossing is None else options.crossing
        pace = settings.get("pace", 1) if options.pace is None else options.pace
        self.assumed.insert(0, f"transfer time = {crossing:g} + {pace:g} x distance, from {basis}")
        transfer: Floats2D = crossing + pace * distances
        return transfer

    def _notes(self, instance: Instance) -> list[str]:
        n_inbound, n_outbound = instance.flows.shape
        trucks = f"{n_inbound} inbound and {n_outbound} outbound trucks"
        first = f"Read {_title(self.flows)}: {', '.join(self.flows.sheet.notes)}"

        sides = (instance.inbound, instance.outbound)
        closed = sum(door.closed for side in sides for door in side.doors)
        facts = [
            "{} inbound and {} outbound".format(*instance.transfer.shape)
            + (f", {closed} of them closed" if closed else ""),
            *self.assumed,
            *(
                f"{_title(source)}: {', '.join(source.sheet.notes)}"
                for source in self.used
                if source.sheet.notes
            ),
        ]
        if not any(any(side.rates_at(door)) for side in sides for door in side.doors):
            facts.append("no handling time (--unload-rates, --load-rates)")
        if unused := [quoted(sheet.name) for sheet in self.sheets if self._is_unused(sheet)]:
            facts.append(f"sheets not used: {', '.join(unused)}")
        return [
            f"{first}; {trucks}, {instance.flows.sum():.12g} units of freight.",
            f"Doors: {'; '.join(facts)}.",
        ]

    def _is_unused(self, sheet: Sheet) -> bool:
        is_read = any(sheet is source.sheet for source in (self.flows, *self.used))
        return not is_read and kind_of(sheet) != "help"


def _title(source: Source) -> str:
    file = Path(source.path).name
    return file if source.sheet.name is None else f"{file}, sheet {quoted(source.sheet.name)}"
