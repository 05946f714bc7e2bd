"""A workbook to fill in. It holds the example of Özçelik, Saraç and Öz (2023), Tables 3 and 4."""

from collections.abc import Sequence

from colgen.files.cells import workbook
from colgen.report.wording import counted

_FLOWS = {
    "M1": {"N3": 26},
    "M2": {"N1": 22},
    "M3": {"N1": 41, "N2": 32, "N4": 50, "N5": 30},
    "M4": {"N5": 10, "N6": 31},
    "M5": {"N1": 40, "N4": 44, "N7": 50},
    "M6": {"N2": 47, "N4": 31},
    "M7": {"N5": 43},
    "M8": {"N2": 44, "N3": 31, "N8": 31},
}

HELP_TITLES = ["Sheet", "What goes in it"]
_HELP: list[Sequence[str]] = [
    HELP_TITLES,
    (
        "Flows",
        "A row for the freight from one inbound truck to one outbound truck. Repeats add up.",
    ),
    (
        "Doors",
        "A row for each door. Side is inbound or outbound. Position is its place along the dock.",
    ),
    (
        "",
        "Give doors a limit: Capacity, Most trucks or Max time. With none, one door takes all.",
    ),
    ("", "Fixed crew may be empty. Write yes under Closed to shut a door."),
    ("", "Rates are only for a door that differs from its side, written as 7; 5; 4."),
    ("Distances", "Optional. If used, it needs a row for each inbound and outbound pair of doors."),
    (
        "Allowed",
        "Optional. A truck and the only doors that it may use, written as I1; I2 or I1-I3.",
    ),
    ("Trucks", "Optional. When a truck arrives, and by when it must be done, as 06:30 or 6.30 pm."),
    ("", "Side is needed only for a name that is on both sides. Any of the times may be empty."),
    (
        "",
        "Setup is how long it holds its door besides handling, as 10 min. It replaces its side's.",
    ),
    (
        "Settings",
        "Workers is the number of people in all. If empty, it is half the largest crew per door.",
    ),
    ("", "Max door time is the longest that a door may work, unless it has a Max time of its own."),
    (
        "",
        "Rates are the time to handle one unit, not units an hour. Empty the crews you never use.",
    ),
    ("", "Moving one unit takes Crossing + Pace x the distance between its two doors."),
    ("", "Time unit is that of all these figures. Clock times need s, min or h."),
    (
        "",
        "Work begins at Day start, or else at the first arrival. All is done by Shift end.",
    ),
    ("", "Loading is staged (once all of a truck's freight is there) or live (as it comes)."),
    ("To solve", "colgen solve THIS-FILE.xlsx -o plan.xlsx -o report.html"),
    ("Example", "The figures are from Özçelik, Saraç and Öz (2023). Replace them with your own."),
]


def dump() -> bytes:
    lanes = [(start, *lane) for start, lanes in _FLOWS.items() for lane in lanes.items()]
    doors = [
        (f"{letter}{number}", side, 159, number)
        for letter, side in (("I", "inbound"), ("O", "outbound"))
        for number in range(1, 5)
    ]
    door_titles = ("Door", "Side", "Capacity", "Position", "Closed", "Fixed crew", "Most trucks")
    return workbook.dump(
        {
            "Flows": [("From", "To", "Quantity"), *lanes],
            "Doors": [(*door_titles, "Rates", "Max time"), *doors],
            "Distances": [("From", "To", "Distance")],
            "Allowed": [("Truck", "Doors", "Side")],
            "Trucks": [("Truck", "Side", "Arrival", "Departure", "Setup")],
            "Settings": [
                ("Setting", "Value"),
                ("Workers", 24),
                ("Max door time",),
                ("Crossing", 8),
                ("Pace", 1),
                ("Time unit",),
                (),
                ("Setting", *(counted(crew, "worker") for crew in range(1, 6))),
                ("Unload rates", 7, 5, 4, 3, 2),
                ("Load rates", 8, 6, 4, 3, 2),
                (),
                ("Setting", "Value"),
                ("Day start",),
                ("Shift end",),
                ("Inbound setup",),
                ("Outbound setup",),
                ("Loading",),
            ],
            "Help": _HELP,
        }
    )
