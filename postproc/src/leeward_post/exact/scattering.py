"""Harmonic scattering by cylinders, coupled through Graf's theorem, or by one smooth contour."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..arrays import Complex, heading, points
from .bodies import Contour, Cylinder, wall_condition
from .boundary_integral import Layers, solve_contour
from .waves import Multipoles, PlaneWave, signed_orders, translation

Wave = PlaneWave | Multipoles
MOST_UNKNOWNS = 1500


class CrossSections(NamedTuple):
    scattering: float
    absorption: float
    extinction: float


@dataclass(frozen=True)
class Scattering:
    """An incident wave and the waves that the bodies send out in answer."""

    incident: Wave
    outgoing: Sequence[Multipoles | Layers]

    def scattered(self, x: ArrayLike, y: ArrayLike) -> Complex:
        return np.asarray(sum((wave(x, y) for wave in self.outgoing), 0 * points(x, y)))

    def total(self, x: ArrayLike, y: ArrayLike) -> Complex:
        return self.incident(x, y) + self.scattered(x, y)

    def far_field(self, angles: ArrayLike) -> Complex:
        """F in p̂ ≈ F e^{ikr}/√r: the scattered part of a plane wave, the whole of a source."""
        own = [self.incident] if isinstance(self.incident, Multipoles) else []
        waves = [*own, *self.outgoing]
        return np.asarray(sum((wave.far_field(angles) for wave in waves), 0 * heading(angles)))

    def cross_sections(self) -> CrossSections:
        """∮|F|² dθ for scattering, the optical theorem for extinction, and their difference."""
        wave = self.incident
        if not isinstance(wave, PlaneWave):
            raise ValueError("cross-sections need an incident plane wave")
        pattern = self.far_field(np.arange(0, 360, 0.25)) / wave.amplitude
        forward = self.far_field(wave.angle) / wave.amplitude
        scattering = 2 * np.pi * float(np.mean(np.abs(pattern) ** 2))
        extinction = -float(np.real(np.sqrt(8j * np.pi / wave.k) * forward))
        return CrossSections(scattering, extinction - scattering, extinction)


def _series_order(incident: Wave, body: Cylinder, bodies: Sequence[Cylinder]) -> int:
    """Enough terms for the wavelength and for the nearest neighbour, short of overflow."""
    size, center = abs(incident.k) * body.radius, complex(*body.center)
    others = [other for other in bodies if other is not body]
    gaps = [abs(complex(*other.center) - center) - other.radius / 2 for other in others]
    if isinstance(incident, Multipoles):
        gaps.append(abs(incident.center - center))
    if min(gaps, default=math.inf) <= body.radius:
        raise ValueError("a source or another body lies within a cylinder")
    for_neighbours = 28 / math.log(min(gaps) / body.radius) if gaps else 0
    for_neighbours = min(for_neighbours, 150, MOST_UNKNOWNS / (2 * len(bodies)))
    order = math.ceil(max(size + 9 * size ** (1 / 3) + 4, size + for_neighbours))
    return int(np.count_nonzero(np.abs(special.yv(np.arange(1, order + 1), size)) < 1e130))


def _reflection(k: complex, body: Cylinder, order: int) -> tuple[Complex, Complex]:
    """R_n = −(Z J_n′ + iJ_n)/(Z H_n′ + iH_n) at ka, and |H_n(ka)| to scale the unknowns by."""
    alpha, beta = wall_condition(body.impedance, k)
    n = np.arange(-1, order + 2)
    bessel, hankel = special.jv(n, k * body.radius), special.hankel1(n, k * body.radius)
    top, bottom = (alpha * (f[:-2] - f[2:]) / 2 + 1j * beta * f[1:-1] for f in (bessel, hankel))
    index = np.abs(signed_orders(order))
    return (-top / bottom)[index], np.abs(hankel[1:-1])[index]


def solve_cylinders(incident: Wave, bodies: Sequence[Cylinder]) -> list[Multipoles]:
    """Each cylinder reflects the incident wave and the waves of all the others."""
    k, count = incident.k, len(bodies)
    centers = [complex(*body.center) for body in bodies]
    orders = [_series_order(incident, body, bodies) for body in bodies]
    answers = [_reflection(k, body, order) for body, order in zip(bodies, orders, strict=True)]
    reflection, scale = (np.concatenate(parts) for parts in zip(*answers, strict=True))
    arriving = [incident.expansion(centers[m], orders[m]) for m in range(count)]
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


def scatter(incident: Wave, bodies: Sequence[Cylinder | Contour] = ()) -> Scattering:
    """Solves for any number of cylinders, or for one contour."""
    cylinders = [body for body in bodies if isinstance(body, Cylinder)]
    if len(cylinders) == len(bodies):
        return Scattering(incident, solve_cylinders(incident, cylinders) if bodies else [])
    if len(bodies) > 1 or not isinstance(bodies[0], Contour):
        raise ValueError("several bodies must all be cylinders")
    return Scattering(incident, [solve_contour(incident, bodies[0])])
