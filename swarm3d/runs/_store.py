"""The layout of `run.h5`. docs/runs.md describes it for other programs."""

import io
import json
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from importlib.metadata import version
from itertools import islice
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from swarm3d._arrays import Floats, Ints, Records
from swarm3d._errors import InputError
from swarm3d._progress import Progress
from swarm3d._writing import replacing
from swarm3d.engine._frame import Departures, Stage
from swarm3d.engine._ways import boxes_of
from swarm3d.runs._chunks import CHUNK_ROWS, Piece, whole_chunks
from swarm3d.runs._rows import ROW
from swarm3d.runs._scribe import Scribe
from swarm3d.scenario._files import blaming, scenario_from
from swarm3d.scenario._schema import Scenario
from swarm3d.world._geometry import Geometry

FORMAT = 1
RUN_FILE, JOURNAL_FILE, SUMMARY_FILE = "run.h5", "run.journal", "summary.json"
SWEEP_FILE = "sweep.json"  # marks a folder of many runs
_BATCH = 32  # chunks
_PACKED = {"compression": "gzip", "compression_opts": 1, "shuffle": True}


@dataclass(frozen=True, kw_only=True, eq=False)
class Contents:
    """Everything in a run but the rows of its frames."""

    identity: str  # tells a run from one that has since replaced it
    scenario: Scenario
    stage: Stage
    origin: Floats
    summary: dict[str, Any]
    departures: Departures
    statistics: Records  # STATISTICS
    times: Floats  # (frames,)
    starts: Ints  # (frames + 1,) into the rows
    folded: bool  # False while the frames are in the journal
    written_by: str = f"swarm3d {version('swarm3d')}"


class _Forgiving(io.FileIO):
    """Holds back a failed write until it is closed: HDF5 can crash if one fails under it."""

    failure: OSError | None = None

    def write(self, data: Any, /) -> int:
        rest = whole = memoryview(data).cast("B")
        try:
            while rest and self.failure is None:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self.failure = error
        return len(whole)

    def truncate(self, size: int | None = None, /) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = self.failure or error
            return size or 0

    def __exit__(self, *_: object) -> None:
        self.close()
        if self.failure is not None:
            raise self.failure


def write_summary(folder: Path, summary: dict[str, Any]) -> None:
    with replacing(folder / SUMMARY_FILE) as draft:
        draft.write_text(json.dumps(summary, indent=2) + "\n", encoding="utf-8")


def write_run(
    folder: Path,
    contents: Contents,
    rows_of: Callable[[int], Records | list[Piece]],
    progress: Progress,
) -> None:
    """`rows_of` gives a frame's rows, which may be compressed already."""
    with (
        replacing(folder / RUN_FILE) as draft,
        _Forgiving(draft, "w+") as raw,
        h5py.File(raw, "w") as file,
    ):
        file.attrs.update(format=FORMAT, identity=contents.identity, folded=contents.folded)
        file.attrs["written_by"] = contents.written_by
        file["scenario"] = contents.scenario.model_dump_json(exclude_none=True)
        file["summary"] = json.dumps(contents.summary)
        _write_stage(file, contents.stage)
        file["agents/left_at"] = contents.departures.times
        file["agents/left_by"] = contents.departures.exits
        file["statistics"] = contents.statistics
        file["frames/origin"], file["frames/time"] = contents.origin, contents.times
        file["frames/start"] = starts = contents.starts
        rows = file.create_dataset(
            "frames/rows", (starts[-1],), ROW, maxshape=(None,), chunks=(CHUNK_ROWS,), **_PACKED
        )
        chunks = enumerate(whole_chunks(map(rows_of, range(len(contents.times)))))
        with closing(Scribe()) as scribe:
            while raw.failure is None and (batch := list(islice(chunks, _BATCH))):
                progress("Saving the run", batch[0][0] * CHUNK_ROWS / int(starts[-1]))
                scribe.do(partial(_write_chunks, rows, batch), slow=len(batch) == _BATCH)
            scribe.finish()


def _write_chunks(rows: h5py.Dataset, chunks: list[tuple[int, bytes | memoryview]]) -> None:
    for index, chunk in chunks:
        rows.id.write_direct_chunk((index * CHUNK_ROWS,), chunk)


def _write_stage(file: h5py.File, stage: Stage) -> None:
    geometry, world = stage.geometry, file.create_group("world")
    world.attrs.update(units=geometry.units, up=geometry.up)
    world["storeys"] = json.dumps(dict(geometry.storeys))
    for name in ("vertices", "faces", "colours"):
        if (array := getattr(geometry, name)) is not None:
            world.create_dataset(name, data=array, **(_PACKED if len(array) else {}))
    file["exits/name"] = np.array(list(stage.exits), h5py.string_dtype())
    file["exits/box"] = np.array(list(stage.exits.values()), float).reshape(-1, 2, 3)
    file["agents/group"], file["agents/radius"] = stage.group_of, stage.radii
    file["agents/person"] = stage.people


@contextmanager
def _reading(path: Path) -> Iterator[h5py.File]:
    try:
        with blaming(path), h5py.File(path, "r", locking=False) as file:
            yield file
    except (OSError, KeyError, ValueError, TypeError, RuntimeError):
        raise InputError(
            f"{path}: is damaged, cut off or not a swarm3d run. Copy it again, or repeat the run."
        ) from None


def read_contents(path: Path) -> Contents:
    with _reading(path) as file:
        if (found := int(file.attrs["format"])) > FORMAT:
            raise InputError(
                f"format {found} is newer than this program's {FORMAT}. Update swarm3d."
            )
        scenario, world = scenario_from(json.loads(file["scenario"][()]), str(path)), file["world"]
        geometry = Geometry(
            vertices=world["vertices"][()],
            faces=world["faces"][()],
            colours=world["colours"][()] if "colours" in world else None,
            units=world.attrs["units"],
            up=world.attrs["up"],
            storeys=json.loads(world["storeys"][()]),
        )
        stage = Stage(
            name=scenario.name,
            geometry=geometry,
            exits=dict(zip(file["exits/name"].asstr()[()], file["exits/box"][()], strict=True)),
            goals=tuple(scenario.goals),
            group_names=tuple(group.name for group in scenario.groups),
            group_kinds=tuple(group.kind for group in scenario.groups),
            group_of=file["agents/group"][()],
            radii=file["agents/radius"][()],
            people=file["agents/person"][()],
            places=boxes_of(scenario),
        )
        agents = file["agents"]
        return Contents(
            identity=file.attrs["identity"],
            scenario=scenario,
            stage=stage,
            origin=file["frames/origin"][()],
            summary=json.loads(file["summary"][()]),
            departures=Departures(times=agents["left_at"][()], exits=agents["left_by"][()]),
            statistics=file["statistics"][()],
            times=file["frames/time"][()],
            starts=file["frames/start"][()],
            folded=bool(file.attrs["folded"]),
            written_by=str(file.attrs["written_by"]),
        )


def read_rows(path: Path, identity: str, start: int, end: int) -> Records:
    with _reading(path) as file:
        if file.attrs["identity"] != identity:
            raise InputError("another run has replaced this one. Open it again.")
        return np.asarray(file["frames/rows"][start:end])
