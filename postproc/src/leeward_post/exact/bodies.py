"""The bodies that have exact solutions, and their linings."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Complex, Pair, heading


@dataclass(frozen=True)
class Impedance:
    """Z/ρc = resistance − i (mass ω − stiffness/ω)."""

    resistance: float = 0.0
    mass: float = 0.0
    stiffness: float = 0.0

    def __call__(self, omega: complex) -> complex:
        return self.resistance - 1j * (self.mass * omega - self.stiffness / omega)


Lining = Impedance | complex | None  # a model, one value of Z/ρc, or rigid


def wall_condition(lining: Lining, k: complex) -> tuple[complex, complex]:
    """(α, β) in α ∂p/∂n + β ik p = 0, n pointing into the fluid; Z = α/β may be 0 or ∞."""
    if lining is None:
        return 1, 0
    return (lining(k) if isinstance(lining, Impedance) else lining), 1


@dataclass(frozen=True)
class Cylinder:
    radius: float
    center: Pair = (0.0, 0.0)
    impedance: Lining = None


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
