"""The curves that `leeward design ... --json` prints."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import BadInput
from . import style


def _draw(axes: Axes, name: str, chart: Mapping[str, Any]) -> None:
    every_y = []
    for series in chart["series"]:
        x, y = (np.array(series[key], dtype=np.float64) for key in "xy")  # null becomes NaN
        line = "." if series.get("style") == "points" or len(x) == 1 else "-"
        axes.plot(x, y, line, markersize=3, label=style.plain(series["label"]))
        every_y.append(y[np.isfinite(y)])
    y = np.concatenate(every_y)
    spans_decades = (y >= 0).all() and (y > 0).any() and y.max() > 300 * np.quantile(y[y > 0], 0.25)
    if chart.get("y_scale", "log" if spans_decades else "linear") == "log":
        axes.set_yscale("log")
    axes.set_title(style.plain(name.replace("_", " ")), loc="left")
    style.finish_curves(axes, style.plain(chart["x_label"]), style.plain(chart["y_label"]))
    axes.margins(x=0.02)


@mpl.rc_context(style.STYLE)
def plot_design(path: Path) -> Figure:
    """One panel for each entry of the file's `curves`."""
    try:
        charts = json.loads(path.read_bytes())["curves"]
        columns = min(len(charts), 2)
        rows = -(-len(charts) // columns)
        figure = style.new_figure(5.2 * columns, 3.6 * rows)
        for number, (name, chart) in enumerate(charts.items(), 1):
            _draw(figure.add_subplot(rows, columns, number), name, chart)
    except FileNotFoundError as error:
        raise BadInput(f"{path}: no such file") from error
    except (ValueError, LookupError, TypeError, AttributeError, ZeroDivisionError) as error:
        raise BadInput(
            f"{path} holds no curves to draw ({type(error).__name__}: {error}); "
            "make it with `leeward design ... --json`"
        ) from error
    return figure
