"""What the application remembers from one start to the next. A damaged file counts as empty."""

from typing import TypeVar

from PyQt6.QtCore import QSettings

from ._home import home

T = TypeVar("T")


def recall(key: str, default: T) -> T:
    """The default, unless a value of its type was remembered. Qt gives numbers back as text."""
    try:
        value = _settings().value(key)
    except TypeError:  # a damaged value, of a type that Python lacks
        return default
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: object) -> None:
    _settings().setValue(key, value)


def _settings() -> QSettings:
    return QSettings(str(home() / "settings.ini"), QSettings.Format.IniFormat)
