"""The quantities of a result that can be set beside a reference, laid out as differences."""

from collections.abc import Sequence

import numpy as np

from .arrays import Complex, Field, Real
from .differences import Difference
from .plots import style
from .plots.curves import probe_name
from .result import Result

FIELDS = ("p", "u", "v", "rho")
CROSS_SECTIONS = ("scattering", "absorption", "extinction")
# One number for each frequency. Those that are shares of the incident wave are judged against it.
SHARES = ("reflection", "transmission", "reflected_power", "transmitted_power")
FIGURES = ("vibration_power", "radiation_impedance", "wavenumber", *SHARES)


def histories(
    result: Result, name: str, t: Real, probes: Sequence[int], computed: Real, reference: Real
) -> Difference:
    """From arrays of (time, probe)."""
    rows = [probe_name(result, number) for number in probes]
    return Difference(name, computed.T, reference.T, t, style.label(result, "$t$", "s"), rows)


def snapshots(name: str, t: Real, where: Complex, computed: Real, reference: Real) -> Difference:
    """From arrays of (time, point)."""
    return Difference(name, computed, reference, where, "", [f"$t$ = {each:.5g}" for each in t])


def tones(
    result: Result, name: str, omega: Real, along: Field, computed: Field, reference: Field
) -> Difference:
    """From arrays of (omega, along)."""
    x_label = {"far_field": "angle (degrees)", "probe_p_hat": "probe"}.get(name, "point")
    rows = [style.tone_label(result, each) for each in omega]
    periodic = any(entry.signal == "sine" for entry in result.case.incident())
    return Difference(name, computed, reference, along, x_label, rows, peak_by_row=periodic)


def powers(result: Result, omega: Real, computed: Real, reference: Real) -> Difference:
    factor, x_label = style.frequency_axis(result)
    return Difference(
        "radiated_power", computed[None], reference[None], factor * omega, x_label, ["power"]
    )


def _read_figure(result: Result, name: str) -> Field:
    values = result[name] if name in result.data else result.amplitude(name)
    if name == "vibration_power":
        return np.asarray(values.sum(axis=1))
    if name == "radiation_impedance":
        working = np.abs(np.nan_to_num(result["vibration_power"])).argmax(axis=1)
        return np.asarray(values[np.arange(len(values)), working])
    return values[:, int(result.case.number("incident.mode"))] if values.ndim > 1 else values


def read_figures(result: Result) -> dict[str, Field]:
    """Over omega: the power of all walls, the impedance of the one that works most, and of a
    duct's modes the incident one."""
    return {name: _read_figure(result, name) for name in FIGURES if name in result}


def figure(result: Result, name: str, omega: Real, computed: Field, reference: Field) -> Difference:
    (factor, x_label), least = style.frequency_axis(result), float(name in SHARES)
    parts = computed[None], reference[None]
    return Difference(name, *parts, factor * omega, x_label, [name], least_peaks=least)


def read_cross_sections(result: Result) -> Real:
    """Over a lined ground there is only the first."""
    names = [f"{name}_cross_section" for name in CROSS_SECTIONS]
    return np.array([result[name] for name in names if name in result])


def cross_sections(result: Result, omega: Real, computed: Real, reference: Real) -> Difference:
    """From arrays of (kind, omega), as far as both go."""
    (factor, x_label), count = style.frequency_axis(result), min(len(computed), len(reference))
    parts = computed[:count], reference[:count]
    return Difference("cross_sections", *parts, factor * omega, x_label, CROSS_SECTIONS[:count])


def integral_notes(result: Result) -> list[str]:
    note = "the harmonic quantities are Fourier integrals over the run, not amplitudes"
    units = f", in Pa s (far_field in {style.far_field_unit(result)} s)"
    return [] if result.periodic else [note + units * result.si]


def angle_notes(result: Result) -> list[str]:
    if result.angle_index is None:
        return []
    return [f"this is for the incident angle {result.incident_angles[0]:g}° alone"]


def status_notes(result: Result) -> list[str]:
    return [f"the status of {result.path} is {result.status}"] * (result.status != "complete")
