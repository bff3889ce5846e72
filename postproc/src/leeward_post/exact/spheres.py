"""Sound in three dimensions round the x axis: sources on it, pistons, and a sphere.

Fields are given in the x–y plane, and the far field is F in p̂ ≈ F e^{ikr}/r.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import Chebyshev, Legendre, legendre
from numpy.typing import ArrayLike
from scipy import special

from ..arrays import Complex, Field, Real, dot, heading, points, real
from .free import gaussian_rate
from .materials import Fluid, Lining, wall_condition
from .scattering import CrossSections
from .vibration import Piston, PistonWave, Vibration
from .waves import PlaneWave, Source

LARGEST_TERM = 1e130  # of h_n, so that the product of two does not overflow
MOST_TERMS_FOR_SOURCE = 150


@dataclass(frozen=True)
class Sphere:
    radius: float
    center: float = 0.0  # along x
    impedance: Lining = None
    fluid: Fluid | None = None


def _hankels(count: int, z: Field | complex) -> Complex:
    """h_n(z) for n below `count`, by the upward recurrence, which is stable for them."""
    values = [np.exp(1j * z) / (1j * z)]
    values.append(values[0] * (1 / z - 1j))
    for n in range(1, count - 1):
        values.append((2 * n + 1) / z * values[n] - values[n - 1])
    return np.array(values[:count])


def _with_slopes(values: Complex, z: complex) -> tuple[Complex, Complex]:
    """All but the last of some spherical Bessel functions, and f_n′ = n f_n/z − f_{n+1}."""
    return values[:-1], np.arange(len(values) - 1) / z * values[:-1] - values[1:]


def _bessels(count: int, z: complex) -> tuple[Complex, Complex]:
    return _with_slopes(special.spherical_jn(np.arange(count + 1), z), z)


@dataclass(frozen=True)
class Zonal:
    """Σ c_n h_n(kr) P_n(cos γ) about a point of the axis, with γ counted from `direction`.

    A `standing` one has j_n in place of h_n.
    """

    k: complex
    center: float
    coefficients: Complex
    direction: complex = 1
    standing: bool = False

    @property
    def degree(self) -> int:
        """About that of the far field, as a sum of spherical harmonics."""
        return len(self.coefficients) + math.ceil(abs(self.k * self.center))

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Complex:
        offset, count = points(x, y) - self.center, len(self.coefficients)
        z, cosine = self.k * np.abs(offset).ravel(), np.cos(np.angle(offset / self.direction))
        orders = np.arange(count)[:, None]
        radial = special.spherical_jn(orders, z) if self.standing else _hankels(count, z)
        terms = radial * legendre.legvander(cosine.ravel(), count - 1).T
        return np.reshape(self.coefficients @ terms, offset.shape)

    def pattern(self, direction: Complex) -> Complex:
        """F for the x + iy of unit vectors, from h_n(z) → (−i)ⁿ⁺¹ e^{iz}/z."""
        terms = self.coefficients * (-1j) ** np.arange(1, len(self.coefficients) + 1) / self.k
        delay = np.exp(-1j * self.k * self.center * direction.real)
        return np.asarray(delay * legendre.legval(dot(direction, self.direction), terms))


def _source_terms(source: Source, k: complex) -> tuple[int, complex]:
    """n and c in p̂ = c ∂ⁿh₀/∂(kx₀)ⁿ, x₀ being where the source lies, for the signal sin ωt."""
    axis = complex(heading(source.angle))
    if source.center[1] or (
        source.type != "monopole" and (source.lateral or abs(axis.imag) > 1e-9)
    ):
        raise ValueError("a source must lie on the axis, and point along it")
    order = ("monopole", "dipole", "quadrupole").index(source.type)
    strength = source.amplitude * source.volume(3) * complex(source.spectrum(k))
    return order, -k / (4 * np.pi) * strength * (-1j * k, k * axis.real, k**2)[order]


def source_wave(source: Source, k: complex) -> Zonal:
    """The free field of a source on the axis, outside its core."""
    order, strength = _source_terms(source, k)
    shape = ([1], [0, 1], [-1 / 3, 0, 2 / 3])[order]
    return Zonal(k, source.center[0], strength * np.array(shape, dtype=np.complex128))


def _term_count(forcing: PlaneWave | Source, k: complex, sphere: Sphere) -> int:
    """Enough for the wavelength and for a source nearby, short of overflow."""
    size = abs(k) * sphere.radius
    count = size + 9 * size ** (1 / 3) + 6
    if isinstance(forcing, Source):
        ratio = abs(forcing.center[0] - sphere.center) / sphere.radius
        if ratio <= 1:
            raise ValueError("a source lies within the sphere")
        count = max(count, size + min(32 / math.log(ratio), MOST_TERMS_FOR_SOURCE))
    size /= max(sphere.fluid.sound_speed, 1) if sphere.fluid else 1
    sizes = np.abs(special.spherical_yn(np.arange(math.ceil(count)), size))
    return int(np.count_nonzero(sizes < LARGEST_TERM))


def _expansion(forcing: PlaneWave | Source, k: complex, sphere: Sphere) -> Zonal:
    """The arriving wave, as a standing one about the sphere's centre."""
    n = np.arange(_term_count(forcing, k, sphere))
    if isinstance(forcing, PlaneWave):
        terms, direction = forcing(sphere.center, 0) * 1j**n, complex(heading(forcing.angle))
    else:
        order, strength = _source_terms(forcing, k)
        offset = forcing.center[0] - sphere.center
        z, direction = k * abs(offset), complex(np.sign(offset))
        value, slope = _with_slopes(_hankels(len(n) + 1, z), z)
        curvature = (n * (n + 1) / z**2 - 1) * value - 2 * slope / z
        terms = strength * (value, direction * slope, curvature)[order]
    return Zonal(k, sphere.center, np.asarray((2 * n + 1) * terms), direction, standing=True)


