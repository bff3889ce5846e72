"""The reflections of waves in flat walls, rigid or lined."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Complex, Field, dot, heading, points
from .bodies import FlatWall
from .materials import wall_condition
from .waves import Multipoles, PlaneWave, Wave, Waves, signed_orders

GRAZING = 1e-4  # of the cosine to a wall's normal: below it a wave runs along, as in the solver
DECAY = 38.0  # e-foldings of the evanescent waves that the integral covers, enough for a quadrupole
POINTS_AT_ONCE = 100


def reflection_factor(wall: FlatWall, k: complex, cosine: Field | float) -> Complex:
    """R = (Z cos θ − 1)/(Z cos θ + 1), θ being counted from the wall's normal."""
    if wall.impedance is None:
        return np.ones(np.shape(cosine), dtype=np.complex128)
    alpha, beta = wall_condition(wall.impedance, k)
    return np.asarray((alpha * cosine - beta) / (alpha * cosine + beta), dtype=np.complex128)


def _image(wave: Multipoles, wall: FlatWall) -> Multipoles:
    signs = (-1.0) ** (signed_orders(wave.order) * wall.axis)
    center = complex(wall.mirror(wave.center))
    return replace(wave, center=center, coefficients=signs * wave.coefficients[::-1])


@dataclass(frozen=True)
class LinedReflection:
    """Sommerfeld's integral: each plane wave in a source's mirror image, times its own R."""

    image: Multipoles
    wall: FlatWall

    def _integral(self, local: Complex) -> Complex:
        """`local` is along the wall and away from it, counted from the image.

        Ψ_n = (1/π) ∫ ((η − iξ)/k)ⁿ e^{i(ξx + ηy)} dξ/η with η² = k² − ξ². The path dips below the
        branch point and the surface wave's pole, and the trapezoidal rule then converges
        geometrically.
        """
        k, n = self.image.k, signed_orders(self.image.order)
        dip = min(abs(k) / 4, 3 / max(float(np.abs(local.real).max()), 1 / abs(k)))
        step, end = dip / 5, math.hypot(abs(k), DECAY / float(local.imag.min()))
        t = step * np.arange(-math.ceil(end / step), math.ceil(end / step) + 1)
        bend = np.tanh(t / (2 * dip))
        along, slope = t - 1j * dip * bend, 1 - 0.5j * (1 - bend**2)
        away = np.sqrt(k**2 - along**2)
        coefficients = self.image.coefficients * (-1j * self.wall.normal) ** n
        spectrum = np.power.outer((away - 1j * along) / k, n) @ coefficients
        spectrum *= reflection_factor(self.wall, k, away / k) * slope * step / (np.pi * away)
        return np.array([np.exp(1j * (z.real * along + z.imag * away)) @ spectrum for z in local])

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Complex:
        where = points(x, y)
        local = (where.ravel() - self.image.center) * 1j / self.wall.normal
        values, order = np.full(len(local), np.nan, dtype=np.complex128), np.argsort(local.imag)
        order = order[local.imag[order] > -self.wall.height(self.image.center) / 2]
        for start in range(0, len(order), POINTS_AT_ONCE):
            batch = order[start : start + POINTS_AT_ONCE]
            values[batch] = self._integral(local[batch])
        return values.reshape(where.shape)

    def far_field(self, angles: ArrayLike) -> Complex:
        cosine = np.abs(dot(heading(angles), self.wall.normal))
        factor = reflection_factor(self.wall, self.image.k, cosine)
        return np.asarray(factor * self.image.far_field(angles))


def _reflected_plane_wave(wave: PlaneWave, wall: FlatWall) -> list[PlaneWave]:
    cosine = -float(dot(heading(wave.angle), wall.normal))
    if abs(cosine) < GRAZING and wall.impedance is None:
        return []  # it meets the wall's condition by itself
    if cosine < GRAZING and wall.impedance is not None:
        raise ValueError("a plane wave must head towards a lined wall")
    origin = complex(wall.mirror(0j))
    amplitude = complex(reflection_factor(wall, wave.k, cosine) * wave(origin.real, origin.imag))
    return [replace(wave, angle=180 * (1 - wall.axis) - wave.angle, amplitude=amplitude)]


def with_reflections(
    incident: Wave, walls: Sequence[FlatWall]
) -> tuple[Wave, list[LinedReflection]]:
    """The wave with its images in the walls, and what a lined wall returns of its sources."""
    lined = [wall for wall in walls if wall.impedance is not None]
    if len({wall.axis for wall in walls}) < len(walls) or len(lined) > 1:
        raise ValueError("flat walls must not face each other, and only one may be lined")
    if not walls:
        return incident, []
    parts = list(incident.parts) if isinstance(incident, Waves) else [incident]
    integrals = []
    for wall in sorted(walls, key=lined.__contains__):
        for wave in parts.copy():
            if isinstance(wave, PlaneWave):
                parts += _reflected_plane_wave(wave, wall)
            elif wall.impedance is not None:
                if wall.height(wave.center) <= 0:
                    raise ValueError("a source must lie above a lined wall")
                integrals.append(LinedReflection(_image(wave, wall), wall))
            elif wall.height(wave.center) != 0:  # a Gaussian centred on a wall is its own image
                parts.append(_image(wave, wall))
    return Waves(parts), integrals
