"""Where the application keeps its settings, recordings and unsaved work."""

import os
from pathlib import Path

import platformdirs


def home() -> Path:
    """It may not exist yet."""
    return Path(os.environ.get("SWARM3D_HOME") or platformdirs.user_data_path("swarm3d"))
