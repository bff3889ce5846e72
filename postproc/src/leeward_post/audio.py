"""Probes' pressure as sound."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.io import wavfile
from scipy.signal import resample_poly

from .arrays import Real, real
from .errors import BadInput
from .result import Result

CONCERT_PITCH = 440
PEAK = 0.9  # of full scale
MOST_SAMPLES = 200_000_000
FADE_SECONDS = 0.01


@dataclass(frozen=True)
class Sound:
    samples: Real  # (sample, channel), in the result's units of pressure
    rate: int
    speed: float  # simulated time in a second of sound

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.rate

    @property
    def full_scale(self) -> float:
        """The pressure that a file's largest number stands for, in every channel."""
        return float(np.abs(self.samples).max()) / PEAK or 1.0

    def write(self, path: Path) -> None:
        """As 16-bit WAV, which every player reads."""
        path.parent.mkdir(parents=True, exist_ok=True)
        wavfile.write(
            path, self.rate, np.rint(32767 * self.samples / self.full_scale).astype("<i2")
        )


def _check_probes(result: Result, probes: Sequence[int]) -> None:
    result.require("probe_x", "give the case output.probes")
    held = result.data.sizes["probe"]
    if wrong := [probe for probe in probes if not 0 <= probe < held]:
        raise BadInput(f"{result.path} has no probe {wrong[0]}; they are numbered 0 to {held - 1}")


def _history(result: Result, probes: Sequence[int]) -> tuple[Real, Real]:
    result.require_records("--duration holds the tones of any angle")
    result.require("probe_p", "give the case output.probes")
    count = result.written("probe_p")
    times, pressure = result["probe_time"][:count], result["probe_p"][:count, list(probes)]
    if count < 2 or not np.isfinite(pressure).all():
        raise BadInput(f"{result.path}: the probes hold under two samples, or some not finite")
    return times, pressure


def _strongest_frequency(result: Result, probes: Sequence[int]) -> float:
    if result.periodic and "frequency" in result:
        return float(result["frequency"].min())
    times, pressure = _history(result, probes)
    spectrum = np.abs(np.fft.rfft(pressure, axis=0)).sum(axis=1)
    return (1 + int(spectrum[1:].argmax())) / float(len(times) * (times[1] - times[0]))


def _check_length(samples: float) -> None:
    if samples > MOST_SAMPLES:
        raise BadInput(f"that takes {samples:.2g} samples; raise --speed, or ask for less")


def _resampled(times: Real, pressure: Real, step: float) -> Real:
    """What is too high for the new step is filtered out, not folded back."""
    finer = max(1, math.ceil(step / (times[1] - times[0]) - 1e-9))
    count = math.floor((times[-1] - times[0]) / step * finer + 1e-9) + 1
    _check_length(count * pressure.shape[1])
    dense = CubicSpline(times, pressure)(times[0] + step / finer * np.arange(count))
    return real(resample_poly(dense, 1, finer) if finer > 1 else dense)


def _held_tones(result: Result, probes: Sequence[int], step: float, count: int, fade: int) -> Real:
    if not result.periodic:
        raise BadInput("--duration holds steady tones, and this case forces none; leave it out")
    result.require("probe_p_hat", "--duration needs the harmonic amplitudes")
    _check_length(count * len(probes))
    samples, index = np.zeros((count, len(probes))), np.arange(count)
    amplitudes = result.amplitude("probe_p_hat")[:, list(probes)]
    for omega, amplitude in zip(result["omega"], amplitudes, strict=True):
        if omega * step < np.pi:
            samples += np.outer(np.exp(-1j * omega * step * index), amplitude).real
    return real(samples * np.minimum(1, np.minimum(index, index[::-1]) / fade)[:, None])


def sound(
    result: Result,
    probes: Sequence[int] = (0,),
    rate: int = 44100,
    speed: float | None = None,
    duration: float | None = None,
    incident_angle: float | None = None,
) -> Sound:
    """One channel a probe. An SI case plays in real time, and another with its main tone at 440 Hz.

    `duration`, in seconds, holds the steady tones for that long in place of the history.
    """
    result = result.at_angle(incident_angle)
    _check_probes(result, probes)
    if speed is None:
        speed = 1 if result.si else CONCERT_PITCH / _strongest_frequency(result, probes)
    if duration is None:
        return Sound(_resampled(*_history(result, probes), speed / rate), rate, speed)
    count, fade = math.ceil(duration * rate), math.ceil(FADE_SECONDS * rate)
    return Sound(_held_tones(result, probes, speed / rate, count, fade), rate, speed)
