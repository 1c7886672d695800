"""The values of a varied key, as they are typed and shown."""

import json
import re
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from swarm3d._errors import InputError

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_OPENERS = tuple("[{\"'")
_CURLY_QUOTES = tuple("\u201c\u201d\u2018\u2019")


def parse_variations(texts: Iterable[str]) -> dict[str, list[Any]]:
    """Each text is `KEY=A,B,C`."""
    found = {}
    for text in texts:
        key, equals, values = (part.strip() for part in text.partition("="))
        if not (key and equals):
            raise InputError(f"--vary {text}: write KEY=A,B,C, such as groups.0.count=50,100.")
        if key in found:
            raise InputError(f"--vary {key}: is given twice. List all its values once.")
        found[key] = parse_values(key, values)
    return found


def parse_values(key: str, text: str) -> list[Any]:
    """Values with commas between them. Each is TOML, or else plain text."""
    values: list[Any] = []
    pending: list[str] = []
    for piece in text.split(","):
        pending.append(piece)
        if not (typed := ",".join(pending).strip()):
            raise InputError(f"{key}: a value is empty. Write them as A,B,C.")
        if typed.startswith(_CURLY_QUOTES):
            raise InputError(f'{key}: {typed} has curly quotes. Use straight "quotes".')
        if re.fullmatch(r"0\d+", typed):
            raise InputError(
                f"{key}: '{typed}' is no number. Commas part values; write 1,500 as 1500."
            )
        try:
            values.append(tomllib.loads(f"value = {typed}")["value"])
        except (tomllib.TOMLDecodeError, RecursionError):
            if typed.startswith(_OPENERS):
                continue  # the comma may lie inside it
            values.append(typed)
        pending = []
    if pending:
        raise InputError(
            f"{key}: {','.join(pending).strip()} is not valid TOML. Close its brackets, and put "
            'text inside them in "quotes" that the shell leaves alone.'
        )
    return values


def as_toml(value: Any) -> str:
    """On one line. tomlkit takes minutes over a stadium's worth of positions."""
    if isinstance(value, Mapping):
        pairs = ", ".join(f"{_key(key)} = {as_toml(item)}" for key, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_toml, value))}]"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return repr(value)
    return json.dumps(shown(value), ensure_ascii=False).replace("\x7f", r"\u007f")


def shown(value: Any) -> str:
    if isinstance(value, Mapping | list | tuple | int | float):
        return as_toml(value)
    return str(getattr(value, "__name__", value))


def as_document(table: Mapping[str, Any]) -> str:
    plain, listed = [], []
    for key, value in table.items():
        if isinstance(value, list) and value and isinstance(value[0], Mapping):
            listed += [f"\n[[{_key(key)}]]\n{_lines(entry)}" for entry in value]
        else:
            plain.append(_lines({key: value}))
    return "".join(plain + listed)


def _lines(table: Mapping[str, Any]) -> str:
    return "".join(f"{_key(key)} = {as_toml(value)}\n" for key, value in table.items())


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else as_toml(key)
