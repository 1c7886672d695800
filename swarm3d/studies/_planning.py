"""From a request to a plan that fits its folder."""

import json
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from swarm3d._errors import InputError
from swarm3d._progress import Progress
from swarm3d.studies import _folder
from swarm3d.studies._cluster import need_dask
from swarm3d.studies._driver import Driver
from swarm3d.studies._folder import MOST_SEEDS, Plan, Planned, Precision
from swarm3d.studies._measures import measures_of
from swarm3d.studies._parcel import Digests
from swarm3d.studies._precision import FEWEST_SEEDS, parse_precision
from swarm3d.studies._program import program
from swarm3d.studies._request import Request
from swarm3d.studies._values import shown
from swarm3d.studies._variants import Maker, Variant, Worlds, combinations, make_variant

_AFRESH = "Choose another folder, or use --force to delete its runs."


def run_sweep(make: Maker, request: Request, progress: Progress) -> None:
    precision = _checked(request)
    progress("Reading the variants", None)
    worlds, digests = Worlds(), Digests()
    variants: dict[str, Variant] = {}
    labels: Counter[str] = Counter()
    for settings in combinations(make, request.vary, request.close, worlds):
        variant = make_variant(make, settings, worlds)
        worlds.of(variant.scenario)
        labels[variant.label] += 1
        if (count := labels[variant.label]) > 1:  # two functions of one name, say
            variant = variant._replace(label=f"{variant.label} ({count})")
        if (twin := variants.setdefault(digests.of(variant.scenario), variant)) is not variant:
            raise InputError(
                f"'{twin.label}' and '{variant.label}' are the same scenario. Leave one out."
            )
        progress("Reading the variants", None)
    plan = _plan(variants, request.seeds, precision)
    with _folder.holding(request.out):
        if not request.force and _folder.count_results(request.out):
            _refuse_another(request.out, plan, make, worlds, digests)
        Driver(request, plan, variants, worlds, progress).run()


def _checked(request: Request) -> Precision | None:
    counts = {"seeds": request.seeds, "max-seeds": request.max_seeds, "workers": request.workers}
    for name, count in counts.items():
        if count is not None and not (isinstance(count, int) and 1 <= count <= MOST_SEEDS):
            raise InputError(f"--{name}: is {count!r}, but must be from 1 to {MOST_SEEDS:,}.")
    if request.scheduler is not None:
        if request.workers is not None:
            raise InputError("--workers is for this machine. With --scheduler, leave it out.")
        if not request.scheduler.strip():  # Dask would start a cluster of its own
            raise InputError(
                "--scheduler: is empty. Give the address that `dask scheduler` prints."
            )
        need_dask()
    if request.precision is None:
        return None
    return parse_precision(request.precision, max(request.max_seeds, request.seeds))


def _plan(variants: Mapping[str, Variant], seeds: int, precision: Precision | None) -> Plan:
    first = next(iter(variants.values())).scenario
    if first.seed + MOST_SEEDS >= 2**63:
        raise InputError(f"seed: is {first.seed}, which leaves no room for more. Lower it.")
    for variant in variants.values():
        if not measures_of(variant.scenario):
            raise InputError(f"{variant.label}: every group is empty. Give one a `count`.")
    return Plan(
        program=program(),
        name=first.name,
        first_seed=first.seed,
        seed_count=max(seeds, FEWEST_SEEDS) if precision else seeds,
        precision=precision,
        variants=[
            Planned(
                key=key,
                label=variant.label,
                settings=json.loads(json.dumps(variant.settings, default=shown)),
                measures=measures_of(variant.scenario),
                scenario=variant.scenario.model_dump(mode="json", exclude_none=True),
            )
            for key, variant in variants.items()
        ],
    )


def _refuse_another(out: Path, plan: Plan, make: Maker, worlds: Worlds, digests: Digests) -> None:
    """Runs are filed by digest and cannot be mixed up, but the earlier tables would be lost."""
    earlier = _folder.read_plan(out)
    if earlier.program != plan.program:
        raise InputError(
            f"{out}: was made by {earlier.program}, and this is {plan.program}. {_AFRESH}"
        )
    keys = {variant.label: variant.key for variant in plan.variants}
    again = [variant for variant in earlier.variants if variant.label in keys]
    if not again:
        again = earlier.variants[:1]
        with suppress(InputError):
            keys[again[0].label] = digests.of(
                make_variant(make, again[0].settings, worlds).scenario
            )
    if any(keys.get(variant.label) != variant.key for variant in again):
        raise InputError(
            f"{out}: holds a sweep of another scenario, or the scenario or a file that it names "
            f"has changed since. {_AFRESH}"
        )
