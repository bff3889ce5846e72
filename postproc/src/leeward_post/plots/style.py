"""What all figures share: type, colours, labels and saving."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure
from matplotlib.ticker import AutoLocator

from ..errors import BadInput
from ..result import Result

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
STYLE: dict[Any, Any] = {
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.formatter.limits": (-3, 5),
    "axes.formatter.use_mathtext": True,
    "axes.prop_cycle": mpl.rcsetup.cycler(color=COLOURS),
    "grid.color": "0.88",
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.linewidth": 1.3,
}
SYMBOLS = {
    "rho": r"\rho",
    "p_scattered": "p_s",
    "p_rms": r"p_\mathrm{rms}",
    "base_u": "U",
    "base_v": "V",
    "base_rho": r"\rho_0",
    "base_sound_speed": "c",
    "spl": r"\mathrm{SPL}",
    "jacobian": "J",
}
REFERENCE_PRESSURE = 2e-5  # Pa


@dataclass(frozen=True)
class Options:
    """Each is chosen from the result unless given; see `leeward-post plot --help`."""

    field: str = "p"
    time: float | None = None
    omega: float | None = None
    part: str | None = None
    limit: float | None = None
    window: Sequence[float] | None = None
    probes: Sequence[int] | None = None
    title: str | None = None
    pixels: int = 900
    incident_angle: float | None = None


def new_figure(width: float = 6.4, height: float = 3.8) -> Figure:
    """A figure that belongs to no window; a notebook shows it as a cell's value."""
    return Figure(figsize=(width, height), layout="constrained")


def plain(text: str) -> str:
    """A user's text, kept from being read as mathematics."""
    return text.replace("$", r"\$")


def label(result: Result, text: str, unit: str) -> str:
    return f"{text} ({unit})" if result.si and unit else text


def harmonic_label(result: Result, text: str, unit: str) -> str:
    """For a harmonic variable, which without periodic forcing is an integral over time."""
    return label(result, text, unit if result.periodic else f"{unit} s")


def far_field_unit(result: Result) -> str:
    return "Pa m" if result.axisymmetric else "Pa √m"


def field_label(result: Result, field: str, variable: str) -> str:
    unit = str(result.data[variable].attrs.get("units", ""))
    unit = "dB" if "lg(re" in unit else unit
    return label(result, f"${SYMBOLS.get(field, field)}$", "" if unit == "1" else unit)


def tone_label(result: Result, omega: float) -> str:
    return f"{omega / (2 * np.pi):.5g} Hz" if result.si else rf"$\omega$ = {omega:.4g}"


def angle_label(degrees: float) -> str:
    return f"incident angle {degrees:.4g}°"


def frequency_axis(result: Result) -> tuple[float, str]:
    """What to multiply omega by, and the label."""
    return (1 / (2 * np.pi), "frequency (Hz)") if result.si else (1.0, r"$\omega$")


def finish_curves(axes: Axes, x_label: str, y_label: str) -> None:
    axes.set(xlabel=x_label, ylabel=y_label)
    axes.grid(True)
    axes.margins(x=0)
    if isinstance(axes.xaxis.get_major_locator(), AutoLocator):
        axes.locator_params(axis="x", nbins=6)
    names = axes.get_legend_handles_labels()[1]
    if len(names) > 4:
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), ncols=1 + len(names) // 17)
    elif names:
        axes.legend()


def is_picture(path: Path) -> bool:
    return path.suffix[1:].lower() in FigureCanvasBase.get_supported_filetypes()


def save(figure: Figure, path: Path, dpi: float = 200) -> Path:
    if not is_picture(path):
        raise BadInput(f"{path}: not a kind of picture; end the name with .png, .pdf or .svg")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, dpi=dpi, bbox_inches="tight", pad_inches=0.08)
    return path
