"""Which sound has an exact solution in which scene. Each check raises NoExactSolution."""

import numpy as np

from .arrays import dot, heading
from .drives import Drives
from .errors import NoExactSolution
from .exact import Cylinder
from .exact.duct import POINT_WIDTH
from .exact.ground import GRAZING
from .scene import Scene
from .tones_modal import straight_duct


def _check_flow(scene: Scene, drives: Drives) -> None:
    if scene.has_flat_lining:
        raise NoExactSolution("a lined wall under flow has one only for a mode in a straight duct")
    if drives.vibrations:
        raise NoExactSolution("a wall vibrates in a flow")
    if scene.bodies:
        body = scene.bodies[0]
        rigid = isinstance(body, Cylinder) and not (body.impedance or body.fluid)
        simple = len(scene.bodies) == 1 and rigid and not scene.revolved
        monopoles = all(entry.text("type") == "monopole" for entry in drives.sources)
        if not (simple and monopoles and drives.periodic and np.hypot(*scene.mach) <= 0.2):
            raise NoExactSolution(
                "a body in a flow has one only if it is a rigid cylinder, the Mach number is "
                "at most 0.2 and the sound is a steady monopole or plane wave"
            )
    if drives.signals and not (drives.periodic or scene.duct):
        raise NoExactSolution("it has a burst in an open flow")


def _check_plane_wave(scene: Scene, angle: float) -> None:
    if scene.confined:
        raise NoExactSolution("a plane wave meets facing walls or a periodic side")
    for wall in scene.walls:
        cosine = -float(dot(heading(angle), wall.normal))
        along = abs(cosine) < GRAZING and not wall.impedance
        if not (along or (cosine >= GRAZING and scene.grounds == [wall])):
            raise NoExactSolution(
                "a plane wave must run along a rigid wall, or head towards a lone wall at rest"
            )


def _check_planar(scene: Scene, drives: Drives) -> None:
    if scene.confined and drives.sources and not scene.duct:
        raise NoExactSolution("it has sources in a box with no open side")
    by_modes = drives.periodic and not scene.without_duct().has_flat_lining
    by_integral = sum(bool(wall.impedance) for wall in scene.grounds) == 1
    gaussians = drives.sources or drives.initial_kinds - {"wave_packet"}
    reflected = by_integral if scene.grounds else by_modes
    if scene.has_flat_lining and gaussians and not reflected:
        raise NoExactSolution(
            "a flat lined wall has one only if it is the only lined one in open space at "
            "rest, for a wave packet met head on, or for tones in a duct"
        )
    if (duct := scene.duct) and duct.lined:
        for entry in drives.points:
            across = entry.pair("center")[not duct.upright]
            if min(abs(across - side) for side in duct.sides) < POINT_WIDTH * duct.width:
                raise NoExactSolution("a point source all but touches the wall of a lined duct")
    if drives.incident:
        _check_plane_wave(scene, drives.angle)


def _check_revolved(scene: Scene, drives: Drives) -> None:
    if scene.order or any(entry.pair("center")[1] for entry in drives.initial + drives.sources):
        raise NoExactSolution("its sound starts from a ring round the axis")
    if unknown := drives.initial_kinds - {"pulse", "entropy"}:
        raise NoExactSolution(f"it is axisymmetric, and starts from `type: {min(unknown)}`")
    baffle = len(scene.walls) == 1 and not (scene.walls[0].axis or scene.has_flat_lining)
    if any(scene.periods) or (scene.walls and (not baffle or scene.moving or drives.incident)):
        raise NoExactSolution(
            "an axisymmetric box with a closed side has one only for a duct's mode, or for "
            "sources and pistons at one rigid wall across the axis"
        )
    monopoles = all(entry.text("type") == "monopole" for entry in drives.sources)
    if scene.moving and (drives.incident or not monopoles):
        raise NoExactSolution("an axisymmetric flow has one only for pulses and monopoles")


def check(scene: Scene, drives: Drives) -> None:
    if drives.incident_kind == "duct_mode":
        straight_duct(scene)
        if drives.sources or drives.vibrations:
            raise NoExactSolution("a duct's mode is not its only sound")
        return
    for entry in drives.initial + drives.sources:
        if entry.text("type") != "wave_packet":
            scene.require_clearance(entry)
    (_check_revolved if scene.revolved else _check_planar)(scene, drives)
    if scene.moving:
        _check_flow(scene, drives)
