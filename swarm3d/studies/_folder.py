"""A sweep's folder: its plan, and a small file for each finished run."""

import json
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import BaseModel, Field, ValidationError

from swarm3d._errors import InputError
from swarm3d._writing import cannot_write, replacing
from swarm3d.studies._crew import Result
from swarm3d.studies._measures import SHARES

FORMAT = 1
PLAN_FILE, TABLE_FILE = "sweep.json", "runs.csv"
TIMINGS_FILE, STATISTICS_FILE = "timings.csv", "statistics.json"
FILES = (PLAN_FILE, TABLE_FILE, TIMINGS_FILE, STATISTICS_FILE)
MOST_SEEDS = 100_000
_RUNS = "runs"
_KEY = r"^[0-9a-f]{12}$"


class Planned(BaseModel):
    key: str = Field(pattern=_KEY)  # a digest of all that decides its results, and its folder
    label: str
    settings: dict[str, Any]
    measures: list[str] = Field(min_length=1)
    scenario: dict[str, Any]


class Precision(BaseModel):
    """Half the width of the confidence interval of the mean."""

    amount: float
    relative: bool  # then a share of the mean
    most_seeds: int


class Plan(BaseModel):
    format: int = FORMAT
    program: str
    name: str
    first_seed: int
    seed_count: int = Field(ge=1, le=MOST_SEEDS)
    precision: Precision | None = None
    variants: list[Planned] = Field(min_length=1)

    @property
    def seeds(self) -> range:
        return range(self.first_seed, self.first_seed + self.seed_count)


class _Stragglers(BaseModel):
    group: str
    count: int
    near: list[float]


class _Finished(BaseModel):
    """What the tables need of a run's file."""

    status: str
    agents: int
    left: int
    remaining: int
    trapped: int
    simulated_s: float
    exits: dict[str, int]
    remaining_at: list[_Stragglers]
    unreachable_m2: float
    notes: list[str]
    figures: dict[str, float | None]
    curve: list[float | None] = Field(min_length=SHARES + 1, max_length=SHARES + 1)


def folder_of(path: Path) -> Path | None:
    """The sweep's folder, if this is one or one of its tables."""
    folder = path.parent if path.name in FILES else path
    try:
        return folder if (folder / PLAN_FILE).is_file() else None
    except (OSError, ValueError):
        return None


@contextmanager
def holding(folder: Path) -> Iterator[None]:
    """For one sweep at a time. The system lets go of the lock if this process is killed."""
    from filelock import FileLock, Timeout  # the window imports this module as it starts

    lock = FileLock(folder / ".lock", timeout=0)
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder}: is a file. Name a folder for the sweep.")
        taken = [name for name in (*FILES, _RUNS, "run.h5") if (folder / name).exists()]
        if taken and PLAN_FILE not in taken:
            raise InputError(f"{folder}: holds '{taken[0]}', but no sweep. Choose another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        lock.acquire()
    except Timeout:
        raise InputError(
            f"{folder}: another sweep is writing there. Wait for it, or choose another folder."
        ) from None
    except OSError as error:
        raise cannot_write(folder, error) from None
    try:
        yield
    finally:
        lock.release()


def read_plan(folder: Path) -> Plan:
    path = folder / PLAN_FILE
    try:
        data = json.loads(path.read_bytes())
        if isinstance(data, dict) and isinstance(v := data.get("format"), int) and v > FORMAT:
            raise InputError(f"{path}: format {v} is newer than this program's. Update swarm3d.")
        return Plan.model_validate(data)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}).") from None
    except (ValueError, ValidationError, RecursionError):
        raise InputError(f"{path}: is damaged. Run the sweep again with --force.") from None


def write_text(path: Path, text: str) -> None:
    with replacing(path) as draft:
        draft.write_bytes(text.encode(errors="backslashreplace"))


def variant_folder(folder: Path, key: str) -> Path:
    return folder / _RUNS / key


def run_folder(folder: Path, key: str, seed: int) -> Path:
    """Where its trajectories are, if they were kept."""
    return variant_folder(folder, key) / f"seed-{seed}"


def write_result(folder: Path, key: str, seed: int, result: Result) -> None:
    place = run_folder(folder, key, seed)
    for name, content in result.pop("files", {}).items():
        with replacing(place / Path(name).name) as draft:
            draft.write_bytes(content)
    write_text(place.with_suffix(".json"), json.dumps({"variant": key, "seed": seed, **result}))


def read_result(folder: Path, key: str, seed: int) -> Result | None:
    """None if it is missing or damaged, so that the run is made again."""
    try:
        result: Result = json.loads(run_folder(folder, key, seed).with_suffix(".json").read_bytes())
        if result["status"] != "failed":
            _Finished.model_validate(result, strict=True)
        elif "cause" not in result:
            return None
        return result if (result["variant"], result["seed"]) == (key, seed) else None
    except (OSError, ValueError, KeyError, TypeError, RecursionError):
        return None


def count_results(folder: Path) -> int:
    return sum(1 for _ in (folder / _RUNS).glob("*/seed-*.json"))


def clear(folder: Path) -> None:
    """Delete the runs, and nothing that a sweep did not make."""
    try:
        for path in (folder / _RUNS).glob("*"):
            if re.match(_KEY, path.name):
                shutil.rmtree(path)
    except OSError as error:
        raise cannot_write(folder, error) from None
