"""Numbers and names as every report shows them."""

from colgen.problem.instance import Instance


def printable(text: str) -> str:
    """The text with each control character spelt out, as in `\\x1b`."""
    return "".join(
        character if character.isprintable() else character.encode("unicode_escape").decode()
        for character in text
    )


def number(value: float | None) -> str:
    if value is None:
        return "-"
    decimals = 2 if abs(value) >= 1000 else 4
    return f"{value:.{decimals}f}".rstrip("0").rstrip(".") if abs(value) >= 0.01 else f"{value:.3g}"


def percent(share: float | None) -> str:
    if share is None:
        return "-"
    return "<0.01%" if 0 < share < 5e-5 else f"{share:.2%}"


def with_unit(instance: Instance, time: float | None) -> str:
    has_unit = instance.time_unit and time is not None
    return f"{number(time)} {instance.time_unit}" if has_unit else number(time)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
