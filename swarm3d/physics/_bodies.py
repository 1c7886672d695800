"""Robots as rigid bodies in a building. Only their rotors and wheels move them."""

import math
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

from swarm3d._arrays import Floats, Ints
from swarm3d.physics._building import PLANE, add_box, add_building, add_plane
from swarm3d.physics._client import Client
from swarm3d.physics._contacts import Contacts
from swarm3d.physics._motion import Course, Motion, enter
from swarm3d.physics._quadrotor import AIRFRAME, airframe_of, fly
from swarm3d.physics._rover import DRIVE, drive, drive_of
from swarm3d.physics._stock import stock_urdf
from swarm3d.physics._urdf import Urdf
from swarm3d.scenario._files import blaming
from swarm3d.scenario._groups import Group
from swarm3d.world._geometry import Geometry

_LONGEST_STEP, _SHORTEST_STEP = 1 / 200, 1 / 5000  # s
_STRIDE = 0.4  # of its own thickness in a step, so that a body cannot pass a wall unseen
_Box = tuple[tuple[float, ...], tuple[float, ...]]  # two corners


class Bodies:
    """Arrays have a row for each body. `groups` gives each one's group; all start at rest."""

    def __init__(
        self,
        geometry: Geometry,
        groups: Sequence[Group],
        ids: Ints,
        positions: Floats,
        attitudes: Floats,
    ) -> None:
        self._client, count = Client(), len(ids)
        # Survey coordinates would cost Bullet's collision tests their precision.
        self._origin = positions.mean(axis=0).round()
        self._flies = np.array([group.kind == "drone" for group in groups])
        self._handles, self._present = np.zeros(count, int), np.ones(count, bool)
        self._airframes, self._drives = np.zeros(count, AIRFRAME), np.zeros(count, DRIVE)
        self._anchors, self._twists = np.zeros((count, 3)), np.zeros((count, 4))
        self._sizes = np.zeros((count, 3))
        self._motion = Motion(*(np.zeros((count, width)) for width in (3, 3, 4, 3)))
        self.thrusts: Floats = np.zeros((count, 4))  # N
        self.rims: Floats = np.zeros((count, 2))  # m/s asked of the left and the right wheel
        self.contacts = Contacts(ids, self._origin)
        for name, group in {group.name: group for group in groups}.items():
            rows = np.flatnonzero([each.name == name for each in groups])
            self._add(group, rows, positions - self._origin, attitudes)
        add_building(self._client, geometry, self._origin)
        self._boxes: dict[_Box, int] = {}
        if not len(geometry.faces) and not self._flies.all():
            add_plane(self._client, -self._origin[2])
        self._list()
        self._sense()

    @property
    def motion(self) -> Motion:
        """In the user's coordinates. Valid until the next `advance`."""
        return self._motion._replace(position=self._motion.position + self._origin)

    def advance(self, course: Course, time: float, span: float, *, feedback: bool = True) -> None:
        """Follow the course from `time` on. Without `feedback`, rovers only obey its commands."""
        bullet, client = self._client.bullet, self._client.id
        course = course._replace(position=course.position - self._origin)
        steps = math.ceil(span / self._safe_step() - 1e-6)
        step = span / steps
        bullet.setTimeStep(step, client)
        for k in range(steps):
            if len(self._drones):
                self._spin_rotors(course, k * step)
            if len(self._rovers):
                self._turn_wheels(course, k * step, step, feedback)
            bullet.stepSimulation(client)
            # Bullet finds contacts before it moves the bodies.
            self.contacts.note(bullet.getContactPoints(physicsClientId=client), time + k * step)
            self._sense()

    def set_boxes(self, boxes: Sequence[_Box]) -> None:
        """From now on just these are solid, besides the building."""
        for box in [box for box in self._boxes if box not in boxes]:
            self._client.call("removeBody", self._boxes.pop(box))
        for box in boxes:
            if box not in self._boxes:
                self._boxes[box] = add_box(self._client, np.array(box) - self._origin)

    def remove(self, rows: Ints) -> None:
        for handle in self._handles[rows]:
            self._client.call("removeBody", int(handle))
        self._present[rows] = False
        self._list()

    def close(self) -> None:
        self._client.close()

    def _add(self, group: Group, rows: Ints, positions: Floats, attitudes: Floats) -> None:
        robot, flies, call = group.vehicle, group.kind == "drone", self._client.call
        source = f"groups.{group.name}.robot" + (f".urdf: {robot.urdf}" if robot.urdf else "")
        with tempfile.TemporaryDirectory() as folder, blaming(source):
            path = Path(robot.urdf or Path(folder, "stock.urdf"))
            if not robot.urdf:
                path.write_text(stock_urdf(robot, flies), encoding="utf-8")
            urdf, grips = Urdf(self._client, path), {}
            if flies:
                self._airframes[rows], anchor = airframe_of(urdf, robot), urdf.centre
            else:
                self._drives[rows] = own = drive_of(urdf, robot)
                anchor = own["footing"]
                grips = {link.number: 0.0 for link in urdf.named("caster")}
                grips |= dict.fromkeys(own["joints"].tolist(), 1.0)
            root = urdf.links[0]
            self._anchors[rows] = root.axes.inv().apply(anchor - root.centre)
            self._twists[rows], self._sizes[rows] = root.axes.inv().as_quat(), urdf.size
            for row in rows:
                start = positions[row] - Rotation.from_quat(attitudes[row]).apply(anchor)
                body = urdf.spawn(start, attitudes[row], in_one_piece=flies and not robot.urdf)
                self._handles[row] = body
                self.contacts.watch(body, row, grips)
                for number, grip in grips.items():
                    call("changeDynamics", body, number, lateralFriction=grip)
                for number in range(-1, call("getNumJoints", body)) if flies else ():
                    call("setCollisionFilterGroupMask", body, number, 1, ~PLANE)

    def _list(self) -> None:
        self._rows = np.flatnonzero(self._present)
        self._drones = np.flatnonzero(self._present & self._flies)
        self._rovers = np.flatnonzero(self._present & ~self._flies)

    def _safe_step(self) -> float:
        velocity = self._motion.velocity[self._rows]
        if np.abs(velocity).max(initial=0) * 2 * _LONGEST_STEP < _STRIDE * self._sizes.min():
            return _LONGEST_STEP
        own = Rotation.from_quat(self._motion.attitude[self._rows]).apply(velocity, inverse=True)
        crossings = float(np.abs(own / self._sizes[self._rows]).max())  # of itself, a second
        return max(min(_STRIDE / crossings, _LONGEST_STEP), _SHORTEST_STEP)

    def _spin_rotors(self, course: Course, elapsed: float) -> None:
        bullet, client, rows = self._client.bullet, self._client.id, self._drones
        wrenches = fly(self._airframes, self._motion, course, rows, elapsed, self.thrusts)
        push, twist, world = (
            bullet.applyExternalForce,
            bullet.applyExternalTorque,
            bullet.WORLD_FRAME,
        )
        for body, (force, centre, torque) in zip(
            self._handles[rows].tolist(), wrenches.tolist(), strict=True
        ):
            push(body, -1, force, centre, world, client)
            twist(body, -1, torque, world, client)

    def _turn_wheels(self, course: Course, elapsed: float, step: float, feedback: bool) -> None:
        bullet, rows, drives = self._client.bullet, self._rovers, self._drives
        speeds = drive(drives, self._motion, course, rows, (elapsed, step), feedback, self.rims)
        columns = self._handles[rows], drives["joints"][rows], speeds, drives["torque"][rows]
        for body, joints, speed, torque in zip(*(c.tolist() for c in columns), strict=True):
            bullet.setJointMotorControlArray(
                body,
                joints,
                bullet.VELOCITY_CONTROL,
                targetVelocities=speed,
                forces=(torque, torque),
                physicsClientId=self._client.id,
            )

    def _sense(self) -> None:
        bullet, client = self._client.bullet, self._client.id
        pose, twist = bullet.getBasePositionAndOrientation, bullet.getBaseVelocity
        readings: list[float] = []
        for body in self._handles[self._rows].tolist():
            for part in (*pose(body, client), *twist(body, client)):
                readings += part
        table = np.array(readings).reshape(-1, 13)
        enter(self._motion, self._rows, table, self._anchors, self._twists)
