"""Checks that two results hear the same sound at the same places, as an insertion loss needs."""

import math
from collections.abc import Iterator, Mapping
from pathlib import PurePath
from typing import Any

import numpy as np

from .arrays import Mask, Real, dot, heading
from .case import Section
from .errors import BadInput
from .finiteness import find_flaws
from .result import Result

SOUND_KEYS = ("sources", "initial", "incident", "medium", "flow.mach")
# A steady state forgets its ramp, and a series is checked by what the result holds.
FREE_KEYS = ("incident.ramp", "incident.omega", "incident.angle")
SAME = 1e-9
EARLY = 1e-4  # of the probes' peak, in their first samples


def _leaves(value: Any, key: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, Mapping):
        tones = Section(value).omegas()
        for name, each in value.items():
            if name not in ("omega", "frequency"):
                yield from _leaves(each, f"{key}.{name}")
        yield from [(f"{key}.omega", tones[0])] if tones else []
    elif isinstance(value, list):
        for n, each in enumerate(value):
            yield from _leaves(each, f"{key}[{n}]")
    elif value not in (None, "false"):
        yield key, PurePath(value).name if key.endswith(".path") else value


def _sound(result: Result) -> dict[str, Any]:
    leaves = [leaf for key in SOUND_KEYS for leaf in _leaves(result.case.get(key), key)]
    leaves += _leaves([wall.entries for wall in result.case.walls("vibrating")], "vibrating wall")
    return {
        key: value
        for key, value in leaves
        if not (key.startswith(FREE_KEYS) or (result.periodic and key.endswith(".ramp")))
    }


def _agree(first: Any, second: Any) -> bool:
    try:
        return math.isclose(float(first), float(second), rel_tol=SAME)
    except (TypeError, ValueError):
        return bool(first == second)


def require_same_space(first: Result, second: Result) -> None:
    """The same units, dimensions and azimuthal order."""
    if first.si != second.si:
        raise BadInput(f"only one of {first.path} and {second.path} is in SI units")
    if first.axisymmetric != second.axisymmetric:
        raise BadInput(f"only one of {first.path} and {second.path} is axisymmetric")
    orders = first.azimuthal_order or 0, second.azimuthal_order or 0
    if orders[0] != orders[1]:
        raise BadInput(
            f"{first.path} has the azimuthal order {orders[0]} and {second.path} has {orders[1]}"
        )


def require_same_sound(first: Result, second: Result) -> None:
    require_same_space(first, second)
    mine, theirs = _sound(first), _sound(second)
    for key in mine | theirs:
        if not _agree(mine.get(key), theirs.get(key)):
            raise BadInput(
                f"{key} is {mine.get(key, 'absent')} in {first.path} but "
                f"{theirs.get(key, 'absent')} in {second.path}; an insertion loss needs the same "
                "sound and medium in both, so change only the bodies and the walls"
            )


def require_same_probes(first: Result, second: Result) -> None:
    mine, theirs = first.probes, second.probes
    remedy = "run both with the same output.probes"
    if len(mine) != len(theirs):
        raise BadInput(
            f"{first.path} has {len(mine)} probes and {second.path} has {len(theirs)}; {remedy}"
        )
    for n in np.flatnonzero(np.abs(mine - theirs) > SAME * np.abs(mine).max(initial=0))[:1]:
        places = [f"({z.real:.9g}, {z.imag:.9g})" for z in (mine[n], theirs[n])]
        raise BadInput(
            f"probe {n} is at {places[0]} in {first.path} but at {places[1]} in {second.path}; "
            f"{remedy}"
        )


def among(omega: Real, others: Real | list[float]) -> Mask:
    return np.asarray(np.isclose(omega[:, None], others, rtol=SAME, atol=0).any(axis=1))


def require_same_tones(first: Result, second: Result) -> None:
    for one, other in ((first, second), (second, first)):
        for omega in one["omega"][~among(one["omega"], other["omega"])][:1]:
            tone = f"{omega / (2 * np.pi):.9g} Hz" if one.si else f"omega {omega:.9g}"
            raise BadInput(
                f"{one.path} holds {tone} and {other.path} does not; run both with the same "
                "frequencies"
            )


def require_whole_signal(result: Result) -> None:
    """An incident signal is delayed until it meets no body, but may have reached a probe."""
    for entry in result.case.incident():
        if entry.signal == "sine" or "probe_p" not in result:
            continue
        direction, mach = (
            heading(result.incident_angles[0]),
            complex(*result.case.pair("flow.mach")),
        )
        travel = dot(result.probes, direction) / (result.sound_speed * (1 + dot(mach, direction)))
        lead = -float(travel.min()) - result.incident_delay - entry.number("signal.start")
        history = np.abs(result["probe_p"])
        if lead > 0 and (entry.signal == "burst" or history[0].max() > EARLY * history.max()):
            raise BadInput(
                f"the incident signal of {result.path} reaches a probe before the run starts; "
                f"start it at least {lead + result.incident_delay:.3g} later in both runs"
            )


def require_sound_run(result: Result) -> None:
    if result.status == "diverged":
        raise BadInput(f"{result.path} is of a run that diverged, so it has no insertion loss")
    for flaw in find_flaws(result)[:1]:
        raise BadInput(f"{flaw}; an insertion loss needs a finite result")
