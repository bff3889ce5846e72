"""What sound meets in a stored case: the flow, the bodies and the flat walls."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from .arrays import Complex, Pair
from .borders import Borders
from .case import Section
from .errors import NoExactSolution
from .exact import Body, Contour, Cylinder, Duct, FlatWall, Outline, Piston, Vibration, images
from .exact.chains import Chain, clearance, encloses, wetted_chains
from .exact.materials import Lining, is_analytic
from .exact.scattering import has_series, needs_panels
from .linings import stated_lining
from .mesh import Mesh, mirror_line, signed_area
from .result import Result
from .scene_borders import bodies_within, circle_through, flat_sides, stated_body
from .scene_revolved import piston, revolved_bodies, revolved_sides

BOX_SIDES = {"imin": "left", "imax": "right", "jmin": "bottom", "jmax": "top"}
CLEARANCE = 3.0  # half-widths from a wall, where a Gaussian has fallen to 2e-3
ON_WALL = 1e-9  # of the coordinates
NEAR_ROUND = 0.2  # of a radius: a point source that is nearer needs too many terms of a series


@dataclass(frozen=True)
class Scene:
    """In units with c = 1 and the case's own lengths."""

    mach: tuple[float, float]
    bodies: list[Body]
    walls: list[FlatWall]
    periods: tuple[float, float]
    halved: bool = False  # the wall is the line of a half grid, and the fluid beyond it is real
    order: int | None = None  # azimuthal; None in the plane
    vibrates: bool = False

    @property
    def revolved(self) -> bool:
        """Whether y is the radius, and a Cylinder the meridian of a sphere."""
        return self.order is not None

    @property
    def has_fluids(self) -> bool:
        return any(isinstance(body, Cylinder) and body.fluid for body in self.bodies)

    @property
    def is_analytic(self) -> bool:
        """Whether its linings hold at the complex frequencies that histories are built from."""
        return all(is_analytic(each.impedance) for each in [*self.bodies, *self.walls])

    @property
    def copies(self) -> int:
        """Of the real fluid in the plane that its images fill."""
        return 1 if self.halved else int(2 ** sum(not wall.impedance for wall in self.walls))

    @property
    def moving(self) -> bool:
        return any(self.mach)

    @property
    def confined(self) -> bool:
        """Whether images go on without end."""
        return any(self.periods) or any(len(self.wall_positions(axis)) == 2 for axis in (0, 1))

    @property
    def duct(self) -> Duct | None:
        """The sides, if they confine the sound in one direction only."""
        ducts = []
        for axis in (0, 1):
            walls = [wall for wall in self.walls if wall.axis == axis]
            if self.periods[axis]:
                ducts.append(Duct((0, self.periods[axis]), periodic=True, upright=not axis))
            elif len(walls) == 2:
                linings = walls[0].impedance, walls[1].impedance
                ducts.append(Duct(self.wall_positions(axis), linings, upright=not axis))
        return ducts[0] if len(ducts) == 1 else None

    @property
    def grounds(self) -> list[FlatWall]:
        """The walls that `exact.scatter` takes care of."""
        return [] if self.halved or self.moving or self.confined else self.walls

    def without_duct(self) -> "Scene":
        """With only the walls whose images neither a duct's modes nor `exact.scatter` hold."""
        lone = [wall for wall in self.walls if len(self.wall_positions(wall.axis)) == 1]
        return replace(self, walls=[] if self.grounds else lone, periods=(0, 0))

    def wall_positions(self, axis: int) -> list[float]:
        return [wall.position for wall in self.walls if wall.axis == axis]

    @cached_property
    def _chains(self) -> list[Chain]:
        return wetted_chains(self.bodies, self.grounds)

    def distance_to_bodies(self, point: complex) -> float:
        within = any(encloses(body, point) for body in self.bodies)
        return 0 if within else clearance(self._chains, point)

    def require_clearance(self, entry: Section) -> None:
        """Raises NoExactSolution unless a source is clear of every wall, or centred on it."""
        center, half_width = entry.pair("center"), entry.number("half_width")
        gaps = [abs(center[wall.axis] - wall.position) for wall in self.walls]
        lined = [bool(wall.impedance and self.grounds) for wall in self.walls]
        gaps = [gap for gap, counts in zip(gaps, lined, strict=True) if gap > 0 or counts]
        gaps.append(self.distance_to_bodies(complex(*center)))
        name = f"the {entry.text('type', 'source')} at ({center[0]:g}, {center[1]:g})"
        if min(gaps) < CLEARANCE * half_width:
            raise NoExactSolution(f"{name} lies within {CLEARANCE:g} half-widths of a wall")
        if min(gaps) <= ON_WALL * np.hypot(*center):
            raise NoExactSolution(f"{name} lies in a body, on one, or on a lined wall")

    def for_points(self, sources: list[Section]) -> "Scene":
        """Smooth bodies that a point source lies close to are left to the panels, which adapt."""
        centers = np.array([complex(*entry.pair("center")) for entry in sources])

        def adapted(body: Body) -> Body:
            if isinstance(body, Cylinder):
                gaps = np.abs(centers - complex(*body.center)) - body.radius
                if not (gaps < NEAR_ROUND * body.radius).any():
                    return body
                if self.revolved or self.moving or self.has_fluids or self.vibrates:
                    raise NoExactSolution(
                        f"a point source lies within {NEAR_ROUND:g} radii of a round body"
                    )
            elif not (isinstance(body, Contour) and sources):
                return body
            return Outline(wetted_chains([body], [])[0].curves, body.impedance)

        return replace(self, bodies=[adapted(body) for body in self.bodies])

    @property
    def has_flat_lining(self) -> bool:
        return any(wall.impedance for wall in self.walls)

    def images(self, entry: Section, reach: float = 0) -> list[tuple[float, float]]:
        """A Gaussian's centre and its images. One centred on a wall is its own image there."""
        center, half_width = entry.pair("center"), entry.number("half_width", 1)
        found = images(center, self.wall_positions(0), self.wall_positions(1), self.periods, reach)
        return list(
            {tuple(np.round(np.divide(each, half_width), 9)): each for each in found}.values()
        )

    def flips(self, center: Pair, image: Pair) -> list[bool]:
        """Along x and along y, whether an image is mirrored rather than merely shifted."""
        flipped = []
        for axis in (0, 1):
            walls, shift = self.wall_positions(axis), image[axis] - center[axis]
            if len(walls) == 2:
                periods = shift / (2 * (walls[1] - walls[0]))
                flipped.append(abs(periods - round(periods)) > 1e-9)
            else:
                flipped.append(bool(walls) and shift != 0)
        return flipped

    def describe(self, by_modes: bool = False) -> str:
        count = len(self.bodies)
        lined = "lined" if any(body.impedance for body in self.bodies) else "rigid"
        if self.has_fluids:
            lined = "fluid" if count == 1 else "fluid or solid"
        medium = "uniform flow" if self.moving else "a medium at rest"
        if by_modes:
            shape = ("round " if len(self.walls) == 1 else "ring-shaped ") * self.revolved
            return f"a {'lined ' * self.has_flat_lining}{shape}duct with {medium} (modes)"
        if self.revolved:
            space = f"{medium} in three dimensions" + " with a rigid wall" * bool(self.walls)
            return f"a {lined} sphere (series)" if count else space
        if needs_panels(self.bodies, self.grounds):
            bodies = f"{count} bodies" if count > 1 else f"a {lined} body"
            return f"{bodies}{' and flat walls' * bool(self.grounds)} (boundary integral on panels)"
        if count * self.copies > 1:
            images = ", images included" * (self.copies > 1)
            return f"{count * self.copies} {lined} cylinders{images} (Graf's theorem)"
        if count and isinstance(self.bodies[0], Contour):
            return f"a smooth {lined} body (boundary integral)"
        if count:
            flow = " in potential flow (Taylor's transformation)" if self.moving else " (series)"
            return f"a {lined} cylinder{flow}"
        if self.has_flat_lining:
            return f"{medium} with a lined flat wall (reflection of each plane wave)"
        return medium + " with flat boundaries (images)" * bool(self.walls or any(self.periods))


