"""The flat walls and the bodies of a grid of elements or of joined blocks."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from .arrays import Complex, Mask, Pair, Real, cross, points
from .borders import SOLID, Borders
from .case import Section
from .elements import Indices, cardinals
from .errors import NoExactSolution
from .exact import Body, Contour, Cylinder, FlatWall, Fluid, Impedance, Outline, Plate, Polygon
from .exact.materials import Lining
from .linings import laws_without_terms, oscillator, stated_lining
from .mesh import signed_area
from .result import Result

Curve = Callable[[Real], Complex]
ROUND = 1e-5  # of its radius: a wall this near a circle is taken for one
SIDE_NAMES = (("left", "right"), ("bottom", "top"))  # by axis and end


def stated_body(shape: Section, impedance: Lining) -> Body | None:
    """None unless the case alone gives the outline."""
    kind, center = shape.text("type", "cylinder"), shape.pair("center")
    if kind == "cylinder":
        return Cylinder(shape.number("radius", 0.5), center, impedance)
    if kind == "ellipse":
        return Contour.ellipse(shape.pair("semi_axes"), shape.number("angle"), center, impedance)
    if kind == "plate":
        return Plate(shape.pairs("vertices") or [shape.pair("from"), shape.pair("to")], impedance)
    if kind == "polygon" and shape.get("vertices") and shape.entries.get("contour") != "auto":
        straight = shape.text("contour", "polygon") == "polygon"
        return Polygon(shape.pairs("vertices"), impedance) if straight else None
    return None


def _stated_with_boundary(result: Result, shape: Section) -> Body | None:
    if isinstance(shape.get("boundary"), list):
        raise NoExactSolution("the wall of a body is given in parts")
    boundary = shape.section("boundary")
    body = stated_body(shape, stated_lining(result, boundary))
    if boundary.text("type") != "fluid":
        return body
    if not isinstance(body, Cylinder):
        raise NoExactSolution("a body of another fluid is neither a cylinder nor a sphere")
    speed = boundary.number("sound_speed") / result.sound_speed
    return replace(body, fluid=Fluid(speed, boundary.number("density") / result.density))


def stated_bodies(result: Result) -> list[Body | None]:
    """None for each one whose outline the case alone does not give."""
    return [_stated_with_boundary(result, each) for each in result.case.sections("grid.bodies")]


def require_within(body: Cylinder, x: Pair, y: Pair) -> None:
    for middle, (low, high) in zip(body.center, (x, y), strict=True):
        if not low < middle - body.radius < middle + body.radius < high:
            raise NoExactSolution("a round body reaches through a side of the box")


def circle_through(nodes: Complex, impedance: Lining) -> Cylinder | None:
    system = np.column_stack([2 * nodes.real, 2 * nodes.imag, np.ones(len(nodes))])
    x, y, _ = np.linalg.lstsq(system, np.abs(nodes) ** 2, rcond=None)[0]
    radii = np.abs(nodes - complex(x, y))
    is_round = np.ptp(radii) < ROUND * radii.mean()
    return Cylinder(float(radii.mean()), (x, y), impedance) if is_round else None


def _condition(
    result: Result, borders: Borders, sides: Mask | Indices, side_name: str = ""
) -> tuple[str, Lining]:
    """A law that the borders cannot hold is looked up in the case, on that side if it is named."""
    stated = result.case.walls("impedance")
    if result.case.get(key := f"boundaries.{side_name}"):
        stated = result.case.parts(key)
    found: set[tuple[str, Lining]] = set()
    lined = borders.kinds[sides] == "impedance"
    for terms in borders.linings[sides][lined]:
        if not np.isnan(terms[0]):
            found.add(("impedance", oscillator(result, *terms)))
    if np.isnan(borders.linings[sides][lined]).any():
        found |= {("impedance", law) for law in laws_without_terms(result, stated)}
    for kind in map(str, borders.kinds[sides][~lined]):
        kind = "wall" if kind == "symmetry" else kind if kind in (*SOLID, "periodic") else "open"
        found.add((kind, Impedance() if kind == "soft" else None))
    if len(found) > 1:
        place = borders.lines[sides][0, 0]
        raise NoExactSolution(
            f"the condition changes along the boundary through ({place.real:g}, {place.imag:g})"
        )
    return found.pop()


def _is_rectangle(borders: Borders) -> bool:
    """Whether all that is not a wall lies on the edges of the extent, and some of it does."""
    return bool((borders.on_edge | borders.solid).all() and borders.on_edge.any())


def flat_sides(result: Result, borders: Borders) -> tuple[list[FlatWall], tuple[float, float]]:
    """The walls and the periods of a rectangular domain."""
    walls, periods = [], [0.0, 0.0]
    for axis, end in product((0, 1), (0, 1)) if _is_rectangle(borders) else ():
        if not (sides := borders.along_edge(axis, end)).any():
            continue
        kind, impedance = _condition(result, borders, sides, SIDE_NAMES[axis][end])
        if kind == "periodic":
            periods[axis] = float(np.ptp(borders.extent[axis]))
        elif kind != "open":
            walls.append(FlatWall(axis, float(borders.extent[axis, end]), impedance, 1 - 2 * end))
    return walls, (periods[0], periods[1])


def _polynomial(nodes: Complex) -> Curve:
    return lambda u: nodes[0] + cardinals(len(nodes), 2 * u - 1) @ (nodes - nodes[0])


def _straight(start: complex, end: complex) -> Curve:
    return _polynomial(np.array([start, end]))


def _curves(lines: Complex, slack: float) -> list[Curve]:
    """Sides that lie in one straight line become one curve."""

    def are_straight(some: Complex) -> bool:
        start, chord = some[0, 0], some[-1, -1] - some[0, 0]
        return bool(np.abs(cross(chord, some - start)).max() < slack * abs(chord))

    curves, first = [], 0
    while first < len(lines):
        end = first
        while end < len(lines) and are_straight(lines[first : end + 1]):
            end += 1
        straight = _straight(lines[first, 0], lines[end - 1, -1])
        curves.append(straight if end > first else _polynomial(lines[first]))
        first = max(end, first + 1)
    return curves


def _footing(borders: Borders, run: Indices, walls: list[FlatWall]) -> list[complex]:
    """The way back from the end of an open run to its start, along the walls that it stands on."""
    ends, feet = [complex(borders.lines[run[-1], -1]), complex(borders.lines[run[0], 0])], []
    for end in ends:
        under = [wall for wall in walls if abs(wall.height(end)) <= 100 * borders.slack]
        if not under:
            raise NoExactSolution(
                f"a wall ends at ({end.real:g}, {end.imag:g}), where it meets no flat wall"
            )
        feet.append(under[0])
    if feet[0].axis == feet[1].axis:
        return ends
    corner = points(*(wall.position for wall in sorted(feet, key=lambda wall: wall.axis)))
    return [ends[0], complex(corner), ends[1]]


def _traced(result: Result, borders: Borders, run: Indices, walls: list[FlatWall]) -> Body:
    impedance, lines = _condition(result, borders, run)[1], borders.lines[run]
    curves = _curves(lines, 100 * borders.slack)
    if not borders.meet(run[-1], run[0]):
        footing = [_straight(*ends) for ends in pairwise(_footing(borders, run, walls))]
        return Outline(curves + footing, impedance)
    if signed_area(lines.ravel()) > 0:
        raise NoExactSolution("its walls enclose the fluid")
    return circle_through(lines.ravel(), impedance) or Outline(curves, impedance)


def bodies_within(result: Result, borders: Borders, walls: list[FlatWall]) -> list[Body]:
    """As the case states them. If it does not state them all, the solid ones are traced."""
    boundary = borders.solid | np.isin(borders.kinds, ("symmetry", "periodic"))
    inner = boundary & ~borders.on_edge if _is_rectangle(borders) else boundary
    if not borders.solid[inner].all():
        raise NoExactSolution("it has symmetric or periodic sides, and is no rectangle")
    for run in borders.runs(inner):
        if not borders.meet(run[-1], run[0]):
            _footing(borders, run, walls)
    stated = stated_bodies(result)
    known = [body for body in stated if body is not None]
    filled = [body for body in known if isinstance(body, Cylinder) and body.fluid]
    for body in filled:
        require_within(body, *borders.extent)
    if stated and len(known) == len(stated):
        return known
    if filled:
        raise NoExactSolution("a body of another fluid lies among others that are not cylinders")
    plates: list[Body] = [body for body in known if isinstance(body, Plate)]
    if (inner & borders.two_faced).any() and not plates:
        raise NoExactSolution("its mesh has walls of no thickness")
    runs = borders.runs(inner & ~borders.two_faced)
    return plates + [_traced(result, borders, run, walls) for run in runs]
