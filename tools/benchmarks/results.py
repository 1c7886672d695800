"""What a case gives back."""

import importlib
from collections.abc import Iterator
from typing import Any, NamedTuple


class Result(NamedTuple):
    text: str
    target: str = ""
    holds: bool = True

    def __str__(self) -> str:
        verdict = f"  [target {self.target}: {'holds' if self.holds else 'MISSED'}]"
        return self.text + verdict * bool(self.target)


Results = Iterator[Result]


class Skipped(Exception):
    """Says what the case needs."""


def at_least(text: str, value: float, least: float, unit: str = "") -> Result:
    return Result(text, f"{least:g}{unit} or more", bool(value >= least))


def under(text: str, value: float, most: float, unit: str = "") -> Result:
    return Result(text, f"under {most:g}{unit}", bool(value < most))


def peer(package: str) -> Any:
    try:
        return importlib.import_module(package)
    except ImportError:
        raise Skipped(f"python -m pip install {package}") from None
