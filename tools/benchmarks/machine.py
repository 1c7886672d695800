"""The hardware and the versions that figures were measured with."""

import os
import platform
import re
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

PACKAGES = ("swarm3d", "numba", "numpy", "scipy", "h5py", "isal", "jupedsim", "pyrvo", "pybullet")


def describe() -> str:
    processor, versions = platform.processor() or platform.machine(), []
    with suppress(OSError, IndexError):
        processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    hardware = f"{processor}, {os.cpu_count()} cores"
    if hasattr(os, "sysconf"):
        hardware += f", {os.sysconf('SC_PHYS_PAGES') * os.sysconf('SC_PAGE_SIZE') / 1e9:.0f} GB"
        hardware += f", load {os.getloadavg()[0]:.1f} at the start"
    for package in PACKAGES:
        with suppress(PackageNotFoundError):
            versions.append(f"{package} {version(package)}")
    system = f"{platform.system()} {platform.machine()}, Python {platform.python_version()}"
    return f"{hardware}\n{system}, {', '.join(versions)}"
