"""The file from which an interrupted run goes on: a zip of JSON and plain bytes."""

import hashlib
import json
import platform
import zipfile
import zlib
from functools import cache
from pathlib import Path
from typing import Any, cast

import llvmlite.binding  # type: ignore[import-untyped, unused-ignore]
import numba
import numpy as np
import scipy
from pydantic import BaseModel, Field

from swarm3d._errors import InputError
from swarm3d._writing import replacing
from swarm3d.engine._simulation import Simulation
from swarm3d.engine._snapshot import Snapshot

CHECKPOINT_FILE = "run.checkpoint"
_SIMULATING = ("engine", "models", "physics", "runs", "scenario", "world", "worlds")


class Mark(BaseModel):
    """Where a run stood, and what had made it."""

    identity: str
    program: str
    machine: dict[str, str]
    time: float = Field(ge=0, le=2e7)
    agents: str  # a digest, by which the restored run is recognised
    frames: int = Field(ge=0)
    samples: int = Field(ge=0)
    journal_bytes: int = Field(ge=0)
    stepping_s: float
    wall_s: float


@cache
def program() -> str:
    """A digest of the code that decides a result."""
    package, digest = Path(__file__).parents[1], hashlib.sha256()
    sources = [path for name in _SIMULATING for path in (package / name).rglob("*.py")]
    for path in sorted([*package.glob("*.py"), *sources]):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def machine() -> dict[str, str]:
    return {
        "CPU": f"{platform.machine()} {llvmlite.binding.get_host_cpu_name()}",
        "Python": platform.python_version(),
        **{library.__name__: library.__version__ for library in (np, scipy, numba, llvmlite)},
    }


def digest_of(simulation: Simulation) -> str:
    frame, left = simulation.frame(), simulation.departures
    arrays = frame.ids, frame.positions, frame.velocities, left.times, left.exits
    return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()


def write_checkpoint(folder: Path, mark: Mark, snapshot: Snapshot | None) -> None:
    """With no snapshot, the run is resumed by simulating up to the mark again."""
    with replacing(folder / CHECKPOINT_FILE) as draft, zipfile.ZipFile(draft, "w") as archive:
        archive.writestr("mark.json", mark.model_dump_json())
        if snapshot is not None:
            archive.writestr("state.json", json.dumps(snapshot.entries))
            for k, block in enumerate(snapshot.blocks):
                with archive.open(f"blocks/{k}", "w", force_zip64=True) as member:
                    member.write(cast(Any, block.data))


def read_checkpoint(folder: Path) -> tuple[Mark, Snapshot | None]:
    path = folder / CHECKPOINT_FILE
    unreadable = OSError, KeyError, ValueError, EOFError, RuntimeError, zipfile.BadZipFile
    try:
        with zipfile.ZipFile(path) as archive:  # which checks each member against its CRC
            members = archive.infolist()
            if sum(member.file_size for member in members) > path.stat().st_size:
                raise ValueError("it is never compressed")
            mark = Mark.model_validate_json(archive.read("mark.json"))
            if len(members) == 1:
                return mark, None
            blocks = (archive.read(f"blocks/{k}") for k in range(len(members) - 2))
            arrays = [np.frombuffer(block, np.uint8).copy() for block in blocks]
            return mark, Snapshot(json.loads(archive.read("state.json")), arrays)
    except (*unreadable, zlib.error):
        raise InputError(
            f"{path}: is damaged. The run is as it was, and opens as far as it got. Copy the file "
            "again, or delete it to resume from time zero."
        ) from None
