"""Figures of a result. Each function returns a Matplotlib figure that can be changed and saved."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from ..errors import BadInput
from ..result import Result
from . import curves, fields, mesh, responses, scattering, style
from .design import plot_design
from .style import Options, save

__all__ = ["KINDS", "Options", "available_kinds", "plot", "plot_design", "save"]

KINDS: dict[str, Callable[[Result, Options], Figure]] = {
    "monostatic": scattering.plot_monostatic,
    "bistatic": scattering.plot_bistatic,
    "cross-section": curves.plot_cross_section,
    "transmission-loss": responses.plot_transmission_loss,
    "powers": responses.plot_powers,
    "radiation-impedance": responses.plot_radiation_impedance,
    "harmonic": fields.plot_harmonic,
    "field": fields.plot_field,
    "directivity": curves.plot_directivity,
    "probes": curves.plot_probes,
    "spectrum": curves.plot_spectrum,
    "surface": curves.plot_surface,
    "force": curves.plot_force,
    "mesh": mesh.plot_mesh,
}
FOR_ALL_ANGLES = ("monostatic", "bistatic", "mesh")  # the other kinds show one incident angle


def available_kinds(result: Result, options: Options | None = None) -> list[str]:
    """The kinds that suit the result and the options, the most telling first."""
    options = options or Options()
    field, pressure = options.field, options.field in ("p", "p_scattered")
    if options.time is not None:
        return ["field"]
    patterns = (
        pressure
        and "far_field" in result
        and len(result.incident_angles) >= scattering.FEWEST_ANGLES
        and options.incident_angle is None
        and options.probes is None
    )
    result, whole = result.at_angle(options.incident_angle), result
    several_tones = "omega" in result and len(result["omega"]) >= curves.FEWEST_TONES
    samples = result.data.sizes.get("probe_time", 0) if f"probe_{field}" in result else 0
    spectra = (
        pressure
        and several_tones
        and replace(options, incident_angle=None)
        == Options(title=options.title, pixels=options.pixels)
    )
    suits = {
        "monostatic": patterns and scattering.has_backscatter(whole),
        "bistatic": patterns and len(result["angle"]) >= scattering.FEWEST_ANGLES,
        "cross-section": spectra and "scattering_cross_section" in result,
        "transmission-loss": spectra and "transmission_loss" in result,
        "powers": spectra and "reflected_power" in result,
        "radiation-impedance": spectra and "radiation_impedance" in result,
        "harmonic": f"{field}_hat" in result and options.probes is None,
        "field": field in result and options.probes is None,
        "directivity": pressure and "far_field" in result and options.probes is None,
        "probes": samples > 1,
        "spectrum": samples >= 16
        if result.marched
        else several_tones and f"probe_{field}_hat" in result,
        "surface": pressure and "surface_p_hat" in result,
        "force": pressure and "force_x" in result,
        "mesh": field == "p",
    }
    return [kind for kind in KINDS if suits[kind]] or ["field"]


def add_title(figure: Figure, result: Result, options: Options) -> None:
    title = result.case.text("title") if options.title is None else options.title
    if options.title is None and result.angle_index is not None:
        title += ", " * bool(title) + style.angle_label(result.incident_angles[0])
    axes = figure.axes[0]
    if title and len(title) < 42 and axes.name != "polar":
        axes.set_title(style.plain(title), loc="left")
    elif title:
        figure.suptitle(style.plain(title), fontsize=10, wrap=True)


@mpl.rc_context(style.STYLE)
def plot(result: Result, kind: str | None = None, **settings: Any) -> Figure:
    """Draws one of KINDS, by default the most telling; `settings` are the fields of Options."""
    options = Options(**settings)
    kind = kind or available_kinds(result, options)[0]
    if kind not in KINDS:
        raise BadInput(f"unknown kind of plot '{kind}'; choose from {', '.join(KINDS)}")
    if kind not in FOR_ALL_ANGLES:
        result = result.at_angle(options.incident_angle)
    figure = KINDS[kind](result, options)
    add_title(figure, result, options)
    return figure
