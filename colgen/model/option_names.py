"""An option is a flag to the command, and a keyword to Python. A message names it as it was given.

Messages are written with flags, as in "give --times no", and each function of the Python interface
rewords them on their way out. The user's own text is passed over. It is known by the quotes that
`quoted` puts round it, or where it has none, as with a file's name, by being `verbatim`.
"""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager

import attrs

from colgen.model.instance import LOADINGS
from colgen.model.objectives import OBJECTIVES
from colgen.model.result import Result
from colgen.model.validation import InputError

Wording = Callable[[str], str]

_ESCAPE = "\0"  # no path and no quoted text can hold it
_VALUE = r"[0-9]+(?:[.,:x][0-9]+)*(?:e[-+][0-9]+)?(?!\w)|[.,](?= |$)|[a-z]+(?:(?:,| or) [a-z]+)*"
_PIECE = re.compile(
    rf"""
    {_ESCAPE}.
    | (?<!\w) (?P<quote>['"]) (?: \\. | (?!(?P=quote))[^\\] )* (?P=quote)
    | (?<![\w-]) --(?P<flag>[a-z]+(?:-[a-z]+)*) (?:[ ](?P<value>(?-x:{_VALUE})))?
    """,
    re.VERBOSE,
)
_SWITCHES = ("count_rows", "round_rates", "skip_incomplete", "transpose")
# The words that are an option's value where they follow it. Any others go on with the sentence.
_CHOICES: Mapping[str, Collection[str]] = {
    "objective": OBJECTIVES,
    "loading": LOADINGS,
    "time_unit": ("s", "min", "h"),
    "method": ("auto", "bp", "sweep", "heuristic", "ka", "ika", "tight", "interval"),
    "solver": ("scip", "highs", "cpsat"),
    "decimal": (".", ","),
}


def flag_of(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def verbatim(text: str) -> str:
    """The user's text, for a message that will pass through `in_flags` or `in_keywords`."""
    return re.sub("""(?=--|['"])""", _ESCAPE, text)


def in_flags(message: str) -> str:
    return message.replace(_ESCAPE, "")


def in_keywords(message: str, **choices: Collection[str]) -> str:
    """`--times no` becomes `times="no"`, given the choices of `times`."""

    def reworded(piece: re.Match[str]) -> str:
        if piece["flag"] is None:
            return piece[0]
        keyword, value = piece["flag"].replace("-", "_"), piece["value"]
        words = choices.get(keyword) or _CHOICES.get(keyword, ())
        if value and value[0].isdigit():
            return f"{keyword}={_literal(value)}"
        if value and re.split("(?<=.)[, ]", value)[0] in words:
            keyword = "formulation" if value == "interval" else keyword
            return f"{keyword}={_with_quotes(value, words)}"
        if message.startswith(":", piece.end()):  # it is the place of an error
            return keyword + f" {value}" * bool(value)
        return f"{keyword}={'True' * (keyword in _SWITCHES)}" + f" {value}" * bool(value)

    return in_flags(_PIECE.sub(reworded, message))


def _literal(value: str) -> str:
    if ":" in value:
        return f'"{value}"'
    first, *others = re.split("[,x]", value)
    return f"({', '.join([first, *others])})" if others else first


def _with_quotes(value: str, words: Collection[str]) -> str:
    return re.sub(
        "[a-z]+|^[.,]", lambda word: f'"{word[0]}"' if word[0] in words else word[0], value
    )


@contextmanager
def errors_worded(wording: Wording = in_keywords) -> Iterator[None]:
    """It may also decorate a function."""
    try:
        yield
    except InputError as error:
        error.args = (wording(str(error)),)
        raise


def for_python(result: Result) -> Result:
    return attrs.evolve(result, reason=result.reason and in_keywords(result.reason))


@contextmanager
def naming_flags(keywords: Collection[str] | None = None) -> Iterator[None]:
    """An error in a keyword's value begins with that keyword. Show it as the flag."""
    try:
        yield
    except InputError as error:
        keyword, _, cause = str(error).partition(": ")
        if keywords is not None and keyword not in keywords:
            raise
        raise InputError(f"{flag_of(keyword)}: {cause}") from None
