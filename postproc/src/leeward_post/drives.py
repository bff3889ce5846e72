"""What makes sound in a stored case, and the amplitudes of its signals."""

from dataclasses import dataclass

import numpy as np

from .case import Section
from .errors import NoExactSolution
from .result import Result

KNOWN_STARTS = {"pulse", "entropy", "vortex", "wave_packet"}


def burst_spectrum(entry: Section, c: float, k: complex) -> complex:
    """∫ s e^{ikct} c dt of sin(ω(t − start) + phase) under a Hann window."""
    carrier, cycles = entry.omegas()[0] / c, entry.number("signal.cycles")
    length, turn = 2 * np.pi * cycles / carrier, np.exp(1j * np.radians(entry.number("phase")))
    lines = np.outer([1, -1], carrier * (1 + np.array([-1, 0, 1]) / cycles)) + k
    weights = np.outer([turn, -1 / turn], [-0.25, 0.5, -0.25]) / 2j
    integrals = length * np.exp(0.5j * lines * length) * np.sinc(lines * length / (2 * np.pi))
    return complex(np.exp(1j * k * c * entry.number("signal.start")) * np.sum(weights * integrals))


def sine_weight(entry: Section, omega: float) -> complex:
    """The entry's tone at omega over one without a phase; 0 if it has none there."""
    sounds = entry.signal == "sine" and np.isclose(entry.omegas(), omega, rtol=1e-9, atol=0).any()
    return complex(sounds * np.exp(-1j * np.radians(entry.number("phase"))))


@dataclass(frozen=True)
class Drives:
    """Entries of the case. `incident` has one or none."""

    initial: list[Section]
    sources: list[Section]
    vibrations: list[Section]
    incident: list[Section]
    angle: float  # of the incident wave
    periodic: bool

    @classmethod
    def of(cls, result: Result) -> "Drives":
        """Raises NoExactSolution for a kind of sound that has none in any setting."""
        case = result.case
        drives = cls(
            case.sections("initial"),
            case.sections("sources"),
            case.walls("vibrating"),
            case.incident(),
            float(next(iter(result.incident_angles), 0)),
            result.periodic,
        )
        if unknown := drives.initial_kinds - KNOWN_STARTS:
            raise NoExactSolution(f"it starts from `type: {min(unknown)}`")
        if any(entry.text("type") == "file" for entry in drives.sources):
            raise NoExactSolution("a source is read from a file")
        if drives.incident_kind in ("gust", "entropy"):
            raise NoExactSolution(f"the flow carries in a wave of `type: {drives.incident_kind}`")
        for name, entries in (
            ("a source", drives.sources),
            ("a vibrating wall", drives.vibrations),
            ("the incident wave", drives.incident),
        ):
            if unknown := {entry.signal for entry in entries} - {"sine", "burst"}:
                raise NoExactSolution(f"{name} has a {min(unknown)} signal")
        if not (drives.initial or drives.signals):
            raise NoExactSolution("nothing in it makes sound")
        return drives

    @property
    def signals(self) -> list[Section]:
        return self.sources + self.vibrations + self.incident

    @property
    def initial_kinds(self) -> set[str]:
        return {entry.text("type") for entry in self.initial}

    @property
    def incident_kind(self) -> str:
        return self.incident[0].text("type", "plane_wave") if self.incident else ""

    @property
    def pulses(self) -> list[Section]:
        return [entry for entry in self.initial if entry.text("type") == "pulse"]

    @property
    def points(self) -> list[Section]:
        """The sources that have no width."""
        return [entry for entry in self.sources if not entry.number("half_width")]

    def describe(self) -> str:
        kinds = [entry.text("type") for entry in self.initial]
        kinds += ["point " * (entry in self.points) + entry.text("type") for entry in self.sources]
        kinds += ["vibrating wall"] * bool(self.vibrations) + [self.incident_kind]
        return " and ".join(kind.replace("_", " ") for kind in dict.fromkeys(kinds) if kind)
