"""The exact field at one frequency round an axis."""

from functools import cached_property

import numpy as np

from . import exact
from .arrays import Complex, Real, heading, real
from .exact import Cylinder, PlaneWave, Source, Sphere, SphericalField
from .tones import Tone


class RevolvedTone(Tone):
    """In open space with at most one sphere, or before one rigid wall across the axis."""

    @property
    def _sources(self) -> list[Source]:
        return [each for each in self.forcings if isinstance(each, Source)]

    @cached_property
    def _field(self) -> SphericalField:
        images = [
            source.mirrored(0, wall.position)
            for wall in self.scene.walls
            for source in self._sources
            if source.center[0] != wall.position
        ]
        spheres = [
            Sphere(body.radius, body.center[0], body.impedance, body.fluid)
            for body in self.scene.bodies
            if isinstance(body, Cylinder)
        ]
        return exact.radiate(self.k, [*self.forcings, *images], *spheres)

    def pressure(self, where: Complex) -> Complex:
        if not self.scene.moving:
            return self._field.total(where.real, where.imag)
        flow = self.k.real, self.scene.mach[0]
        terms = (exact.convected_monopole(where.real, where.imag, s, *flow) for s in self._sources)
        return np.asarray(sum(terms, 0 * where))

    def echo(self, where: Complex) -> Complex:
        """What the sphere adds to the free field, which is finite at the sources too."""
        return self._field.scattered(where.real, where.imag)

    def far_field(self, angles: Real) -> Complex:
        if not self.scene.moving:
            return self._field.far_field(angles)
        flow = self.k.real, self.scene.mach[0]
        terms = (exact.convected_monopole_pattern(angles, each, *flow) for each in self._sources)
        return np.asarray(sum(terms, 0 * heading(angles)))

    def power(self) -> float:
        return np.nan if self.scene.moving else self._field.power() / self.scene.copies

    def cross_sections(self) -> Real:
        known = self._is_lone_plane_wave
        return real(self._field.cross_sections()) if known else np.full(3, np.nan)

    def figures(self) -> dict[str, complex]:
        """A wall's pressure along one meridian does not give its work under an oblique wave."""
        waves = [each for each in self.forcings if isinstance(each, PlaneWave)]
        return {} if any(wave.angle % 180 for wave in waves) else super().figures()
