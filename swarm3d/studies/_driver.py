"""Running a sweep, or what is left of it."""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from time import monotonic

from swarm3d._errors import InputError, Swarm3dError
from swarm3d._progress import Progress
from swarm3d.scenario._schema import Scenario
from swarm3d.studies import _folder
from swarm3d.studies._cluster import ClusterPool
from swarm3d.studies._crew import Job, Result
from swarm3d.studies._folder import Plan
from swarm3d.studies._local import LocalPool, Pool
from swarm3d.studies._parcel import pack
from swarm3d.studies._precision import next_count
from swarm3d.studies._request import Request
from swarm3d.studies._results import Results
from swarm3d.studies._tables import write_tables
from swarm3d.studies._values import as_document
from swarm3d.studies._variants import Variant, Worlds


class Driver:
    def __init__(
        self,
        request: Request,
        plan: Plan,
        variants: Mapping[str, Variant],
        worlds: Worlds,
        progress: Progress,
    ) -> None:
        self._request, self._plan, self._out = request, plan, request.out.absolute()
        self._variants, self._worlds, self._progress = variants, worlds, progress
        self._done: dict[tuple[str, int], Result] = {}
        self._pool: Pool | None = None

    def run(self) -> None:
        try:
            if self._request.force or self._missing():
                self._try_variants()
            if self._request.force:
                _folder.clear(self._out)
            self._write_variants()
            try:
                while self._run_seeds():
                    pass
            except BaseException:
                with suppress(Swarm3dError):
                    write_tables(self._out, Results(self._plan, self._done))
                raise
            write_tables(self._out, Results(self._plan, self._done))
        finally:
            if self._pool is not None:
                self._pool.close()

    def _run_seeds(self) -> bool:
        """Says whether the precision asks for more."""
        plan, jobs = self._plan, self._missing()
        _folder.write_text(self._out / _folder.PLAN_FILE, plan.model_dump_json())
        if jobs:
            write_tables(self._out, Results(plan, self._done))  # none may outlive its plan
            self._run_jobs(jobs)
        if plan.precision is None:
            return False
        results, before = Results(plan, self._done), plan.seed_count
        samples = [results.sample(variant, results.measure) for variant in plan.variants]
        plan.seed_count = next_count(samples, before, plan.precision)
        return plan.seed_count > before

    def _run_jobs(self, jobs: list[Job]) -> None:
        total, began, made = self._plan.seed_count * len(self._variants), monotonic(), 0
        if self._connected().shares_files:
            jobs = [job._replace(folder=str(self._place(job))) for job in jobs]
        for finished in self._connected().results(jobs):
            if finished is not None:
                job, result = finished
                _folder.write_result(self._out, job.variant, job.seed, result)
                self._done[job.variant, job.seed], made = result, made + 1
                ends = began + (monotonic() - began) * len(jobs) / made
            words = f"Runs: {len(self._done):,} of {total:,} done"
            if made > 1 and (minutes := round((ends - monotonic()) / 60)) > 0:
                words += f", about {minutes:,} min to go"
            self._progress(words, len(self._done) / total)

    def _missing(self) -> list[Job]:
        """Seed by seed, so that a sweep that is stopped has some of every variant."""
        keep = self._request.trajectories
        jobs = [Job(key, seed, keep=keep) for seed in self._plan.seeds for key in self._variants]
        for job in (job for job in jobs if job[:2] not in self._done):
            result = _folder.read_result(self._out, job.variant, job.seed)
            finished = result is not None and result["status"] != "failed"
            if result and finished and (not keep or _is_whole(self._place(job))):
                self._done[job.variant, job.seed] = result
        return [job for job in jobs if job[:2] not in self._done]

    def _place(self, job: Job) -> Path:
        return _folder.run_folder(self._out, job.variant, job.seed)

    def _try_variants(self) -> None:
        """Start each once. Those that may compile kernels or prepare a world go one at a time."""
        untried = [key for key in self._variants if all(key != done for done, _ in self._done)]
        alone = {self._kind(self._variants[key].scenario): key for key in reversed(untried)}
        waves = [[key] for key in untried if key in alone.values()]
        tried = 0
        for wave in [*waves, [key for key in untried if key not in alone.values()]]:
            jobs = [Job(key, self._plan.first_seed, trial=True) for key in wave]
            for finished in self._connected().results(jobs) if jobs else ():
                if finished is not None and finished[1].get("bad_input"):
                    variant, cause = self._variants[finished[0].variant], finished[1]["cause"]
                    raise InputError(
                        f"with {variant.label}: {cause}" if variant.settings else cause
                    )
                tried += finished is not None
                self._progress(f"Checking the variants: {tried} of {len(untried)}", None)

    def _kind(self, scenario: Scenario) -> tuple[object, ...]:
        models = frozenset((group.kind, group.model, group.route) for group in scenario.groups)
        return models, scenario.preset, scenario.physics.backend, id(self._worlds.of(scenario))

    def _connected(self) -> Pool:
        if self._pool is None:
            parcel, address = pack(self._variants, self._worlds), self._request.scheduler
            self._pool = (
                LocalPool(parcel, self._request.workers)
                if address is None
                else ClusterPool(parcel, address.strip(), lambda words: self._progress(words, None))
            )
        return self._pool

    def _write_variants(self) -> None:
        _folder.write_text(self._out / _folder.PLAN_FILE, self._plan.model_dump_json())
        for variant in self._plan.variants:
            path = _folder.variant_folder(self._out, variant.key) / "scenario.toml"
            _folder.write_text(path, as_document({"name": self._plan.name, **variant.scenario}))


def _is_whole(run: Path) -> bool:
    """A second attempt, made to get its trajectories, may have been stopped."""
    try:
        status = json.loads((run / "summary.json").read_bytes())["status"]
    except (OSError, ValueError, KeyError, TypeError):
        return False
    return status != "interrupted" and (run / "run.h5").is_file()
