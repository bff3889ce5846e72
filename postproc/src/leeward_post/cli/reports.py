"""`verify` and `compare`."""

import json
import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from .. import comparison, plots, verification
from ..differences import Report
from ..errors import NoExactSolution
from ..finiteness import find_flaws
from ..plots.reports import plot_report
from ..result import Result, open_result
from . import values


def _declare_shared(parser: ArgumentParser, name: str) -> None:
    add = parser.add_argument
    add("-o", "--output", type=Path, help=f"the picture (RESULT/plots/{name}.png)")
    add("--no-plot", action="store_true", help="draw nothing")
    add("--json", action="store_true", help="print JSON, and draw only if -o is given")
    add("--tolerance", type=values.positive, help="exit with 1 unless error/peak is within this")
    parser.set_defaults(picture_name=f"{name}.png")


def _fail(report: Report) -> int:
    """For values that are not finite, which no tolerance admits."""
    more = f", and so have {len(report.flaws) - 1} more variables" * (len(report.flaws) > 1)
    print(f"leeward-post: {report.flaws[0]}{more}", file=sys.stderr)
    return 1


def _present(report: Report, result: Result, reference_name: str, options: Namespace) -> int:
    print(json.dumps(report.summary(), indent=2, allow_nan=False) if options.json else report)
    if report.differences and not options.no_plot and (options.output or not options.json):
        path = options.output or result.path.parent / "plots" / options.picture_name
        plots.save(plot_report(report, result, reference_name), path, 150)
        print(f"Picture: {path}", file=sys.stderr if options.json else sys.stdout)
    if report.flaws:
        return _fail(report)
    if options.tolerance and (report.error > options.tolerance or result.status == "diverged"):
        cause = f"error {report.error:.2e}, status {result.status}"
        print(f"leeward-post: not within {options.tolerance:g} ({cause})", file=sys.stderr)
        return 1
    return 0


def declare_verify(parser: ArgumentParser) -> None:
    parser.add_argument("result", type=Path, help="a run's folder or result.nc")
    values.declare_incident_angle(parser, "only the nearest stored one; by default all")
    _declare_shared(parser, "verify")


def verify(options: Namespace) -> int:
    """Measure the error against the exact solution that fits the case."""
    with open_result(options.result) as result:
        try:
            report = verification.verify(result, incident_angle=options.incident_angle)
            return _present(report, result, "exact", options)
        except NoExactSolution as reason:
            report = Report("", [], [str(reason)], find_flaws(result))
            answer = report.summary() | {"reference": None, "error": None}
            advice = "Run it on a finer grid too, and use `leeward-post compare`."
            text = f"No exact solution fits this case: {reason}.\n{advice}"
            print(json.dumps(answer, indent=2) if options.json else text)
            return _fail(report) if report.flaws else 1 if options.tolerance else 0


def declare_compare(parser: ArgumentParser) -> None:
    parser.add_argument("result", type=Path, help="a run's folder or result.nc")
    parser.add_argument("reference", type=Path, help="the run to subtract from it")
    values.declare_incident_angle(parser, "the nearest stored one; by default the first in both")
    _declare_shared(parser, "compare")


def compare(options: Namespace) -> int:
    """Measure the difference of two results, on the same grid or not."""
    with open_result(options.result) as first, open_result(options.reference) as second:
        report = comparison.compare(first, second, options.incident_angle)
        return _present(report, first, "reference", options)
