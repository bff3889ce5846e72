"""Histories, spectra, directivity, cross-sections and loads."""

from collections.abc import Sequence

import numpy as np
import scipy
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import MaxNLocator

from ..arrays import Complex, Field, Real, points, real, spread_indices
from ..errors import BadInput
from ..mesh import mirror_line
from ..result import Result
from . import style
from .fields import LEVEL_RANGE, chosen_tone, colour_limit, level
from .style import Options

MOST_CURVES = 6
FEWEST_TONES = 4  # to make a curve against frequency


def curve_axes() -> tuple[Figure, Axes]:
    figure = style.new_figure()
    return figure, figure.add_subplot()


def _chosen_probes(result: Result, options: Options) -> list[int]:
    result.require("probe_x", "list some under output.probes")
    count = len(result.probes)
    if any(not 0 <= number < count for number in options.probes or []):
        raise BadInput(f"{result.path} has probes 0 to {count - 1}; --probes counts from 0")
    return list(options.probes or spread_indices(count, MOST_CURVES))


def probe_name(result: Result, number: int) -> str:
    place = np.round(result.probes[number], 10) + 0
    return f"({place.real:.4g}, {place.imag:.4g})"


def _histories(result: Result, field: str) -> tuple[Real, Real]:
    """Without rows that are not yet written."""
    result.require_records("`harmonic` and `spectrum` draw the amplitudes of any angle")
    result.require(f"probe_{field}", "see output.probes and its `fields`")
    written = result.written(f"probe_{field}")
    return result["probe_time"][:written], result[f"probe_{field}"][:written]


def plot_probes(result: Result, options: Options) -> Figure:
    """One curve a probe; a ring or a line of many becomes a map of time against probe."""
    t, values = _histories(result, options.field)
    label = style.field_label(result, options.field, f"probe_{options.field}")
    figure, axes = curve_axes()
    if options.probes is None and values.shape[1] > 2 * MOST_CURVES:
        limit = options.limit or colour_limit(values)
        image = axes.pcolormesh(t, np.arange(values.shape[1]), values.T, cmap="RdBu_r")
        image.set(clim=(-limit, limit), rasterized=True)
        figure.colorbar(image, label=label)
        axes.set(xlabel=style.label(result, "$t$", "s"), ylabel="probe")
        return figure
    for number in _chosen_probes(result, options) if options.probes else range(values.shape[1]):
        axes.plot(t, values[:, number], label=probe_name(result, number))
    style.finish_curves(axes, style.label(result, "$t$", "s"), label)
    return figure


