"""`plot` and `animate`."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any

from .. import plots
from ..errors import BadInput
from ..finiteness import find_flaws
from ..plots import animation
from ..plots.fields import PARTS
from ..plots.style import is_picture
from ..result import Result, open_result
from . import values


def _declare_shared(parser: ArgumentParser, dpi: int) -> None:
    add = parser.add_argument
    add("--field", default="p", help="p (default), u, v, rho, p_scattered, p_rms, spl, base_u, ...")
    tone = parser.add_mutually_exclusive_group().add_argument
    tone("--omega", type=values.positive, help="the nearest stored frequency")
    tone(
        "--frequency", type=values.frequency, dest="omega", metavar="F", help="the same, in cycles"
    )
    values.declare_incident_angle(parser, "the nearest stored one; by default the first")
    add("--limit", type=values.positive, help="the top of the colour scale")
    add("--window", type=values.finite, nargs=4, metavar=("X0", "X1", "Y0", "Y1"), help="zoom in")
    add("--title", help="in place of the case's title; '' for none")
    add("--dpi", type=values.resolution, default=dpi, help=f"dots an inch ({dpi})")


def _settings(options: Namespace) -> dict[str, Any]:
    names = {field.name for field in fields(plots.Options)}
    given = {name: value for name, value in vars(options).items() if name in names}
    return given | {"pixels": min(round(4.5 * options.dpi), 2000)}


def _warn_of_flaws(result: Result) -> None:
    """A picture leaves such values blank, which looks like a hole or like silence."""
    for flaw in find_flaws(result):
        print(f"leeward-post: warning: {flaw}", file=sys.stderr)


def declare_plot(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("result", type=Path, help="a run's folder or result.nc, a mesh .nc, or a design's .json")
    add("kind", nargs="?", help=f"{', '.join(plots.KINDS)}; by default all that suit the result")
    add("--kind", dest="named_kind", metavar="KIND", help="the same")
    add("-o", "--output", type=Path, help="one .png, .pdf or .svg, or a folder (RESULT/plots)")
    add("--time", type=values.finite, help="the nearest snapshot")
    add("--part", choices=PARTS, help="of a complex amplitude; `level` is in decibels")
    add("--probes", type=int, nargs="+", metavar="N", help="which probes, counted from 0")
    _declare_shared(parser, 200)


def plot(options: Namespace) -> int:
    """Draw fields, histories, spectra, directivity, cross-sections and transmission."""
    output, kind = options.output, options.kind or options.named_kind
    if options.result.suffix.lower() == ".json":
        figure = plots.plot_design(options.result)
        print(plots.save(figure, output or options.result.with_suffix(".png"), options.dpi))
        return 0
    one_file = output is not None and is_picture(output)
    if output and not one_file and output.suffix[1:].isalpha() and not output.is_dir():
        raise BadInput(f"{output}: end the name with .png, .pdf or .svg, or name a folder")
    settings = _settings(options)
    with open_result(options.result) as result:
        _warn_of_flaws(result)
        kinds = [kind] if kind else plots.available_kinds(result, plots.Options(**settings))
        folder = output or result.path.parent / "plots"
        for each in kinds[:1] if one_file else kinds:
            path = output if one_file else folder / f"{each}.png"
            print(plots.save(plots.plot(result, each, **settings), path, options.dpi))
    return 0


def declare_animate(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("result", type=Path, help="a run's folder or result.nc")
    add("-o", "--output", type=Path, help="a .gif or an .mp4 (RESULT/plots/FIELD.gif)")
    add("--fps", type=values.count, default=12, help="frames a second (12)")
    _declare_shared(parser, 110)


def animate(options: Namespace) -> int:
    """Film the snapshots, or one period of a harmonic field."""
    with open_result(options.result) as result:
        _warn_of_flaws(result)
        path = options.output or result.path.parent / "plots" / f"{options.field}.gif"
        print(animation.animate(result, path, options.fps, options.dpi, **_settings(options)))
    return 0
