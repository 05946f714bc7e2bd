"""Time zones. An offset from UTC is arithmetic.

A name is only a label, since CET is often written for summer time too, and CST is several zones.
"""

import re

OFFSET = r"(?:utc|gmt) ?[+-] ?[0-9]{1,2}(?::?[0-5][0-9])?|[+-][01][0-9](?::?[0-5][0-9])?|utc|gmt"
# In a title, any capitals may be another abbreviation, and an underscore may stand for a space.
IN_TITLE = re.compile(
    rf"(?<![^\W_])(?:{OFFSET}|zulu|[ce]es?t|(?:africa|america|asia|australia|europe|us)/\w+"
    r"|(?-i:WES?T|[BIJK]ST|[ECMP][SD]?T|AE[SD]T|MSK|TRT|TSİ|SGT|HKT|MES?Z))(?![^\W_])",
    re.IGNORECASE,
)
_PARTS = re.compile(r"(?:UTC|GMT|ZULU|Z)? ?(?:([+-]) ?([0-9]{1,2}?):?([0-9]{2})?)?")


def zone_of(text: str) -> str:
    """One spelling for each zone: UTC, UTC+01:00 or CET."""
    found = _PARTS.fullmatch(text.upper()) if text else None
    if found is None:
        return text.upper()
    hours, minutes = int(found[2] or 0), int(found[3] or 0)
    return f"UTC{found[1]}{hours:02}:{minutes:02}" if hours or minutes else "UTC"


def zone_in_title(title: str) -> str:
    found = IN_TITLE.search(title.replace("−", "-"))
    return zone_of(found[0]) if found else ""


def offset_of(zone: str) -> int | None:
    """The seconds by which it is ahead of UTC, unless it is a name."""
    if not zone.startswith("UTC"):
        return None
    seconds = int(zone[4:6] or 0) * 3600 + int(zone[7:] or 0) * 60
    return -seconds if "-" in zone else seconds
