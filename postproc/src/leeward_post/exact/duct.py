"""Gaussian sources in a straight duct, as sums over its modes.

Each mode's share of the Gaussian is integrated along the duct exactly. The sum therefore converges
as fast as the Gaussian's spectrum everywhere, even at the source's own x and within its core.

A point source is drawn out into a narrow Gaussian of spectrum e^{−D/4b}, where D = 0 is the
dispersion relation. That is 1 for every wave that travels, so the field outside it is the point's.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike
from scipy import linalg, special

from ..arrays import Complex, Field, Pair, Real, heading, points
from .free import gaussian_band, gaussian_rate
from .materials import Lining, wall_condition
from .waves import Source

SOFT = 1e-7  # a smaller |Z| counts as 0, since 1/Z would spoil the eigenvalues by more than that
POINT_WIDTH = 0.02  # of the duct's width: the most that a point is drawn out to
ORDERS = np.arange(3)[:, None]  # of the derivatives of G that a source can hold


@dataclass(frozen=True)
class _Modes:
    """The Gaussian's nth derivative across the duct is Σ shares[n, m] φ_m, and φ″ = −κ²φ."""

    kappa: Field
    shapes: Field  # φ at (point, mode)
    shares: Field


def _derivatives(source: Source, k: complex, mach: Pair) -> Complex:
    """c in D²p − ∇²p = Σ c[m, n] ∂xᵐ ∂yⁿ G, for the signal sin ωt."""
    d, c = complex(heading(source.angle)), np.zeros((3, 3), dtype=np.complex128)
    if source.type == "monopole":
        c[0, 0], c[1, 0], c[0, 1] = -1j * k, mach[0], mach[1]
    elif source.type == "dipole":
        c[1, 0], c[0, 1] = -d.real, -d.imag
    elif source.type == "quadrupole":
        e = 2j * d if source.lateral else d
        c[2, 0], c[1, 1], c[0, 2] = d.real * e.real, (d * e).imag, d.imag * e.imag
    else:
        raise ValueError(f"unknown source type {source.type!r}")
    return np.asarray(1j * source.amplitude * c)


def _one_way(x: Real, root: Complex, b: float) -> Complex:
    """The inverse transform of Ĝ(K)/(K − root), G = e^{−bx²}, for a wave that goes towards +x.

    It is (i/2) √(π/b) e^{−bx²} w(z), z = root/2√b − i√b x, with Faddeeva's w. That overflows below
    the real axis, where w(z) = 2e^{−z²} − w(−z) brings out the wave itself.
    """
    z = root / (2 * math.sqrt(b)) - 1j * math.sqrt(b) * x
    sign = np.where(z.imag < 0, -1, 1)
    wave = 2 * np.exp(np.where(sign < 0, 1j * root * x - root**2 / (4 * b), -np.inf))
    core = sign * np.exp(-b * x**2) * special.wofz(sign * z)
    return np.asarray(0.5j * math.sqrt(np.pi / b) * (wave + core))


def _fourier_shares(kappa: Real, position: float, half_width: float) -> Complex:
    """∫ e^{−iκy} ∂yⁿ G(y − position) dy."""
    b = gaussian_rate(half_width)
    spectrum = math.sqrt(np.pi / b) * np.exp(-(kappa**2) / (4 * b) - 1j * kappa * position)
    return np.asarray((1j * kappa) ** ORDERS * spectrum)


