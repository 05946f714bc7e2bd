"""A workbook to fill in. It holds the example of Özçelik, Saraç and Öz (2023), Tables 3 and 4."""

from colgen.files.cells import workbook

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

_HELP = [
    ("Sheet", "What goes in it"),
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
        "Capacity, Fixed crew and Most trucks may be empty. Write yes under Closed to shut a door.",
    ),
    ("", "Rates are only for a door that differs from its side, written as 7; 5; 4."),
    ("Distances", "Optional. If used, it needs a row for each inbound and outbound pair of doors."),
    ("Allowed", "Optional. A truck and the only doors that it may use, written as I1; I2."),
    (
        "Settings",
        "Workers is the number of people in all. If empty, it is half the largest crew per door.",
    ),
    ("", "Rates are the time to handle one unit with 1, 2, 3, ... workers, a cell each."),
    ("", "Moving one unit takes Crossing + Pace x the distance between its two doors."),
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
            "Settings": [
                ("Setting", "Value"),
                ("Workers", 24),
                ("Unload rates", 7, 5, 4, 3, 2),
                ("Load rates", 8, 6, 4, 3, 2),
                ("Crossing", 8),
                ("Pace", 1),
                ("Time unit",),
                ("Max door time",),
            ],
            "Help": _HELP,
        }
    )
