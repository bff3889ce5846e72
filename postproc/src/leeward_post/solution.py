"""The exact solution of a stored case, in the case's own units."""

from dataclasses import replace
from functools import partial

import numpy as np

from . import applicability, exact
from .arrays import Complex, Mask, Real
from .borders import Borders
from .case import Section
from .drives import Drives, burst_spectrum, sine_weight
from .errors import NoExactSolution
from .exact import Cylinder, Impedance, PlaneWave, Source
from .exact.panel_equations import TOLERANCE
from .exact.scattering import needs_panels
from .exact.transient import band_among, history, roll_off, tolerance_at
from .mesh import Mesh
from .result import Result
from .scene import ON_WALL, moving_wall, read_scene
from .tones import Forcing, Tone, scaled
from .tones_modal import modal_tone
from .tones_revolved import RevolvedTone

CORE = 5.0  # half-widths round a source, within which its formulas do not hold
POINT_CORE = 3.0  # diagonals of the element that a point source is spread over
# A burst's spectrum falls only as (ω₀/ω)⁴/cycles². Cut at this many carriers over cycles^(2/3), it
# gives the history to about 3e-5 of its peak.
BURST_BAND = 40.0


def point_core(result: Result) -> float:
    """The distance from a point source within which the elements cannot follow its field."""
    elements, core = Mesh(result.data).elements, 0.0
    for entry in result.case.sections("sources"):
        if elements is not None and not entry.number("half_width"):
            gaps = np.abs(elements - complex(*entry.pair("center"))).min(axis=(1, 2))
            sizes = np.abs(elements - elements[:, ::-1, ::-1]).max(axis=(1, 2))
            core = max(core, POINT_CORE * sizes[gaps < sizes / 4].max(initial=0))
    return core


