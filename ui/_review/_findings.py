"""What a safety check of a run finds, and what it has and has not looked at."""

from dataclasses import dataclass

from swarm3d._errors import InputError
from swarm3d._progress import Progress
from swarm3d.runs._run import Run

from .._wording import clock
from ._finding import Finding, Part

# Up to this many agents times seconds, a run is checked without being asked.
SMALL = 1_000_000


@dataclass(frozen=True, kw_only=True, eq=False)
class Findings:
    until: float  # s
    found: tuple[Finding, ...]  # in order of time
    checked: tuple[str, ...]
    unchecked: tuple[str, ...]  # each with its reason
    measured: tuple[str, ...] = ()  # at the scenario's lines and areas

    @property
    def verdict(self) -> str:
        if count := len(self.found):
            return f"{count} finding{'s' * (count > 1)}"
        return "Not fully checked" if self.unchecked else "No findings"


def is_small(agents: int, seconds: float) -> bool:
    return agents <= 5000 and agents * seconds <= SMALL


def check(run: Run | None, progress: Progress) -> Findings:
    # They bring in pandas and the analysis, which the window starts without.
    from ._crowd_findings import congestion, who_remains
    from ._robot_findings import limits

    if run is None:
        raise InputError("There is no whole recording of this run to check. Reset, and play it.")
    summary, walking = run.summary, run.stage.is_kind("pedestrian")
    parts = [who_remains(run), congestion(run, progress)] if walking.any() else []
    if not walking.all():
        parts.append(limits(run, progress))
    if summary["status"] == "interrupted":
        after = f"Anything after {clock(summary['simulated_s'])}: the run had not ended."
        parts.append(Part(unchecked=[after]))
    found = (finding for part in parts for finding in part.found)
    return Findings(
        until=summary["simulated_s"],
        found=tuple(sorted(found, key=lambda finding: finding.time)),
        checked=tuple(words for part in parts for words in part.checked),
        unchecked=tuple(words for part in parts for words in part.unchecked),
        measured=tuple(words for part in parts for words in part.measured),
    )
