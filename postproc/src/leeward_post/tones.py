"""The exact field at one frequency in the plane. Units are ρ = c = 1, and lengths the case's."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from . import exact
from .arrays import Complex, Real, dot, heading, real
from .exact import Cylinder, Piston, PlaneWave, Scattering, Source, Vibration, Waves
from .exact.panel_equations import TOLERANCE
from .exact.vibration import Motion
from .scene import Scene

ROUND = np.arange(0, 360, 0.25)  # enough directions for sources 200 wavelengths apart
Forcing = PlaneWave | Source | Vibration | Piston


def scaled(forcing: Forcing, factor: complex) -> Forcing:
    if isinstance(forcing, Vibration | Piston):
        return replace(forcing, velocity=factor * forcing.velocity)
    return replace(forcing, amplitude=factor * forcing.amplitude)


@dataclass(frozen=True)
class Tone:
    """The sum of the forcings' fields at one wavenumber. NaN stands for what is not known."""

    scene: Scene
    k: complex
    forcings: list[Forcing]
    tolerance: float = TOLERANCE

    @cached_property
    def _at_rest(self) -> Scattering:
        waves = [
            each if isinstance(each, PlaneWave) else each.wave(self.k)
            for each in self.forcings
            if not isinstance(each, Piston)
        ]
        return exact.scatter(Waves(waves), self.scene.bodies, self.scene.grounds, self.tolerance)

    @property
    def _is_scattered(self) -> bool:
        """Whether `exact.scatter` solves for all the forcings at once."""
        return bool(self.forcings) and not (self.scene.moving or self.scene.duct)

    def _pressure(self, forcing: Forcing, x: Real, y: Real) -> Complex:
        assert isinstance(forcing, PlaneWave | Source)
        mach, k = self.scene.mach, self.k.real
        if (duct := self.scene.duct) and isinstance(forcing, Source):
            return duct.pressure(x, y, forcing, self.k, mach)
        if self.scene.bodies and isinstance(body := self.scene.bodies[0], Cylinder):
            return exact.taylor_cylinder(x, y, forcing, k, body, mach)
        if isinstance(forcing, Source):
            return exact.convected_source(x, y, forcing, k, mach)
        doppler = 1 + float(dot(complex(*mach), heading(forcing.angle)))
        return replace(forcing, k=k / doppler)(x, y)

    def pressure(self, where: Complex) -> Complex:
        if self._is_scattered:
            return self._at_rest.total(where.real, where.imag)
        terms = (self._pressure(each, where.real, where.imag) for each in self.forcings)
        return np.asarray(sum(terms, 0 * where))

    def far_field(self, angles: Real) -> Complex:
        if self._is_scattered:
            return self._at_rest.far_field(angles)
        total = 0 * heading(angles)
        for forcing in self.forcings:
            if self.scene.bodies or self.scene.duct:
                total += np.nan
            elif isinstance(forcing, Source):
                total += exact.convected_far_field(angles, forcing, self.k.real, self.scene.mach)
        return total

    def power(self) -> float:
        """What the far field carries off through the real fluid."""
        for wall in (wall for wall in self.scene.grounds if wall.impedance):
            nodes, weights = np.polynomial.legendre.leggauss(
                len(ROUND) // 2
            )  # F turns near grazing
            pattern = self.far_field(np.angle(wall.normal, deg=True) + 90 * nodes)
            return float(np.pi / 4 * weights @ np.abs(pattern) ** 2) / self.scene.copies
        whole = exact.far_field_power(ROUND, self.far_field(ROUND), self.scene.mach)
        return whole / self.scene.copies

    @property
    def _is_lone_plane_wave(self) -> bool:
        return len(self.forcings) == 1 and isinstance(self.forcings[0], PlaneWave)

    def cross_sections(self) -> Real:
        """Known if a plane wave in a medium at rest is the only forcing."""
        known = self._is_lone_plane_wave and self._is_scattered
        return real(self._at_rest.cross_sections()) if known else np.full(3, np.nan)

    def _motions(self) -> list[Motion]:
        walls = [each for each in self.forcings if isinstance(each, Vibration | Piston)]
        return [wall.motion(self.k, self.scene.revolved) for wall in walls]

    def figures(self) -> dict[str, complex]:
        """Single numbers, by their names in `quantities.FIGURES`."""
        if not (motions := self._motions()):
            return {}
        work = sum(complex(self.pressure(m.where) * m.velocity.conj() @ m.areas) for m in motions)
        square = sum(float(np.abs(m.velocity) ** 2 @ m.areas) for m in motions)
        impedance = work / square if len(motions) == 1 and square else np.nan
        return {"vibration_power": work.real / 2, "radiation_impedance": impedance}
