"""Rows compressed as HDF5's shuffle and gzip filters would, so a file takes them as they are."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from swarm3d._arrays import Records
from swarm3d.runs._rows import ROW

try:  # the same formats, five times as fast
    from isal.isal_zlib import compress, crc32, decompress
except ImportError:  # it has no wheel for this kind of processor
    from zlib import compress, crc32, decompress  # type: ignore[assignment, unused-ignore]

__all__ = ["CHUNK_ROWS", "Piece", "crc32", "cut", "join", "whole_chunks"]

CHUNK_ROWS = 4096


class Piece(NamedTuple):
    rows: int
    packed: bytes | memoryview


def _piece(rows: Records) -> Piece:
    return Piece(len(rows), compress(np.ascontiguousarray(_as_bytes(rows).T).data, 1))


def cut(rows: Records, first: int) -> list[Piece]:
    """A frame that begins at a run's row `first`, cut wherever one of the file's chunks ends."""
    ends = range(-first % CHUNK_ROWS, len(rows), CHUNK_ROWS)
    return [_piece(part) for part in np.split(rows, ends) if len(part)]


def join(pieces: list[Piece]) -> Records:
    rows, first = np.empty((sum(piece.rows for piece in pieces), ROW.itemsize), np.uint8), 0
    for count, packed in pieces:
        rows[first : first + count] = (
            np.frombuffer(decompress(packed), np.uint8).reshape(-1, count).T
        )
        first += count
    return rows.view(ROW)[:, 0]


def whole_chunks(frames: Iterable[Records | list[Piece]]) -> Iterator[bytes | memoryview]:
    """The chunks that hold these frames. Only those that two frames share are compressed again."""
    waiting, held = np.zeros(CHUNK_ROWS, ROW), 0
    for frame in frames:
        for part in frame if isinstance(frame, list) else [frame]:
            if isinstance(part, Piece) and part.rows == CHUNK_ROWS and not held:
                yield part.packed
                continue
            rows = join([part]) if isinstance(part, Piece) else part
            while len(rows):
                taken, rows = np.split(rows, [CHUNK_ROWS - held])
                _as_bytes(waiting)[held : held + len(taken)] = _as_bytes(taken)
                held = (held + len(taken)) % CHUNK_ROWS
                if not held:
                    yield _piece(waiting).packed
    if held:
        waiting[held:] = 0
        yield _piece(waiting).packed


def _as_bytes(rows: Records) -> NDArray[np.uint8]:
    """numpy copies records field by field, which is many times slower."""
    return np.ascontiguousarray(rows).view(np.uint8).reshape(-1, ROW.itemsize)
