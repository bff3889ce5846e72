"""The bodies that have exact solutions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Complex, Pair, Real, dot, heading
from .materials import Fluid, Lining


@dataclass(frozen=True)
class Cylinder:
    radius: float
    center: Pair = (0.0, 0.0)
    impedance: Lining = None
    fluid: Fluid | None = None  # that fills it, in place of a wall


@dataclass(frozen=True)
class Contour:
    """A smooth body, by points x + iy at equal steps of a smooth parameter, anticlockwise."""

    nodes: Complex
    impedance: Lining = None

    @classmethod
    def ellipse(
        cls, semi_axes: Pair, angle: float = 0, center: Pair = (0, 0), impedance: Lining = None
    ) -> "Contour":
        count = 2 * round(24 + 8 * max(semi_axes) / min(semi_axes))
        t = 2 * np.pi * np.arange(count) / count
        shape = semi_axes[0] * np.cos(t) + 1j * semi_axes[1] * np.sin(t)
        return cls(complex(*center) + heading(angle) * shape, impedance)


@dataclass(frozen=True)
class Polygon:
    """Straight sides through pairs [x, y], either way round, convex or not."""

    vertices: Sequence[Pair]
    impedance: Lining = None


@dataclass(frozen=True)
class Plate:
    """A body of no thickness through two or more pairs [x, y]. A lining covers both faces."""

    vertices: Sequence[Pair]
    impedance: Lining = None


@dataclass(frozen=True)
class Outline:
    """Smooth curves that follow each other round a body, and may meet at corners.

    Each curve takes an array of parameters from 0 to 1 and gives the points x + iy.
    """

    curves: Sequence[Callable[[Real], Complex]]
    impedance: Lining = None


Body = Cylinder | Contour | Polygon | Plate | Outline


@dataclass(frozen=True)
class FlatWall:
    """An endless wall. `FlatWall(1, 0)` is a rigid ground along y = 0."""

    axis: int  # 0 for x = position, 1 for y = position
    position: float
    impedance: Lining = None
    side: int = 1  # 1 if the fluid lies at greater x or y, and −1 if at less

    @property
    def normal(self) -> complex:
        """Into the fluid."""
        return self.side * (1j if self.axis else 1 + 0j)

    def height(self, where: Complex | complex) -> Real:
        """The distance into the fluid."""
        return dot(where, self.normal) - self.side * self.position

    def mirror_vector(self, vector: Complex | complex) -> Complex:
        return np.asarray(np.conj(vector) if self.axis else -np.conj(vector))

    def mirror(self, where: Complex | complex) -> Complex:
        return np.asarray(self.mirror_vector(where) + 2 * self.position * self.side * self.normal)
