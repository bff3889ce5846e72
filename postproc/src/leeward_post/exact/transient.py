"""Histories built from harmonic solutions."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Complex, Pair, Real, points, real
from .bodies import Body, FlatWall
from .free import NEGLIGIBLE_EXPONENT, gaussian_band, gaussian_rate, pulse
from .materials import Lining, wall_condition
from .panel_equations import TOLERANCE
from .panel_field import mirrored, mirrorings
from .scattering import needs_panels, scatter
from .waves import Source


def history(spectrum: Callable[[complex], Complex], t: Real, band: float, onset: float) -> Real:
    """Inverts ∫ p e^{iωt} dt, for a signal that is negligible before −onset and above `band`.

    The path runs above the real axis, clear of resonances and of the branch point at 0. The
    trapezoidal rule on it is then exact but for echoes a period later, damped by e^-26.
    """
    period = 3 * (float(t.max()) + onset)
    step = 2 * np.pi / period
    omega = step * (np.arange(math.ceil(band / step)) + 0.5) + 26j / period
    amplitudes = np.array([spectrum(complex(value)) for value in omega])
    waves = np.exp(-1j * np.multiply.outer(t, omega))
    return real(np.tensordot(waves, amplitudes, 1).real * step / np.pi)


def roll_off(k: complex, band: float) -> complex:
    """Ends an endless spectrum at `band`. Being entire, it only rounds a history's kinks."""
    return complex(np.exp(-NEGLIGIBLE_EXPONENT * (k / band) ** 12))


def band_among(bodies: Sequence[Body], walls: Sequence[FlatWall], half_width: float) -> float:
    """A Gaussian's band. Panels are dear, so for them it ends where the spectrum is 1e-9."""
    return gaussian_band(half_width) * (0.8 if needs_panels(bodies, walls) else 1)


def tolerance_at(k: complex, half_width: float) -> float:
    """What panels may leave at a wavenumber where a Gaussian's spectrum has fallen."""
    return min(TOLERANCE * math.exp(k.real**2 / (4 * gaussian_rate(half_width))), 1e-3)


def scattered_pulse(
    x: ArrayLike,
    y: ArrayLike,
    t: ArrayLike,
    center: Pair,
    half_width: float,
    bodies: Sequence[Body],
    walls: Sequence[FlatWall] = (),
) -> Real:
    """The whole pressure of a unit pulse that starts clear of the bodies and of lined walls."""
    source = Source(center, half_width)

    def echo(k: complex) -> Complex:
        wave = source.wave(k, signal=1)
        return scatter(wave, bodies, walls, tolerance_at(k, half_width)).scattered(x, y)

    band = 1.1 * band_among(bodies, walls, half_width)
    rigid = [wall for wall in walls if wall.impedance is None]
    centers = {complex(mirrored(points(*center), image)) for image in mirrorings(rigid)}
    direct = sum(pulse(x, y, t, (z.real, z.imag), half_width) for z in centers)
    return real(direct + history(echo, real(t), band, 8 * half_width))


def impedance_tube(
    x: ArrayLike,
    t: ArrayLike,
    center: float,
    half_width: float,
    wavenumber: float,
    impedance: Lining,
    wall: float = 0.0,
) -> Real:
    """The pressure of a unit wave packet, released at rest, that meets a wall head on.

    Half of it goes each way, and the wall returns (Z − 1)/(Z + 1) of each frequency.
    """
    b = gaussian_rate(half_width)
    path = np.abs(real(x) - wall) + abs(center - wall)

    def echo(k: complex) -> Complex:
        alpha, beta = wall_condition(impedance, k)
        lobes = sum(np.exp(-((k + side) ** 2) / (4 * b)) for side in (wavenumber, -wavenumber))
        strength = (alpha - beta) / (alpha + beta) * math.sqrt(np.pi / b) / 4 * lobes
        return np.asarray(strength * np.exp(1j * k * path))

    travelled = [np.add.outer(sign * real(t), real(x) - center) for sign in (1, -1)]
    direct = sum(np.exp(-b * s**2) * np.cos(wavenumber * s) for s in travelled) / 2
    band = abs(wavenumber) + 1.1 * gaussian_band(half_width)
    return real(direct + history(echo, real(t), band, 8 * half_width))
