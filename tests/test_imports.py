"""What is slow to import stays out of the way of `--help` and of a run's first step."""

import subprocess
import sys

import pytest

NEVER = {"matplotlib", "pandas", "trimesh", "PyQt6", "dask", "scipy.optimize", "scipy.stats"}


@pytest.mark.parametrize(
    ("module", "slow"),
    [("cli._main", NEVER | {"numba", "scipy", "pydantic", "h5py"}), ("runs._recorder", NEVER)],
)
def test_slow_packages_are_imported_only_when_needed(module, slow):
    code = f"import sys, swarm3d.{module}; print(*sys.modules)"
    assert not slow & set(subprocess.check_output([sys.executable, "-c", code], text=True).split())


def test_the_player_loads_without_qt():
    code = "import sys, swarm3d.ui._player; sys.exit('PyQt6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
