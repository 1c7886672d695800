"""A robot's URDF and its meshes, as files that can be put anywhere."""

from pathlib import Path
from xml.etree import ElementTree

from swarm3d._text import read_bytes
from swarm3d.scenario._files import blaming
from swarm3d.scenario._robots import Robot
from swarm3d.scenario._schema import Scenario

Files = dict[str, bytes]  # by name
_URDF = "robot.urdf"
_SCHEMES = ("package://", "model://", "file://")


def bodies_of(scenario: Scenario) -> dict[int, Files]:
    """By the group's index. Only pybullet reads them."""
    found = {}
    for k, group in enumerate(scenario.groups if scenario.physics.backend == "pybullet" else []):
        if isinstance(group.robot, Robot) and group.robot.urdf:
            with blaming(f"{scenario._source}: groups.{group.name}.robot.urdf"):
                found[k] = _gathered(Path(group.robot.urdf))
    return found


def with_bodies(scenario: Scenario, bodies: dict[int, Files], folder: Path) -> Scenario:
    """Writes them into the folder, and has the scenario name them there."""
    groups = list(scenario.groups)
    for k, files in bodies.items():
        (own := folder / f"body-{k}").mkdir()
        for name, content in files.items():
            (own / name).write_bytes(content)
        robot = groups[k].vehicle.model_copy(update={"urdf": str(own / _URDF)})
        groups[k] = groups[k].model_copy(update={"robot": robot})
    return scenario.model_copy(update={"groups": groups})


def named_as_given(message: str, scenario: Scenario, bodies: dict[int, Files], folder: Path) -> str:
    for k in bodies:
        copy = str(folder / f"body-{k}" / _URDF)
        message = message.replace(copy, str(scenario.groups[k].vehicle.urdf))
    return message


def _gathered(path: Path) -> Files:
    content = read_bytes(path)
    try:
        robot = ElementTree.fromstring(content)
    except (ElementTree.ParseError, LookupError, ValueError):
        return {_URDF: content}  # whoever loads it says what is wrong
    files: Files = {}
    for link in robot.findall("link"):
        for visual in link.findall("visual"):
            link.remove(visual)
        for mesh in link.iter("mesh"):
            if (source := _found(mesh.get("filename", ""), path.parent)) is not None:
                mesh.set("filename", name := f"mesh-{len(files)}{source.suffix}")
                files[name] = read_bytes(source)
    return files | {_URDF: ElementTree.tostring(robot)}


def _found(name: str, folder: Path) -> Path | None:
    """Where pybullet looks: beside the URDF, in the folders above it, and in the current one."""
    for scheme in _SCHEMES:
        name = name.removeprefix(scheme)
    places = (root / name for root in (folder, *folder.parents, Path.cwd()))
    return next((place for place in places if place.is_file()), None)
