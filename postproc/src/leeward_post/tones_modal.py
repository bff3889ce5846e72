"""A mode that passes through a straight duct, at one frequency."""

from dataclasses import dataclass

import numpy as np

from .arrays import Complex
from .borders import Borders
from .errors import NoExactSolution
from .exact import Mode, Waveguide
from .result import Result
from .scene import Scene
from .tones import Tone


@dataclass(frozen=True, kw_only=True)
class ModalTone(Tone):
    mode: Mode
    amplitude: float
    length: float

    def pressure(self, where: Complex) -> Complex:
        return self.amplitude * self.mode(where.real, where.imag)

    def figures(self) -> dict[str, complex]:
        return {
            "wavenumber": self.mode.wavenumber,
            "transmission": 1,
            "reflection": 0,
            "transmitted_power": np.exp(-2 * self.mode.wavenumber.imag * self.length),
            "reflected_power": 0,
        }


def straight_duct(scene: Scene) -> Waveguide:
    """Raises NoExactSolution unless it is empty, and the same from end to end."""
    sides = [wall.position for wall in scene.walls]
    linings = [wall.impedance for wall in scene.walls]
    if scene.revolved and [wall.side for wall in scene.walls] == [-1]:
        sides, linings = [0, *sides], [None, *linings]
    if scene.bodies or scene.wall_positions(0) or any(scene.periods) or len(sides) != 2:
        raise NoExactSolution("a mode has one only in a straight, empty duct with open ends")
    return Waveguide(sides, (linings[0], linings[1]), scene.mach[0], scene.order)


def modal_tone(result: Result, scene: Scene, omega: float) -> ModalTone:
    """Lined ducts number their modes in no agreed way, so there it is the nearest to the run's."""
    duct, k = straight_duct(scene), omega / result.sound_speed
    number = int(result.case.number("incident.mode"))
    if duct.lined:
        found = result.amplitude("wavenumber")[result.nearest("omega", omega), number]
        mode = duct.mode_near(k, complex(found))
    else:
        mode = duct.mode(k, number)
    borders = Borders.of(result.data)
    assert borders is not None
    amplitude, length = result.case.number("incident.amplitude", 1), np.ptp(borders.extent[0])
    return ModalTone(scene, k, [], mode=mode, amplitude=amplitude, length=float(length))
