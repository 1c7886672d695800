"""Where each key, value and table lies in a valid TOML text.

tomlkit cannot say: it files the comment above a table under the table before, and takes minutes
over a stadium's worth of positions.
"""

import json
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from swarm3d.scenario._files import parse_toml

Key = tuple[str | int, ...]

_STRING = (
    r'"""(?:[^"\\]|\\[\s\S]|"(?!""))*"{3,5}'
    r"|'''[\s\S]*?'{3,5}"
    r'|"(?:[^"\\\n]|\\.)*"'
    r"|'[^'\n]*'"
)
_PART = r"""[\w-]+|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'"""
_KEY = rf"(?:{_PART})(?:[ \t]*\.[ \t]*(?:{_PART}))*"
_HEADER = re.compile(rf"(\[\[?)[ \t]*({_KEY})[ \t]*\]\]?")
_ASSIGNMENT = re.compile(rf"({_KEY})[ \t]*=[ \t]*")
_SCALAR = re.compile(rf"{_STRING}|[^\s,\]}}#]+(?: \d\d:[^\s,\]}}#]+)?")
_GAP = re.compile(r"(?:[\s,]+|#.*)*")
_ROWS = r"(?:\[[-+\w., \t]*\][\s,]*)+(?=\[)"  # all but the last of a run of points, in one match
_TOKEN = re.compile(rf"(?P<skip>{_STRING}|#.*|{_ROWS})|(?P<open>[\[{{])|[\]}}]")
_LONG = 4000  # characters
_MASK = "\0long array "


class Entry(NamedTuple):
    """A `key = value`, or an item of an array."""

    key: Key  # from the top of the file
    start: int
    value: int
    end: int


class Section(NamedTuple):
    """A [table] or [[table]] and the entries under it. The first is the top, with no heading."""

    key: Key
    start: int
    end: int  # of the heading, or of its last entry
    entries: list[Entry]


@lru_cache(maxsize=2)
def sections_of(text: str) -> list[Section]:
    sections, counts = [Section((), 0, 0, [])], dict[Key, int]()
    at = _match(_GAP, text, 0).end()
    while at < len(text):
        if header := _HEADER.match(text, at):
            key: Key = ()
            for part in _parts(header[2]):
                key = (*key, counts[key] - 1, part) if key in counts else (*key, part)
            if header[1] == "[[":
                counts[key] = counts.get(key, 0) + 1
                key = (*key, counts[key] - 1)
            sections.append(Section(key, at, header.end(), []))
        else:
            entry = _pair(text, at, sections[-1].key)
            sections[-1].entries.append(entry)
            sections[-1] = sections[-1]._replace(end=entry.end)
        at = _match(_GAP, text, sections[-1].end).end()
    return sections


def inside(text: str, outer: Entry) -> list[Entry]:
    """The entries of an inline table or an array."""
    entries: list[Entry] = []
    at = outer.value + 1
    while (at := _match(_GAP, text, at).end()) < outer.end - 1:
        if text[outer.value] == "{":
            entries.append(_pair(text, at, outer.key))
        else:
            entries.append(Entry((*outer.key, len(entries)), at, at, _value_end(text, at)))
        at = entries[-1].end
    return entries


def read(text: str) -> dict[str, Any]:
    """What tomllib reads, without going over long arrays of numbers again at every edit."""
    try:
        entries = [entry for section in sections_of(text) for entry in section.entries]
        long = list(_long_arrays(text, entries))
        masked = text
        for k, entry in reversed(list(enumerate(long))):
            masked = masked[: entry.value] + json.dumps(f"{_MASK}{k}") + masked[entry.end :]
        data = parse_toml(masked) if long else None
        for entry in long:
            table: Any = data
            for part in entry.key[:-1]:
                table = table[part]
            table[entry.key[-1]] = _numbers(text[entry.value : entry.end])
    except Exception:  # noqa: BLE001 (the real parser says what is wrong, and on which line)
        data = None
    return parse_toml(text) if data is None else data


def _long_arrays(text: str, entries: list[Entry]) -> Iterator[Entry]:
    for entry in entries:
        if entry.end - entry.value > _LONG and text[entry.value] in "[{":
            if text.find("{", entry.value, entry.end) < 0:
                yield entry
            else:
                yield from _long_arrays(text, inside(text, entry))


@lru_cache(maxsize=16)
def _numbers(array: str) -> Any:
    if re.fullmatch(r"[-+\d.eE,\[\] \t\n]*", array):
        try:  # such JSON is TOML too, and is read thirty times as fast
            return json.loads(re.sub(r"\]\s*,\s*\]$", "]]", array))
        except ValueError:
            pass
    return parse_toml(f"array = {array}")["array"]


def _match(pattern: re.Pattern[str], text: str, at: int) -> re.Match[str]:
    if (found := pattern.match(text, at)) is None:
        raise ValueError(f"no TOML at character {at}")
    return found


def _parts(key: str) -> list[str]:
    return [
        next(iter(parse_toml(f"{part} = 0"))) if part[0] in "\"'" else part
        for part in re.findall(_PART, key)
    ]


def _pair(text: str, at: int, table: Key) -> Entry:
    found = _match(_ASSIGNMENT, text, at)
    return Entry((*table, *_parts(found[1])), at, found.end(), _value_end(text, found.end()))


def _value_end(text: str, at: int) -> int:
    if text[at] not in "[{":
        return _match(_SCALAR, text, at).end()
    depth = 1
    for token in _TOKEN.finditer(text, at + 1):
        if token.lastgroup != "skip":
            depth += 1 if token.lastgroup == "open" else -1
            if depth == 0:
                return token.end()
    raise ValueError("a bracket is never closed")
