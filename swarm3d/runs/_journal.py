"""The append-only side file that a run is recorded to.

HDF5 has no journal of its own: a file that is being written when the process dies may not open.
Here each entry carries its length and a checksum, so whatever was written whole can be read.
"""

import json
import os
import struct
import zlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from swarm3d._arrays import Records
from swarm3d.engine._fleet import STATISTICS
from swarm3d.runs._rows import ROW

DEPARTURE = np.dtype([("id", "<i4"), ("exit", "<i4"), ("time", "<f8")])
_HEAD = struct.Struct("<4sdQI")  # kind, simulated time, length, CRC-32 of the time and the body
_KINDS = _FRAME, _LEFT, _STATISTICS, _SUMMARY = b"FRAM", b"LEFT", b"STAT", b"SUMM"


def _checksum(time: float, body: bytes) -> int:
    return zlib.crc32(body, zlib.crc32(struct.pack("<d", time)))


class JournalWriter:
    def __init__(self, path: Path) -> None:
        self._file = path.open("xb", buffering=0)
        self.written = Journal(path)  # its frames and statistics, so that nobody need read them

    def add_frame(self, time: float, rows: Records) -> None:
        offset = self._file.tell() + _HEAD.size
        self._add(_FRAME, time, rows.tobytes())
        self.written.offsets.append(offset)
        self.written.counts.append(len(rows))
        self.written.times.append(time)

    def add_departures(self, time: float, departures: Records) -> None:
        self._add(_LEFT, time, departures.tobytes())

    def add_statistics(self, time: float, rows: Records) -> None:
        self._add(_STATISTICS, time, rows.tobytes())
        self.written.statistics.append(rows)

    def add_summary(self, summary: dict[str, Any]) -> None:
        self._add(_SUMMARY, summary["simulated_s"], json.dumps(summary).encode())
        os.fsync(self._file.fileno())

    def close(self) -> None:
        self._file.close()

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
        return np.fromfile(self.path, ROW, self.counts[index], offset=self.offsets[index])


def read_journal(path: Path) -> Journal:
    journal, size = Journal(path), path.stat().st_size
    with path.open("rb") as file:
        while len(head := file.read(_HEAD.size)) == _HEAD.size:
            kind, time, length, checksum = _HEAD.unpack(head)
            offset = file.tell()
            if kind not in _KINDS or offset + length > size:
                break
            if _checksum(time, body := file.read(length)) != checksum:
                break
            journal.last_time = max(journal.last_time, time)
            if kind == _FRAME:
                journal.times.append(time)
                journal.offsets.append(offset)
                journal.counts.append(length // ROW.itemsize)
            elif kind == _LEFT:
                journal.departures.append(np.frombuffer(body, DEPARTURE))
            elif kind == _STATISTICS:
                journal.statistics.append(np.frombuffer(body, STATISTICS))
            else:
                journal.summary = json.loads(body)
    return journal