class Solution:
    """Raises NoExactSolution, with the reason, unless one fits the case.

    Of several incident angles it takes the first; `Result.at_angle` gives the others.
    """

    def __init__(self, result: Result) -> None:
        scene, self.drives = read_scene(result), Drives.of(result)
        applicability.check(scene, self.drives)
        self.scene, self.result = scene.for_points(self.drives.points), result
        self.c, self.density, self.periodic = result.sound_speed, result.density, result.periodic
        self.point_core = point_core(result)
        self._walls = [moving_wall(result.case, scene, wall) for wall in self.drives.vibrations]
        self._tone = RevolvedTone if scene.revolved else Tone

    def describe(self) -> str:
        names, scene = self.drives.describe(), self.scene
        if self.has_packet:
            return f"{names} in an impedance tube"
        by_modes = self.is_modal or bool(self.drives.sources and scene.duct)
        return f"{names} {'with' if scene.bodies else 'in'} {scene.describe(by_modes)}"

    @property
    def is_modal(self) -> bool:
        return self.drives.incident_kind == "duct_mode"

    @property
    def slow_histories(self) -> bool:
        """Each of some hundred frequencies needs a dense linear system solved."""
        scene = self.scene
        cylinders = all(isinstance(body, Cylinder) for body in scene.bodies)
        simple = cylinders and not needs_panels(scene.bodies, scene.grounds)
        over_lining = bool(scene.grounds) and scene.has_flat_lining and not self.has_packet
        return len(scene.bodies) * scene.copies > 3 or not simple or over_lining

    @property
    def has_packet(self) -> bool:
        return "wave_packet" in self.drives.initial_kinds

    @property
    def echoes(self) -> bool:
        """Whether a pulse needs more than its images."""
        return bool(self.scene.bodies) or self.scene.has_flat_lining

    @staticmethod
    def outside_cores(where: Complex, entries: list[Section], point_core: float = 0) -> Mask:
        clear = np.ones(where.shape, dtype=np.bool_)
        for entry in entries:
            radius = CORE * entry.number("half_width") or point_core
            clear &= np.abs(where - complex(*entry.pair("center"))) > radius
        return clear

    def is_clear(self, where: Complex, harmonic: bool) -> Mask:
        """Outside the cores of the sources, and for Fourier integrals of the pulses too."""
        pulses = self.drives.pulses if harmonic and not self.periodic else []
        return self.outside_cores(where, self.drives.sources + pulses, self.point_core)

    def off_plates(self, where: Complex, inward: Complex) -> Complex:
        return exact.off_plates(self.scene.bodies, where, inward, self.scene.grounds)

    def _mirrored(self, entry: Section) -> list[Source]:
        """A source and its images. A pulse is a monopole whose signal is δ(t)."""
        kind = entry.text("type").replace("pulse", "monopole")
        center, found = entry.pair("center"), []
        amplitude = entry.number("amplitude", 1) / (self.c if kind == "monopole" else 1)
        scene = self.scene.without_duct()
        for image in scene.images(entry):
            angle, flips = entry.number("angle"), scene.flips(center, image)
            angle = (180 - angle if flips[0] else angle) * (-1 if flips[1] else 1)
            lateral = entry.flag("lateral")
            sign = -1 if lateral and flips[0] != flips[1] else 1
            found.append(
                Source(image, entry.number("half_width"), kind, sign * amplitude, angle, lateral)
            )
        return found if entry.number("half_width") else self._on_walls(found)

    def _on_walls(self, points: list[Source]) -> list[Source]:
        """A point on a wall lies in the fluid, beside its image; a symmetry line halves it."""
        borders = Borders.of(self.result.data)
        for wall in self.scene.walls:
            center = list(points[0].center)
            if borders is None or abs(wall.height(complex(*center))) > ON_WALL * np.ptp(
                borders.extent
            ):
                continue
            kinds = borders.kinds[borders.along_edge(wall.axis, int(wall.side < 0))]
            share, twins = 0.5 if "symmetry" in kinds else 1, []
            for point in points:
                center = list(point.center)
                center[wall.axis] = wall.position
                twins.append(replace(point, center=center, amplitude=share * point.amplitude))
            points = twins + [twin.mirrored(wall.axis, wall.position) for twin in twins]
        return points

    def _forcings(self, entry: Section, k: complex) -> list[Forcing]:
        """For the signal sin ωt; but a plane wave's own tone is cos ωt."""
        for stated, wall in zip(self.drives.vibrations, self._walls, strict=True):
            if stated is entry:
                return [scaled(wall, entry.number("velocity", 1) * self.density * self.c)]
        if entry not in self.drives.incident:
            return list(self._mirrored(entry))
        amplitude: complex = entry.number("amplitude", 1)
        if entry.signal != "sine":
            amplitude *= 1j * np.exp(1j * k * self.c * self.result.incident_delay)
        return [PlaneWave(k, self.drives.angle, amplitude)]

    def tone(self, omega: float) -> Tone:
        """The amplitude under periodic forcing, and otherwise the Fourier integral."""
        k, signals = omega / self.c, self.drives.signals
        if self.periodic:
            weights = [sine_weight(entry, omega) for entry in signals]
        else:  # against sin ωt, whose amplitude is i
            weights = [burst_spectrum(entry, self.c, k) / (1j * self.c) for entry in signals]
            signals, weights = (
                signals + self.drives.pulses,
                weights + [-1j] * len(self.drives.pulses),
            )
        if self.is_modal:
            return modal_tone(self.result, self.scene, omega)
        forcings = [
            scaled(each, weight)
            for entry, weight in zip(signals, weights, strict=True)
            for each in (self._forcings(entry, k) if weight else [])
        ]
        return self._tone(self.scene, k, forcings)

    @property
    def history_obstacle(self) -> str:
        """Why a transient's histories are not known although its Fourier integrals are, or ''."""
        if not self.scene.is_analytic:
            return "its impedance is known at real frequencies only, which gives no histories"
        sharp = [entry for entry in self.drives.signals if not entry.number("half_width")]
        kinked = any(entry.text("type") == "quadrupole" for entry in sharp)
        if sharp and (kinked or self.slow_histories or self.scene.duct):
            return "the band of a burst without a half-width is too wide for histories here"
        return ""

    @property
    def has_tones(self) -> bool:
        """Sound at a duct's cut-on frequencies never leaves, so no run holds its integral."""
        return self.periodic or not (self.scene.confined or self.has_packet)

    def has_history(self, field: str) -> bool:
        """Velocities are known only away from bodies and sources; a ramp has no exact start."""
        if self.periodic or self.history_obstacle:
            return False
        simple = not (self.echoes or self.drives.signals or self.has_packet)
        return simple or field == "p" or (field == "rho" and not self.scene.has_fluids)

    def _packet(self, entry: Section, where: Complex, t: Real) -> Real:
        angle, scene = entry.number("angle"), self.scene
        axis = round(angle / 90) % 2
        ends = [wall for wall in scene.walls if wall.axis == axis]
        sides = [wall for wall in scene.walls if wall.axis != axis and not wall.impedance]
        tube = len(sides) == 2 or scene.periods[1 - axis]
        if angle % 90 or scene.moving or len(ends) > 1 or scene.periods[axis] or not tube:
            raise NoExactSolution(
                "a wave packet has one only along a tube at rest with an open end"
            )
        position = where.imag if axis else where.real
        wall = ends[0].position if ends else float(position.max())
        shape = entry.pair("center")[axis], entry.number("half_width"), entry.number("wavenumber")
        return exact.impedance_tube(
            position, t, *shape, ends[0].impedance if ends else Impedance(1), wall
        )

    def _spherical_pulse(
        self, field: str, where: Complex, t: Real, center: float, half_width: float
    ) -> Real:
        place = where.real, where.imag, t, center, half_width
        direct = exact.spherical_pulse(*place, self.scene.mach[0])[{"u": 1, "v": 2}.get(field, 0)]
        if not self.scene.bodies:
            return direct
        source = Source((center, 0), half_width, amplitude=-1j)

        def echo(k: complex) -> Complex:
            return RevolvedTone(self.scene, k, [source]).echo(where)

        return direct + history(echo, t, 1.1 * band_among([], [], half_width), 8 * half_width)

    def _initial(self, entry: Section, field: str, where: Complex, t: Real) -> Real:
        """One unit disturbance, with t already multiplied by c."""
        kind, scene = entry.text("type"), self.scene
        acoustic = {"p": 1, "rho": self.c**-2}.get(field, 1 / (self.density * self.c))
        if kind == "wave_packet":
            return acoustic * self._packet(entry, where, t)
        total, width = np.zeros((len(t), len(where))), entry.number("half_width")
        reach = (1 + np.hypot(*scene.mach)) * t.max() + 8 * width
        origin = entry.pair("center")
        echoing = kind == "pulse" and self.echoes
        for center in (scene.without_duct() if echoing else scene).images(entry, reach):
            if np.abs(where - complex(*center)).min() > reach and not echoing:
                continue
            place = where.real, where.imag, t, center, width
            if scene.revolved and kind == "pulse":
                total += acoustic * self._spherical_pulse(field, where, t, center[0], width)
            elif echoing:
                total += acoustic * exact.scattered_pulse(*place, scene.bodies, scene.grounds)
            elif kind == "pulse" and field in ("p", "rho"):
                total += acoustic * exact.pulse(*place, scene.mach)
            elif kind == "pulse":
                total += acoustic * exact.pulse_velocity(*place, scene.mach)["uv".index(field)]
            elif kind == "entropy" and field == "rho":
                total += exact.entropy_spot(*place, scene.mach)
            elif kind == "vortex" and field in ("u", "v"):
                sign = (-1) ** sum(scene.flips(origin, center))
                total += sign * exact.vortex(*place, scene.mach)["uv".index(field)]
        return total

    def _burst(self, entry: Section, where: Complex, band: float, k: complex) -> Complex:
        weight, width = burst_spectrum(entry, self.c, k) / 1j, entry.number("half_width")
        weight *= 1 if width else roll_off(k, band)
        forcings = [scaled(each, weight) for each in self._forcings(entry, k)]
        tolerance = tolerance_at(k, width) if width else TOLERANCE
        return self._tone(self.scene, k, forcings, tolerance).pressure(where)

    def _burst_history(self, entry: Section, where: Complex, t: Real) -> Real:
        if width := entry.number("half_width"):
            band, onset = band_among(self.scene.bodies, self.scene.grounds, width), 8 * width
        else:
            carrier = entry.omegas()[0] / self.c
            band = carrier * (3 + BURST_BAND / entry.number("signal.cycles") ** (2 / 3))
            onset = 2 * np.pi / carrier
        if entry in self.drives.incident:  # it has passed some of the points before time 0
            onset += float(np.abs(where).max(initial=0))
        return history(partial(self._burst, entry, where, band), t, band, onset)

    def history(self, field: str, where: Complex, t: Real) -> Real:
        """Values at (t, where); NaN within the cores of sources."""
        total = np.zeros((len(t), len(where)))
        for entry in self.drives.initial:
            total += entry.number("amplitude", 1) * self._initial(entry, field, where, self.c * t)
        clear = self.is_clear(where, harmonic=False)
        for entry in self.drives.signals:
            pressure = self._burst_history(entry, where[clear], self.c * t)
            total[:, clear] += pressure * (1 if field == "p" else self.c**-2)
        return np.where(clear, total, np.nan)
