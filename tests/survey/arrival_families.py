"""Families of bodies of revolution, ducts, materials, vibrating walls, gusts and gratings."""

import math

from dice import Dice
from ingredients import Case, Fluid, Sound, flow, lining, pair, sound_and_output

TONE = Sound("tone", 0, 0, far_field=False)


def _material(dice: Dice, sound: Sound) -> Case:
    reactance = {"resistance": dice.scale(0.3, 4), "reactance": dice.between(-3, 3)}
    fluid = {"sound_speed": dice.scale(0.5, 3), "density": dice.scale(0.1, 10)}
    return dice.pick(
        [lining(dice, sound), {"type": "impedance"} | reactance, {"type": "fluid"} | fluid]
    )


def _vibration(dice: Dice) -> Case:
    return {"type": "vibrating", "omega": TONE.omega, "phase": dice.pick([0, dice.angle()])}


def sphere(dice: Dice, angle: int | None = None) -> Case:
    wall = dice.pick(["wall", _material(dice, TONE), _material(dice, TONE)])
    return {
        "grid": {"type": "sphere", "radius": dice.scale(0.05, 1.5)},
        "boundaries": {"inner": wall},
        "incident": {"omega": TONE.omega, "angle": dice.pick([0, 180]) if angle is None else angle},
        "output": {"far_field": True},
    }


def oblique_sphere(dice: Dice) -> Case:
    return sphere(dice, dice.angle())


def about_an_axis(dice: Dice) -> Case:
    """A source or a pulse on the axis, or a ring of some order; in a pipe, a jet or the open."""
    sound = Sound.draw(dice, ("tone", "tone", "burst", "pulse"), flow(dice, 0.5, 0.4), 0)
    room = sound.edge_clearance + dice.between(0.4, 0.8)
    fluid = Fluid(complex(-room), complex(room, room + sound.clearance), ["bottom"])
    grid = {"type": "box", "x": [-room, room], "y": [0.0, fluid.high.imag]}
    case: Case = {"grid": grid} | sound_and_output(dice, sound, fluid)
    order = dice.pick([0, 0, 0, 1, 2, 5])
    on_axis = order == 0 and dice.chance(0.7)
    for entry in case.get("sources", []) + case.get("initial", []):
        if on_axis:
            entry["center"][1] = 0.0
        if "omega" in entry:
            entry["type"] = "monopole"
            entry.pop("angle", None)
            entry.pop("lateral", None)
    if sound.periodic and dice.chance(0.25):
        case["boundaries"] = {"top": "wall"}
    elif sound.mach and dice.chance(0.3):
        case["flow"] |= {"type": "jet", "half_width": dice.between(0.25, 0.4)}
    return case | {"axisymmetric": {"order": order}}


def material_body(dice: Dice) -> Case:
    ratios = dice.pick([[1.0], [1.0], [0.6, 1.0]])
    return {
        "grid": {"type": "cylinder", "radius": dice.scale(0.1, 1)},
        "boundaries": {"inner": _material(dice, TONE)},
        "incident": {"omega": [TONE.omega * r for r in ratios], "angle": dice.angle()},
        "output": {"far_field": True},
    }


def vibrating_wall(dice: Dice) -> Case:
    radius, output = dice.scale(0.1, 1), {"output": {"far_field": True}}
    if dice.chance(0.3):
        grid = {"type": "box", "x": [0.0, 1.2], "y": [0.0, radius + 0.8]}
        piston = _vibration(dice) | {"to": radius}
        return {"axisymmetric": True, "grid": grid, "boundaries": {"left": [piston]}} | output
    wall = _vibration(dice) | {"order": dice.pick([0, 1, 2])}
    start = dice.angle()
    part = [wall | {"from": start, "to": start + dice.pick([40, 120, 250])}]
    shape, surface = dice.pick([("cylinder", wall), ("sphere", wall), ("cylinder", part)])
    return {"grid": {"type": shape, "radius": radius}, "boundaries": {"inner": surface}} | output


def point_sources(dice: Dice) -> Case:
    fluid = Fluid(complex(-1.5), 1.5 + 1.5j, ["bottom"])
    sources = [
        {
            "center": [dice.between(-0.5, 0.5), dice.pick([0.0, dice.scale(1e-3, 0.6)])],
            "omega": TONE.omega,
            "phase": dice.angle(),
        }
        for _ in range(dice.pick([1, 1, 3]))
    ]
    probes = {"points": [pair(fluid.place(dice, 0.9, 0.05)) for _ in range(5)]}
    return {
        "grid": {"type": "box", "x": [-1.5, 1.5], "y": [0.0, 1.5]},
        "boundaries": {"bottom": "wall"},
        "sources": sources,
        "output": {"probes": probes, "far_field": dice.chance(0.5)},
    }


def duct_mode(dice: Dice) -> Case:
    """Plane, round or annular; with an obstacle, or a liner in two parts."""
    mach, height = flow(dice, 0.6, 0.35).real, dice.between(0.4, 1.2)
    hub = dice.pick([None, None, 0.0, 0.4])
    low, length = hub or 0.0, 2 + 3 * height
    case: Case = {
        "grid": {"type": "box", "x": [0.0, length], "y": [low, low + height]},
        "boundaries": {"top": "wall"} | ({} if hub == 0 else {"bottom": "wall"}),
        "incident": {"type": "duct_mode", "omega": 2 * math.pi * (1 - abs(mach))},
    }
    if hub is not None:
        case["axisymmetric"] = {"order": dice.pick([0, 1]) if height > 0.6 else 0}
    if dice.chance(0.5):
        liner = {"type": "impedance", "resistance": dice.scale(0.7, 4)}
        liner["reactance"] = dice.between(-2, 1)
        spans = [(0.3, 0.45), (0.5, 0.7)]
        case["boundaries"]["top"] = [
            liner | {"from": a * length, "to": b * length} for a, b in spans
        ]
    elif dice.chance(0.7):
        center = [length / 2, low + height * dice.between(0.4, 0.6)]
        case["grid"]["bodies"] = [{"center": center, "radius": 0.12 * height}]
        mach /= 2
    return case | ({"flow": {"mach": [mach, 0.0]}} if mach else {})


def grating(dice: Dice) -> Case:
    half = dice.scale(0.15, 1)
    bodies: list[Case] = [
        {"center": [2.2 * half * row, 0.0], "radius": half * dice.between(0.3, 0.8)}
        for row in range(dice.pick([1, 1, 3]))
    ]
    x = [-half - 0.8, bodies[-1]["center"][0] + half + 0.8]
    return {
        "grid": {"type": "box", "x": x, "y": [-half, half], "bodies": bodies},
        "boundaries": {"bottom": "periodic", "top": "periodic"},
        "incident": {"omega": TONE.omega, "angle": round(dice.between(-75, 75))},
    }


def gust_on_plate(dice: Dice) -> Case:
    mach, half = dice.scale(0.03, 0.5), dice.scale(0.1, 1)
    plate = {"type": "plate", "from": [-half, 0.0], "to": [half, 0.0]}
    room, angle = half + dice.between(0.5, 1), dice.pick([0, 180])
    return {
        "grid": {"type": "box", "x": [-room, room], "y": [-1.0, 1.0], "bodies": [plate]},
        "flow": {"mach": -mach if angle else mach},
        "incident": {"type": "gust", "omega": math.pi * mach, "angle": angle},
        "output": {"far_field": True, "surface": True},
    }
