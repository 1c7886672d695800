"""Plain values: looking them up, comparing them and writing them as TOML."""

import json
import os
import re
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel

from ._draft_syntax import Key

_WIDTH = 88  # a longer array of rows gets a line for each


def value_at(data: Any, key: Key, default: Any = None) -> Any:
    for part in key:
        if isinstance(data, list) and isinstance(part, int):
            data = data[part] if 0 <= part < len(data) else None
        else:
            data = data.get(part) if isinstance(data, dict) else None
    return default if data is None else data


def tables_in(data: Mapping[str, Any], section: str) -> list[tuple[int, dict[str, Any]]]:
    """A section's entries with their indices, whatever else a faulty file has put there."""
    entries = data.get(section)
    listed = enumerate(entries if isinstance(entries, list) else [])
    return [(k, entry) for k, entry in listed if isinstance(entry, dict)]


def plain(value: Any) -> Any:
    """Tuples, NumPy's types, paths and the schema's tables as what TOML has."""
    if type(value) in (float, int, bool):
        return value
    if isinstance(value, BaseModel):
        return plain(value.model_dump(exclude_unset=True))
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, os.PathLike):
        value = os.fspath(value).replace(os.sep, "/")
    if isinstance(value, str):
        return value.encode("utf-8", "replace").decode()
    return value.tolist() if hasattr(value, "tolist") else value


def same(old: Any, new: Any) -> bool:
    """2 serves for 2.0, but 2.0 does not for a count, nor 1 for true."""
    if isinstance(old, dict) and isinstance(new, dict):
        return old.keys() == new.keys() and all(same(old[key], new[key]) for key in old)
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(same, old, new))
    return old == new and (type(old) is type(new) or (type(old), type(new)) == (int, float))


def is_section(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def written_key(key: Key) -> str:
    names = [part for part in key if isinstance(part, str)]
    return ".".join(n if re.fullmatch(r"[A-Za-z0-9_-]+", n) else written(n) for n in names)


def written(value: Any, *, wrap: bool = False) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return repr(value)
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, dict):
        pairs = ", ".join(f"{written_key((key,))} = {written(item)}" for key, item in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        items = [written(item) for item in value]
        if wrap and len(items) > 2 and sum(map(len, items)) + 2 * len(items) > _WIDTH:
            return "[\n" + "".join(f"    {item},\n" for item in items) + "]"
        return f"[{', '.join(items)}]"
    return str(value.isoformat())


def written_table(key: Key, table: Mapping[str, Any]) -> str:
    name = written_key(key)
    heading = f"[[{name}]]" if isinstance(key[-1], int) else f"[{name}]"
    pairs = [f"{written_key((k,))} = {written(item, wrap=True)}" for k, item in table.items()]
    return "\n".join([heading, *pairs]) + "\n"
