"""Insertion loss: 20 log₁₀ |p without / p with|, by frequency and in third-octave bands."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy

from . import pairing, quantities
from .arrays import Complex, Field, Real, real
from .bands import Band, third_octaves
from .comparison import at_shared_angle, shared
from .errors import BadInput
from .result import Result

QUIET = 1e-3  # of a transient's spectral peak: below it, the ratio is one of the runs' errors
DECAYED = 1e-2  # of a history's peak, in its last tenth
OVERSAMPLING = 4  # frequencies in 1/duration
FEWEST_SAMPLES = 16


def decibels(without: Field, with_: Field) -> Real:
    """Of two energies. NaN where there is no sound even without, as behind a lined ground."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return real(np.where(without > 0, 10 * np.log10(without / with_), np.nan))


@dataclass(frozen=True)
class InsertionLoss:
    """Arrays run over (frequency or band, place). The places are the probes, then the angles."""

    frequency: Real  # omega/2π, increasing
    probes: Complex
    angles: Real  # of the far field, in degrees
    without: Complex
    with_: Complex
    si: bool
    notes: Sequence[str] = ()
    least_bandwidth: float = 0.0  # that the histories resolve

    @property
    def by_frequency(self) -> Real:
        return decibels(np.abs(self.without) ** 2, np.abs(self.with_) ** 2)

    @cached_property
    def bands(self) -> list[Band]:
        bands = third_octaves(self.frequency)
        return [band for band in bands if band.weights.sum() >= self.least_bandwidth]

    @property
    def by_band(self) -> Real:
        """The ratio of the energies in each band, for the spectrum that the runs' source has."""
        weights = np.reshape([band.weights for band in self.bands], (-1, len(self.frequency)))
        return decibels(weights @ np.abs(self.without) ** 2, weights @ np.abs(self.with_) ** 2)

    @property
    def names(self) -> list[str]:
        probes = [f"probe_{n}" for n in range(len(self.probes))]
        return probes + [f"far_{angle:g}" for angle in self.angles]

    def at_frequencies(self, kept: Field) -> "InsertionLoss":
        parts = {name: getattr(self, name)[kept] for name in ("frequency", "without", "with_")}
        return replace(self, **parts)


def _from_amplitudes(without: Result, with_: Result) -> InsertionLoss:
    pairing.require_same_tones(without, with_)
    omega, order = np.unique(without["omega"], return_index=True)
    rows = order, shared(omega, with_["omega"])[1]
    notes = quantities.integral_notes(without)
    columns = shared(real([]), real([]))
    if "far_field" in without and "far_field" in with_:
        if without.incident_angles.size:
            notes.append("the far fields hold only scattered sound, so they are left out")
        elif not (columns := shared(without["angle"], with_["angle"]))[0].size:
            notes.append("the far fields share no angle, so they are left out")

    def gather(result: Result, rows: Field, angles: Field) -> Complex:
        parts = [np.zeros((len(rows), 0), dtype=np.complex128)]
        parts += [result.amplitude("probe_p_hat")[rows]] if len(result.probes) else []
        parts += [result.amplitude("far_field")[np.ix_(rows, angles)]] if angles.size else []
        return np.hstack(parts)

    first, second = map(gather, (without, with_), rows, columns)
    angles = without["angle"][columns[0]] if columns[0].size else real([])
    loss = InsertionLoss(
        omega / (2 * np.pi), without.probes, angles, first, second, without.si, notes
    )
    if not without.periodic:
        return loss
    entries = without.case.signals()
    return loss.at_frequencies(pairing.among(omega, [w for each in entries for w in each.omegas()]))


def _history(result: Result) -> tuple[Real, Real]:
    """At even steps, which a run's last sample may break."""
    result.require("probe_p", "list probes under output.probes, with p among their `fields`")
    t = result["probe_time"][: result.written("probe_p")]
    if len(t) < FEWEST_SAMPLES:
        raise BadInput(f"{result.path}: {len(t)} probe samples are too few for a spectrum")
    count = len(t) - (not np.isclose(t[-1] - t[-2], t[1] - t[0], rtol=1e-6, atol=0))
    return t[:count], result["probe_p"][:count]


