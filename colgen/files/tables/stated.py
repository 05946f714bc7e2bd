"""A time as the user gave it, with its place, until all the others show what it means."""

from typing import NamedTuple

from colgen.files.cells.numbers import value_of
from colgen.files.cells.times import time_in
from colgen.model.validation import InputError, plain, quoted


class Stated(NamedTuple):
    role: str  # arrival, departure, setup, shift or day_start
    text: str
    number: float | None  # if it can be read as one
    where: str  # the file and its sheet, or the option
    place: str = ""
    title: str = ""
    unit: float | None = None  # in seconds, if the title gives one
    side: int | None = None
    truck: str = ""
    day: str = ""  # if its table gives one day for all its rows
    is_surely_number: bool = False

    @classmethod
    def by_option(cls, role: str, value: float | str, side: int | None = None) -> "Stated":
        flag = "--" + role.replace("_", "-")
        if isinstance(value, str):
            return cls(role, value, value_of(value, "."), flag, side=side)
        return cls(role, str(plain(value)), value, flag, side=side, is_surely_number=True)

    @property
    def column(self) -> tuple[str, str]:
        return self.where, self.title

    def error(self, cause: str) -> InputError:
        return InputError(": ".join(filter(None, (self.where, self.place, cause))))

    def refusal(self, cause: str) -> InputError:
        """The cause follows the value."""
        under = f" under {quoted(self.title)}" if self.truck else ""
        return self.error(f"{quoted(self.text)}{under} {cause}")

    def seen_from(self, other: "Stated") -> str:
        """Its place, for a message about the other."""
        parts = (self.where * (self.where != other.where), self.place)
        return ": ".join(filter(None, parts))


def on_day(day: str, text: str) -> str:
    """A time's own date comes first."""
    return text if (time := time_in(text)) and time.date else f"{day} {text}".lstrip()
