"""Gaussian disturbances in a uniform flow without bodies, and their images in flat walls."""

import math
from itertools import product

import numpy as np
from numpy.typing import ArrayLike
from scipy import interpolate, special

from ..arrays import Complex, Pair, Real, points, real

NEGLIGIBLE_EXPONENT = 32.0  # e^-32 = 1e-14


def gaussian_rate(half_width: float) -> float:
    """b in G = exp(−b r²)."""
    return math.log(2) / half_width**2


def gaussian_band(half_width: float) -> float:
    """The wavenumber beyond which the spectrum exp(−k²/4b) is negligible."""
    return math.sqrt(4 * gaussian_rate(half_width) * NEGLIGIBLE_EXPONENT)


def _offsets(x: ArrayLike, y: ArrayLike, t: ArrayLike, center: Pair, mach: Pair) -> Complex:
    """x − center − M t."""
    return np.asarray(np.add.outer(-complex(*mach) * real(t), points(x, y) - complex(*center)))


def _hankel_integral(order: int, radius: Real, t: Real, half_width: float) -> Real:
    """∫ w cos kt J₀(kr) dk for order 0, ∫ w sin kt J₁(kr) dk for 1; w = k e^{−k²/4b}/2b.

    Tabulated along r once for all times, and interpolated to about 1e-12.
    """
    b, band = gaussian_rate(half_width), gaussian_band(half_width)
    front = float(t.max()) + 8 * half_width
    low = min(float(radius.min()), front)
    high = min(float(radius.max()), front) + half_width
    table = np.linspace(low, high, math.ceil(16 * (high - low) / half_width))

    edges = np.linspace(0, band, math.ceil(band * (high + front) / 48) + 1)
    nodes, weights = special.roots_legendre(32)
    k = (edges[:-1, None] + edges[1] * (nodes + 1) / 2).ravel()
    w = np.tile(weights, len(edges) - 1) * edges[1] / 2 * k * np.exp(-(k**2) / (4 * b)) / (2 * b)
    bessel, wave = (special.j1, np.sin) if order else (special.j0, np.cos)
    profiles = bessel(np.outer(table, k)) @ (w[:, None] * wave(np.outer(k, t)))

    splines = interpolate.make_interp_spline(table, profiles, k=9)
    values = [
        interpolate.BSpline.construct_fast(splines.t, np.ascontiguousarray(row), 9)(r)
        for row, r in zip(splines.c.T, np.minimum(radius, front).reshape(t.size, -1), strict=True)
    ]
    return real(values).reshape(radius.shape)


def pulse(
    x: ArrayLike, y: ArrayLike, t: ArrayLike, center: Pair, half_width: float, mach: Pair = (0, 0)
) -> Real:
    """The pressure of a unit pulse."""
    return _hankel_integral(0, np.abs(_offsets(x, y, t, center, mach)), real(t), half_width)


def pulse_velocity(
    x: ArrayLike, y: ArrayLike, t: ArrayLike, center: Pair, half_width: float, mach: Pair = (0, 0)
) -> tuple[Real, Real]:
    """u and v of a unit pulse."""
    offset = _offsets(x, y, t, center, mach)
    radial = _hankel_integral(1, np.abs(offset), real(t), half_width)
    return radial * np.cos(np.angle(offset)), radial * np.sin(np.angle(offset))


def entropy_spot(
    x: ArrayLike, y: ArrayLike, t: ArrayLike, center: Pair, half_width: float, mach: Pair = (0, 0)
) -> Real:
    """The density of a unit entropy spot, which the flow carries unchanged."""
    return real(np.exp(-gaussian_rate(half_width) * np.abs(_offsets(x, y, t, center, mach)) ** 2))


def vortex(
    x: ArrayLike, y: ArrayLike, t: ArrayLike, center: Pair, half_width: float, mach: Pair = (0, 0)
) -> tuple[Real, Real]:
    """u and v of a unit vortex, which the flow carries unchanged."""
    swirl = _offsets(x, y, t, center, mach) * entropy_spot(x, y, t, center, half_width, mach)
    return swirl.imag, -swirl.real


def _images_along(position: float, walls: Pair, period: float, reach: float) -> list[float]:
    family = [position] + [2 * wall - position for wall in walls[:1]]
    if len(walls) == 2:
        period = 2 * abs(walls[1] - walls[0])
    repeats = math.ceil(reach / period) + 1 if period else 0
    shifts = sorted(range(-repeats, repeats + 1), key=abs)
    return [member + n * period for n in shifts for member in family]


def images(
    center: Pair,
    walls_x: Pair = (),
    walls_y: Pair = (),
    periods: Pair = (0, 0),
    reach: float = 0,
) -> list[tuple[float, float]]:
    """`center` first, then its images in rigid walls at x = walls_x and y = walls_y.

    Facing walls and periodic directions have endless images: those within `reach` are included.
    """
    along_x = _images_along(center[0], walls_x, periods[0], reach)
    return list(product(along_x, _images_along(center[1], walls_y, periods[1], reach)))
