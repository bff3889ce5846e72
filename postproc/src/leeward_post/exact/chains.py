"""The wetted part of any body's outline, as chains of polynomial curves."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.polynomial import Chebyshev

from ..arrays import Complex, Real, dot
from ..errors import NoExactSolution
from .bodies import Body, Contour, Cylinder, FlatWall, Outline, Plate
from .materials import Lining

ROUNDING = 2e-14  # of a curve's coordinates: what interpolation leaves in its last coefficients
ON_WALL = 1e-11  # of a body's size: a vertex this near a flat wall stands on it
KINK = 1e-4  # radians; a smaller turn needs no more than the panels that any smooth wall gets
OFF_PLATE = 1e-13  # of the coordinates: well above their rounding
Curve = Callable[[Real], Complex]


@dataclass(frozen=True)
class Chain:
    """Curves end to end, each over [0, 1]. The body, if it is solid, lies on their left."""

    curves: list[Chebyshev]
    vertices: Complex  # where each curve starts, and then where the last one ends
    impedance: Lining
    solid: bool
    feet: tuple[FlatWall | None, FlatWall | None] = (None, None)  # what each end stands on

    @property
    def closed(self) -> bool:
        return self.solid and self.feet == (None, None)

    def corners(self) -> list[bool]:
        """For each vertex, whether the field may be singular there."""
        slopes = [curve.deriv() for curve in self.curves]
        leaving, arriving = [s(0.0) for s in slopes], [s(1.0) for s in slopes]
        if self.closed:
            before, after = arriving[-1], leaving[0]
        else:  # the chain goes on as its image, and at a free end it turns back on itself
            before, after = (
                -slope if foot is None else -foot.mirror_vector(slope)
                for foot, slope in zip(self.feet, (leaving[0], arriving[-1]), strict=True)
            )
        turns = np.angle(np.array([*leaving, after]) * np.conj([before, *arriving]))
        return [bool(abs(turn) > KINK) for turn in turns]


def _part(curve: Curve, start: float, end: float) -> Curve:
    return lambda u: curve(start + (end - start) * u)


def _fitted(curve: Curve, halvings: int = 12) -> list[Chebyshev]:
    """Polynomials that follow a smooth curve to rounding."""
    fit = Chebyshev.interpolate(curve, 32, domain=[0, 1])
    noise = ROUNDING * np.abs(fit.coef).sum()
    if np.abs(fit.coef[-6:]).max() <= noise:
        return [fit.trim(noise / 4)]
    if not halvings:
        raise NoExactSolution("a body's outline is not smooth between its corners")
    return [
        part for n in (0, 1) for part in _fitted(_part(curve, n / 2, n / 2 + 0.5), halvings - 1)
    ]


def _trigonometric(nodes: Complex, u: Real) -> Complex:
    modes = np.fft.fftfreq(len(nodes), 1 / len(nodes))
    waves = np.exp(2j * np.pi * np.multiply.outer(u, modes))
    waves = np.where(np.abs(modes) == len(nodes) / 2, waves.real, waves)
    return np.asarray(waves @ np.fft.fft(nodes) / len(nodes))


def _segment(start: complex, end: complex) -> Chebyshev:
    return Chebyshev([(start + end) / 2, (end - start) / 2], domain=[0, 1])


def _anticlockwise(chain: Chain) -> Chain:
    line = np.concatenate([curve(np.arange(16) / 16) for curve in chain.curves])
    if np.sum(np.conj(line - line[0]) * np.roll(line - line[0], -1)).imag > 0:
        return chain
    curves = [
        Chebyshev(curve.coef.astype(complex) * (-1) ** np.arange(len(curve.coef)), domain=[0, 1])
        for curve in chain.curves[::-1]
    ]
    return replace(chain, curves=curves, vertices=chain.vertices[::-1])


def whole_chain(body: Body) -> Chain:
    if isinstance(body, Cylinder):
        body = Contour(complex(*body.center) + body.radius * 1j ** np.arange(4), body.impedance)
    if isinstance(body, Contour):
        body = Outline([partial(_trigonometric, body.nodes)], body.impedance)
    if isinstance(body, Outline):
        curves = [part for curve in body.curves for part in _fitted(curve)]
        vertices = np.array([curve(0.0) for curve in [*curves, curves[0]]], dtype=np.complex128)
        return _anticlockwise(Chain(curves, vertices, body.impedance, True))
    solid = not isinstance(body, Plate)
    listed = [complex(*pair) for pair in [*body.vertices, *body.vertices[:solid]]]
    vertices = np.array(listed[:1] + [b for a, b in pairwise(listed) if a != b])
    chain = Chain([_segment(*ends) for ends in pairwise(vertices)], vertices, body.impedance, solid)
    return _anticlockwise(chain) if solid else chain


def _crossings(curve: Chebyshev, wall: FlatWall, slack: float) -> list[float]:
    """The parameters within a curve at which it passes through a wall."""
    height = Chebyshev((curve.coef * np.conj(wall.normal)).real, domain=[0, 1])
    height = (height - wall.side * wall.position).trim(slack * 1e-4)
    roots = np.array([root.real for root in np.atleast_1d(height.roots()) if root.imag == 0])
    roots = np.sort(roots[(roots > 1e-9) & (roots < 1 - 1e-9)])
    return [float(root - height(root) / height.deriv()(root)) for root in roots]


def _cut_at(chain: Chain, wall: FlatWall, slack: float) -> Chain:
    """The same chain, with a vertex exactly on the wall wherever it meets it."""
    curves, vertices = [], [chain.vertices[0]]
    for curve, end in zip(chain.curves, chain.vertices[1:], strict=True):
        cuts = _crossings(curve, wall, slack)
        parts = [_part(curve, *span) for span in pairwise([0.0, *cuts, 1.0])]
        degree = curve.degree()
        curves += [Chebyshev.interpolate(p, degree, [0, 1]) for p in parts] if cuts else [curve]
        vertices += [*map(curve, cuts), end]
    places = np.array(vertices)
    foot = places.real + 1j * wall.position if wall.axis else wall.position + 1j * places.imag
    standing = np.abs(wall.height(places)) < slack
    return replace(chain, curves=curves, vertices=np.where(standing, foot, places))


def _clipped(chain: Chain, wall: FlatWall) -> list[Chain]:
    """The runs of a chain that lie in the fluid."""
    slack = ON_WALL * float(np.abs(chain.vertices).max() + np.abs(chain.curves[0].coef).sum())
    chain = _cut_at(chain, wall, slack)
    count, standing = len(chain.curves), wall.height(chain.vertices) == 0
    wet = [bool(wall.height(curve(0.5)) > slack) for curve in chain.curves]
    if all(wet) and not standing.any():
        return [chain]
    first = int(np.argmax(standing)) if chain.closed else 0
    runs: list[list[int]] = []
    for n in filter(wet.__getitem__, [*range(first, count), *range(first)]):
        if standing[n] or not runs:
            runs.append([])
        runs[-1].append(n)
    return [
        replace(
            chain,
            curves=[chain.curves[n] for n in run],
            vertices=chain.vertices[[*run, run[-1] + 1]],
            feet=(
                wall if standing[run[0]] else chain.feet[0],
                wall if standing[run[-1] + 1] else chain.feet[1],
            ),
        )
        for run in runs
    ]


def wetted_chains(bodies: Sequence[Body], walls: Sequence[FlatWall]) -> list[Chain]:
    chains = [whole_chain(body) for body in bodies]
    for wall in walls:
        chains = [run for chain in chains for run in _clipped(chain, wall)]
    return chains


def clearance(chains: Sequence[Chain], point: complex) -> float:
    """The distance to the nearest chain, within a thousandth of the length of one of its curves."""
    u = np.linspace(0, 1, 501)
    gaps = (np.abs(curve(u) - point).min() for chain in chains for curve in chain.curves)
    return float(min(gaps, default=np.inf))


def encloses(body: Body, point: complex) -> bool:
    chain = whole_chain(body)
    line = np.concatenate([curve(np.arange(100) / 100) for curve in chain.curves]) - point
    return chain.solid and bool(np.angle(np.roll(line, -1) * np.conj(line)).sum() > np.pi)


def off_plates(
    bodies: Sequence[Body], where: Complex, inward: Complex, walls: Sequence[FlatWall] = ()
) -> Complex:
    """Moves the points that lie on a plate just off it, to the face that `inward` points out of.

    `inward` may be the way to the middle of a point's element. A free edge has only one value.
    """
    moved = where.copy()
    for chain in wetted_chains([body for body in bodies if isinstance(body, Plate)], walls):
        step = OFF_PLATE * float(np.abs(chain.vertices).max())
        for start, end in pairwise(chain.vertices):
            along = (end - start) / abs(end - start)
            local = (where - start) / along
            on = (np.abs(local.imag) < step) & (local.real > 0) & (local.real < abs(end - start))
            face = np.sign(dot(inward, 1j * along)) * 1j * along
            moved = np.where(on, where + 2 * step * face, moved)
        free = [chain.feet[0] is None, *[False] * (len(chain.curves) - 1), chain.feet[1] is None]
        for vertex, is_edge in zip(chain.vertices, free, strict=True):
            aside = 0 if is_edge else step * np.exp(1j * np.angle(inward))
            moved = np.where(np.abs(where - vertex) < step, vertex + aside, moved)
    return moved