@dataclass(frozen=True)
class Duct:
    """Endless along x, between y = sides[0] and sides[1]; with `upright`, x and y change places.

    The sides are periodic, or walls with `linings`. A flow may cross periodic sides and follow
    rigid walls; lined walls need still air.
    """

    sides: Pair
    linings: tuple[Lining, Lining] = (None, None)
    periodic: bool = False
    upright: bool = False

    @property
    def width(self) -> float:
        return self.sides[1] - self.sides[0]

    @property
    def lined(self) -> bool:
        return any(lining is not None for lining in self.linings)

    def _fourier_modes(self, y: Real, source: Source) -> _Modes:
        step = (2 if self.periodic else 1) * np.pi / self.width
        last = math.ceil(gaussian_band(source.half_width) / step)
        kappa = step * np.arange(-last * self.periodic, last + 1.0)
        shares = _fourier_shares(kappa, source.center[1] - self.sides[0], source.half_width)
        phases = np.outer(y - self.sides[0], kappa)
        if self.periodic:
            return _Modes(kappa, np.exp(1j * phases), shares / self.width)
        gap = min(abs(source.center[1] - side) for side in self.sides)
        in_fluid = 0.5 if gap < 1e-9 * self.width else 1  # on a wall, it is its own image
        norms = np.where(kappa > 0, 0.5, 1) * self.width
        return _Modes(kappa, np.cos(phases), in_fluid * shares.real / norms)

    def _lined_modes(self, y: Real, source: Source, k: complex) -> _Modes:
        """By Galerkin's method in Legendre polynomials, which unlike a search misses no mode."""
        half, middle = self.width / 2, sum(self.sides) / 2
        degree = math.ceil(half * max(gaussian_band(source.half_width), abs(k))) + 40
        nodes, weights = special.roots_legendre(degree + 1)
        basis = np.diag(np.sqrt(np.arange(degree + 1) + 0.5))  # orthonormal, by columns
        walls = [
            (legendre.legvander(end, degree)[0], *wall_condition(lining, k))
            for end, lining in zip((-1, 1), self.linings, strict=True)
        ]
        if soft := [at @ basis for at, alpha, _ in walls if abs(alpha) < SOFT]:
            basis = basis @ linalg.null_space(soft)
        slopes = legendre.legvander(nodes, degree - 1) @ legendre.legder(basis)
        matrix = (slopes.T * weights) @ slopes / half**2 + 0j
        for at, alpha, beta in walls:
            if abs(alpha) >= SOFT:
                matrix -= 1j * k * beta / (alpha * half) * np.outer(at @ basis, at @ basis)
        squares, vectors = linalg.eig(matrix)

        b, s = gaussian_rate(source.half_width), middle + half * nodes - source.center[1]
        profiles = np.array([s**0, -2 * b * s, 4 * (b * s) ** 2 - 2 * b]) * np.exp(-b * s**2)
        moments = (weights * profiles) @ legendre.legvander(nodes, degree) @ basis
        shapes = legendre.legvander((y - middle) / half, degree) @ (basis @ vectors)
        return _Modes(np.sqrt(squares), shapes, np.linalg.solve(vectors, moments.T).T)

    def _drawn_out(self, point: Source, k: complex) -> Source:
        gaps = [abs(point.center[1] - side) / 5 for side in self.sides if self.lined]
        narrow = replace(point, half_width=min(POINT_WIDTH * self.width, 1 / abs(k), *gaps))
        return replace(narrow, amplitude=point.amplitude / narrow.volume())

    def pressure(
        self, x: ArrayLike, y: ArrayLike, source: Source, k: complex, mach: Pair = (0, 0)
    ) -> Complex:
        """p̂ for the signal sin ωt, of a source that is clear of the walls or centred on one.

        Within a tenth of the width from a point source it may be NaN.
        """
        if self.upright:
            turned = replace(source, center=source.center[::-1], angle=90 - source.angle)
            sign = -1 if source.type == "quadrupole" and source.lateral else 1
            return sign * replace(self, upright=False).pressure(y, x, turned, k, mach[::-1])
        if (self.lined and any(mach)) or (mach[1] and not self.periodic):
            raise ValueError("a flow must follow the walls of a duct, and they must be rigid")
        is_point = not source.half_width
        source = self._drawn_out(source, k) if is_point else source
        where, b = points(x, y), gaussian_rate(source.half_width)
        along, across = where.real.reshape(-1, 1) - source.center[0], where.imag.ravel()

        # Along the duct K² + κ² − (ω − M·K)² = β² (K − K₊)(K − K₋), with ω just above the axis.
        beta2 = 1 - mach[0] ** 2
        if self.lined:
            modes = self._lined_modes(across, source, k)
            square, omega = k**2 - modes.kappa**2, np.asarray(k)
            radical = np.sqrt(square.real + 1j * np.abs(square.imag))  # the walls are passive
        else:
            modes = self._fourier_modes(across, source)
            omega, cut_on = k + 0j - mach[1] * modes.kappa, math.sqrt(beta2) * modes.kappa
            radical = np.sqrt(omega - cut_on) * np.sqrt(omega + cut_on)
        factors = _derivatives(source, k, mach) @ modes.shares  # of 1, iK and (iK)²
        profiles = -factors[2] * np.exp(-b * along**2) / beta2
        # D = β² (K + drift)² + κ² − ω²/β², so a point's Gaussian is shorter along the flow.
        rate, drift = (b / beta2, mach[0] * omega / beta2) if is_point else (b, 0 * omega)
        for way in (1, -1):
            root = (way * radical - mach[0] * omega) / beta2
            residue = (factors * (1j * root) ** ORDERS).sum(axis=0) / (2 * radical)
            profiles += residue * _one_way(way * along, way * (root + drift), rate)
        if is_point:
            profiles *= np.exp(omega**2 / (4 * b * beta2) - 1j * drift * along) / math.sqrt(beta2)
            profiles[np.abs(where.ravel() - complex(*source.center)) < 5 * source.half_width] = (
                np.nan
            )
        return np.reshape((modes.shapes * profiles).sum(axis=1), where.shape)
