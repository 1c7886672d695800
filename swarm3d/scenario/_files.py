"""Reading a scenario from TOML, with keys changed from the command line."""

import hashlib
import os
import re
import sys
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

from swarm3d._errors import InputError, suggest
from swarm3d._text import read_bytes, read_text
from swarm3d.scenario._messages import validate
from swarm3d.scenario._positions import read_positions
from swarm3d.scenario._schema import FORMAT, Scenario

# The standard parser, since tomlkit takes minutes over a stadium's worth of positions.
if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_BACKSLASHED = str.maketrans(
    {"\\": "/", "\b": "/b", "\t": "/t", "\n": "/n", "\f": "/f", "\r": "/r"}
)


@contextmanager
def blaming(source: object) -> Iterator[None]:
    """Put the name of a file or key before any complaint about input."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{source}: {error}") from None


def load_scenario(
    path: Path, overrides: Mapping[str, Any] | None = None, *, label: str | None = None
) -> Scenario:
    """`label` names the scenario in messages, in place of its path."""
    text, label = read_text(path), label or str(path)
    with blaming(label):
        data = parse_toml(text)
        if data:
            data.setdefault("name", path.stem)
            apply_overrides(data, overrides or {})
    return scenario_at(path, data, label)


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"this is not valid TOML: {error}. {_syntax_mend(text)}") from None


def scenario_at(path: Path, data: Mapping[str, Any], label: str) -> Scenario:
    """The scenario of a file that holds `data`, which is left as it is."""
    with blaming(label):
        if not data:
            raise InputError("the scenario is empty. `swarm3d examples` gives one to start from.")
        data = {"name": path.stem, **data}
        for *parents, last in list(file_keys(data)):
            table: Any = data
            for part in parents:
                table[part] = table[part].copy()
                table = table[part]
            file = beside(path, table[last])
            table[last] = positions_in(file) if last == "positions" else str(file)
        return scenario_from(data, label)


def file_keys(data: Mapping[str, Any]) -> Iterator[tuple[str | int, ...]]:
    """The keys that name other files."""
    if isinstance(world := data.get("world"), dict) and isinstance(world.get("file"), str):
        yield "world", "file"
    for k, group in enumerate(data["groups"] if isinstance(data.get("groups"), list) else []):
        if isinstance(group, dict) and isinstance(group.get("positions"), str):
            yield "groups", k, "positions"
        robot = group.get("robot") if isinstance(group, dict) else None
        if isinstance(robot, dict) and isinstance(robot.get("urdf"), str):
            yield "groups", k, "robot", "urdf"


def positions_in(path: Path) -> list[list[float]]:
    """An editor asks again at every change, so a file is parsed only when it differs."""
    return _positions_in(path, hashlib.sha256(read_bytes(path)).digest())


@lru_cache(maxsize=8)
def _positions_in(path: Path, _digest: bytes) -> list[list[float]]:
    return read_positions(path)


def check_format(data: Mapping[str, Any]) -> None:
    version = data.get("format", FORMAT)
    if isinstance(version, int) and version > FORMAT:
        raise InputError(f"format {version} is newer than this program's {FORMAT}. Update swarm3d.")


def scenario_from(data: Mapping[str, Any], label: str) -> Scenario:
    check_format(data)
    scenario = validate(Scenario, data)
    scenario._source = label
    return scenario


def apply_overrides(data: dict[str, Any], overrides: Mapping[str, Any]) -> None:
    for key, value in overrides.items():
        _assign(data, key, value)


def parse_assignment(text: str) -> tuple[str, Any]:
    """`KEY=VALUE`, where the value is TOML or else plain text."""
    key, equals, value = text.partition("=")
    if not equals or not key.strip():
        raise InputError(f"--set {text}: write KEY=VALUE, such as groups.0.count=50.")
    try:
        return key.strip(), tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        return key.strip(), value.strip()


def _syntax_mend(text: str) -> str:
    if re.search(r'=\s*"[^"\n]*\\', text):
        return "Write paths with / or in 'single quotes'."
    if re.search("[\u201c\u201d\u2018\u2019]", text):
        return 'Use straight "quotes".'
    if "\xa0" in text:
        return "Replace the no-break spaces, which come with pasted text, by plain ones."
    if "```" in text:
        return "Remove the lines of ``` that came with pasted text."
    return "Mend that line."


def beside(scenario: Path, file: str) -> Path:
    """As written if that exists; else as Windows would take it."""
    path = (scenario.parent / os.path.expanduser(file)).absolute()  # noqa: PTH111 (never raises)
    if os.path.lexists(path):
        return path
    # In "plans\floor.wkt", TOML has taken the \f for a form feed.
    if (slashed := file.translate(_BACKSLASHED)) != file:
        return beside(scenario, slashed)
    found = Path(path.anchor)
    for part in path.parts[1:]:
        found /= part if os.path.lexists(found / part) else _respelt(found, part)
    return found if os.path.lexists(found) else path


def _respelt(folder: Path, name: str) -> str:
    """The one entry that differs only in letter case, or in how its accents are encoded."""

    def folded(text: str) -> str:
        return unicodedata.normalize("NFC", text).casefold()

    try:
        alike = [entry.name for entry in folder.iterdir() if folded(entry.name) == folded(name)]
    except (OSError, ValueError):
        return name
    return alike[0] if len(alike) == 1 else name


def _assign(data: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key. An entry of a list goes by its name, or by its index from 0."""
    *parents, last = re.sub(r"\[(\d+)\]", r".\1", key).split(".")
    table: Any = data
    with blaming(key):
        for part in parents:
            slot = _slot(table, part)
            if isinstance(table, dict) and not isinstance(table.get(slot), dict | list):
                table[slot] = {}
            table = table[slot]
        table[_slot(table, last)] = value


def _slot(table: Any, part: str) -> str | int:
    if isinstance(table, dict):
        return part
    if not isinstance(table, list):
        raise InputError(f"'{part}' lies inside a plain value. Set that value itself.")
    names = [str(entry.get("name")) if isinstance(entry, dict) else "" for entry in table]
    if part in names:
        return names.index(part)
    if part.isdecimal() and int(part) < len(table):
        return int(part)
    raise InputError(f"there is no entry '{part}'. {suggest(part, filter(None, names))}")
