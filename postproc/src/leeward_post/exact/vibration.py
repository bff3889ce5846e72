"""Walls that vibrate: a cylinder or a sphere, and a round piston in an endless rigid baffle.

Each moves into the fluid at its `velocity` times the signal sin ωt, whose amplitude is i.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..arrays import Complex, Pair, Real, points, real
from .waves import Multipoles


class Motion(NamedTuple):
    """A rule for integrals over a wall: points, their areas, and the wall's velocity there."""

    where: Complex
    areas: Real
    velocity: Complex


def _gauss(count: int, start: float, end: float) -> tuple[Real, Real]:
    nodes, weights = special.roots_legendre(count)
    return start + (end - start) * (nodes + 1) / 2, weights * (end - start) / 2


class WallWave(Multipoles):
    """What the cylinder round its centre radiates, and therefore does not scatter."""


@dataclass(frozen=True)
class Vibration:
    """A cylinder or a sphere whose wall moves as cos(order θ), with θ from +x."""

    center: Pair
    radius: float
    order: int = 0
    velocity: complex = 1.0

    def wave(self, k: complex) -> WallWave:
        """A lone cylinder's field, from ∂p/∂r = ik v."""
        n, coefficients = self.order, np.zeros(2 * self.order + 1, dtype=np.complex128)
        half = -self.velocity / (2 * special.h1vp(n, k * self.radius))
        coefficients[-1] += half
        coefficients[0] += (-1) ** n * half
        return WallWave(k, complex(*self.center), coefficients)

    def motion(self, k: complex, revolved: bool = False) -> Motion:
        count = math.ceil(2 * abs(k) * self.radius) + 4 * self.order + 128
        theta, weights = _gauss(count, 0, np.pi if revolved else 2 * np.pi)
        where = complex(*self.center) + self.radius * np.exp(1j * theta)
        areas = self.radius * weights * (2 * np.pi * where.imag if revolved else 1)
        return Motion(where, areas, 1j * self.velocity * np.cos(self.order * theta))


@dataclass(frozen=True)
class Piston:
    """A disc or a ring between two `radii` round the x axis, in a baffle at x = position."""

    position: float
    radii: Pair
    velocity: complex = 1.0

    def wave(self, k: complex) -> "PistonWave":
        return PistonWave(k, self)

    def motion(self, k: complex, revolved: bool = True) -> Motion:
        radius, weights = _gauss(math.ceil(abs(k) * self.radii[1]) + 128, *self.radii)
        velocity = np.full(len(radius), 1j * self.velocity)
        return Motion(points(self.position, radius), 2 * np.pi * radius * weights, velocity)


@dataclass(frozen=True)
class PistonWave:
    """A piston's field, which is the same on both sides of its baffle."""

    k: complex
    piston: Piston

    @property
    def degree(self) -> int:
        """About that of the far field, as a sum of spherical harmonics."""
        return math.ceil(abs(self.k) * math.hypot(self.piston.position, self.piston.radii[1]))

    def _disc(self, radius: float, height: Real, r: Real) -> Complex:
        """Rayleigh's integral for a unit velocity, done along each ray from the point's foot.

        That leaves (1/2π) ∮ (e^{ikz} − e^{ikR}) dψ, with R the distance to the rim and ψ the ray's
        direction. The nodes crowd towards the nearest point of the rim.
        """
        total = np.zeros(r.shape, dtype=np.complex128)
        for u, weight in zip(*_gauss(math.ceil(3 * abs(self.k) * radius) + 64, 0, 1), strict=True):
            versine = 2 * math.sin(np.pi * u**3 / 2) ** 2
            square = (radius - r) ** 2 + 2 * radius * r * versine
            excess = square / (np.sqrt(square + height**2) + height)
            turn = radius * (radius - r + r * versine) / square
            total -= 3 * u**2 * weight * turn * np.expm1(1j * self.k * excess)
        return np.asarray(total * np.exp(1j * self.k * height))

    @property
    def _discs(self) -> list[tuple[float, complex]]:
        """Radii and complex velocities."""
        inner, outer = self.piston.radii
        velocity = 1j * self.piston.velocity
        return [(outer, velocity)] + [(inner, -velocity)] * (inner > 0)

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Complex:
        where = points(x, y)
        height, r = np.abs(where.real - self.piston.position), np.abs(where.imag)
        return np.asarray(sum(v * self._disc(radius, height, r) for radius, v in self._discs))

    def pattern(self, direction: Complex) -> Complex:
        """F = −ik a² v J₁(s)/s with s = ka sin θ, for the x + iy of unit vectors."""
        sine = np.sqrt(np.maximum(1 - real(direction.real) ** 2, 1e-30))
        total = sum(v * a * special.jv(1, self.k * a * sine) / sine for a, v in self._discs)
        return np.asarray(
            -1j * total * np.exp(-1j * self.k * self.piston.position * direction.real)
        )
