"""`audio`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..audio import sound
from ..errors import BadInput
from ..result import open_result
from . import values


def declare_audio(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("result", type=Path, help="a run's folder or result.nc")
    add("-o", "--output", type=Path, help="the WAV file (RESULT/probe_0.wav)")
    add("--probe", type=int, nargs="+", action="extend", help="from 0; a channel for each (0)")
    add("--rate", type=values.sample_rate, default=44100, help="samples a second (44100)")
    add("--speed", type=values.positive, help="simulated time in a second of sound")
    add("--duration", type=values.positive, help="hold the steady tones for this many seconds")
    values.declare_incident_angle(parser, "the nearest stored one; by default the first")


def audio(options: Namespace) -> int:
    """Write probes' pressure as a WAV file."""
    probes = options.probe or [0]
    with open_result(options.result) as result:
        heard = sound(
            result, probes, options.rate, options.speed, options.duration, options.incident_angle
        )
        path = options.output or result.path.parent / f"probe_{'_'.join(map(str, probes))}.wav"
        if path.suffix.lower() != ".wav":
            raise BadInput(f"{path}: only WAV is written; end the name in .wav")
        heard.write(path)
        pace = f", at {heard.speed:.4g} units of time a second" * (heard.speed != 1)
        unit = " Pa" * result.si
    print(f"{path}: {heard.seconds:.3g} s{pace}; full scale is {heard.full_scale:.6g}{unit}")
    return 0
