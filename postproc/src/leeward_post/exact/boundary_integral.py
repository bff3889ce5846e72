"""Scattering by a smooth contour: Green's formula with Kress's spectral quadrature."""

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numpy.typing import ArrayLike
from scipy import special

from ..arrays import Complex, Real, dot, heading, points
from .bodies import Contour
from .materials import wall_condition
from .waves import Wave

MOST_REFINEMENT = 64
ON_CONTOUR = 2e-3  # of the nodes' spacing: this close, one term of Taylor's series is good to 1e-6


def _derivative(values: Complex) -> Complex:
    """d/dt of a function of period 2π."""
    modes = np.fft.fftfreq(len(values), 1 / len(values))
    modes[np.abs(modes) == len(values) / 2] = 0
    return np.fft.ifft(1j * modes * np.fft.fft(values))


def _kernels(k: complex, targets: Complex, nodes: Complex, hankel: bool) -> tuple[Complex, Complex]:
    """G = (i/4) H₀ and ∂G/∂n at the nodes, times |dz/dt|; or the same with J in place of H."""
    bessel = special.hankel1 if hankel else special.jv
    tangent, offset = _derivative(nodes), targets[:, None] - nodes
    distance = np.where(offset == 0, 1, np.abs(offset))
    single = 0.25j * bessel(0, k * distance) * np.abs(tangent)
    double = 0.25j * k * bessel(1, k * distance) * dot(offset, -1j * tangent) / distance
    return single, double


def _log_weights(count: int) -> tuple[Real, Real]:
    """ln(4 sin²((t − τ)/2)) off the diagonal, and the weights that integrate against it exactly."""
    lag = np.subtract.outer(np.arange(count), np.arange(count)) % count
    modes = np.abs(np.fft.fftfreq(count, 1 / count))
    weights = -2 * np.pi * np.fft.ifft(np.where(modes > 0, 1 / np.maximum(modes, 1), 0)).real
    return np.log(np.where(lag > 0, 4 * np.sin(np.pi * lag / count) ** 2, 1)), weights[lag]


def _boundary_operators(k: complex, nodes: Complex) -> tuple[Complex, Complex]:
    """The single and double layers, each kernel split as K₁ ln(4 sin²((t − τ)/2)) + K₂."""
    tangent = _derivative(nodes)
    speed = np.abs(tangent)
    single_limit = (0.25j - (np.euler_gamma + np.log(k * speed / 2)) / (2 * np.pi)) * speed
    double_limit = dot(_derivative(tangent), -1j * tangent) / (4 * np.pi * speed**2)
    logarithm, weights = _log_weights(len(nodes))

    def integrate(whole: Complex, regular: Complex, limits: tuple[ArrayLike, ArrayLike]) -> Complex:
        singular = regular * (1j / np.pi)
        smooth = whole - singular * logarithm
        np.fill_diagonal(singular, limits[0])
        np.fill_diagonal(smooth, limits[1])
        return np.asarray(weights * singular + 2 * np.pi / len(nodes) * smooth)

    whole, regular = _kernels(k, nodes, nodes, True), _kernels(k, nodes, nodes, False)
    return (
        integrate(whole[0], regular[0], (-speed / (4 * np.pi), single_limit)),
        integrate(whole[1], regular[1], (0, double_limit)),
    )


