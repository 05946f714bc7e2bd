"""From a flow table, its companions and the options to an instance."""

from typing import Any

import attrs

from colgen.arrays import Floats2D
from colgen.files.tables.averaging import Average
from colgen.files.tables.book import Book, kind_of
from colgen.files.tables.day_reader import DayReader
from colgen.files.tables.distances import distances_by_place, read_distances
from colgen.files.tables.door_limits import limit_doors
from colgen.files.tables.doors import PlacedDoor, read_doors
from colgen.files.tables.flows import read_flows
from colgen.files.tables.freight import Flows
from colgen.files.tables.input_tables import InputTables
from colgen.files.tables.options import Size, TableOptions
from colgen.files.tables.settings import read_settings
from colgen.files.tables.units import TimeUnits
from colgen.model.instance import SIDE_NAMES, Door, Instance, Truck
from colgen.model.option_names import verbatim
from colgen.model.rates import CrewOptions
from colgen.model.validation import InputError, located, quoted


def assemble(
    book: Book, inputs: InputTables, name: str, crews: CrewOptions, day: DayReader
) -> tuple[Instance, Average | None]:
    """All but the times, which are left for the `DayReader`."""
    options = inputs.options
    with book.reading(book.flow_sheet(options.sheet), "Flows") as sheet:
        flows, times = read_flows(sheet, options)
    day.in_lanes = (book.place_of(sheet), times) if times else None
    day.end_titles = flows.titles
    trucks = "{} inbound and {} outbound trucks".format(*flows.freight.shape)
    inputs.notes.add("Freight", f"{trucks}, {flows.freight.sum():.12g} units of freight")

    settings: dict[str, Any] = {}
    units = TimeUnits()
    if reading := inputs.reading("settings", None):
        with reading as sheet:
            given = attrs.asdict(crews) | attrs.asdict(options, recurse=False)
            replaced = {key for key in given if given[key] is not None} - {"time_unit"}
            settings = read_settings(
                sheet, book.place_of(sheet), replaced, units, options.times != "no"
            )
    doors = _doors(book, inputs, flows, units)
    day.settings, day.unit_in_titles = settings, units.unit
    transfer = _transfer(book, inputs, doors, settings)

    with located(book.label):
        sides = []
        for number, key in enumerate(("unload_rates", "load_rates")):
            with located(SIDE_NAMES[number]):
                own_trucks = [Truck(truck) for truck in flows.trucks[number]]
                own_doors = [placed.door for placed in doors[number]]
                sides.append(crews.side(number, own_trucks, own_doors, settings.get(key, (0,))))
        instance = Instance(
            name=settings.get("name", name),
            inbound=sides[0],
            outbound=sides[1],
            flows=flows.freight,
            transfer=transfer,
            workers=settings.get("workers", crews.workers),
            time_unit=settings.get("time_unit"),
        )
    instance = limit_doors(instance, TableOptions(max_door_time=settings.get("max_door_time")))
    return instance, Average(flows, flows.days) if flows.days else None


def _doors(
    book: Book, inputs: InputTables, flows: Flows, units: TimeUnits
) -> list[list[PlacedDoor]]:
    given = inputs.options.doors
    if isinstance(given, Size):
        inputs.replace("doors")
        return [
            [PlacedDoor(Door(f"{letter}{number + 1}"), None) for number in range(count)]
            for letter, count in zip("IO", given, strict=True)
        ]
    if reading := inputs.reading("doors", given):
        with reading as sheet:
            return read_doors(sheet, units)
    for sheet in book.sheets:
        if sheet.is_hidden and kind_of(sheet) == "doors":
            raise InputError(
                f"{book.label}: flows need doors: unhide the sheet {quoted(sheet.name)}"
            )
    raise InputError(
        "{}: flows need doors: give --doors a door table, or a size and a limit, such as --doors "
        "{}x{} --max-trucks 1 for a door per truck".format(book.label, *flows.freight.shape)
    )


def _transfer(
    book: Book, inputs: InputTables, doors: list[list[PlacedDoor]], settings: dict[str, Any]
) -> Floats2D:
    options = inputs.options
    if reading := inputs.reading("distances", options.distances):
        with reading as sheet:
            distances, basis = read_distances(sheet, doors), "the distance table"
    else:
        with located(verbatim(options.doors) if isinstance(options.doors, str) else book.label):
            spacing = 1 if options.spacing is None else options.spacing
            distances, basis = distances_by_place(doors, spacing)
    crossing = settings.get("crossing", options.crossing or 0)
    pace = settings.get("pace", 1 if options.pace is None else options.pace)
    inputs.notes.add("Transfer", f"{crossing:g} + {pace:g} x distance", f"from {basis}")
    if options.spacing is not None and "order" not in basis:
        inputs.notes.add("Transfer", "--spacing has no effect")
    transfer: Floats2D = crossing + pace * distances
    return transfer
