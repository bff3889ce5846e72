"""Harmonic sound in a moving medium."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Complex, Pair, Real, dot, heading, points, real
from .bodies import Cylinder
from .scattering import solve_cylinders
from .waves import Multipoles, PlaneWave, Source, Wave


class _Stretched:
    """Prandtl–Glauert coordinates (x/β², y/β), x along the flow, β² = 1 − M².

    In them a convected wave is e^{−ikMx/β²} times a wave in a medium at rest.
    """

    def __init__(self, k: float, mach: Pair) -> None:
        self.k, self.mach = k, complex(*mach)
        self.axis = self.mach / abs(self.mach) if self.mach else 1
        self.beta = math.sqrt(1 - abs(self.mach) ** 2)

    def position(self, offset: Complex | complex) -> Complex:
        along = np.asarray(offset / self.axis)
        return points(along.real / self.beta**2, along.imag / self.beta)

    def derivative(self, wave: Multipoles, direction: complex) -> Multipoles:
        step = complex(self.position(direction))
        return wave.derivative(step) + wave * (-1j * self.k * abs(self.mach) * step.real)

    def point_source(self, source: Source) -> Multipoles:
        """The source drawn into a point, for the signal sin ωt."""
        green = Multipoles(self.k, 0, np.array([1j * 0.25j / self.beta]))
        return source.drive(green, self.k, self.derivative, self.mach)


def convected_source(
    x: ArrayLike, y: ArrayLike, source: Source, omega: float, mach: Pair
) -> Complex:
    """p̂ outside the core of a source with the signal sin ωt in a uniform flow.

    Sound has |K| = ω − M·K, so the Gaussian's spectrum e^{−K²/4b} acts on it as the average of
    e^{iωs} p̂_point(x − Ms) over the weight e^{−bs²}.
    """
    frame = _Stretched(omega, mach)
    wave, offset = frame.point_source(source), points(x, y) - complex(*source.center)
    total = 0 * offset
    for s, weight in source.delays():
        at = frame.position(offset - frame.mach * s)
        phase = np.exp(1j * omega * (s - abs(frame.mach) * at.real))
        total = total + weight * phase * wave(at.real, at.imag)
    return total


def convected_wavenumber(angles: ArrayLike, omega: float, mach: Pair) -> Real:
    """κ = ω/(M_r + √(1 − M² + M_r²)), the phase per unit distance along each direction."""
    radial = dot(heading(angles), complex(*mach))
    return real(omega / (radial + np.sqrt(1 - abs(complex(*mach)) ** 2 + radial**2)))


def convected_far_field(angles: ArrayLike, source: Source, omega: float, mach: Pair) -> Complex:
    """F in p̂ ≈ F e^{iκr}/√r, r counted from the origin, for the signal sin ωt."""
    frame = _Stretched(omega, mach)
    ray = frame.position(heading(angles))
    unit = ray / np.abs(ray) - abs(frame.mach)
    wave_vector = omega * frame.axis * frame.position(unit * frame.axis)
    spectrum = source.spectrum(np.abs(wave_vector))
    delay = np.exp(-1j * dot(wave_vector, complex(*source.center)))
    pattern = frame.point_source(source).far_field(np.degrees(np.angle(ray)))
    return np.asarray(pattern * spectrum * delay / np.sqrt(np.abs(ray)))


def far_field_power(angles: ArrayLike, pattern: Complex, mach: Pair = (0, 0)) -> float:
    """The mean power that F carries away, from equally spaced angles right round the circle.

    A wave has the energy |p̂|² ω/2(ω − M·K), which moves at M + K/|K|. Along a ray that speed is
    M_r + R, and (ω − M·K)/ω = 1/(1 + M·K/|K|), with R² = 1 − M² + M_r².
    """
    ray, flow = heading(angles), complex(*mach)
    speed = 1 / convected_wavenumber(angles, 1, mach)
    doppler = 1 + dot(speed * ray - flow, flow)
    return float(np.pi * np.mean(np.abs(pattern) ** 2 * speed * doppler))


def _potential(
    z: Complex | complex, body: Cylinder, mach: complex
) -> tuple[Real, Complex, Complex]:
    """Φ, U + iV and Φ_xx − iΦ_xy of the incompressible flow round a cylinder."""
    offset = np.asarray(z - complex(*body.center))
    doublet = mach * body.radius**2 / offset
    return dot(z, mach) + doublet.real, mach - np.conj(doublet / offset), 2 * doublet / offset**2


def _wave_at_rest(forcing: PlaneWave | Source, k: float, body: Cylinder, mach: complex) -> Wave:
    """What Taylor's transformation makes of the forcing."""
    if isinstance(forcing, PlaneWave):
        direction = complex(heading(forcing.angle))
        doppler = 1 + float(dot(mach, direction))
        angle = float(np.degrees(np.angle(direction / doppler + mach)))
        return PlaneWave(k, angle, forcing.amplitude * doppler)
    if forcing.type != "monopole":
        raise ValueError("Taylor's transformation is worked out for monopoles and plane waves")
    # The source is G e^{ikΦ}: expand Φ about its centre, and use x G = −∇G/2b.
    potential, velocity, strain = _potential(complex(*forcing.center), body, mach)
    wave, spread = forcing.wave(k), forcing.half_width**2 / (2 * math.log(2))
    axis = complex(np.sqrt(np.conj(strain)))
    shift = wave.derivative(complex(velocity)) * (-1j * k * spread)
    squeeze = wave.derivative(axis).derivative(axis) + wave * (k**2 * abs(axis) ** 2 / 2)
    return (wave + shift + squeeze * (1j * k * spread**2)) * complex(np.exp(1j * k * potential))


def taylor_cylinder(
    x: ArrayLike,
    y: ArrayLike,
    forcing: PlaneWave | Source,
    omega: float,
    body: Cylinder,
    mach: Pair,
) -> Complex:
    """Total p̂ round a rigid cylinder in slow potential flow, with an error of order M².

    Taylor's transformation: p̂ = e^{−iωΦ} (p̂₀ − U·∇p̂₀/iω), with p̂₀ a solution at rest.
    """
    incident = _wave_at_rest(forcing, omega, body, complex(*mach))
    waves: list[Wave] = [incident, *solve_cylinders(incident, [replace(body, impedance=None)])]
    potential, velocity, _ = _potential(points(x, y), body, complex(*mach))
    still = sum(wave(x, y) for wave in waves)
    along_x, along_y = (sum(wave.derivative(d)(x, y) for wave in waves) for d in (1 + 0j, 1j))
    convection = velocity.real * along_x + velocity.imag * along_y
    return np.asarray(np.exp(-1j * omega * potential) * (still - convection / (1j * omega)))
