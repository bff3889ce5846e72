"""Harmonic waves in a medium at rest: plane waves, outgoing multipoles and Gaussian sources."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from ..arrays import Complex, Field, Pair, dot, heading, points
from .free import gaussian_rate


def signed_orders(order: int) -> NDArray[np.int64]:
    return np.arange(-order, order + 1)


def _hankels(order: int, z: Complex) -> Complex:
    """H_n(z) for n from 0 to `order`, by the upward recurrence, which is stable for them."""
    values = [special.hankel1(0, z), special.hankel1(1, z)]
    for n in range(1, order):
        values.append(2 * n / z * values[n] - values[n - 1])
    return np.array(values[: order + 1])


def translation(k: complex, offset: complex, new_order: int, old_order: int) -> Complex:
    """Graf's theorem: Ψ_m(offset + r e^{iθ}) = Σ_n T[n, m] J_n(kr) e^{inθ}, T[n, m] = Ψ_{m−n}."""
    span = new_order + old_order
    index = signed_orders(old_order) - signed_orders(new_order)[:, None] + span
    n = signed_orders(span)
    radial = special.hankel1(np.arange(span + 1), k * abs(offset))[np.abs(n)]
    waves = (-1.0) ** np.minimum(n, 0) * radial * np.exp(1j * n * np.angle(offset))
    return np.asarray(waves[index])


@dataclass(frozen=True)
class PlaneWave:
    """amplitude · e^{ik d·x}, heading `angle`."""

    k: complex
    angle: float = 0.0
    amplitude: complex = 1.0

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Complex:
        along = dot(points(x, y), heading(self.angle))
        return np.asarray(self.amplitude * np.exp(1j * self.k * along))

    @property
    def singular_points(self) -> Complex:
        return points([], [])

    def derivative(self, direction: complex) -> "PlaneWave":
        factor = 1j * self.k * float(dot(direction, heading(self.angle)))
        return replace(self, amplitude=factor * self.amplitude)

    def expansion(self, center: complex, order: int) -> Complex:
        """a_n in Σ a_n J_n(kr) e^{inθ} about `center`."""
        turn = 1j / heading(self.angle)
        return np.asarray(self(center.real, center.imag) * turn ** signed_orders(order))


@dataclass(frozen=True)
class Multipoles:
    """Σ c_n Ψ_n about `center`, with Ψ_n = H_n(kr) e^{inθ} and n from −order to order."""

    k: complex
    center: complex
    coefficients: Complex

    @property
    def order(self) -> int:
        return len(self.coefficients) // 2

    @property
    def singular_points(self) -> Complex:
        return np.array([self.center], dtype=np.complex128)

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Complex:
        """By Horner's rule in e^{iθ} and in −e^{−iθ}; points on a ring share their H_n."""
        offset = points(x, y) - self.center
        radius = np.abs(offset).ravel()
        rounded = np.round(np.log(radius), 13)
        _, first, ring = np.unique(rounded, return_index=True, return_inverse=True)
        hankels, turn = _hankels(self.order, self.k * radius[first]), offset.ravel() / radius
        turns, sums = np.array([turn, -turn.conj()]), np.zeros((2, len(turn)), np.complex128)
        pairs = np.array([self.coefficients[self.order :], self.coefficients[self.order :: -1]])
        for n in range(self.order, 0, -1):
            sums += pairs[:, n, None] * hankels[n][ring]
            sums *= turns
        return np.reshape(sums.sum(axis=0) + pairs[0, 0] * hankels[0][ring], offset.shape)

    def __add__(self, other: "Multipoles") -> "Multipoles":
        order = max(self.order, other.order)
        mine, theirs = (np.pad(term.coefficients, order - term.order) for term in (self, other))
        return replace(self, coefficients=mine + theirs)

    def __mul__(self, factor: complex) -> "Multipoles":
        return replace(self, coefficients=factor * self.coefficients)

    def derivative(self, direction: complex) -> "Multipoles":
        """d·∇Ψ_n = (k/2)(d Ψ_{n−1} − d̄ Ψ_{n+1})."""
        kernel = self.k / 2 * np.array([direction, 0, -direction.conjugate()])
        return replace(self, coefficients=np.asarray(np.convolve(self.coefficients, kernel)))

    def expansion(self, center: complex, order: int) -> Complex:
        """a_n in Σ a_n J_n(kr) e^{inθ} about another `center`."""
        return translation(self.k, center - self.center, order, self.order) @ self.coefficients

    def far_field(self, angles: ArrayLike) -> Complex:
        """F in p̂ ≈ F e^{ikr}/√r, r counted from the origin."""
        direction = heading(angles)
        pattern = np.power.outer(-1j * direction, signed_orders(self.order)) @ self.coefficients
        delay = np.exp(-1j * self.k * dot(direction, self.center))
        return np.asarray(np.sqrt(2 / (1j * np.pi * self.k)) * delay * pattern)


