"""The kinds of case that the survey draws. A new kind is one function and one row of FAMILIES.

A function returns a valid case in the units of ingredients.py. It may give `grid.path` as the
mesh itself, an array of x + iy.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

import arrival_families
import flow_families
import geometries
from block_families import multi_block
from dice import Dice
from ingredients import LOCAL, SCATTERED, Case, Fluid, Sound, flow, lining, pair, sound_and_output

CARRIED = (*LOCAL, "vortex")
NEAREST_TO_CUT_ON = 0.02  # of the frequency; at cut-on itself there is no steady state


def _ghost_wall(dice: Dice, case: Case) -> Case:
    """Now and then, if every wall is rigid."""
    rigid = all(isinstance(side, str) for side in case.get("boundaries", {}).values())
    return case | {"scheme": {"wall": "ghost"}} if rigid and dice.chance(0.15) else case


def _box(dice: Dice, sound: Sound, size: complex, sides: Case) -> Case:
    low = complex(-size.real / 2, 0 if "bottom" in sides else -size.imag / 2)
    fluid = Fluid(low, low + size, list(sides))
    grid: Case = {"type": "box", "x": [low.real, -low.real], "y": [low.imag, fluid.high.imag]}
    spacing = min(sound.spacing(dice), size.imag / 24)
    points = [math.ceil(length / spacing) + 1 for length in pair(size)]
    stretch = {} if "periodic" in sides.values() else {"stretch": dice.between(1.2, 2)}
    choices: list[Case] = [{}] * 6 + [{"spacing": spacing}, {"points": points}, stretch]
    grid |= dice.pick(choices)
    case = {"grid": grid} | ({"boundaries": sides} if sides else {})
    return case | sound_and_output(dice, sound, fluid)


def _room(dice: Dice, sound: Sound, least: float, most: float) -> float:
    """The side of a box in which the sound's source can move by between `least` and `most`."""
    return 2 * sound.edge_clearance + dice.between(least, most)


def open_box(dice: Dice) -> Case:
    sound = Sound.draw(dice, CARRIED, flow(dice, 0.5, 0.5, oblique=True))
    return _box(dice, sound, complex(_room(dice, sound, 1, 3), _room(dice, sound, 1, 2)), {})


def strip(dice: Dice) -> Case:
    sound = Sound.draw(dice, LOCAL, flow(dice, 0.25, 0.4), far_field=0)
    return _box(dice, sound, complex(dice.between(8, 16), _room(dice, sound, 0.2, 0.8)), {})


def ground(dice: Dice) -> Case:
    lined = dice.chance(0.2)
    sound = Sound.draw(dice, CARRIED, flow(dice, 0.4 * (not lined), 0.5), 0.5 * (not lined))
    sides: Case = {
        "bottom": lining(dice, sound) if lined else dice.pick(["wall"] * 3 + ["symmetry"])
    }
    if not sound.mach and dice.chance(0.15):
        sides["left"] = "wall"
    size = complex(_room(dice, sound, 1.5, 4), _room(dice, sound, 0.5, 2))
    case = _box(dice, sound, size, sides)
    return _ghost_wall(dice, case) if "wall" in sides.values() else case


def _duct(dice: Dice, sound: Sound, sides: Case, waves_across: float) -> Case:
    """Each mode cuts on with `waves_across` more than the last. Half the tones are near that."""
    if sound.kind == "tone":
        step = waves_across * 2 * math.pi * math.sqrt(1 - abs(sound.mach) ** 2) / sound.omega
        modes = max(1, round(dice.between(0.4, 2) / step))
        farthest = 0.06 if dice.chance(0.5) else 0.45 / (modes + 1)
        width = modes * step * (1 + dice.pick([-1, 1]) * dice.between(NEAREST_TO_CUT_ON, farthest))
        sound = replace(sound, half_width=min(sound.half_width, width / 10))
    else:
        width = _room(dice, sound, 0.1, 0.8)
    return _box(dice, sound, complex(_room(dice, sound, 1.5, 4), width), sides)