def _history_spectrum(result: Result, field: str) -> tuple[Real, Real, str]:
    """Omega, levels and their label: a transient's Fourier integral, or else Welch's density."""
    t, values = _histories(result, field)
    if len(t) < 16:
        raise BadInput(f"{result.path}: {len(t)} probe samples are too few for a spectrum")
    if not np.isfinite(values).all():
        raise BadInput(f"{result.path}: probe_{field} is not finite throughout, so has no spectrum")
    step = t[1] - t[0]
    unit = style.REFERENCE_PRESSURE if result.si and field.startswith("p") else 1
    if np.abs(values[-len(t) // 10 :]).max() < 0.2 * np.abs(values).max():
        taper = scipy.signal.windows.tukey(2 * len(t), 0.1)[len(t) :, None]
        frequency = np.fft.rfftfreq(4 * len(t), step)
        power = np.abs(np.fft.rfft(taper * values, 4 * len(t), axis=0) * step) ** 2
        label = "Fourier integral (dB" + " re 20 µPa s" * (unit != 1) + ")"
    else:
        settled = values[len(t) // 4 :]
        length = len(settled) // 2
        frequency, power = scipy.signal.welch(
            settled, 1 / step, nperseg=length, nfft=4 * length, axis=0
        )
        power = power if result.si else power / (2 * np.pi)
        label = "spectral density (dB" + " re (20 µPa)²/Hz" * (unit != 1) + ")"
    decibels = 10 * np.log10(np.maximum(power, 1e-300) / unit**2)
    band = slice(0, np.flatnonzero(decibels.max(axis=1) >= decibels.max() - 70)[-1] + 2)
    return 2 * np.pi * frequency[band], decibels[band], label


def loudest(result: Result, decibels: Real) -> float:
    if np.isnan(decibels).all():
        raise BadInput(f"{result.path}: none of the values to be drawn is finite")
    return float(np.nanmax(decibels))


def plot_spectrum(result: Result, options: Options) -> Figure:
    """Levels at the probes: of the harmonic sums if there are several, else of the histories.

    The one period of history that the frequency solver writes is too short for a spectrum.
    """
    chosen, name = _chosen_probes(result, options), f"probe_{options.field}_hat"
    if name in result and (len(result["omega"]) >= FEWEST_TONES or not result.marched):
        order = np.argsort(result["omega"])
        omega = result["omega"][order]
        decibels, label = level(result, result.amplitude(name)[order])
    else:
        omega, decibels, label = _history_spectrum(result, options.field)
    figure, axes = curve_axes()
    factor, x_label = style.frequency_axis(result)
    marker = "." if len(omega) <= 60 else ""
    line = "-" if len(omega) >= FEWEST_TONES else ""
    for number in chosen:
        name = probe_name(result, number)
        axes.plot(factor * omega, decibels[:, number], marker + line, label=name)
    top = loudest(result, decibels)
    axes.set_ylim(bottom=max(axes.get_ylim()[0], top - 80), top=top + 3)
    style.finish_curves(axes, x_label, label)
    axes.margins(x=0 if line else 0.1)
    return figure


def whole_pattern(result: Result, sizes: Real) -> tuple[Real, Real]:
    """Angles in radians and |F|, mirrored for a half grid and closed if they go right round."""
    angles = result["angle"]
    if mirror_line(result) is not None and angles.min() >= 0 and angles.max() <= 180:
        angles, sizes = np.concatenate([-angles, angles]), np.concatenate([sizes, sizes])
    order = np.argsort(angles)
    angles, sizes = angles[order], sizes[order]
    if len(angles) > 2 and angles[0] + 360 - angles[-1] <= 1.01 * np.diff(angles).max():
        angles, sizes = np.append(angles, angles[0] + 360), np.append(sizes, sizes[0])
    return np.radians(angles), sizes


def polar_axes() -> tuple[Figure, PolarAxes]:
    figure = style.new_figure(6, 4.6)
    axes = figure.add_subplot(projection="polar")
    assert isinstance(axes, PolarAxes)
    axes.set_thetagrids(range(0, 360, 30))
    axes.set_rlabel_position(100)
    axes.yaxis.set_major_locator(MaxNLocator(4, prune="lower"))
    return figure, axes


def chosen_tones(result: Result, options: Options) -> Sequence[int]:
    if options.omega is not None:
        return [chosen_tone(result, options)]
    order = np.argsort(result["omega"])
    return [int(order[n]) for n in spread_indices(len(order), 3)]


def far_field_sizes(result: Result, far_field: Field, options: Options) -> tuple[Real, str]:
    """|F| and its label, in decibels with part="level"."""
    if options.part != "level":
        return real(np.abs(far_field)), style.harmonic_label(
            result, "$|F|$", style.far_field_unit(result)
        )
    decibels, label = level(result, far_field)
    return decibels, label + " at 1 m" * result.si


def plot_directivity(result: Result, options: Options) -> Figure:
    """|F| against angle, in decibels with part="level"."""
    result.require("far_field", "ask for it with output.far_field")
    figure, axes = polar_axes()
    sizes, label = far_field_sizes(result, result.amplitude("far_field"), options)
    tones, floor = chosen_tones(result, options), 0.0
    if options.part == "level":
        floor = 10 * np.ceil(loudest(result, sizes[tones]) / 10) - LEVEL_RANGE
    for tone in tones:
        angles, pattern = whole_pattern(result, np.maximum(sizes[tone], floor))
        axes.plot(angles, pattern, label=style.tone_label(result, result["omega"][tone]))
    axes.set_ylim(floor, options.limit)
    axes.legend(title=label, loc="upper left", bbox_to_anchor=(1.02, 1.05))
    return figure


def size_axis(result: Result) -> tuple[Real, str, float, str]:
    """ka and the size seen by the wave for a lone cylinder, sphere or ellipse, with labels.

    An ellipse's a is its longer semi-axis.
    """
    shape, bodies = result.case.section("grid"), result.case.sections("grid.bodies")
    sides = result.case.section("boundaries").entries.values()
    if len(bodies) == 1 and all(side in ("absorbing", "axis") for side in sides):
        shape = bodies[0]
    radius = shape.number("radius") or max(shape.pair("semi_axes"))
    ka = result["omega"] * radius / result.sound_speed
    if result.axisymmetric:
        if shape.text("type") == "cylinder" and not shape.pair("center")[1]:
            return ka, "$ka$", np.pi * radius**2, r"cross-section / $\pi a^2$"
    elif radius and shape.text("type") in ("cylinder", "ellipse"):
        return ka, "$ka$", 2 * radius, "cross-section / $2a$"
    factor, label = style.frequency_axis(result)
    unit = "m²" if result.axisymmetric else "m"
    return factor * result["omega"], label, 1.0, style.label(result, "cross-section", unit)


def _absorbs(result: Result) -> bool:
    """It is unknown over a lined ground, and NaN at a frequency that is not incident."""
    if "absorption_cross_section" not in result:
        return False
    absorption, extinction = (
        np.nan_to_num(result[f"{name}_cross_section"]) for name in ("absorption", "extinction")
    )
    return bool(absorption.max() > 0.01 * extinction.max())


def plot_cross_section(result: Result, _: Options) -> Figure:
    result.require("scattering_cross_section", "it needs `incident` and output.far_field")
    x, x_label, width, y_label = size_axis(result)
    order = np.argsort(x)
    lined = _absorbs(result)
    figure, axes = curve_axes()
    for name in ("scattering", "absorption", "extinction")[: 3 if lined else 1]:
        axes.plot(x[order], result[f"{name}_cross_section"][order] / width, "o-", ms=3, label=name)
    style.finish_curves(axes, x_label, y_label)
    axes.margins(x=0.03, y=0.2)
    axes.set_ylim(bottom=0)
    return figure


def _distances(result: Result, where: Complex) -> Real:
    """Along the sides of elements, without the gaps where another body interrupts the wall."""
    sides = where.reshape(-1, result.data.sizes["border_point"])
    return real(np.cumsum(np.abs(np.diff(sides, axis=1, prepend=sides[:, :1]))))


def plot_surface(result: Result, options: Options) -> Figure:
    """|p̂| on each body against the angle about its middle, or against x on an airfoil.

    On elements and joined blocks, whose bodies have any shape, it goes against the distance along
    the wall, with the fluid on the left.
    """
    result.require("surface_p_hat", "it needs output.surface and harmonic amplitudes")
    sizes = np.abs(result.amplitude("surface_p_hat"))
    label = style.harmonic_label(result, r"$|\hat p|$", "Pa")
    if options.part == "level":
        sizes, label = level(result, sizes)
    bodies = np.unique(result["surface_body"])
    tones = chosen_tones(result, options) if len(bodies) == 1 else [chosen_tone(result, options)]
    along_chord = result.case.text("grid.type") == "airfoil"
    along_wall = "border_type" in result
    figure, axes = curve_axes()
    for body in bodies[spread_indices(len(bodies), MOST_CURVES)]:
        own = np.flatnonzero(result["surface_body"] == body)
        x, y = result["surface_x"][own], result["surface_y"][own]
        middle = mirror_line(result)
        middle = (y.max() + y.min()) / 2 if middle is None else middle
        angle = real(
            np.round(np.degrees(np.arctan2(y - middle, x - (x.max() + x.min()) / 2)), 9) % 360
        )
        position, order = (x, np.arange(len(x))) if along_chord else (angle, np.argsort(angle))
        if along_wall:
            position, order = _distances(result, points(x, y)), np.arange(len(x))
        for tone in tones:
            name = f"body {body:.0f}, " * (len(bodies) > 1)
            name += style.tone_label(result, result["omega"][tone])
            axes.plot(position[order], sizes[tone, own[order]], label=name)
    x_label = style.label(result, "$x$", "m") if along_chord else "angle from $+x$ (degrees)"
    x_label = style.label(result, "distance along the wall", "m") if along_wall else x_label
    style.finish_curves(axes, x_label, label)
    return figure


def plot_force(result: Result, _: Options) -> Figure:
    result.require_records("`surface` draws the wall's pressure at any angle")
    result.require("force_x", "ask for it with output.surface")
    figure, axes = curve_axes()
    count = result.data.sizes["body"]
    for body in spread_indices(count, MOST_CURVES // 2):
        for axis in "xy":
            name = f"$F_{axis}$" + f", body {body + 1}" * (count > 1)
            axes.plot(result["probe_time"], result[f"force_{axis}"][:, body], label=name)
    name, unit = ("force", "N") if result.axisymmetric else ("force per unit span", "N/m")
    y_label = style.label(result, name, unit)
    style.finish_curves(axes, style.label(result, "$t$", "s"), y_label)
    return figure
