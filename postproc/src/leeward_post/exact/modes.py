"""The modes of a straight duct in uniform flow: plane, round or annular."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from ..arrays import Complex, Field, Pair, points, real
from ..errors import NoExactSolution
from .materials import Impedance, Lining, wall_condition

STEPS_A_MODE = 16  # in the search for κ; no two modes are nearer than a few of them
NEARLY_PLANE = 1e-9  # κ times the width, for the plane wave


@dataclass(frozen=True)
class Waveguide:
    """Along x between y = sides[0] and sides[1]. With an azimuthal `order`, y is the radius.

    A lining under flow obeys Myers's condition, in which Z becomes Z/(1 − M k_x/k)².
    """

    sides: Pair
    linings: tuple[Lining, Lining] = (None, None)
    mach: float = 0.0
    order: int | None = None

    @property
    def width(self) -> float:
        return self.sides[1] - self.sides[0]

    @property
    def has_axis(self) -> bool:
        return self.order is not None and self.sides[0] == 0

    @property
    def lined(self) -> bool:
        """Whether a wall is neither rigid nor soft."""
        return any(lining not in (None, Impedance()) for lining in self.linings)

    def _pair(self, kappa: complex, y: Field | float, slope: bool = False) -> Complex:
        """Two solutions of the equation across the duct, or their slopes."""
        if self.order is None:
            phase = kappa * (y - self.sides[0]) + slope * np.pi / 2
            return np.asarray(np.array([np.cos(phase), np.sin(phase)]) * kappa**slope)
        first = special.jvp(abs(self.order), kappa * y, int(slope))
        second = 0 * first if self.has_axis else special.yvp(abs(self.order), kappa * y, int(slope))
        return np.asarray(np.array([first, second]) * kappa**slope)

    def _misfits(self, end: int, k: float, along: complex, kappa: complex) -> Complex:
        """What each of the two solutions leaves of a wall's condition."""
        alpha, beta = wall_condition(self.linings[end], k)
        value, slope = (self._pair(kappa, self.sides[end], each) for each in (False, True))
        if not alpha:
            return value
        yielding = 1j * k * beta / alpha * (1 - self.mach * along / k) ** 2
        return np.asarray((1 - 2 * end) * slope + yielding * value)

    def _weights(self, k: float, along: complex, kappa: complex) -> Complex:
        """Of the two solutions, in the one that suits the axis or the lower wall."""
        if self.has_axis:
            return np.array([1, 0], dtype=np.complex128)
        first, second = self._misfits(0, k, along, kappa)
        return np.array([second, -first])

    def shape(self, y: ArrayLike, k: float, along: complex, kappa: complex) -> Complex:
        return np.tensordot(self._weights(k, along, kappa), self._pair(kappa, real(y)), 1)

    def _dispersion(self, k: float, along: complex, kappa: complex) -> complex:
        return complex(self._weights(k, along, kappa) @ self._misfits(1, k, along, kappa))

    def cut_on(self, number: int) -> float:
        """κ of a mode between rigid or soft walls, counted from 0."""
        if self.linings == (None, None) and not self.order:
            if not number:
                return NEARLY_PLANE / self.width
            number -= 1

        def misfit(kappa: float) -> float:
            return self._dispersion(1, 0, kappa).real

        step = np.pi / (STEPS_A_MODE * self.width)
        low = abs(self.order) / self.sides[1] if self.order else step / math.e
        while True:
            if misfit(low) * misfit(low + step) < 0:
                if not number:
                    return float(optimize.brentq(misfit, low, low + step, xtol=1e-14 * step))
                number -= 1
            low += step

    def mode(self, k: float, number: int) -> "Mode":
        """One that goes towards +x between rigid or soft walls."""
        if self.lined:
            raise ValueError("the modes of a lined duct have no fixed order; use mode_near")
        kappa, beta2 = self.cut_on(number), 1 - self.mach**2
        along = (np.sqrt(complex(k**2 - beta2 * kappa**2)) - self.mach * k) / beta2
        return Mode(self, k, complex(along), kappa)

    def mode_near(self, k: float, wavenumber: complex) -> "Mode":
        """The one that the secant method reaches from a wavenumber along x."""

        def across(along: complex) -> complex:
            """The branch stays beside the first guess's, since the misfit may be odd in κ."""
            return start * complex(np.sqrt(((k - self.mach * along) ** 2 - along**2) / start**2))

        start = complex(np.sqrt(complex((k - self.mach * wavenumber) ** 2 - wavenumber**2)))
        try:
            along = optimize.newton(
                lambda each: self._dispersion(k, each, across(each)),
                complex(wavenumber),
                x1=wavenumber * (1 + 1e-7),
                tol=1e-12 * k,
            )
        except RuntimeError as error:
            raise NoExactSolution(f"the duct has no mode near k = {wavenumber:.6g}") from error
        return Mode(self, k, complex(along), across(along))


@dataclass(frozen=True)
class Mode:
    """p̂ = ψ(y) e^{i wavenumber x}. ψ peaks at a size of 1, and is positive at its lowest y."""

    duct: Waveguide
    k: float
    wavenumber: complex
    kappa: complex

    def _shape(self, y: ArrayLike) -> Complex:
        return self.duct.shape(y, self.k, self.wavenumber, self.kappa)

    @cached_property
    def _scale(self) -> complex:
        low, high = self.duct.sides
        y = np.linspace(low, high, 64 * math.ceil(abs(self.kappa) * self.duct.width) + 2)
        values = self._shape(y)
        top = int(np.abs(values).argmax())
        around = np.linspace(y[max(top - 1, 0)], y[min(top + 1, len(y) - 1)], 401)
        peak = np.abs(self._shape(around)).max()
        lowest = values[np.argmax(np.abs(values) > 1e-9 * peak)]
        return complex(peak * lowest / abs(lowest))

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Complex:
        where = points(x, y)
        along = np.exp(1j * self.wavenumber * where.real)
        return np.asarray(self._shape(where.imag) / self._scale * along)
