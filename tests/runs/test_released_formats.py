"""Files that a release has saved must open, whole, in every later one."""

from pathlib import Path

import numpy as np
import pytest

import swarm3d

FOLDERS = sorted(Path(__file__).parent.glob("format_*"))


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_saved_scenario_runs_and_its_saved_run_opens(folder, tmp_path):
    saved, again = swarm3d.open_run(folder), swarm3d.run(folder / "scenario.toml", tmp_path)
    assert saved.scenario.groups == again.scenario.groups
    assert saved.summary["exits"] == again.summary["exits"] == {"east": 2}
    starts = np.array([[4.5, 1, 0], [6, 2, 0], [1, 1, 2.5]])
    assert saved.frame(0).positions == pytest.approx(starts, abs=1e-4) and len(saved.times) == 31
    assert swarm3d.analyse(saved).lines().loc["middle", "people"] == 1
    assert len(saved.statistics()) == 7
    swarm3d.report(saved, tmp_path / "report.html")
    assert "men_30_50" in (tmp_path / "report.html").read_text("utf-8")


def test_a_released_journal_that_was_never_folded_opens():
    saved, unfolded = swarm3d.open_run(FOLDERS[0]), swarm3d.open_run(FOLDERS[0] / "unfolded")
    assert unfolded.times.tolist() == list(range(7))  # the same scenario, at 1 frame a second
    rows = saved.to_dataframe()
    assert unfolded.to_dataframe().equals(rows[rows["t"] % 1 == 0].reset_index(drop=True))
