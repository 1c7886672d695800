"""A draft's file: its line ends, and the paths in it that are relative to its folder."""

import codecs
import os
from pathlib import Path

from swarm3d._text import decode_text
from swarm3d.scenario._files import beside, file_keys

from ._draft_syntax import read
from ._draft_text import with_value
from ._draft_values import value_at

_NEAR = 2  # folders up


def encoded(text: str, original: bytes, path: Path) -> bytes:
    """As UTF-8, with the mark and the line ends that the file had."""
    if original and decode_text(original, path) == text:
        return original
    if 2 * original.count(b"\r") > original.count(b"\n"):
        text = text.replace("\n", "\r\n")
    return (codecs.BOM_UTF8 if original.startswith(codecs.BOM_UTF8) else b"") + text.encode()


def moved(text: str, old: Path, new: Path) -> str:
    """The text of the file `old`, naming the same files from the file `new`."""
    data, folder = read(text), Path(os.path.realpath(new.parent))
    stays = Path(os.path.realpath(old.parent)) == folder
    for key in file_keys(data):
        name = value_at(data, key)
        if not name or "\0" in name or name.startswith("~"):
            continue
        if stays and not Path(name).is_absolute():
            continue
        target = beside(old, name)
        target = Path(os.path.realpath(target.parent), target.name)
        shared = next((up for up in (folder, *folder.parents) if up in target.parents), None)
        if shared and shared != shared.parent and len(folder.parts) - len(shared.parts) <= _NEAR:
            text = with_value(text, key, Path(os.path.relpath(target, folder)).as_posix())
        elif not Path(name).is_absolute():
            text = with_value(text, key, target.as_posix())
    return text