def rigid_duct(dice: Dice) -> Case:
    sound = Sound.draw(dice, ("tone", "tone", *CARRIED), flow(dice, 0.4, 0.5), far_field=0)
    sides = {"bottom": "wall", "top": "wall"}
    if not sound.mach and dice.chance(0.15):
        sides["left"] = "wall"
    return _ghost_wall(dice, _duct(dice, sound, sides, 0.5))


def periodic_duct(dice: Dice) -> Case:
    sound = Sound.draw(dice, ("tone", *CARRIED), flow(dice, 0.4, 0.5), far_field=0)
    return _duct(dice, sound, {"bottom": "periodic", "top": "periodic"}, 1)


def lined_duct(dice: Dice) -> Case:
    sound = Sound.draw(dice, ["tone"] * 5 + ["pulse"], far_field=0)
    top = lining(dice, sound)
    return _duct(dice, sound, {"bottom": dice.pick(["wall", "wall", top]), "top": top}, 0.5)


def _around(dice: Dice, sound: Sound, radius: float, half: bool = False) -> Fluid:
    """The ring round a body that holds the sources and the probes."""
    reach = radius + sound.clearance + sound.edge_clearance + dice.between(0.2, 0.7)
    low = complex(-reach, 0 if half else -reach)
    return Fluid(low, reach * (1 + 1j), ["bottom"] * half, [(0j, radius)], reach)


def _body(dice: Dice, sound: Sound, grid: Case, radius: float, lined: float) -> Case:
    """A fitted grid, for a body that reaches `radius` from the origin."""
    fluid = _around(dice, sound, radius, grid.get("half", False))
    outer, spacing = max(fluid.radius, radius + 1.6), sound.spacing(dice)
    choices: list[Case] = [{}] * 6 + [{"outer_radius": outer}, {"stretch": dice.between(1.2, 2)}]
    if radius > 5 * spacing:
        choices.append({"spacing": spacing})
    if radius > 5 * spacing and grid["type"] == "cylinder":
        around = (1 if grid.get("half") else 2) * math.pi * outer
        points = [math.ceil(length / spacing) + 1 for length in (outer - radius, around)]
        choices.append({"outer_radius": outer, "points": points})
    case = {"grid": grid | dice.pick(choices)}
    if not sound.mach and dice.chance(lined):
        case["boundaries"] = {"inner": lining(dice, sound)}
    return case | sound_and_output(dice, sound, fluid)


def _cylinder(dice: Dice, sound: Sound, radius: float) -> Case:
    grid: Case = {"type": "cylinder", "radius": radius}
    if not sound.mach.imag and dice.chance(0.2):
        grid["half"] = True
    return _ghost_wall(dice, _body(dice, sound, grid, radius, lined=0.35))


def cylinder(dice: Dice) -> Case:
    return _cylinder(dice, Sound.draw(dice, SCATTERED), dice.scale(0.25, 1.2))


def small_cylinder(dice: Dice) -> Case:
    """ka from 0.3 to 1.5."""
    return _cylinder(dice, Sound.draw(dice, ["plane"] * 3 + ["tone"]), dice.scale(0.05, 0.25))


def large_cylinder(dice: Dice) -> Case:
    """ka from 8 to 20."""
    return _cylinder(dice, Sound.draw(dice, ["plane"] * 3 + ["tone"]), dice.scale(1.2, 3.2))


def cylinder_in_flow(dice: Dice) -> Case:
    sound = Sound.draw(dice, (*SCATTERED, "vortex"), flow(dice, 1, 0.3, oblique=True))
    return _cylinder(dice, sound, dice.scale(0.35, 0.8))


def _ellipse(dice: Dice, radius: float) -> Case:
    shape: Case = {"type": "ellipse", "semi_axes": [radius, radius * dice.between(0.3, 0.8)]}
    return shape | ({"angle": dice.angle()} if dice.chance(0.5) else {})