def _answer(arriving: Zonal, sphere: Sphere) -> tuple[Zonal, list[Zonal]]:
    """The scattered wave, and the one within a fluid. Each term meets a f′ + b f = 0 at ka."""
    count, z = len(arriving.coefficients), arriving.k * sphere.radius
    (bessel, bessel_slope), fluid = _bessels(count, z), sphere.fluid
    hankel, hankel_slope = _with_slopes(_hankels(count + 1, z), z)
    if fluid:
        a, b = _bessels(count, z / fluid.sound_speed)
        b = -fluid.admittance * b
    else:
        a, b = np.array(wall_condition(sphere.impedance, arriving.k)) * [1, 1j]
    shares = arriving.coefficients / (a * hankel_slope + b * hankel)
    scattered = -shares * (a * bessel_slope + b * bessel)
    within = []
    if fluid:  # by the Wronskian j h′ − j′ h = i/z²
        within = [
            replace(arriving, k=arriving.k / fluid.sound_speed, coefficients=1j * shares / z**2)
        ]
    return replace(arriving, coefficients=scattered, standing=False), within


def _wall_wave(wall: Vibration, k: complex) -> Zonal:
    """From ∂p/∂r = ik v, with cos nθ as a sum of Legendre polynomials."""
    shape, z = Chebyshev.basis(wall.order).convert(kind=Legendre).coef, k * wall.radius
    slopes = _with_slopes(_hankels(len(shape) + 1, z), z)[1]
    return Zonal(k, wall.center[0], -wall.velocity * real(shape) / slopes)


def _sum(waves: Sequence[PlaneWave | Zonal | PistonWave], where: Complex) -> Complex:
    return np.asarray(sum((wave(where.real, where.imag) for wave in waves), 0 * where))


@dataclass(frozen=True)
class SphericalField:
    """The waves in free space, those that a sphere sends out in answer, and those within it."""

    free: Sequence[PlaneWave | Zonal | PistonWave]
    answers: Sequence[Zonal] = ()
    within: Sequence[Zonal] = ()
    radius: float = 0.0  # of a fluid sphere

    @property
    def _outgoing(self) -> list[Zonal | PistonWave]:
        return [*(wave for wave in self.free if not isinstance(wave, PlaneWave)), *self.answers]

    def scattered(self, x: ArrayLike, y: ArrayLike) -> Complex:
        where = points(x, y)
        inside = np.abs(where - (self.within[0].center if self.within else 0)) < self.radius
        values = np.zeros(where.shape, dtype=np.complex128)
        values[~inside] = _sum(self.answers, where[~inside])
        if inside.any():
            values[inside] = _sum(self.within, where[inside]) - _sum(self.free, where[inside])
        return values

    def total(self, x: ArrayLike, y: ArrayLike) -> Complex:
        return _sum(self.free, points(x, y)) + self.scattered(x, y)

    def _pattern(self, direction: Complex) -> Complex:
        return np.asarray(sum((wave.pattern(direction) for wave in self._outgoing), 0 * direction))

    def far_field(self, angles: ArrayLike) -> Complex:
        """The scattered part of a plane wave, and the whole of a source."""
        return self._pattern(heading(angles))

    def power(self) -> float:
        """½ ∮|F|² dΩ, over all directions."""
        count = math.ceil(1.2 * max((wave.degree for wave in self._outgoing), default=0)) + 16
        cosine, weights = special.roots_legendre(count)
        round_axis = np.cos(np.pi * (np.arange(count) + 0.5) / count)[:, None]
        pattern = self._pattern(points(cosine, np.sqrt(1 - cosine**2) * round_axis))
        return float(np.pi * np.mean(np.abs(pattern) ** 2, axis=0) @ weights)

    def cross_sections(self) -> CrossSections:
        """Of a lone plane wave; the extinction is from the optical theorem."""
        wave, *others = self.free
        if others or not isinstance(wave, PlaneWave):
            raise ValueError("cross-sections need a lone incident plane wave")
        scattering = 2 * self.power() / abs(wave.amplitude) ** 2
        extinction = (
            4 * np.pi * float(np.imag(self.far_field(wave.angle) / wave.amplitude / wave.k))
        )
        return CrossSections(scattering, extinction - scattering, extinction)


