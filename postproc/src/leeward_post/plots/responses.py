"""What a duct or a grating lets through, and the load on a vibrating wall, against frequency."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..arrays import Real, spread_indices
from ..result import Result
from . import style
from .curves import MOST_CURVES, curve_axes
from .style import Options

MOST_MARKERS = 60
LEAST_LOSS_RANGE = 1.0  # dB, so that rounding errors do not fill the picture
IMPEDANCE_LABEL = r"radiation impedance, $Z/\rho c = R - iX$"
NEEDS_TRANSMISSION = "it needs a duct's mode or a plane wave on a grating as `incident`"


def _against_frequency(axes: Axes, result: Result, values: Real, label: str | None) -> None:
    """Without the frequencies at which there is no value."""
    order = np.argsort(result["omega"])
    order = order[np.isfinite(values[order])]
    x = style.frequency_axis(result)[0] * result["omega"][order]
    axes.plot(x, values[order], "o-" if len(x) <= MOST_MARKERS else "-", ms=3, label=label)


def _finish(axes: Axes, result: Result, y_label: str) -> None:
    style.finish_curves(axes, style.frequency_axis(result)[1], y_label)
    axes.margins(x=0.03)


def plot_transmission_loss(result: Result, options: Options) -> Figure:
    result.require("transmission_loss", NEEDS_TRANSMISSION + ", and a way out for the sound")
    figure, axes = curve_axes()
    _against_frequency(axes, result, result["transmission_loss"], None)
    _finish(axes, result, "transmission loss (dB)")
    bottom, top = axes.get_ylim()
    axes.set_ylim(min(bottom, 0), options.limit or max(top, LEAST_LOSS_RANGE))
    return figure


def plot_powers(result: Result, _: Options) -> Figure:
    """The reflected and transmitted shares of the incident power, and what is left of it."""
    result.require("reflected_power", NEEDS_TRANSMISSION)
    names = [name for name in ("reflected", "transmitted") if f"{name}_power" in result]
    shares = {name: result[f"{name}_power"] for name in names}
    rest = 1 - np.sum(list(shares.values()), axis=0)
    if (np.abs(np.nan_to_num(rest)) > 1e-3).any():
        shares["absorbed or radiated"] = rest
    figure, axes = curve_axes()
    for name, values in shares.items():
        _against_frequency(axes, result, values, name)
    _finish(axes, result, "share of the incident power")
    bottom, top = axes.get_ylim()
    axes.set_ylim(min(bottom, -0.02), max(top, 1.02))
    return figure


def plot_radiation_impedance(result: Result, _: Options) -> Figure:
    """R and X of each wall that vibrates. X > 0 is like a mass."""
    result.require("radiation_impedance", "it needs a `vibrating` wall with a steady tone")
    impedance = result.amplitude("radiation_impedance")
    moving = np.flatnonzero(np.isfinite(impedance).any(axis=0))
    figure, axes = curve_axes()
    for body in moving[spread_indices(len(moving), MOST_CURVES // 2)]:
        whose = f", body {body + 1}" * (len(moving) > 1)
        _against_frequency(axes, result, impedance[:, body].real, f"resistance $R${whose}")
        _against_frequency(axes, result, -impedance[:, body].imag, f"reactance $X${whose}")
    _finish(axes, result, IMPEDANCE_LABEL)
    axes.set_ylim(bottom=min(axes.get_ylim()[0], 0))
    return figure
