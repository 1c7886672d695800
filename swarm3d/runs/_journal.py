"""The append-only side file that a run is recorded to.

HDF5 has no journal of its own: a file that is being written when the process dies may not open.
Here each entry carries its length and a checksum, so whatever was written whole can be read.
"""

import json
import os
import struct
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from swarm3d._arrays import Records
from swarm3d._errors import InputError
from swarm3d.engine._fleet import STATISTICS
from swarm3d.runs._chunks import Piece, crc32, cut, join
from swarm3d.runs._rows import ROW
from swarm3d.runs._scribe import Scribe

DEPARTURE = np.dtype([("id", "<i4"), ("exit", "<i4"), ("time", "<f8")])
_HEAD = struct.Struct("<4sdQI")  # kind, simulated time, length, CRC-32 of the time and the body
_KINDS = _FRAME, _LEFT, _STATISTICS, _SUMMARY = b"PACK", b"LEFT", b"STAT", b"SUMM"
_PLAIN_FRAME = b"FRAM"  # uncompressed rows, as the first release wrote them
_PIECE = struct.Struct("<II")  # rows and bytes of each of a frame's pieces, which follows
_WORTH_A_THREAD = 2000  # rows


def _checksum(time: float, body: bytes) -> int:
    return crc32(body, crc32(struct.pack("<d", time)))


class JournalWriter:
    """Large frames are compressed and written while the run goes on, so an error may come late."""

    def __init__(self, path: Path, keep: int | None = None) -> None:
        """With `keep`, a length that `sync` gave, it goes on from there in an earlier journal."""
        if keep is not None and path.stat().st_size > keep:
            os.truncate(path, keep)
        self._written = Journal(path) if keep is None else read_journal(path)
        self._rows, self._scribe = sum(self._written.counts), Scribe()
        self._file = path.open("xb" if keep is None else "ab", buffering=0)

    @property
    def written(self) -> "Journal":
        """Its frames and statistics, so that nobody need read them."""
        self._scribe.catch_up()
        return self._written

    def add_frame(self, time: float, rows: Records) -> None:
        """The caller must leave `rows` as they are."""
        self._scribe.do(lambda: self._add_frame(time, rows), slow=len(rows) >= _WORTH_A_THREAD)

    def add_departures(self, time: float, departures: Records) -> None:
        self._scribe.do(partial(self._add, _LEFT, time, departures.tobytes()))

    def add_statistics(self, time: float, rows: Records) -> None:
        def add() -> None:
            self._add(_STATISTICS, time, rows.tobytes())
            self._written.statistics.append(rows)

        self._scribe.do(add)

    def add_summary(self, summary: dict[str, Any]) -> None:
        """Once this returns, all is in the file. The disk has it a moment later."""
        self._scribe.catch_up()
        self._scribe.do(
            partial(self._add, _SUMMARY, summary["simulated_s"], json.dumps(summary).encode())
        )
        self._scribe.do(lambda: os.fsync(self._file.fileno()), slow=True)

    def sync(self) -> int:
        """Wait until the disk has everything. Returns the journal's length."""
        self._scribe.catch_up()
        self._scribe.do(lambda: os.fsync(self._file.fileno()))
        return self._file.tell()

    def close(self) -> None:
        self._scribe.close()
        self._file.close()

    def _add_frame(self, time: float, rows: Records) -> None:
        pieces, offset = cut(rows, self._rows), self._file.tell()
        parts = (part for n, packed in pieces for part in (_PIECE.pack(n, len(packed)), packed))
        self._add(_FRAME, time, b"".join(parts))
        self._rows += len(rows)
        self._written.offsets.append(offset)
        self._written.counts.append(len(rows))
        self._written.times.append(time)

    def _add(self, kind: bytes, time: float, body: bytes) -> None:
        rest = memoryview(_HEAD.pack(kind, time, len(body), _checksum(time, body)) + body)
        while rest:
            rest = rest[self._file.write(rest) :]


@dataclass
class Journal:
    """What a journal holds, up to its first broken entry. Frames stay on disk."""

    path: Path
    last_time: float = 0.0
    summary: dict[str, Any] | None = None
    departures: list[Records] = field(default_factory=list)
    statistics: list[Records] = field(default_factory=list)
    times: list[float] = field(default_factory=list)
    offsets: list[int] = field(default_factory=list)
    counts: list[int] = field(default_factory=list)

    def rows(self, index: int) -> Records:
        stored = self.stored(index)
        return join(stored) if isinstance(stored, list) else stored

    def stored(self, index: int) -> Records | list[Piece]:
        with self.path.open("rb") as file:
            file.seek(self.offsets[index])
            entry = _next_entry(file, os.fstat(file.fileno()).st_size)
        if entry is None or entry.time != self.times[index] or _count(entry) != self.counts[index]:
            raise InputError(f"{self.path}: has changed since the run was opened. Open it again.")
        return _pieces(entry.body) if entry.kind == _FRAME else np.frombuffer(entry.body, ROW)


class _Entry(NamedTuple):
    kind: bytes
    time: float
    body: bytes


def _next_entry(file: BinaryIO, size: int) -> _Entry | None:
    """None at the end of the file, or where it is broken."""
    if len(head := file.read(_HEAD.size)) < _HEAD.size:
        return None
    kind, time, length, checksum = _HEAD.unpack(head)
    if kind not in (*_KINDS, _PLAIN_FRAME) or file.tell() + length > size:
        return None
    body = file.read(length)
    return _Entry(kind, time, body) if _checksum(time, body) == checksum else None


def _pieces(body: bytes) -> list[Piece]:
    pieces, rest = [], memoryview(body)
    while rest:
        rows, length = _PIECE.unpack_from(rest)
        pieces.append(Piece(rows, rest[_PIECE.size : _PIECE.size + length]))
        rest = rest[_PIECE.size + length :]
    return pieces


def _count(entry: _Entry) -> int | None:
    """Of a frame's rows."""
    if entry.kind == _FRAME:
        return sum(piece.rows for piece in _pieces(entry.body))
    return len(entry.body) // ROW.itemsize if entry.kind == _PLAIN_FRAME else None


def read_journal(path: Path) -> Journal:
    journal, size, offset = Journal(path), path.stat().st_size, 0
    with path.open("rb") as file:
        while entry := _next_entry(file, size):
            journal.last_time = max(journal.last_time, entry.time)
            if (count := _count(entry)) is not None:
                journal.times.append(entry.time)
                journal.offsets.append(offset)
                journal.counts.append(count)
            elif entry.kind == _LEFT:
                journal.departures.append(np.frombuffer(entry.body, DEPARTURE))
            elif entry.kind == _STATISTICS:
                journal.statistics.append(np.frombuffer(entry.body, STATISTICS))
            else:
                journal.summary = json.loads(entry.body)
            offset = file.tell()
    return journal
