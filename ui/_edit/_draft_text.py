"""Changing one value in a TOML text, and leaving every other character alone."""

import re
from typing import Any

from swarm3d.scenario._schema import Scenario

from ._draft_syntax import Entry, Key, Section, inside, read, sections_of
from ._draft_values import is_section, same, value_at, written, written_key, written_table

_FEW = 12  # a longer list that changes is written afresh


def with_value(text: str, key: Key, value: Any) -> str:
    data = read(text)
    old = value_at(data, key)
    if value is None:
        return text if old is None else _without(text, key, value_at(data, key[:-1]))
    if old is None:
        parent = value_at(data, key[:-1])
        if isinstance(key[-1], int) and key[-1] != (len(parent) if isinstance(parent, list) else 0):
            raise IndexError(f"there is no entry {key}")
        if isinstance(parent, list if isinstance(key[-1], int) else dict):
            return _inserted(text, key, value)
        return with_value(text, key[:-1], [value] if key[-1] == 0 else {key[-1]: value})
    if same(old, value):
        return text
    if isinstance(old, dict) and isinstance(value, dict):
        for name in [*value, *(name for name in old if name not in value)]:
            text = with_value(text, (*key, name), value.get(name))
        return text
    entry = _holder(text, key)
    lists = isinstance(old, list) and isinstance(value, list)
    if lists and (len(old) == len(value) <= _FEW if entry else is_section(value)):
        # Item by item, the comments and line breaks between them stay.
        for k, item in enumerate(value):
            text = with_value(text, (*key, k), item)
        for k in reversed(range(len(value), len(old))):
            text = with_value(text, (*key, k), None)
        return text
    if entry and entry.key == key:
        return _replaced(text, entry, value)
    if isinstance(key[-1], int):
        raise TypeError(f"{key} is a [[table]], so it cannot become a plain value")
    return with_value(with_value(text, key, None), key, value)


def _under(key: Key, parent: Key) -> bool:
    return key[: len(parent)] == parent


def _line_start(text: str, at: int) -> int:
    return text.rfind("\n", 0, at) + 1


def _line_end(text: str, at: int) -> int:
    return text.find("\n", at) + 1 or len(text)


def _holder(text: str, key: Key) -> Entry | None:
    """The innermost written value that is, or holds, this key."""
    found, entries = None, [entry for section in sections_of(text) for entry in section.entries]
    while inner := next((entry for entry in entries if _under(key, entry.key)), None):
        found, entries = inner, [] if inner.key == key else inside(text, inner)
    return found


def _replaced(text: str, entry: Entry, value: Any) -> str:
    alone = not text[_line_start(text, entry.start) : entry.start].strip()
    new, rest = written(value, wrap=alone), text[entry.end :]
    if (gap := re.match(r"  +(?=#)", rest)) and "\n" not in new + text[entry.value : entry.end]:
        spaces = len(gap[0]) + entry.end - entry.value - len(new)  # the comment keeps its column
        rest = " " * max(spaces, 2) + rest[gap.end() :]
    return text[: entry.value] + new + rest


def _extent(text: str, section: Section) -> tuple[int, int]:
    """With the comments right above it, and those right below that head no other table."""
    sections = sections_of(text)
    start, end = _line_start(text, section.start), _line_end(text, section.end)
    floor = sections[sections.index(section) - 1].end
    while start and (above := _line_start(text, start - 1)) >= floor:
        if not text[above:start].lstrip().startswith("#"):
            break
        start = above
    below = re.compile(r"(?:[ \t]*#.*(?:\n|\Z))+(?=[ \t]*(?:\n|\Z))").match(text, end)
    return start, below.end() if below else end


def _put(text: str, at: int, lines: str, *, apart: bool = False) -> str:
    before, after = text[:at], text[at:]
    if before and not before.endswith("\n"):
        before += "\n"
    if apart and before and not before.endswith("\n\n"):
        before += "\n"
    return before + lines + ("\n" if apart and after and not after.startswith("\n") else "") + after


