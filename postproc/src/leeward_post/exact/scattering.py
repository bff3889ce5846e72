"""Harmonic scattering by any bodies: cylinders by Graf's theorem, and others by integrals."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..arrays import Complex, Field, Mask, dot, heading, points
from .bodies import Body, Contour, Cylinder, FlatWall
from .boundary_integral import Layers, solve_contour
from .ground import LinedReflection, with_reflections
from .materials import wall_condition
from .panel_equations import TOLERANCE, solve_panels
from .panel_field import PanelField, mirrored, mirrorings
from .vibration import WallWave
from .waves import Multipoles, PlaneWave, Wave, Waves, signed_orders, translation

MOST_UNKNOWNS = 1500
NARROW_GAP = 0.15  # of the larger radius; across a wider gap the series are good to 1e-8


class CrossSections(NamedTuple):
    scattering: float
    absorption: float
    extinction: float


@dataclass(frozen=True)
class Interior:
    """Σ b_n J_n(kr) e^{inθ} within a fluid cylinder, k being the wavenumber there."""

    k: complex
    body: Cylinder
    coefficients: Complex

    def holds(self, where: Complex) -> Mask:
        return np.asarray(np.abs(where - complex(*self.body.center)) < self.body.radius)

    def __call__(self, where: Complex) -> Complex:
        offset = (where - complex(*self.body.center))[:, None]
        n = signed_orders(len(self.coefficients) // 2)
        bessels = special.jv(n[n >= 0], self.k * np.abs(offset))[:, np.abs(n)]
        turns = (-1.0) ** np.minimum(n, 0) * np.exp(1j * n * np.angle(offset))
        return np.asarray(bessels * turns @ self.coefficients)


@dataclass(frozen=True)
class Scattering:
    """An incident wave, with its images in flat walls, and the waves sent out in answer."""

    incident: Wave
    outgoing: Sequence[Multipoles | Layers | PanelField | LinedReflection]
    walls: Sequence[FlatWall] = ()
    interiors: Sequence[Interior] = ()

    @property
    def _arriving(self) -> Sequence[PlaneWave | Multipoles]:
        return self.incident.parts if isinstance(self.incident, Waves) else [self.incident]

    def scattered(self, x: ArrayLike, y: ArrayLike) -> Complex:
        where = points(x, y)
        values, outside = np.zeros_like(where), np.ones(where.shape, dtype=np.bool_)
        for interior in self.interiors:
            inside = interior.holds(where)
            within = where[inside]
            values[inside] = interior(within) - self.incident(within.real, within.imag)
            outside &= ~inside
        values[outside] = sum(w(where[outside].real, where[outside].imag) for w in self.outgoing)
        return values

    def total(self, x: ArrayLike, y: ArrayLike) -> Complex:
        return self.incident(x, y) + self.scattered(x, y)

    def far_field(self, angles: ArrayLike) -> Complex:
        """F in p̂ ≈ F e^{ikr}/√r: the scattered part of a plane wave, the whole of a source.

        Behind a rigid wall it is the mirror image of the real one, and behind a lined wall zero.
        """
        waves = [*(w for w in self._arriving if isinstance(w, Multipoles)), *self.outgoing]
        pattern = sum((wave.far_field(angles) for wave in waves), 0 * heading(angles))
        for wall in self.walls:
            if wall.impedance is not None:
                pattern = pattern * (dot(heading(angles), wall.normal) > 0)
        return np.asarray(pattern)

    def cross_sections(self) -> CrossSections:
        """∮|F|² dθ for scattering, the optical theorem for extinction, and their difference.

        They are those of the real fluid, without its images in flat walls.
        """
        waves = [wave for wave in self._arriving if isinstance(wave, PlaneWave)]
        if len(waves) < len(self._arriving):
            raise ValueError("cross-sections need an incident plane wave")
        scale = abs(waves[0].amplitude) ** 2 * 2 ** sum(
            wall.impedance is None for wall in self.walls
        )
        pattern = self.far_field(np.arange(0, 360, 0.25))
        forward = sum(self.far_field(wave.angle) * np.conj(wave.amplitude) for wave in waves)
        scattering = 2 * np.pi * float(np.mean(np.abs(pattern) ** 2)) / scale
        extinction = -float(np.real(np.sqrt(8j * np.pi / waves[0].k) * forward)) / scale
        return CrossSections(scattering, extinction - scattering, extinction)


def _falling_on(body: Cylinder, incident: Wave) -> Waves:
    """All of the wave but what the cylinder itself radiates."""
    center = complex(*body.center)
    return Waves(
        [
            part
            for part in (incident.parts if isinstance(incident, Waves) else [incident])
            if not (isinstance(part, WallWave) and abs(part.center - center) < body.radius)
        ]
    )


def _series_order(incident: Wave, body: Cylinder, bodies: Sequence[Cylinder]) -> int:
    """Enough terms for the wavelength and for the nearest neighbour, short of overflow."""
    size, center = abs(incident.k) * body.radius, complex(*body.center)
    others = [other for other in bodies if other is not body]
    gaps = [abs(complex(*other.center) - center) - other.radius / 2 for other in others]
    gaps += list(np.abs(_falling_on(body, incident).singular_points - center))
    if min(gaps, default=math.inf) <= body.radius:
        raise ValueError("a source or another body lies within a cylinder")
    for_neighbours = 28 / math.log(min(gaps) / body.radius) if gaps else 0
    for_neighbours = min(for_neighbours, 150, MOST_UNKNOWNS / (2 * len(bodies)))
    order = math.ceil(max(size + 9 * size ** (1 / 3) + 4, size + for_neighbours))
    size /= max(body.fluid.sound_speed, 1) if body.fluid else 1
    return int(np.count_nonzero(np.abs(special.yv(np.arange(1, order + 1), size)) < 1e130))


def _with_slopes(values: Complex) -> tuple[Complex, Complex]:
    """Bessel functions without their first and last orders, and their derivatives."""
    return values[1:-1], (values[:-2] - values[2:]) / 2


def _response(k: complex, body: Cylinder, order: int) -> tuple[Field, Field, Field]:
    """For each arriving J_n: the H_n sent out, the J_n within a fluid, and |H_n(ka)| as a scale.

    Each order meets a f′ + b f = 0 at ka, where a lining has (a, b) = (Z, i).
    """
    n, z = np.arange(-1, order + 2), k * body.radius
    bessel, bessel_slope = _with_slopes(special.jv(n, z))
    hankel, hankel_slope = _with_slopes(special.hankel1(n, z))
    if body.fluid:
        a, b = _with_slopes(special.jv(n, z / body.fluid.sound_speed))
        b = -body.fluid.admittance * b
    else:
        a, b = np.array(wall_condition(body.impedance, k)) * [1, 1j]
    top, bottom = a * bessel_slope + b * bessel, a * hankel_slope + b * hankel
    index, wronskian = np.abs(signed_orders(order)), 2j / (np.pi * z)
    return (-top / bottom)[index], (wronskian / bottom)[index], np.abs(hankel)[index]


def solve_cylinders(incident: Wave, bodies: Sequence[Cylinder]) -> list[Multipoles]:
    """Each cylinder reflects the incident wave and the waves of all the others."""
    k, count = incident.k, len(bodies)
    centers = [complex(*body.center) for body in bodies]
    orders = [_series_order(incident, body, bodies) for body in bodies]
    answers = [_response(k, body, order) for body, order in zip(bodies, orders, strict=True)]
    reflection, _, scale = (np.concatenate(parts) for parts in zip(*answers, strict=True))
    arriving = [
        _falling_on(bodies[m], incident).expansion(centers[m], orders[m]) for m in range(count)
    ]
    coefficients = reflection * np.concatenate(arriving)

    def coupling(m: int, n: int) -> Complex:
        if m == n:
            return np.zeros((2 * orders[m] + 1,) * 2, dtype=np.complex128)
        return translation(k, centers[m] - centers[n], orders[m], orders[n])

    if count > 1:
        graf = np.block([[coupling(m, n) for n in range(count)] for m in range(count)])
        system = np.eye(len(scale)) - (scale * reflection)[:, None] * (graf / scale)
        coefficients = np.linalg.solve(system, scale * coefficients) / scale
    parts = np.split(coefficients, np.cumsum([2 * order + 1 for order in orders])[:-1])
    return [Multipoles(k, center, part) for center, part in zip(centers, parts, strict=True)]


def _interiors(
    incident: Wave, bodies: Sequence[Cylinder], outgoing: Sequence[Multipoles]
) -> list[Interior]:
    found = []
    for body, own in zip(bodies, outgoing, strict=True):
        if body.fluid:
            waves: list[Wave] = [incident, *(wave for wave in outgoing if wave is not own)]
            arriving = sum(wave.expansion(own.center, own.order) for wave in waves)
            within = arriving * _response(own.k, body, own.order)[1]
            found.append(Interior(own.k / body.fluid.sound_speed, body, within))
    return found


def _cylinders_with_images(bodies: Sequence[Body], walls: Sequence[FlatWall]) -> list[Cylinder]:
    """None at all, unless every body is a cylinder that is clear of the walls."""
    found = []
    for body in bodies:
        if not isinstance(body, Cylinder):
            return []
        center = points(*body.center)
        if any(wall.height(center) <= body.radius for wall in walls):
            return []
        images = [complex(mirrored(center, image)) for image in mirrorings(walls)]
        found += [replace(body, center=(z.real, z.imag)) for z in images]
    return found


def _have_series(cylinders: Sequence[Cylinder]) -> bool:
    """The series converge too slowly across a narrow gap."""
    return bool(cylinders) and all(
        abs(complex(*a.center) - complex(*b.center)) - a.radius - b.radius
        > NARROW_GAP * max(a.radius, b.radius)
        for a, b in combinations(cylinders, 2)
    )


def has_series(bodies: Sequence[Body], walls: Sequence[FlatWall] = ()) -> bool:
    """Whether all are cylinders, and well apart from each other and from the walls."""
    return _have_series(_cylinders_with_images(bodies, walls))


def needs_panels(bodies: Sequence[Body], walls: Sequence[FlatWall] = ()) -> bool:
    """Whether neither series nor the rule for one smooth contour will do."""
    one_contour = len(bodies) == 1 and isinstance(bodies[0], Contour) and not walls
    return bool(bodies) and not (one_contour or has_series(bodies, walls))


def scatter(
    incident: Wave,
    bodies: Sequence[Body] = (),
    walls: Sequence[FlatWall] = (),
    tolerance: float = TOLERANCE,
) -> Scattering:
    """Solves for any bodies, which may stand on rigid `walls` or reach through them.

    Two walls must be at right angles. One may be lined if there are no bodies. Raises
    NoExactSolution if the boundary integral does not converge to the `tolerance`.
    """
    incident, integrals = with_reflections(incident, walls)
    if not bodies:
        return Scattering(incident, integrals, walls)
    if any(wall.impedance is not None for wall in walls):
        raise ValueError("flat walls beside bodies must be rigid")
    filled = any(isinstance(body, Cylinder) and body.fluid for body in bodies)
    parts = incident.parts if isinstance(incident, Waves) else [incident]
    if (filled or any(isinstance(p, WallWave) for p in parts)) and not has_series(bodies, walls):
        raise ValueError("fluid and vibrating cylinders must lie among cylinders, and well apart")
    if needs_panels(bodies, walls):
        return Scattering(incident, solve_panels(incident, bodies, walls, tolerance), walls)
    if isinstance(bodies[0], Contour):
        return Scattering(incident, [solve_contour(incident, bodies[0])])
    cylinders = _cylinders_with_images(bodies, walls)
    outgoing = solve_cylinders(incident, cylinders)
    return Scattering(incident, outgoing, walls, _interiors(incident, cylinders, outgoing))
