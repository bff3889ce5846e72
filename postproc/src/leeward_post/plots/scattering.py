"""The far field against the incident angle."""

import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .. import patterns
from ..errors import BadInput
from ..result import Result
from . import curves, style
from .fields import LEVEL_RANGE, chosen_tone
from .style import Options

FEWEST_ANGLES = 4  # to make a curve against the incident angle
INCIDENT_LABEL = "incident angle (degrees)"


def has_backscatter(result: Result) -> bool:
    try:
        patterns.monostatic(result)
    except BadInput:
        return False
    return True


def _tick_degrees(axis: Axis) -> None:
    axis.set_major_locator(MaxNLocator(8, steps=[1, 1.5, 3, 4.5, 6, 9, 10]))


def plot_monostatic(result: Result, options: Options) -> Figure:
    """The backscatter's size against the incident angle, in decibels with part="level"."""
    pattern = patterns.monostatic(result).sortby("incident_angle")
    sizes, label = curves.far_field_sizes(result, pattern.values, options)
    tones, angles = curves.chosen_tones(result, options), pattern["incident_angle"].values
    figure, axes = curves.curve_axes()
    for tone in tones:
        name = style.tone_label(result, result["omega"][tone])
        axes.plot(angles, sizes[:, tone], marker="." if len(angles) <= 60 else "", label=name)
    style.finish_curves(axes, INCIDENT_LABEL, f"backscatter, {label}")
    _tick_degrees(axes.xaxis)
    floor = curves.loudest(result, sizes[:, tones]) - LEVEL_RANGE
    axes.set_ylim(max(floor, axes.get_ylim()[0]) if options.part == "level" else 0, options.limit)
    return figure


def plot_bistatic(result: Result, options: Options) -> Figure:
    """|F| at one frequency, as a map over the observation and incident angles."""
    pattern = patterns.bistatic(result).drop_duplicates("incident_angle").sortby("incident_angle")
    if min(pattern.sizes["incident_angle"], pattern.sizes["angle"]) < 2:
        raise BadInput(
            f"{result.path}: a map needs several values of both incident.angle and "
            "output.far_field.angles; `directivity` draws the pattern of one incident angle"
        )
    tone = chosen_tone(result, options)
    sizes, label = curves.far_field_sizes(result, pattern.values[:, tone], options)
    angles, rows = zip(*(curves.whole_pattern(result, row) for row in sizes), strict=True)
    observed, top = np.degrees(angles[0]), options.limit or curves.loudest(result, sizes)
    figure = style.new_figure(6.4, 4.6)
    axes = figure.add_subplot()
    image = axes.pcolormesh(
        observed, pattern["incident_angle"].values, np.array(rows), cmap="magma"
    )
    image.set(clim=(top - LEVEL_RANGE if options.part == "level" else 0, top), rasterized=True)
    figure.colorbar(image, label=label)
    axes.set(xlabel="observation angle (degrees)", ylabel=INCIDENT_LABEL)
    axes.set_title(style.tone_label(result, result["omega"][tone]), loc="right")
    _tick_degrees(axes.xaxis)
    _tick_degrees(axes.yaxis)
    return figure
