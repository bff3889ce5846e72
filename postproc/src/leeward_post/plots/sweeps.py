"""The figure of a gathered sweep."""

import matplotlib as mpl
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..arrays import list_angles, nearest_angle
from ..errors import BadInput
from ..result import read, read_complex
from . import style
from .responses import IMPEDANCE_LABEL


def _against_key(
    axes: Axes, sweep: xr.Dataset, values: xr.DataArray, y_label: str, name: str = ""
) -> None:
    """Against the first numeric key, with a curve for each combination of the other keys."""
    key, *others = sorted(sweep.attrs["keys"].split(), key=lambda k: sweep[k].dtype.kind != "f")
    x = sweep[key].values
    families = [", ".join(f"{k}={sweep[k].values[n]}" for k in others) for n in range(len(x))]
    if len(set(x)) == len(x):
        families = [""] * len(x)
    numeric = x.dtype.kind == "f"
    for family in dict.fromkeys(families):
        own = np.flatnonzero(np.array(families) == family)
        own = own[np.argsort(x[own])] if numeric else own
        places = x[own] if numeric else [style.plain(text) for text in x[own]]
        axes.plot(
            places,
            values.values[own],
            "o-",
            ms=4,
            label=", ".join(filter(None, [name, style.plain(family)])),
        )
    if numeric and x.min() > 0 and x.max() > 30 * x.min():
        axes.set_xscale("log")
    style.finish_curves(axes, key, y_label)
    axes.margins(x=0.05)


def _at_angle(sweep: xr.Dataset, degrees: float | None) -> tuple[xr.Dataset, str]:
    """The runs at the nearest incident angle, or each at its own first one; and a caption."""
    several = "incident_angle" in sweep.dims
    if degrees is None and not several:
        return sweep, ""
    firsts = sweep.get("first_incident_angle", xr.full_like(sweep["error"], np.nan))
    held = np.unique(sweep["incident_angle"] if several else firsts.dropna("run"))
    if degrees is None:
        chosen = sweep.sel(incident_angle=firsts.fillna(held[0]))
        alike = firsts.min() == firsts.max()
        return chosen, style.angle_label(float(firsts.min())) if alike else "first incident angles"
    if (index := nearest_angle(held, degrees)) is None:
        raise BadInput(f"no run has the incident angle {degrees:g}°; they hold {list_angles(held)}")
    chosen = sweep.drop_dims("probe_time", errors="ignore")  # the first angle's histories
    chosen = (
        chosen.sel(incident_angle=held[index]) if several else chosen.where(firsts == held[index])
    )
    return chosen, style.angle_label(held[index])


def _by_frequency(sweep: xr.Dataset) -> tuple[xr.DataArray, str] | None:
    si = bool(sweep.attrs.get("si"))
    if "scattering_cross_section" in sweep:
        unit = " (m²)" if sweep.attrs.get("axisymmetric") else " (m)"
        return sweep["scattering_cross_section"], "scattering cross-section" + unit * si
    if "transmission_loss" in sweep:
        return sweep["transmission_loss"], "transmission loss (dB)"
    if "far_field_re" in sweep or "probe_p" in sweep:
        return None
    first = sweep.isel(probe=0)
    size = abs(first["probe_p_hat_re"] + 1j * first["probe_p_hat_im"])
    return size, r"$|\hat p|$ at the first probe" + " (Pa)" * si


def _has_one_impedance_each(sweep: xr.Dataset) -> bool:
    name = "radiation_impedance_re"
    return name in sweep and bool(sweep[name].count(["omega", "body"]).max() == 1)


def _impedances(axes: Axes, sweep: xr.Dataset) -> None:
    """A wall vibrates at one tone, so it takes a sweep to trace its impedance."""
    parts = (sweep[f"radiation_impedance_{part}"].max(["omega", "body"]) for part in ("re", "im"))
    _against_key(axes, sweep, next(parts), IMPEDANCE_LABEL, "resistance $R$")
    _against_key(axes, sweep, -next(parts), IMPEDANCE_LABEL, "reactance $X$")


def _overlay(axes: Axes, sweep: xr.Dataset) -> None:
    """The most telling curve of each run."""
    si = bool(sweep.attrs.get("si"))
    if _has_one_impedance_each(sweep):
        return _impedances(axes, sweep)
    if spectrum := _by_frequency(sweep):
        y, y_label = spectrum[0].values, spectrum[1]
        if (np.isfinite(y).sum(axis=1) <= 1).all():
            return _against_key(axes, sweep, spectrum[0].max("omega"), y_label)
        x = read(sweep, "frequency" if si else "omega")
        x_label = "frequency (Hz)" if si else r"$\omega$"
    elif "far_field_re" in sweep:
        y, y_label = np.fmax.reduce(np.abs(read_complex(sweep, "far_field")), axis=1), "$|F|$"
        unit = "Pa m" if sweep.attrs.get("axisymmetric") else "Pa √m"
        y_label += (f" ({unit})" if sweep.attrs.get("periodic", 1) else f" ({unit} s)") * si
        x, x_label = read(sweep, "angle"), "angle (degrees)"
    else:
        y, y_label = read(sweep, "probe_p", {"probe": 0}), "$p$ at the first probe" + " (Pa)" * si
        x, x_label = read(sweep, "probe_time"), "$t$" + " (s)" * si
    for along, values, label in zip(
        np.broadcast_to(x, y.shape), y, sweep["label"].values, strict=True
    ):
        if (known := np.isfinite(values)).any():
            axes.plot(along[known], values[known], label=style.plain(str(label)))
    return style.finish_curves(axes, x_label, y_label)


@mpl.rc_context(style.STYLE)
def plot_sweep(sweep: xr.Dataset, incident_angle: float | None = None) -> Figure:
    """The runs' curves together, above their errors, or their costs if no exact solution fits."""
    shown, caption = _at_angle(sweep, incident_angle)
    names = ("far_field_re", "probe_p", "probe_p_hat_re", "transmission_loss")
    curves = any(name in shown and shown[name].size for name in names)
    curves = curves or _has_one_impedance_each(shown)
    figure = style.new_figure(7.5, 3.4 * (1 + curves))
    panels = figure.subplots(1 + curves, squeeze=False)[:, 0]
    if curves:
        _overlay(panels[0], shown)
        panels[0].set_title(caption, loc="right")
    # The curves pass over NaN, which also stands for a frequency or a time that a run lacks.
    if flawed := [str(label) for label in sweep["label"].values[np.isinf(sweep["error"].values)]]:
        title = style.plain(f"Not finite: {'; '.join(flawed)}")
        figure.suptitle(title, color=style.COLOURS[1], fontsize=10, wrap=True)
    if ((sweep["error"] > 0) & (sweep["error"] < np.inf)).any():
        _against_key(panels[-1], sweep, sweep["error"], "error / peak")
        panels[-1].set_yscale("log")
    else:
        _against_key(panels[-1], sweep, sweep["solve_seconds"], "time to solve (s)")
    return figure