def _inserted(text: str, key: Key, value: Any) -> str:
    """The key is missing, and its parent is there."""
    parent, sections = key[:-1], sections_of(text)
    if holder := _holder(text, parent):
        return _inserted_inline(text, holder, key, value)
    if isinstance(key[-1], int):
        last = [section for section in sections if _under(section.key, parent)][-1]
        return _put(text, _extent(text, last)[1], written_table(key, value), apart=True)
    if not parent and (isinstance(value, dict) or is_section(value)):
        tables = [(key, value)] if isinstance(value, dict) else [((*key, 0), v) for v in value]
        lines = "\n".join(written_table(*table) for table in tables)
        return _put(text, _place_for(text, str(key[0])), lines, apart=True)
    for section in sections:
        kin = [entry for entry in section.entries if _under(entry.key, parent)]
        if section.key == parent or (kin and _under(parent, section.key)):
            line = f"{written_key(key[len(section.key) :])} = {written(value, wrap=True)}\n"
            if not kin and not parent:
                at = _extent(text, sections[1])[0] if sections[1:] else len(text)
                return _put(text, at, line, apart=True)
            start, end = (kin[-1].start, kin[-1].end) if kin else (section.start, section.end)
            return _put(text, _line_end(text, end), text[_line_start(text, start) : start] + line)
    # Only the heading of a table inside it, such as [world.layers], implies the parent.
    first = next(section for section in sections if _under(section.key, parent))
    lines = written_table(parent, {str(key[-1]): value})
    return _put(text, _extent(text, first)[0], lines, apart=True)


def _place_for(text: str, name: str) -> int:
    """After the last table that the schema lists before it."""
    order = list(Scenario.model_fields)
    earlier = order[: order.index(name)] if name in order else order
    sections = sections_of(text)[1:]
    if before := [section for section in sections if section.key[0] in earlier]:
        return _extent(text, before[-1])[1]
    return _extent(text, sections[0])[0] if sections else len(text)


def _inserted_inline(text: str, holder: Entry, key: Key, value: Any) -> str:
    name, entries = written_key(key[len(holder.key) :]), inside(text, holder)
    item = f"{name} = {written(value)}" if name else written(value)
    if not entries:
        item = f" {item} " if name else item
        rest = text[holder.value + 1 : holder.end].lstrip(" ")
        return text[: holder.value + 1] + item + rest + text[holder.end :]
    last = entries[-1]
    indent, at = text[_line_start(text, last.start) : last.start], _line_end(text, last.end)
    tail = re.fullmatch(r"[ \t]*(,?)[ \t]*(#.*)?\n", text[last.end : at])
    if indent.strip() or not tail or (not tail[1] and "," in text[at : holder.end]):
        return f"{text[: last.end]}, {item}{text[last.end :]}"
    comma = "" if tail[1] else ","
    return f"{text[: last.end]}{comma}{text[last.end : at]}{indent}{item}{tail[1]}\n{text[at:]}"


def _without(text: str, key: Key, parent: Any) -> str:
    if holder := _holder(text, key[:-1]):
        for _ in [entry for entry in inside(text, holder) if _under(entry.key, key)]:
            holder = _holder(text, holder.key) or holder
            text = _without_inline(text, holder, key)
    else:
        cuts = []
        for section in sections_of(text):
            if _under(section.key, key):
                cuts.append(_extent(text, section))
            else:
                gone = [entry for entry in section.entries if _under(entry.key, key)]
                cuts += [(_line_start(text, e.start), _line_end(text, e.end)) for e in gone]
        for start, end in reversed(cuts):
            before, after = text[:start], text[end:]
            if before.endswith("\n\n") and not after:
                before = before[:-1]
            elif before.endswith("\n\n") or not before:
                after = after.removeprefix("\n")
            text = before + after
    # A table that only its keys implied, as in `record.fps = 5`, is still there.
    if isinstance(parent, dict) and value_at(read(text), key[:-1]) is None:
        return with_value(text, key[:-1], {})
    return text


def _without_inline(text: str, holder: Entry, key: Key) -> str:
    entries = inside(text, holder)
    k, entry = next((k, entry) for k, entry in enumerate(entries) if _under(entry.key, key))
    start, end = _line_start(text, entry.start), _line_end(text, entry.end)
    tail = re.fullmatch(r"[ \t]*(,?)[ \t]*(#.*)?\n", text[entry.end : end])
    following = entries[k + 1].start if entries[k + 1 :] else holder.end - 1
    alone = not text[start : entry.start].strip()
    if tail and alone and (tail[1] or "," not in re.sub("#.*", "", text[end:following])):
        return text[:start] + text[end:]
    if entries[k + 1 :]:
        return text[: entry.start] + text[following:]
    if k:
        return text[: entries[k - 1].end] + text[entry.end :]
    return text[: holder.value + 1] + text[holder.end - 1 :]