@dataclass(frozen=True)
class Waves:
    """A sum of waves of one wavenumber."""

    parts: Sequence[PlaneWave | Multipoles]

    @property
    def k(self) -> complex:
        return self.parts[0].k

    @property
    def singular_points(self) -> Complex:
        return np.concatenate([points([], []), *(part.singular_points for part in self.parts)])

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Complex:
        return np.asarray(sum(part(x, y) for part in self.parts))

    def derivative(self, direction: complex) -> "Waves":
        return Waves([part.derivative(direction) for part in self.parts])

    def expansion(self, center: complex, order: int) -> Complex:
        none = np.zeros(2 * order + 1, dtype=np.complex128)
        return np.asarray(sum((part.expansion(center, order) for part in self.parts), none))


Wave = PlaneWave | Multipoles | Waves
Derivative = Callable[[Multipoles, complex], Multipoles]


@dataclass(frozen=True)
class Source:
    """A Gaussian source, with the keys that a case gives it, or without a half-width a point.

    Its fields hold outside its core, that is from about five half-widths on.
    """

    center: Pair
    half_width: float = 0.0
    type: str = "monopole"
    amplitude: complex = 1.0
    angle: float = 0.0
    lateral: bool = False

    def volume(self, dimensions: int = 2) -> float:
        """The integral of G."""
        if not self.half_width:
            return 1
        return math.sqrt(np.pi / gaussian_rate(self.half_width)) ** dimensions

    def spectrum(self, k: Field | complex) -> Field:
        """The Fourier transform of G at a wavenumber, over its volume."""
        return np.asarray(np.exp(-((k * self.half_width) ** 2) / (4 * math.log(2))))

    def delays(self) -> list[tuple[float, float]]:
        """Times s and weights, such that Σ weight e^{iks} is the spectrum at k."""
        if not self.half_width:
            return [(0, 1)]
        nodes, weights = special.roots_hermite(24)
        times = nodes / math.sqrt(gaussian_rate(self.half_width))
        return list(zip(times, weights / math.sqrt(np.pi), strict=True))

    def mirrored(self, axis: int, position: float) -> "Source":
        """Its image in a rigid wall at x = position (axis 0) or y = position (axis 1)."""
        center = list(self.center)
        center[axis] = 2 * position - center[axis]
        amplitude = -self.amplitude if self.lateral else self.amplitude
        return replace(
            self, center=center, angle=180 * (1 - axis) - self.angle, amplitude=amplitude
        )

    def drive(
        self, green: Multipoles, k: complex, derivative: Derivative, mach: complex = 0
    ) -> Multipoles:
        """The response to a point source of the same strength: D²p − ∇²p = Dq − ∇·f."""
        axis = complex(heading(self.angle))
        green = green * (self.amplitude * self.volume())
        if self.type == "monopole":
            return green * (-1j * k) + derivative(green, mach)
        if self.type == "dipole":
            return derivative(green, -axis)
        if self.type == "quadrupole":
            return derivative(derivative(green, axis), 2j * axis if self.lateral else axis)
        raise ValueError(f"unknown source type {self.type!r}")

    def wave(self, k: complex, signal: complex = 1j) -> Multipoles:
        """The free field for a signal of complex amplitude `signal`; i stands for sin ωt."""
        strength = signal * 0.25j * self.spectrum(k)
        green = Multipoles(k, complex(*self.center), np.array([strength]))
        return self.drive(green, k, Multipoles.derivative)
