"""Draws ordinary cases from a seed, and checks that none is refused, grows or is silently wrong."""

import argparse
import json
import math
import os
import statistics
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from drawing import deal
from families import FAMILIES
from leeward_post.cli import values
from leeward_post.errors import BadInput
from leeward_post.sweep import find_solver
from trial import CROSSINGS, MOST_WORK, Outcome, Settings, try_case

FULL = {"count": 500, "crossings": CROSSINGS, "most_work": MOST_WORK}
QUICK = {"count": 36, "crossings": 600, "most_work": 1.8e8}


def _parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="make survey ARGS=", description=__doc__)
    add = parser.add_argument
    add("--seed", type=int, default=1, help="another seed draws other cases (1)")
    add("--count", type=values.count, help="cases in all, dealt round the families (500)")
    add("--first", type=int, default=0, help="the number of each family's first case (0)")
    add("--family", nargs="+", choices=FAMILIES, metavar="NAME", help=", ".join(FAMILIES))
    add("--quick", action="store_true", help="three dozen small cases, and less time from noise")
    add("--refine", action="store_true", help="compare with a finer run where nothing is exact")
    add("--tolerance", type=values.positive, help="check grid.tolerance and the estimate instead")
    add("--direct-only", action="store_true", help="draw tones alone, and march nothing")
    add("--crossings", type=values.count, help=f"cell crossings from noise ({CROSSINGS})")
    add(
        "--most-work", type=values.positive, help=f"redraw above these point-stages ({MOST_WORK:g})"
    )
    add("--jobs", type=values.count, default=os.cpu_count(), help="cases at a time (one a core)")
    add("--json", action="store_true", help="print every case's outcome as JSON, not the table")
    add("--keep", action="store_true", help="keep the cases that pass too")
    add("-o", "--output", type=Path, default=Path("out/survey"), help="where cases are kept")
    add("--leeward", metavar="PATH", help="the solver ($LEEWARD, the PATH, or build/leeward)")
    options = parser.parse_args(arguments)
    for name, default in (QUICK if options.quick else FULL).items():
        setattr(options, name, getattr(options, name) or default)
    try:
        options.leeward = str(Path(find_solver(options.leeward)).absolute())
    except BadInput as error:
        parser.error(str(error))
    return options


def _figure(error: float | None) -> str:
    return "-" if error is None else f"{error:.1e}"


def _progress(outcome: Outcome) -> str:
    verdict = "FAILED" if outcome.failures else "warned" if outcome.warnings else "ok"
    line = f"{outcome.ticket!s:<26}{verdict:<8}{_figure(outcome.error):>8}{outcome.seconds:7.1f} s"
    return "\n    ".join([line, *outcome.failures, *outcome.warnings])


def _tally(outcomes: list[Outcome]) -> dict[str, Any]:
    """The errors are those of the cases that gave no warning."""
    errors = [each.error for each in outcomes if each.error is not None and not each.warnings]
    return {
        "count": len(outcomes),
        "verified": sum(each.error is not None for each in outcomes),
        "warned": sum(bool(each.warnings) for each in outcomes),
        "worst": max(errors, default=None),
        "median": statistics.median(errors) if errors else None,
        "failures": sum(bool(each.failures) for each in outcomes),
        "seconds": round(math.fsum(each.seconds for each in outcomes)),
    }


def _table(tallies: dict[str, dict[str, Any]]) -> str:
    rows = [["family", *tallies["all"]]]
    for family, tally in tallies.items():
        cells = [str(n) if isinstance(n, int) else _figure(n) for n in tally.values()]
        rows.append([family, *cells])
    return "\n".join(f"{name:<18}" + "".join(f"{c:>10}" for c in cells) for name, *cells in rows)


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parse(arguments)
    tickets = deal(options.seed, options.family or list(FAMILIES), options.first, options.count)
    names = ("crossings", "most_work", "refine", "keep", "tolerance", "direct_only")
    chosen = {name: getattr(options, name) for name in names}
    settings = Settings(options.leeward, options.output, **chosen)

    outcomes = []
    with ProcessPoolExecutor(options.jobs) as pool:
        for outcome in pool.map(partial(try_case, settings=settings), tickets):
            print(_progress(outcome), file=sys.stderr, flush=True)
            outcomes.append(outcome)

    families = dict.fromkeys(ticket.family for ticket in tickets)
    tallies = {name: _tally([o for o in outcomes if o.ticket.family == name]) for name in families}
    tallies["all"] = _tally(outcomes)
    failed = [outcome for outcome in outcomes if outcome.failures]
    if options.json:
        text = json.dumps({"families": tallies, "cases": [asdict(each) for each in outcomes]})
        print(json.dumps(json.loads(text, parse_constant=lambda _: None), indent=2))  # no infinity
    else:
        print(_table(tallies))
        for outcome in failed:
            print(f"{options.output / str(outcome.ticket)}.yaml: {'; '.join(outcome.failures)}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
