"""Names as people and spreadsheets retype them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

from colgen.files.cells.row import tidy

_ROUND_TIME = re.compile(r"( 00:00)?(?<=[0-9]{2}:[0-9]{2}):00$")


def name_key(name: str) -> str:
    """Equal for two spellings that differ only in spaces, letter case or a last full stop."""
    plain_width = unicodedata.normalize("NFKC", tidy(name))
    return re.sub("[İı]", "i", plain_width).casefold().removesuffix(".")


def first_spellings(names: Iterable[str]) -> dict[str, str]:
    """For each name, the first one that is spelt alike."""
    first: dict[str, str] = {}
    return {name: first.setdefault(name_key(name), name) for name in names}


class Names:
    """Looks up names as people retype them."""

    def __init__(self, names: Sequence[str]):
        self._exact = set(names)
        self._alike: dict[str, list[str]] = {}
        for name in names:
            for key in {name_key(name), _without_zeros(name)}:
                self._alike.setdefault(key, []).append(name)

    def find(self, typed: str) -> str | None:
        """The name that is meant, if just one can be."""
        if typed in self._exact:
            return typed
        key = name_key(typed)
        alike = self._alike.get(key) or self._alike.get(_ROUND_TIME.sub("", key), [])
        return alike[0] if len(alike) == 1 else None


def _without_zeros(name: str) -> str:
    """A spreadsheet that opens a CSV file turns 007 into 7."""
    key = name_key(name)
    return (key.lstrip("0") or "0") if key.isdigit() else key
