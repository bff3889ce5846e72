"""What walls are lined with, and what bodies are filled with."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Impedance:
    """Z/ρc = resistance − i (mass ω − stiffness/ω)."""

    resistance: float = 0.0
    mass: float = 0.0
    stiffness: float = 0.0

    def __call__(self, omega: complex) -> complex:
        return self.resistance - 1j * (self.mass * omega - self.stiffness / omega)


@dataclass(frozen=True)
class ImpedanceTable:
    """Z/ρc = R − iX at rising real omegas. It is linear between them, and constant beyond."""

    omegas: tuple[float, ...]
    values: tuple[complex, ...]

    def __call__(self, omega: complex) -> complex:
        if omega.imag:
            raise ValueError("a table gives the impedance at real frequencies only")
        return complex(np.interp(omega.real, self.omegas, self.values))


@dataclass(frozen=True)
class Porous:
    """Miki's model of a porous ground, or of a layer on a rigid backing.

    `resistivity` is the flow resistivity σ over the sound speed, so that f/σ = ω/(2π resistivity).
    The fit gives a thin layer a slightly negative resistance, which counts as 0.
    """

    resistivity: float
    thickness: float | None = None

    def __call__(self, omega: complex) -> complex:
        x = 1000 * complex(omega) / (2 * np.pi * self.resistivity)
        own = 1 + (5.50 + 8.43j) * x**-0.632
        if self.thickness is None:
            return own
        k = omega * (1 + (7.81 + 11.41j) * x**-0.618)
        layer = 1j * own / np.tan(k * self.thickness)
        return complex(max(layer.real, 0), layer.imag)


@dataclass(frozen=True)
class Fluid:
    """Over those of the fluid outside."""

    sound_speed: float
    density: float

    @property
    def admittance(self) -> float:
        return 1 / (self.density * self.sound_speed)


Law = Impedance | ImpedanceTable | Porous
Lining = Law | complex | None  # a law, one value of Z/ρc, or rigid


def is_analytic(lining: Lining) -> bool:
    """Whether it holds at complex frequencies, which histories are built from."""
    layer = isinstance(lining, Porous) and lining.thickness is not None
    return not (layer or isinstance(lining, ImpedanceTable))


def wall_condition(lining: Lining, k: complex) -> tuple[complex, complex]:
    """(α, β) in α ∂p/∂n + β ik p = 0, n pointing into the fluid; Z = α/β may be 0 or ∞."""
    if lining is None:
        return 1, 0
    return (lining(k) if callable(lining) else lining), 1