def _side(result: Result, *names: str) -> Section:
    given = [name for name in names if result.case.get(f"boundaries.{name}")]
    return result.case.section(f"boundaries.{(given or names)[0]}")


def _traced_body(line: Complex, lining: Lining) -> Body:
    """The circle or the smooth curve through a closed wall's points."""
    nodes = line[:-1] if signed_area(line) > 0 else line[:0:-1]
    if cylinder := circle_through(nodes, lining):
        return cylinder
    modes = np.abs(np.fft.fft(nodes - nodes.mean()))
    if modes[3 * len(nodes) // 8 : 5 * len(nodes) // 8].max() > 1e-6 * modes.max():
        raise NoExactSolution("the body is neither a cylinder nor a contour smooth on this grid")
    return Contour(nodes, lining)


def _body(shape: Section, mesh: Mesh, lining: Lining) -> Body:
    return stated_body(shape, lining) or _traced_body(mesh.walls()[0].line, lining)


def _bodies(result: Result) -> list[Body]:
    grid = result.case.section("grid")
    if grid.text("type", "box") in ("box", "overset"):
        pairs = zip(grid.sections("bodies"), map(Mesh, result.grids[1:]), strict=True)
        return [
            _body(each, mesh, stated_lining(result, each.section("boundary")))
            for each, mesh in pairs
        ]
    mesh = Mesh(result.data)
    walls = mesh.walls(mirror_line(result))
    if [wall.encloses_body for wall in walls] != [True]:
        raise NoExactSolution("its walls are not those of one body in open space")
    return [_body(grid, mesh, stated_lining(result, _side(result, "inner", walls[0].side)))]


def _box_edges(result: Result) -> tuple[list[FlatWall], tuple[float, float]]:
    mesh, walls, periods = Mesh(result.data), [], [0.0, 0.0]
    lines = mesh.nodes[0].real, mesh.nodes[:, 0].imag
    for (axis, end), (side, name) in zip(product((0, 1), (0, -1)), BOX_SIDES.items(), strict=True):
        line = lines[axis]
        if mesh.boundary(side) == "periodic":
            periods[axis] = float(line[-1] - line[0]) * len(line) / (len(line) - 1)
        elif mesh.boundary(side) in ("wall", "symmetry", "impedance", "soft"):
            lining = stated_lining(result, _side(result, name, side))
            walls.append(FlatWall(axis, float(line[end]), lining, -1 if end else 1))
    return walls, (periods[0], periods[1])


def _surroundings(result: Result, mach: tuple[float, float]) -> Scene:
    if result.axisymmetric:
        sides = revolved_sides(result)
        return Scene(mach, revolved_bodies(result), *sides, order=result.azimuthal_order or 0)
    if (borders := Borders.of(result.data)) is not None:
        walls, periods = flat_sides(result, borders)
        return Scene(mach, bodies_within(result, borders, walls), walls, periods)
    scene = Scene(mach, _bodies(result), [], (0, 0))
    if (mirror := mirror_line(result)) is not None:
        return replace(scene, walls=[FlatWall(1, mirror)], halved=True)
    if result.case.text("grid.type", "box") in ("box", "overset"):
        walls, periods = _box_edges(result)
        return replace(scene, walls=walls, periods=periods)
    return scene


def read_scene(result: Result) -> Scene:
    case = result.case
    if not case.entries:
        raise NoExactSolution("the file stores no case")
    if case.text("flow.type") in ("jet", "file") or case.number("flow.circulation"):
        raise NoExactSolution(
            "its flow is neither uniform nor a potential flow without circulation"
        )
    scene = _surroundings(result, case.pair("flow.mach"))
    beside_sides = scene.bodies and not scene.halved and (scene.walls or any(scene.periods))
    if beside_sides and (scene.has_flat_lining or not scene.grounds):
        raise NoExactSolution(
            "bodies beside flat sides have one only at rest, and if the sides are rigid and do "
            "not face each other"
        )
    scene = replace(scene, vibrates=bool(case.walls("vibrating")))
    by_series = scene.revolved or has_series(scene.bodies, scene.grounds)
    if (scene.has_fluids or scene.vibrates) and not by_series:
        raise NoExactSolution(
            "a vibrating wall or another fluid has one only in cylinders that lie well apart, in "
            "a sphere, or as a round piston"
        )
    return scene


def moving_wall(case: Section, scene: Scene, wall: Section) -> Vibration | Piston:
    """What a `vibrating` entry of the case is, for a unit velocity."""
    if scene.revolved and (found := piston(case, wall)):
        return found
    order = int(wall.number("order"))
    for shape in case.sections("grid.bodies"):
        center = shape.pair("center")
        if shape.get("boundary") is wall.entries and (not order or wall.pair("center") == center):
            return Vibration(center, shape.number("radius", 0.5), order)
    raise NoExactSolution(
        "a vibrating wall is neither a round piston nor a whole cylinder or sphere that moves "
        "about its own centre"
    )
