"""A saved sweep."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from swarm3d._errors import InputError, suggest
from swarm3d.scenario._files import blaming, scenario_from
from swarm3d.scenario._schema import Scenario
from swarm3d.studies._folder import PLAN_FILE, folder_of, read_plan, read_result
from swarm3d.studies._measures import MEASURES
from swarm3d.studies._results import Results
from swarm3d.studies._tables import run_rows, statistics

if TYPE_CHECKING:
    import pandas as pd


class Sweep:
    """The runs of a scenario's variants, from `swarm3d.sweep` or `swarm3d.open_sweep`."""

    def __init__(self, folder: Path, results: Results) -> None:
        self._folder, self._results = folder, results

    @property
    def path(self) -> Path:
        """The sweep's folder."""
        return self._folder

    @property
    def statistics(self) -> dict[str, Any]:
        """What `statistics.json` holds."""
        return statistics(self._results, self._folder)

    def to_dataframe(self) -> "pd.DataFrame":
        """One row for each run, with the columns of `runs.csv`."""
        import pandas as pd

        table = pd.DataFrame(run_rows(self._results))
        return table.astype(dict.fromkeys(self._results.measures, float))

    def scenario(self, variant: str, seed: int) -> Scenario:
        """That of the variant with this label, to run or watch one seed again."""
        known = {each.label: each.scenario for each in self._results.variants}
        if variant not in known:
            raise InputError(f"there is no variant '{variant}'. {suggest(variant, known)}")
        with blaming(source := str(self._folder / PLAN_FILE)):
            return scenario_from({**known[variant], "seed": int(seed)}, source)


def open_sweep(path: str | os.PathLike[str]) -> Sweep:
    """Open a sweep's folder. One that was stopped, or is still going, opens as far as it got."""
    if (folder := folder_of(Path(path))) is None:
        raise InputError(f"{path}: holds no {PLAN_FILE}. Name the folder that `sweep --out` made.")
    plan = read_plan(folder)
    if not all(key in MEASURES for variant in plan.variants for key in variant.measures):
        raise InputError(f"{path}: measures what this program does not know. Update swarm3d.")
    places = ((variant.key, seed) for variant in plan.variants for seed in plan.seeds)
    runs = {place: run for place in places if (run := read_result(folder, *place))}
    return Sweep(folder.absolute(), Results(plan, runs))
