"""Setting up a fresh machine for start.py and check.py, with the standard library alone."""

from __future__ import annotations  # so that an old Python gets as far as being told so

import ctypes
import hashlib
import importlib.util
import json
import os
import shutil
import subprocess
import sys
import venv
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
OLDEST_PYTHON = (3, 10)

# Debian and Ubuntu packages that Qt and OpenGL need, each with a library that shows it is there.
WINDOW_LIBRARIES = {
    "libgl1": "libGL.so.1",
    "libegl1": "libEGL.so.1",
    "libglx-mesa0": "libGLX_mesa.so.0",
    "libglib2.0-0": "libglib-2.0.so.0",
    "libxkbcommon-x11-0": "libxkbcommon-x11.so.0",
    "libxcb-cursor0": "libxcb-cursor.so.0",
    "libxcb-icccm4": "libxcb-icccm.so.4",
    "libxcb-keysyms1": "libxcb-keysyms.so.1",
    "libxcb-shape0": "libxcb-shape.so.0",
    "libxcb-xinerama0": "libxcb-xinerama.so.0",
    "libxcb-image0": "libxcb-image.so.0",
    "libxcb-render-util0": "libxcb-render-util.so.0",
    "libdbus-1-3": "libdbus-1.so.3",
    "libfontconfig1": "libfontconfig.so.1",
}
# Those that hold no library to load, each with a file under /usr.
WINDOW_FILES = {
    "libgl1-mesa-dri": ("lib*/dri/*_dri.so", "lib/*/dri/*_dri.so"),
    "fonts-dejavu-core": ("share/fonts/**/*.[ot]tf",),
}
FILM_PROGRAMS = {"ffmpeg": "ffmpeg"}
VIRTUAL_DISPLAY_PROGRAMS = {"xvfb": "xvfb-run", "xauth": "xauth"}


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def program(name: str) -> Path:
    """Where the virtual environment keeps a command."""
    return VENV / "Scripts" / f"{name}.exe" if os.name == "nt" else VENV / "bin" / name


def missing_window_packages(*, virtual_display: bool = False) -> list[str]:
    """What Linux lacks for drawing and filming."""
    if not sys.platform.startswith("linux"):
        return []
    missing = [package for package, name in WINDOW_LIBRARIES.items() if not _loads(name)]
    for package, patterns in WINDOW_FILES.items():
        if not any(any(Path("/usr").glob(pattern)) for pattern in patterns):
            missing.append(package)
    programs = FILM_PROGRAMS | (VIRTUAL_DISPLAY_PROGRAMS if virtual_display else {})
    return missing + [package for package, name in programs.items() if not shutil.which(name)]


def install_system_packages(packages: Sequence[str]) -> bool:
    """Install them as root, or else say how to. Returns whether they are there now."""
    if not packages:
        return True
    names = " ".join(packages)
    if not shutil.which("apt-get"):
        say(f"Install your system's equivalents of these Debian packages: {names}")
        return False
    if _is_root():
        say(f"Installing system packages: {names}")
        quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        # One unreachable source fails the update, yet the others may hold all that is needed.
        subprocess.run(["apt-get", "update", "-qq"], env=quiet, stdout=sys.stderr)
        install = ["apt-get", "install", "-y", "-qq", "--no-install-recommends", *packages]
        if subprocess.run(install, env=quiet, stdout=sys.stderr).returncode == 0:
            return True
    sudo = "" if _is_root() else "sudo "
    say(
        "System packages are missing. Install them with:\n"
        f"    {sudo}apt-get update && {sudo}apt-get install -y {names}"
    )
    return False


def install_project(extras: Sequence[str] = ()) -> None:
    """Make the virtual environment hold the project, editable. Quick when it already does."""
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("swarm3d needs Python {}.{} or later. Run this with one.".format(*OLDEST_PYTHON))
    record = VENV / "swarm3d-install.json"
    try:
        earlier = json.loads(record.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        earlier = {}
    wanted = {
        "root": str(ROOT),
        "pyproject": hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest(),
    }
    # An environment holds absolute paths, so one that was moved or copied runs the old checkout.
    moved = earlier.get("root", wanted["root"]) != wanted["root"]
    if moved or not _runs("import pip"):
        _create_environment()
    elif (
        earlier.get("pyproject") == wanted["pyproject"]
        and set(extras) <= set(earlier["extras"])
        and set(earlier["packages"]) <= _installed_packages()
        and program("swarm3d").exists()
    ):
        return

    say(f"Installing swarm3d into {VENV}. The first time takes a few minutes.")
    record.unlink(missing_ok=True)  # an install that is cut short must be done again
    target = f".[{','.join(extras)}]" if extras else "."
    pip = [str(program("python")), "-m", "pip", "install", "--disable-pip-version-check"]
    if subprocess.run([*pip, "--quiet", "-e", target], cwd=ROOT, stdout=sys.stderr).returncode:
        sys.exit("pip could not install swarm3d. Mend the cause above and run this again.")
    installed = {"extras": list(extras), "packages": sorted(_installed_packages())}
    record.write_text(json.dumps(wanted | installed), encoding="utf-8")


def _create_environment() -> None:
    # Debian and Ubuntu ship Python without the part that puts pip into an environment.
    if importlib.util.find_spec("ensurepip") is None:
        package = "python{}.{}-venv".format(*sys.version_info)
        if not install_system_packages([package]):
            sys.exit(1)
        importlib.invalidate_caches()
    say(f"Making a virtual environment in {VENV}")
    try:
        venv.create(VENV, clear=True, symlinks=os.name != "nt", with_pip=True)
    except (OSError, ValueError, subprocess.CalledProcessError) as error:
        sys.exit(f"{VENV} could not be made ({error}). Check that the folder can be written.")


def _installed_packages() -> set[str]:
    patterns = ("lib/*/site-packages/*.dist-info", "Lib/site-packages/*.dist-info")
    return {folder.name for pattern in patterns for folder in VENV.glob(pattern)}


def _runs(code: str) -> bool:
    try:
        done = subprocess.run([program("python"), "-I", "-c", code], capture_output=True)
    except OSError:
        return False
    return done.returncode == 0


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0
