"""argparse, made to drop no value: an option that is repeated joins its values, or is refused."""

import argparse
from typing import Any, NoReturn

from colgen.model.validation import InputError


class Parser(argparse.ArgumentParser):
    """It serves for one command line. To repeat the very same value changes nothing."""

    def __init__(self, **options: Any):
        super().__init__(allow_abbrev=False, **options)
        self.register("action", None, _Once)  # the default, in which the last value would win

    def error(self, message: str) -> NoReturn:
        raise InputError(message.removeprefix("argument --method: ").removeprefix("argument "))


class _Once(argparse.Action):
    is_given = False

    def __call__(self, _: object, namespace: object, value: object, flag: object = None) -> None:
        if self.is_given and getattr(namespace, self.dest) != value:
            raise argparse.ArgumentError(self, "given twice, with different values; keep one")
        self.is_given = True
        setattr(namespace, self.dest, value)