@dataclass(frozen=True)
class Layers:
    """The scattered field ∮ (p ∂G/∂n − G ∂p/∂n) ds, from the total field on the contour."""

    k: complex
    nodes: Complex
    pressure: Complex
    slope: Complex  # ∂p/∂n
    incident: Wave

    def _refined(self, factor: int) -> "Layers":
        nodes, pressure, slope = (
            scipy.signal.resample(values, factor * len(values))
            for values in (self.nodes, self.pressure, self.slope)
        )
        return replace(self, nodes=nodes, pressure=pressure, slope=slope)

    def _sum(self, targets: Complex) -> Complex:
        single, double = _kernels(self.k, targets, self.nodes, True)
        return (double @ self.pressure - single @ self.slope) * (2 * np.pi / len(self.nodes))

    def _on_contour(self, targets: Complex) -> Complex:
        """From the nearest point of the contour, found by Newton's method; NaN if that is far."""
        count, tangent = len(self.nodes), _derivative(self.nodes)
        series = np.fft.fft([self.nodes, tangent, self.pressure, self.slope]) / count
        gaps = np.abs(targets[:, None] - self.nodes)
        near = (gaps / np.abs(tangent)).min(axis=1) < 2 * np.pi / count
        t = 2 * np.pi / count * gaps[near].argmin(axis=1)
        for _ in range(8):
            waves = np.exp(1j * np.outer(np.fft.fftfreq(count, 1 / count), t))
            place, tangent, pressure, slope = series @ waves
            miss = (targets[near] - place) / tangent
            t = t + miss.real
        total = pressure - slope * miss.imag * np.abs(tangent)
        scattered = total - self.incident(targets[near].real, targets[near].imag)
        values = np.full(len(targets), np.nan, dtype=np.complex128)
        values[near] = np.where(np.abs(miss) < ON_CONTOUR * 2 * np.pi / count, scattered, np.nan)
        return values

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Complex:
        """NaN off the contour but within about a twentieth of its nodes' spacing."""
        targets = points(x, y)
        values = self._on_contour(targets.ravel()).reshape(targets.shape)
        layers, factor = self, 1
        while factor <= MOST_REFINEMENT and np.isnan(values).any():
            spacing = np.abs(layers.nodes - np.roll(layers.nodes, 1))
            pending = np.array(np.isnan(values))
            clear = (np.abs(targets[pending][:, None] - layers.nodes) / spacing).min(axis=1) > 3.5
            pending[pending.copy()] = clear
            values[pending] = layers._sum(targets[pending])
            factor *= 4
            layers = self._refined(factor)
        return values

    def far_field(self, angles: ArrayLike) -> Complex:
        direction, tangent = heading(angles)[..., None], _derivative(self.nodes)
        double = -1j * self.k * dot(direction, -1j * tangent) * self.pressure
        delay = np.exp(-1j * self.k * dot(direction, self.nodes))
        integral = 2 * np.pi * np.mean((double - np.abs(tangent) * self.slope) * delay, axis=-1)
        return np.asarray(0.25j * np.sqrt(2 / (1j * np.pi * self.k)) * integral)


def _interior_points(nodes: Complex) -> Complex:
    """Scattered points, each within a circle that touches the contour from inside."""
    inward = 1j * _derivative(nodes)
    inward /= np.abs(inward)
    chosen = np.arange(0, len(nodes), 5)
    chords = nodes - nodes[chosen, None]
    depth = dot(chords, inward[chosen, None])
    radii = np.where(depth > 0, np.abs(chords) ** 2 / np.where(depth > 0, 2 * depth, 1), np.inf)
    room = radii.min(axis=1)
    inside = nodes[chosen] + inward[chosen] * room * (0.6 + 0.4 * (0.618 * chosen % 1))
    return np.asarray(inside[room > 0.5 * room.max()])


def solve_contour(incident: Wave, body: Contour) -> Layers:
    """Solves p/2 − D p + S ∂p/∂n = p_incident on the contour.

    That alone fails at the interior's resonances, so the field must also vanish at points inside.
    """
    k = incident.k
    waves_round = abs(k) * np.abs(_derivative(body.nodes)).max()
    nodes = scipy.signal.resample(
        body.nodes, 2 * math.ceil(len(body.nodes) / 2 + 3 * waves_round + 16)
    )
    alpha, beta = wall_condition(body.impedance, k)
    single, double = _boundary_operators(k, nodes)
    on_contour = alpha * (np.eye(len(nodes)) / 2 - double) - 1j * k * beta * single

    inside = _interior_points(nodes)
    fine = scipy.signal.resample(np.eye(len(nodes)), 4 * len(nodes))
    single, double = _kernels(k, inside, fine @ nodes, True)
    within = -(alpha * double + 1j * k * beta * single) @ fine * (2 * np.pi / len(fine))

    targets = np.concatenate([nodes, inside])
    system = np.vstack([on_contour, within])
    density = np.linalg.lstsq(system, incident(targets.real, targets.imag), rcond=None)[0]
    return Layers(k, nodes, alpha * density, -1j * k * beta * density, incident)
