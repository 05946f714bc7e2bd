"""Libraries that only some features need."""

import importlib.util

from colgen.model.validation import InputError


def require_extra(feature: str, module: str, extra: str) -> None:
    if importlib.util.find_spec(module) is None:
        raise InputError(
            f"{feature} needs the package {module}; "
            f"run pip install '.[{extra}]' in colgen's folder, or add [{extra}] to its wheel's name"
        )
