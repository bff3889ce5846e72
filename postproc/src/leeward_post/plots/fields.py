"""Fields and meshes on the true geometry."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from ..arrays import Field, Real, points, real, spread_indices
from ..errors import BadInput
from ..mesh import all_walls, meshes, mirror_line
from ..result import Result, read, read_complex
from ..sampling import ODD_FIELDS, Sampler
from . import style
from .style import Options

PARTS = ("real", "imag", "amplitude", "level", "phase")
SIGNED_FIELDS = ("p", "u", "v", "rho", "p_scattered", "base_v")
LEVEL_RANGE = 40.0  # dB
MOST_MESH_LINES = 90


def view_window(result: Result, options: Options) -> tuple[float, float, float, float]:
    if options.window is not None:
        left, right, bottom, top = options.window
        if not (left < right and bottom < top):
            raise BadInput("--window takes X0 X1 Y0 Y1, with X0 < X1 and Y0 < Y1")
        return left, right, bottom, top
    x, y, mirror = result["x"], result["y"], mirror_line(result)
    bottom = y.min() if mirror is None else 2 * mirror - y.max()
    return float(x.min()), float(x.max()), float(bottom), float(y.max())


def _shape(window: Sequence[float]) -> float:
    return (window[3] - window[2]) / (window[1] - window[0])


def map_axes(result: Result, options: Options) -> tuple[Figure, Axes]:
    shape = float(np.clip(_shape(view_window(result, options)), 0.15, 4))
    width = min(4.6 / shape, 6.4)
    figure = style.new_figure(width + 1.7, width * shape + 0.9)
    return figure, figure.add_subplot()


def draw_geometry(axes: Axes, result: Result, options: Options) -> None:
    """Bodies in grey, rigid walls in black and lined walls in green."""
    window = view_window(result, options)
    for wall in all_walls(result):
        x, y, colour = wall.line.real, wall.line.imag, "#007A59" if wall.lined else "0.1"
        if wall.encloses_body:
            axes.fill(x, y, facecolor="0.6", edgecolor=colour, linewidth=0.8, zorder=3)
        else:
            axes.plot(x, y, color=colour, linewidth=2.5, zorder=3, clip_on=bool(options.window))
    axes.set(xlim=window[:2], ylim=window[2:])
    axes.set(xlabel=style.label(result, "$x$", "m"), ylabel=style.label(result, "$y$", "m"))
    axes.set_aspect("equal" if 1 / 12 < _shape(window) < 12 else "auto")


def add_colour_bar(axes: Axes, colours: ScalarMappable, label: str) -> None:
    axes.figure.colorbar(colours, cax=axes.inset_axes((1.03, 0, 0.035, 1)), label=label)


def colour_limit(values: Real) -> float:
    """Lets the few strongest pixels saturate, so that a source does not wash out its waves."""
    sizes = np.abs(values[np.isfinite(values)])
    return float(max(np.quantile(sizes, 0.998), 0.05 * sizes.max()) or 1) if sizes.size else 1.0


class Canvas:
    """Resamples fields to pixels, so that seams, cuts and overlapping grids leave no trace."""

    def __init__(self, result: Result, options: Options) -> None:
        self.result, self.options = result, options
        self.window = view_window(result, options)

    @cached_property
    def sample(self) -> Sampler:
        result, options, (left, right, bottom, top) = self.result, self.options, self.window
        shape = _shape(self.window)
        columns, rows = (max(round(options.pixels * min(s, 1)), 32) for s in (1 / shape, shape))
        x = left + (right - left) * (np.arange(columns) + 0.5) / columns
        y = bottom + (top - bottom) * (np.arange(rows) + 0.5) / rows
        return Sampler(result, points(x, y[:, None]), width=4)

    def snapshot(self, field: str, index: int) -> Real:
        layers = [read(grid, field, {"time": index}) for grid in self.result.grids]
        return real(self.sample(layers, odd=field in ODD_FIELDS))

    def amplitude(self, name: str, tone: int) -> Field:
        layers = [read_complex(grid, name, {"omega": tone}) for grid in self.result.grids]
        return self.sample(layers)

    def show(
        self, axes: Axes, values: Real, label: str, colours: str, limits: tuple[float, float]
    ) -> AxesImage:
        image = axes.imshow(values, colours, origin="lower", extent=self.window)
        image.set_clim(*limits)
        draw_geometry(axes, self.result, self.options)
        add_colour_bar(axes, image, label)
        return image

    def show_signed(self, axes: Axes, values: Real, label: str, limit: float = 0) -> AxesImage:
        limit = self.options.limit or limit or colour_limit(values)
        return self.show(axes, values, label, "RdBu_r", (-limit, limit))

    def show_size(self, axes: Axes, values: Real, label: str) -> AxesImage:
        return self.show(
            axes, values, label, "magma", (0, self.options.limit or colour_limit(values))
        )

    def show_level(self, axes: Axes, values: Real, label: str) -> AxesImage:
        top = self.options.limit or float(np.ceil(np.nanquantile(values, 0.998)))
        return self.show(axes, values, label, "magma", (top - LEVEL_RANGE, top))


def require_field(result: Result, field: str) -> None:
    held = [str(name) for name, v in result.data.items() if v.dims[-2:] == ("j", "i") and v.size]
    held = [name for name in held if not name.endswith(("_re", "_im"))]
    if field not in held:
        result.require_records("`harmonic` draws the amplitudes of any angle")
        raise BadInput(
            f"{result.path} holds no field '{field}', only {', '.join(held)}; "
            "output.snapshots.fields chooses what a run saves"
        )


def _telling_snapshot(result: Result, field: str) -> int:
    """The last one before most of the disturbance has left."""
    candidates = spread_indices(result.snapshot_count(field), 25)
    if result.status == "diverged" or len(candidates) < 2:
        return max(candidates, default=0)
    area = np.abs(result["jacobian"])
    energy = [np.nansum(area * read(result.data, field, {"time": n}) ** 2) for n in candidates]
    enough = 0.4 * max(energy[1:])
    return max(n for n, value in zip(candidates, energy, strict=True) if value >= enough)


def time_label(result: Result, index: int) -> str:
    return f"$t$ = {result['time'][index]:.5g}" + " s" * result.si


def plot_field(result: Result, options: Options) -> Figure:
    """A snapshot, or a field without time such as p_rms, spl or base_u."""
    field = options.field
    require_field(result, field)
    figure, axes = map_axes(result, options)
    index = 0
    if "time" in result.data[field].dims:
        chosen = options.time
        index = (
            _telling_snapshot(result, field) if chosen is None else result.nearest("time", chosen)
        )
        axes.set_title(time_label(result, index), loc="right")
    canvas = Canvas(result, options)
    values, label = canvas.snapshot(field, index), style.field_label(result, field, field)
    if not np.isfinite(values).any():
        raise BadInput(f"{result.path}: no values of '{field}' lie in this window at this time")
    if field in SIGNED_FIELDS:
        canvas.show_signed(axes, values, label)
    elif field == "spl":
        canvas.show_level(axes, values, label)
    elif field == "p_rms":
        canvas.show_size(axes, values, label)
    else:
        canvas.show(axes, values, label, "viridis", (np.nanmin(values), np.nanmax(values)))
    return figure


def chosen_tone(result: Result, options: Options) -> int:
    """The index of the omega asked for, or else of the middle one."""
    if options.omega is None:
        return int(np.argsort(result["omega"])[len(result["omega"]) // 2])
    return result.nearest("omega", options.omega)


def level(result: Result, amplitude: Field) -> tuple[Real, str]:
    """20 log |p̂| and its label. In SI cases a tone has a sound pressure level, from its RMS
    |p̂|/√2. A transient has no RMS, and its Fourier integral is set against 20 µPa s.
    """
    if result.periodic:
        reference, label = np.sqrt(2), "SPL (dB re 20 µPa)" if result.si else "level (dB)"
    else:
        reference, label = 1, "Fourier integral (dB" + " re 20 µPa s" * result.si + ")"
    reference = reference * style.REFERENCE_PRESSURE if result.si else 1
    return real(20 * np.log10(np.maximum(np.abs(amplitude), 1e-300) / reference)), label


def plot_harmonic(result: Result, options: Options) -> Figure:
    """The complex amplitude at one frequency."""
    name = f"{options.field}_hat"
    result.require(name, "periodic forcing or output.harmonic gives p; `incident` p_scattered")
    index = chosen_tone(result, options)
    canvas = Canvas(result, options)
    values = canvas.amplitude(name, index)
    figure, axes = map_axes(result, options)
    axes.set_title(style.tone_label(result, result["omega"][index]), loc="right")
    symbol = r"\hat p_s" if options.field == "p_scattered" else r"\hat p"
    if options.part == "amplitude":
        canvas.show_size(axes, np.abs(values), style.harmonic_label(result, f"$|{symbol}|$", "Pa"))
    elif options.part == "level":
        canvas.show_level(axes, *level(result, values))
    elif options.part == "phase":
        canvas.show(axes, np.angle(values, deg=True), "phase (degrees)", "twilight", (-180, 180))
    else:
        word, part = ("Im", values.imag) if options.part == "imag" else ("Re", values.real)
        canvas.show_signed(axes, part, style.harmonic_label(result, f"{word} ${symbol}$", "Pa"))
    return figure


def plot_mesh(result: Result, options: Options) -> Figure:
    """Grid lines without the holes, thinned out where they would merge, and the probes."""
    if options.window is None and (mirror := mirror_line(result)) is not None:
        left, right, _, top = view_window(result, options)
        options = replace(options, window=(left, right, mirror, top))
    figure, axes = map_axes(result, options)
    left, right, bottom, top = view_window(result, options)
    grids = meshes(result)
    x, y = grids[0].nodes.real, grids[0].nodes.imag
    seen = np.count_nonzero((x >= left) & (x <= right) & (y >= bottom) & (y <= top))
    stride = max(1, round(np.sqrt(seen) / MOST_MESH_LINES))
    for number, mesh in enumerate(grids):
        nodes = mesh.closed_nodes.copy()
        nodes[np.nonzero(mesh.holes)] = np.nan
        lines = [
            rows[n]
            for rows in (nodes, nodes.T)
            for n in {*range(0, len(rows), stride), len(rows) - 1}
        ]
        segments = [np.column_stack([line.real, line.imag]) for line in lines]
        colour = style.COLOURS[0] if number else "0.4"
        axes.add_collection(LineCollection(segments, colors=colour, linewidths=0.3))
    axes.plot(result.probes.real, result.probes.imag, "o", ms=3, color=style.COLOURS[1], zorder=4)
    draw_geometry(axes, result, options)
    total = sum(mesh.nodes.size for mesh in grids)
    axes.set_title(f"{total:,} points" + f", one line in {stride}" * (stride > 1), loc="right")
    return figure