def ellipse(dice: Dice) -> Case:
    sound = Sound.draw(dice, ("plane", "tone", *SCATTERED), flow(dice, 0.15, 0.2))
    radius = dice.scale(0.4, 1.2)
    return _body(dice, sound, _ellipse(dice, radius), radius, lined=0.35)


def airfoil(dice: Dice) -> Case:
    sound = Sound.draw(dice, ["plane", "plane", "tone", "pulse"], abs(flow(dice, 0.4, 0.3)))
    chord = dice.between(0.8, 2)
    naca = {"naca": dice.pick(["0012", "0018", "2412", "4415"])}
    joukowski = {"joukowski": [dice.between(0.08, 0.2), dice.between(0, 0.08)]}
    grid = {"type": "airfoil", **dice.pick([naca, naca, joukowski]), "chord": chord}
    if dice.chance(0.5):
        grid["angle"] = dice.pick([2, 5, 8])
    if dice.chance(0.3):
        grid["trailing_edge_radius"] = chord * dice.between(0.008, 0.02)
    return _body(dice, sound, grid, 0.53 * chord, lined=0.1)


def _overset(dice: Dice, gaps: Sequence[float], height: float | None = None) -> Case:
    """A row of bodies with `gaps` between them, and a ground `height` below the lowest."""
    sound = Sound.draw(dice, SCATTERED, flow(dice, 0.15, 0.25))
    circles = [(0j, dice.between(0.25, 0.55))]
    for gap in gaps:
        (last, reach), radius = circles[-1], dice.between(0.25, 0.55)
        turn = complex(np.exp(1j * dice.between(-0.5, 0.5)))
        circles.append((last + (reach + gap + radius) * turn, radius))
    corners = np.array([center + side * r * (1 + 1j) for center, r in circles for side in (-1, 1)])
    margin = dice.between(1.4, 1.7)
    for_source = max(margin, sound.clearance + sound.edge_clearance + 0.2)
    low = complex(corners.real.min() - for_source, corners.imag.min() - (height or margin))
    high = complex(corners.real.max() + margin, corners.imag.max() + margin)

    bodies: list[Case] = []
    for center, radius in circles:
        round_body: Case = {"type": "cylinder", "radius": radius}
        oval = radius > 0.4 and dice.chance(0.2)
        bodies.append((_ellipse(dice, radius) if oval else round_body) | {"center": pair(center)})
        if not sound.mach and dice.chance(0.25):
            bodies[-1]["boundary"] = lining(dice, sound)
    x, y = zip(pair(low), pair(high), strict=True)
    case: Case = {"grid": {"type": "overset", "x": list(x), "y": list(y), "bodies": bodies}}
    case["grid"]["method"] = "overset"
    if height:
        case["boundaries"] = {"bottom": "wall"}
    fluid = Fluid(low, high, list(case.get("boundaries", {})), circles)
    return case | sound_and_output(dice, sound, fluid)


def overset(dice: Dice) -> Case:
    return _overset(dice, [dice.between(1.2, 1.8) for _ in range(dice.pick([0, 1, 1, 2]))])


def close_bodies(dice: Dice) -> Case:
    return _overset(dice, [dice.between(0.55, 1.1)])


def body_over_ground(dice: Dice) -> Case:
    gaps = [dice.between(1.2, 1.6)] * dice.chance(0.25)
    return _overset(dice, gaps, height=dice.between(0.7, 1.8))


