"""The walls, the sphere and the pistons of an axisymmetric case."""

from itertools import product

from .case import Section
from .errors import NoExactSolution
from .exact import Body, Cylinder, FlatWall, Piston
from .linings import stated_lining
from .result import Result
from .scene_borders import SIDE_NAMES, require_within, stated_bodies

CLOSED = ("wall", "symmetry", "impedance", "soft", "vibrating")


def _edges(case: Section, axis: int) -> tuple[float, float]:
    return case.pair("grid.y" if axis else "grid.x")


def _covers(parts: list[Section], edges: tuple[float, float]) -> bool:
    spans = (each.number("to", edges[1]) - each.number("from", edges[0]) for each in parts)
    return sum(spans) >= (edges[1] - edges[0]) * (1 - 1e-9)


def revolved_sides(result: Result) -> tuple[list[FlatWall], tuple[float, float]]:
    """As the case states them, since a result may show the half plane or the whole."""
    case, walls, period = result.case, [], 0.0
    if case.text("grid.type", "box") not in ("box", "overset"):
        raise NoExactSolution("it is axisymmetric, and its mesh is read from a file")
    for axis, end in product((0, 1), (0, 1)):
        name = SIDE_NAMES[axis][end]
        parts = case.parts(f"boundaries.{name}")
        if parts[0].text("type") == "periodic":
            period = _edges(case, 0)[1] - _edges(case, 0)[0]
        elif parts[0].text("type") in CLOSED:
            linings = {stated_lining(result, part) for part in parts}
            if len(linings if _covers(parts, _edges(case, 1 - axis)) else linings | {None}) > 1:
                raise NoExactSolution(f"the condition changes along boundaries.{name}")
            walls.append(FlatWall(axis, _edges(case, axis)[end], linings.pop(), 1 - 2 * end))
    return walls, (period, 0)


def revolved_bodies(result: Result) -> list[Body]:
    """A sphere is given by its meridian, a Cylinder that is centred on the axis."""
    stated = stated_bodies(result)
    spheres = [body for body in stated if isinstance(body, Cylinder) and not body.center[1]]
    if len(stated) > 1 or len(spheres) < len(stated):
        raise NoExactSolution("its bodies of revolution are not one sphere")
    for sphere in spheres:
        top = _edges(result.case, 1)[1]
        require_within(sphere, _edges(result.case, 0), (-top, top))
    return list(spheres)


def piston(case: Section, wall: Section) -> Piston | None:
    """For a unit velocity. None unless the wall is a flat part of the left or the right side."""
    for name, position in zip(SIDE_NAMES[0], _edges(case, 0), strict=True):
        listed = any(part.entries is wall.entries for part in case.parts(f"boundaries.{name}"))
        top = _edges(case, 1)[1]
        if listed and not wall.number("order") and wall.number("to", top) < top:
            return Piston(position, (max(wall.number("from"), 0), wall.number("to")))
    return None