def _has_decayed(p: Real) -> bool:
    return bool((np.abs(p[-len(p) // 10 :]).max(axis=0) <= DECAYED * np.abs(p).max(axis=0)).all())


def _transform(t: Real, p: Real, end: float, frequency: Real) -> Complex:
    """∫ p e^{iωt} dt at evenly spaced frequencies, faded out over the last tenth before `end`."""
    step = (t[-1] - t[0]) / (len(t) - 1)
    weights = step * np.sin(np.pi / 2 * np.clip(10 * (1 - t / end), 0, 1)) ** 2
    weights[0] /= 2
    span = [frequency[0], frequency[-1]]
    sums = scipy.signal.zoom_fft(p.T * weights, span, len(frequency), fs=1 / step, endpoint=True)
    return np.asarray(np.conj(sums) * np.exp(2j * np.pi * frequency * t[0])).T


def _from_histories(without: Result, with_: Result) -> InsertionLoss:
    histories = _history(without), _history(with_)
    ends = [float(t[-1]) for t, _ in histories]
    notes = ["the spectra are Fourier integrals of the probes' histories"]
    if not all(_has_decayed(p) for _, p in histories):
        ends = [min(ends)] * 2
        notes.append(
            f"the sound has not died away at every probe by t = {ends[0]:g}, so single "
            "frequencies are uncertain; lengthen the runs, or trust the wider bands"
        )
    highest = 0.5 / max(t[1] - t[0] for t, _ in histories)
    step = 1 / (OVERSAMPLING * min(ends))
    frequency = real(step * np.arange(OVERSAMPLING, int(highest / step)))
    spectra = [_transform(*each, end, frequency) for each, end in zip(histories, ends, strict=True)]
    if np.abs(spectra[0][-1]).max() > QUIET * np.abs(spectra[0]).max():
        notes.append("the probes are sampled too seldom for this sound; lower output.probes.every")
    return InsertionLoss(
        frequency,
        without.probes,
        real([]),
        spectra[0],
        spectra[1],
        without.si,
        notes,
        1 / min(ends),
    )


def matched_pair(
    without: Result, with_: Result, incident_angle: float | None = None
) -> tuple[Result, Result]:
    """Both at one incident angle. Raises BadInput unless they have the same sound."""
    pairing.require_same_sound(without, with_)
    for result in (without, with_):
        pairing.require_sound_run(result)
    if incident_angle is None and without.incident_angles.size == 1:
        incident_angle = float(without.incident_angles[0])
    return at_shared_angle(without, with_, incident_angle)


def insertion_loss(
    without: Result, with_: Result, incident_angle: float | None = None, histories: bool = False
) -> InsertionLoss:
    """From the harmonic amplitudes if both have them, or else from a transient's `histories`."""
    without, with_ = matched_pair(without, with_, incident_angle)
    pairing.require_same_probes(without, with_)
    for result in (without, with_):
        pairing.require_whole_signal(result)
    if without.periodic:
        if histories:
            raise BadInput(f"{without.path} holds tones, whose amplitudes serve; omit --histories")
        for result in (without, with_):
            result.require("omega", "amplitudes need a finished run, with output.harmonic on")
    harmonic = not histories and "omega" in without and "omega" in with_
    loss = (_from_amplitudes if harmonic else _from_histories)(without, with_)
    if not loss.without.any():
        raise BadInput(
            f"{without.path} holds no sound at any probe or direction that {with_.path} shares; "
            "run both with output.probes, at the frequencies that are forced"
        )
    notes = [*loss.notes, *quantities.angle_notes(without)]
    notes += quantities.status_notes(without) + quantities.status_notes(with_)
    if not without.periodic:
        sizes = np.abs(loss.without[:, : len(loss.probes) or None]).max(axis=1)
        loud = (sizes >= QUIET * sizes.max()) & (loss.frequency > 0)
        notes += [f"frequencies at which the sound is under {QUIET:g} of its peak are left out"] * (
            not loud.all()
        )
        loss = loss.at_frequencies(loud)
    return replace(loss, notes=notes)
