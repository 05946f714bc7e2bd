"""What the JSON formats share: strict parsing, versions and a readable layout."""

import difflib
import itertools
import json
import re
from collections import Counter
from collections.abc import Collection
from typing import Any

from colgen.model import validation as valid
from colgen.model.limits import DEEPEST_JSON
from colgen.model.validation import InputError, located, plain, quoted

# A file states the oldest version that can hold it, so that older programs open all that they can.
VERSION = 1
VERSION_WITH_MAX_TIME = 2
VERSION_WITH_CLOCK = NEWEST_VERSION = 3


class _RepeatedKey:
    """Stands in for an object with a repeated key, until `fields` can say where it is."""

    def __init__(self, key: str):
        self.key = key

    def __repr__(self) -> str:
        return "an object"


def _object(pairs: list[tuple[str, Any]]) -> object:
    members = dict(pairs)
    if len(members) < len(pairs):
        return _RepeatedKey(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return members


def _require_shallow(text: str) -> None:
    brackets = re.sub(r'"(?:[^"\\]++|\\.)*+"?|[^][{}"]++', "", text)
    depths = itertools.accumulate(1 if bracket in "[{" else -1 for bracket in brackets)
    if any(depth > DEEPEST_JSON for depth in depths):
        raise InputError(
            f"its lists and objects are nested too deeply; the limit is {DEEPEST_JSON}"
        )


def load(text: str) -> object:
    _require_shallow(text)
    try:
        document = json.loads(text, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        cut_off = not text[error.pos :].strip() or not text.rstrip().endswith(("}", "]"))
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        hint = "; the file may be cut off" if cut_off else ""
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON ({cause}){hint}"
        ) from None
    except ValueError:
        raise InputError("not valid: a number has too many digits") from None
    if isinstance(document, dict):
        with located("version"):
            version = valid.count(least=1)(document.get("version", VERSION))
            if version > NEWEST_VERSION:
                raise InputError(
                    f"this colgen reads formats up to {NEWEST_VERSION}, not {version}; upgrade it"
                )
    return document


def fields(
    value: object, required: Collection[str], optional: Collection[str] = ()
) -> dict[str, Any]:
    """The members of a JSON object with only these keys. `null` counts as left out."""
    if isinstance(value, _RepeatedKey):
        raise InputError(f"the key {quoted(value.key)} is repeated")
    if not isinstance(value, dict):
        raise InputError(f"expected an object, found {quoted(value)}")
    known = list(dict.fromkeys([*required, *optional]))
    for key in value:
        if key not in known:
            close = difflib.get_close_matches(key.lower()[:40], known, n=1)
            hint = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(known)}"
            raise InputError(f"unknown key {quoted(key)}; {hint}")
    members = {key: member for key, member in value.items() if member is not None}
    for key in required:
        if key not in members:
            raise InputError(f"the key {key!r} is missing")
    return members


def dump(document: object) -> str:
    """JSON with a line per door or matrix row."""
    return _layout(_plain_numbers(document), "") + "\n"


def _plain_numbers(value: object) -> object:
    if isinstance(value, dict):
        return {key: _plain_numbers(member) for key, member in value.items()}
    if isinstance(value, list | tuple):
        return [_plain_numbers(item) for item in value]
    return plain(value) if isinstance(value, float) else value


def _layout(value: object, indent: str) -> str:
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines = [f'{inner}"{key}": {_layout(member, inner)}' for key, member in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and any(isinstance(item, dict | list) for item in value):
        return "[\n" + ",\n".join(inner + _inline(item) for item in value) + f"\n{indent}]"
    return _inline(value)


def _inline(value: object) -> str:
    # ASCII escapes keep names intact in any terminal or pipe, whatever its encoding.
    return json.dumps(value, allow_nan=False)
