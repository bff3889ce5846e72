"""The frame of a map, and the bodies and walls on it."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from ..arrays import points
from ..borders import Borders
from ..elements import smooth_lines
from ..errors import BadInput
from ..mesh import Mesh, all_walls, extent, mirror_line, signed_area
from ..result import Result
from ..sampling import Sampler
from . import style
from .style import Options

BODY_COLOUR = "0.6"
WALL_COLOURS = {"wall": "0.1", "impedance": "#007A59", "soft": "#007A59", "vibrating": "#E69F00"}
ACROSS = 1e-4  # of a side's length: the step that takes its middle into the next element


def view_window(result: Result, options: Options) -> tuple[float, float, float, float]:
    if options.window is not None:
        left, right, bottom, top = options.window
        if not (left < right and bottom < top):
            raise BadInput("--window takes X0 X1 Y0 Y1, with X0 < X1 and Y0 < Y1")
        return left, right, bottom, top
    (left, right, bottom, top), mirror = extent(result), mirror_line(result)
    return left, right, bottom if mirror is None else 2 * mirror - top, top


def window_shape(window: Sequence[float]) -> float:
    return (window[3] - window[2]) / (window[1] - window[0])


def map_axes(result: Result, options: Options) -> tuple[Figure, Axes]:
    shape = float(np.clip(window_shape(view_window(result, options)), 0.15, 4))
    width = min(4.6 / shape, 6.4)
    figure = style.new_figure(width + 1.7, width * shape + 0.9)
    return figure, figure.add_subplot()


def _fill_bodies(axes: Axes, result: Result, borders: Borders) -> None:
    """Whatever a box holds besides the fluid, or the holes in any other domain."""
    loops = [borders.line(run) for run in borders.runs(~borders.two_faced)]
    if result.joined:
        loops = [loop for loop in loops if signed_area(loop) < 0]
    else:  # clockwise, against the fluid's own edge
        loops.append(points(borders.extent[0, [0, 0, 1, 1, 0]], borders.extent[1, [0, 1, 1, 0, 0]]))
    paths = [Path(np.column_stack([loop.real, loop.imag])) for loop in loops]
    if paths:
        path = Path.make_compound_path(*paths)
        axes.add_patch(PathPatch(path, facecolor=BODY_COLOUR, linewidth=0, zorder=2.5))


def _draw_borders(axes: Axes, result: Result, borders: Borders, clipped: bool) -> None:
    axis = borders.kinds == "axis"
    for run in borders.runs(axis & (borders.lines[:, -1].real > borders.lines[:, 0].real)):
        ends = borders.lines[run[[0, -1]], [0, -1]]
        axes.plot(ends.real, ends.imag, "-.", color="0.3", linewidth=0.7, zorder=3)
    borders = borders.only(~axis | borders.on_edge)
    _fill_bodies(axes, result, borders)
    widths = np.select([borders.on_edge, borders.two_faced], [2.5, 1.6], 0.8)
    widths[borders.kinds == "vibrating"] += 1.2
    for width, kind in sorted(
        set(zip(widths[borders.solid], borders.kinds[borders.solid], strict=True))
    ):
        for run in borders.runs((widths == width) & (borders.kinds == kind)):
            line, colour = borders.line(run), WALL_COLOURS[kind]
            (drawn,) = axes.plot(line.real, line.imag, color=colour, linewidth=width, zorder=3)
            drawn.set(solid_capstyle="butt", clip_on=clipped)


def _draw_interfaces(axes: Axes, result: Result) -> None:
    """The sides of elements across which the fluid changes."""
    if (nodes := Mesh(result.data).elements) is None:
        return
    sides = np.concatenate([nodes[:, 0], nodes[:, :, -1], nodes[:, -1], nodes[:, :, 0]])
    half = sides.shape[1] // 2
    step = 1j * ACROSS * (sides[:, half + 1] - sides[:, half - 1])
    sample = Sampler(result, sides[:, half] + np.array([step, -step]))
    changes = np.zeros(len(sides), dtype=np.bool_)
    for name in ("base_rho", "base_sound_speed"):
        one, other = sample([result[name]])
        changes |= np.abs(one - other) > ACROSS * (one + other)
    lines = [np.column_stack([line.real, line.imag]) for line in smooth_lines(sides[changes])]
    axes.add_collection(LineCollection(lines, colors="0.35", linewidths=0.9, zorder=3))


def _draw_walls(axes: Axes, result: Result, clipped: bool) -> None:
    for wall in all_walls(result):
        x, y, colour = (
            wall.line.real,
            wall.line.imag,
            WALL_COLOURS["impedance" if wall.lined else "wall"],
        )
        if wall.encloses_body:
            axes.fill(x, y, facecolor=BODY_COLOUR, edgecolor=colour, linewidth=0.8, zorder=3)
        else:
            axes.plot(x, y, color=colour, linewidth=2.5, zorder=3, clip_on=clipped)


def draw_geometry(axes: Axes, result: Result, options: Options) -> None:
    """Bodies in grey; rigid walls in black, lined ones in green and vibrating ones in orange."""
    window = view_window(result, options)
    if (borders := Borders.of(result.data)) is not None:
        _draw_borders(axes, result, borders, bool(options.window))
    else:
        _draw_walls(axes, result, bool(options.window))
    if result.case.walls("fluid") and "base_rho" in result:
        _draw_interfaces(axes, result)
    axes.set(xlim=window[:2], ylim=window[2:])
    across = "$r$" if result.axisymmetric and extent(result)[2] >= 0 else "$y$"
    axes.set(xlabel=style.label(result, "$x$", "m"), ylabel=style.label(result, across, "m"))
    axes.set_aspect("equal" if 1 / 12 < window_shape(window) < 12 else "auto")
