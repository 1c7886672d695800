"""What a study would run: the scenario as it stands in the window. No Qt."""

from typing import NamedTuple

from swarm3d._errors import InputError
from swarm3d.runs._run import Run
from swarm3d.scenario._schema import Scenario
from swarm3d.studies._warnings import counted

from .._snapshot import Snapshot


class Subject(NamedTuple):
    scenario: Scenario
    exits: list[str]
    words: str  # where it comes from


def subject_of(now: Snapshot, *, latest: bool = False) -> Subject:
    """`latest` reads the draft itself, which is ahead of the view while an edit is prepared."""
    if (document := now.document) is None:
        raise InputError("Open a scenario to study.")
    draft, source = document.draft, document.source
    if latest and draft is not None and now.loading is not None:
        try:
            scenario = draft.scenario()
        except InputError as error:
            raise _not_ready(str(error)) from None
    elif source is None:
        raise _not_ready(document.fault or str(document.unready))
    elif isinstance(source, Run):
        scenario = source.scenario
    else:  # with the changes that were made live
        scenario = (now.extent and now.extent.scenario) or source
    words = "Uses the scenario " + (
        "of the saved run." if isinstance(source, Run) else "as it now stands in the window."
    )
    if draft is not None and draft.dirty:
        words = f"{words[:-1]}, with its unsaved edits."
    if count := len(scenario.events):
        words += f" Every run repeats its {counted(count, 'event')}, live changes included."
    return Subject(scenario, list(document.scenery.stage.exits), words)


def _not_ready(cause: str) -> InputError:
    return InputError(
        f"The scenario is not ready to run, so it cannot be studied. {cause.rstrip('.')}."
    )
