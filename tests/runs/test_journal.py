"""Frames of any size, through the journal and into a file that plain h5py reads."""

import errno
import zlib
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest

from swarm3d import InputError
from swarm3d._progress import silent
from swarm3d.runs import _chunks
from swarm3d.runs._chunks import CHUNK_ROWS
from swarm3d.runs._journal import JournalWriter, read_journal
from swarm3d.runs._rows import ROW
from swarm3d.runs._store import read_contents, write_run

SIZES = [CHUNK_ROWS, 0, 5, 3 * CHUNK_ROWS, 1, CHUNK_ROWS - 6, 2 * CHUNK_ROWS + 7, 900]


def frames(sizes):
    rng = np.random.default_rng(1)
    return [np.frombuffer(rng.bytes(size * ROW.itemsize), ROW) for size in sizes]


def write(path, rows, first=0, keep=None):
    with closing(JournalWriter(path, keep)) as journal:
        for k, frame in enumerate(rows, first):
            journal.add_frame(float(k), frame)
        return journal.sync()


@pytest.mark.parametrize(
    "sizes", [SIZES, SIZES[:6], [0], [150_000, 3]], ids=["ragged", "even", "empty", "long"]
)
@pytest.mark.parametrize("source", ["stored", "rows"])
def test_every_byte_comes_back_from_the_journal_and_through_h5py(tmp_path, sizes, source):
    rows = frames(sizes)
    write(tmp_path / "journal", rows)
    journal = read_journal(tmp_path / "journal")
    assert [journal.rows(k).tobytes() for k in range(len(rows))] == [r.tobytes() for r in rows]
    contents = replace(
        read_contents(Path(__file__).parent / "format_1" / "run.h5"),
        times=np.array(journal.times),
        starts=np.cumsum([0, *sizes]),
    )
    write_run(tmp_path, contents, getattr(journal, source), silent)
    with h5py.File(tmp_path / "run.h5") as file:
        assert file["frames/rows"][()].tobytes() == b"".join(r.tobytes() for r in rows)


def test_a_journal_opens_on_a_machine_with_only_zlib(tmp_path, monkeypatch):
    rows = frames([5000])
    write(tmp_path / "journal", rows)
    monkeypatch.setattr(_chunks, "decompress", zlib.decompress)
    monkeypatch.setattr("swarm3d.runs._journal.crc32", zlib.crc32)
    assert read_journal(tmp_path / "journal").rows(0).tobytes() == rows[0].tobytes()


def test_a_journal_that_is_cut_back_and_continued_equals_an_unbroken_one(tmp_path):
    rows, broken = frames(SIZES), tmp_path / "broken"
    write(tmp_path / "whole", rows)
    length = write(broken, rows[:3])
    write(broken, frames([77, 9000]), 3, length)
    write(broken, rows[3:], 3, length)
    assert broken.read_bytes() == (tmp_path / "whole").read_bytes()


def test_a_failure_on_the_thread_is_raised_and_leaves_no_hole(tmp_path, monkeypatch):
    add = JournalWriter._add

    def full_once(self, kind, time, body):
        if time == 1:
            raise OSError(errno.ENOSPC, "full")
        add(self, kind, time, body)

    monkeypatch.setattr(JournalWriter, "_add", full_once)
    with pytest.raises(OSError, match="full"):
        write(tmp_path / "journal", frames([9000] * 3))
    assert read_journal(tmp_path / "journal").times == [0]


def test_a_journal_that_has_been_replaced_gives_no_wrong_rows(tmp_path):
    write(path := tmp_path / "journal", frames([10, 10]))
    journal = read_journal(path)
    path.unlink()
    write(path, frames([30, 30]))
    for index in range(2):
        with pytest.raises(InputError, match="Open it again"):
            journal.rows(index)