def mesh_file(dice: Dice, lobes: int = 0, height: float = 0) -> Case:
    """An O-grid from an ellipse or a circle out to a circle, stretched and twisted. Lobes on that
    circle reach out by a share of its radius."""
    sound, radius = Sound.draw(dice, ("plane", "tone", *SCATTERED)), dice.between(0.4, 0.9)
    fluid = _around(dice, sound, radius)
    outer, spacing = max(fluid.radius, radius + 1.6), sound.spacing(dice)
    minor = radius * dice.pick([1, dice.between(0.6, 0.9)])
    bunching, twist = dice.between(0, 0.3), dice.pick([0, dice.between(-0.3, 0.3)])
    farthest = outer * (1 + height)
    s = np.linspace(0, 1, math.ceil((1 + bunching) * (farthest - minor) / spacing) + 1)[:, None]
    s = s * (1 - bunching + bunching * s)
    theta = np.linspace(0, 2 * np.pi, math.ceil(2 * np.pi * farthest / spacing) + 1)
    swell = s**2 * outer * height * np.cos(lobes * theta / 2) ** 2
    theta = theta + twist * s * (2 - s)
    x, y = (semi_axis + s * (outer - semi_axis) + swell for semi_axis in (radius, minor))
    mesh = x * np.cos(theta) + 1j * y * np.sin(theta)
    case: Case = {"grid": {"type": "file", "path": mesh[:, :: dice.pick([1, -1])]}}
    if dice.chance(0.3):
        case["boundaries"] = {"jmin": lining(dice, sound)}
    return case | sound_and_output(dice, sound, fluid)


def lobed_mesh(dice: Dice) -> Case:
    """Its open edge is not convex."""
    lobes = dice.pick([2, 3, 4, 5, 7])
    return mesh_file(dice, lobes, dice.between(3, 8) / lobes**2 / (1 + (lobes == 2)))


@dataclass(frozen=True)
class Family:
    draw: Callable[[Dice], Case]
    share: int  # of the cases in a survey
    allowance: float = 1  # the work that a case may take, over the usual limit
    marches: bool = True


FAMILIES = {
    "open-box": Family(open_box, 4),
    "strip": Family(strip, 2),
    "ground": Family(ground, 4),
    "rigid-duct": Family(rigid_duct, 4),
    "periodic-duct": Family(periodic_duct, 2),
    "lined-duct": Family(lined_duct, 3),
    "cylinder": Family(cylinder, 5),
    "small-cylinder": Family(small_cylinder, 2),
    "large-cylinder": Family(large_cylinder, 1, allowance=1.5),
    "cylinder-in-flow": Family(cylinder_in_flow, 2),
    "ellipse": Family(ellipse, 1, allowance=1.5),
    "airfoil": Family(airfoil, 1, allowance=4),
    "overset": Family(overset, 1, allowance=1.5),
    "close-bodies": Family(close_bodies, 1, allowance=2),
    "body-over-ground": Family(body_over_ground, 1),
    "mesh-file": Family(mesh_file, 2),
    "lobed-mesh": Family(lobed_mesh, 1),
    "multi-block": Family(multi_block, 2, allowance=2),
    "corners": Family(geometries.corners, 3, allowance=4),
    "crowded-bodies": Family(geometries.crowded_bodies, 1, allowance=3),
    "barrier": Family(geometries.barrier, 2, allowance=4),
    "trench": Family(geometries.trench, 1, allowance=4),
    "wave-on-ground": Family(geometries.wave_on_ground, 1, allowance=2),
    "refined-box": Family(geometries.refined_box, 2, allowance=3),
    "jet": Family(flow_families.jet, 1, allowance=2),
    "flow-file": Family(flow_families.flow_file, 1, allowance=2),
    "hump": Family(flow_families.hump, 1, allowance=3),
    "sphere": Family(arrival_families.sphere, 2, allowance=2),
    "oblique-sphere": Family(arrival_families.oblique_sphere, 1, marches=False),
    "about-an-axis": Family(arrival_families.about_an_axis, 2, allowance=3),
    "material-body": Family(arrival_families.material_body, 2, allowance=2),
    "vibrating-wall": Family(arrival_families.vibrating_wall, 1, allowance=2),
    "point-sources": Family(arrival_families.point_sources, 1, allowance=2),
    "duct-mode": Family(arrival_families.duct_mode, 2, allowance=4),
    "grating": Family(arrival_families.grating, 1, marches=False),
    "gust-on-plate": Family(arrival_families.gust_on_plate, 1, marches=False),
}