def radiate(
    k: complex,
    forcings: Sequence[PlaneWave | Source | Vibration | Piston],
    sphere: Sphere | None = None,
) -> SphericalField:
    """The field in a medium at rest. A Vibration is that of the sphere; a Piston has none."""
    free: list[PlaneWave | Zonal | PistonWave] = []
    answers: list[Zonal] = []
    within: list[Zonal] = []
    for forcing in forcings:
        if isinstance(forcing, Piston):
            if sphere:
                raise ValueError("a piston must have no sphere before it")
            free.append(forcing.wave(k))
        elif isinstance(forcing, Vibration):
            free.append(_wall_wave(forcing, k))
        else:
            free.append(source_wave(forcing, k) if isinstance(forcing, Source) else forcing)
            if sphere:
                scattered, inner = _answer(_expansion(forcing, k, sphere), sphere)
                answers.append(scattered)
                within += inner
    return SphericalField(free, answers, within, sphere.radius if sphere and within else 0)


def spherical_pulse(
    x: ArrayLike, y: ArrayLike, t: ArrayLike, center: float, half_width: float, mach: float = 0
) -> tuple[Real, Real, Real]:
    """p, u and v of a unit pulse on the axis, whose potential is [G(r + t) − G(r − t)]/4br."""
    offset = np.add.outer(-mach * real(t), points(x, y) - center)
    time = np.reshape(t, np.shape(t) + (1,) * (offset.ndim - np.ndim(t)))
    r, b = np.maximum(np.abs(offset), 1e-4 * half_width), gaussian_rate(half_width)
    leaving, arriving = np.exp(-b * (r - time) ** 2), np.exp(-b * (r + time) ** 2)
    p = ((r - time) * leaving + (r + time) * arriving) / (2 * r)
    radial = p - (r + time) * arriving / r + (leaving - arriving) / (4 * b * r**2)
    return p, radial * offset.real / r, radial * offset.imag / r


def convected_monopole(
    x: ArrayLike, y: ArrayLike, source: Source, k: float, mach: float
) -> Complex:
    """p̂ outside the core of a monopole on the axis with the signal sin ωt, in a flow along it.

    A point's field is (−ik + M ∂x) e^{ik(R − Mx)/β²}/4πR, with R² = x² + β²y².
    """
    offset, beta2 = points(x, y) - source.center[0], 1 - mach**2
    total = 0 * offset
    for s, weight in source.delays():
        along = offset.real - mach * s
        distance = np.sqrt(along**2 + beta2 * offset.imag**2)
        green = np.exp(1j * k * (s + (distance - mach * along) / beta2)) / (4 * np.pi * distance)
        slope = 1j * k * (along / distance - mach) / beta2 - along / distance**2
        total = total + weight * (mach * slope - 1j * k) * green
    return np.asarray(1j * source.amplitude * source.volume(3) * total)


def convected_monopole_pattern(angles: ArrayLike, source: Source, k: float, mach: float) -> Complex:
    """Its F in p̂ ≈ F e^{iκr}/r, r counted from the origin."""
    ray, beta2 = heading(angles), 1 - mach**2
    distance = np.sqrt(ray.real**2 + beta2 * ray.imag**2)
    along = k * (ray.real / distance - mach) / beta2
    heard = k - mach * along
    strength = source.amplitude * source.volume(3) * source.spectrum(heard) * heard
    return np.asarray(strength * np.exp(-1j * along * source.center[0]) / (4 * np.pi * distance))
