"""Work in a process of its own, which leaves the window and the player free."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import swarm3d
from swarm3d._errors import InputError, Swarm3dError
from swarm3d.studies._child import Child, Lost, tell


@dataclass(frozen=True, kw_only=True, eq=False)
class Status:
    busy: bool = False
    stage: str = ""
    share: float | None = None
    problem: str = ""
    cancelled: bool = False
    value: Any = None


class Errand:
    """Starts at once. Look at `status` to see how it goes."""

    def __init__(self, function: Callable[..., Any], *args: Any) -> None:
        self.status, self._cancelled = Status(busy=True, stage="Starting"), False
        self._child = Child()
        self._thread = threading.Thread(target=self._serve, args=(function, args), daemon=True)
        self._thread.start()

    def cancel(self) -> None:
        self._cancelled = True
        self._child.dismiss()

    def close(self) -> None:
        """Cancel, and wait the moment that it takes to stop its workers and save its tables."""
        self.cancel()
        self._thread.join()

    def _serve(self, function: Callable[..., Any], args: tuple[Any, ...]) -> None:
        ending = Status(problem="The work could not be handed to another process.")
        try:
            ending = Status(value=self._child.call(function, *args, hear=self._hear))
        except Lost as error:
            ending = Status(problem=f"The work stopped: {error}.")
        except Swarm3dError as error:
            ending = Status(problem=str(error))
        finally:
            self._child.stop()
            self.status = Status(cancelled=True) if self._cancelled else ending

    def _hear(self, stage: str, share: float | None) -> None:
        self.status = Status(busy=True, stage=stage, share=share)


# These run in the other process.


def sweep(scenario: swarm3d.Scenario, out: Path, options: dict[str, Any]) -> swarm3d.Sweep:
    return swarm3d.sweep(scenario, out, **options, progress=tell)


def report(study: swarm3d.Sweep, out: Path) -> str:
    swarm3d.report(study, out, progress=tell)
    return f"Saved {out}"


def scenario_of(study: swarm3d.Sweep, label: str, seed: int) -> swarm3d.Scenario:
    """Only if it would be the very run that is in the table."""
    from swarm3d.studies._parcel import Digests

    scenario = study.scenario(label, seed)
    key = next(variant.key for variant in study._results.variants if variant.label == label)
    if Digests().of(scenario) != key:
        raise InputError(
            "The building, or another file of the scenario, has changed since the study, so this "
            "run cannot be shown. Put it back, or run the study again."
        )
    return scenario.model_copy(update={"name": f"{scenario.name}: {label}, seed {seed}"})
