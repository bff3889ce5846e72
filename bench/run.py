"""Measures speed and memory, prints the tables and writes them into docs/performance.md."""

import argparse
import os
import platform
import re
import shutil
import sys
import time
import traceback
from collections.abc import Callable
from importlib import metadata
from pathlib import Path

import geometry
import own
import peers
import tones
from measure import CORES, PROGRAM, ROOT, launch

MANUAL = ROOT / "docs" / "performance.md"


def hardware() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    versions = [launch([PROGRAM, "--version"]).stdout.splitlines()[0]]
    versions += [f"Devito {d.version}" for d in metadata.distributions(name="devito")]
    versions += [f"NGSolve {d.version}" for d in metadata.distributions(name="ngsolve")]
    if peers.has_meep():
        asked = launch([peers.MEEP_PYTHON, "-c", "import meep; print('Meep', meep.__version__)"])
        versions += re.findall(r"^Meep .*", asked.stdout, flags=re.MULTILINE)
    processor = found[1] if found else platform.machine()
    return f"{processor}, {CORES} CPUs, {memory:.0f} GiB; {', '.join(versions)}.\n"


def replace_section(name: str, text: str) -> None:
    start, end = f"<!-- {name} -->\n", f"<!-- end {name} -->"
    before, _, rest = MANUAL.read_text().partition(start)
    MANUAL.write_text(before + start + text + rest[rest.index(end) :])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help="the tables to measure; all by default")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--largest", type=int, default=7072, help="the most points along a side")
    parser.add_argument("--print-only", action="store_true", help="leave the manual as it is")
    parser.add_argument(
        "--against", metavar="PATH", help="print a comparison with another build of the program"
    )
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    if options.against and not shutil.which(options.against):
        parser.error(f"{options.against} is not a program")
    sections: dict[str, Callable[[], str]] = {
        "hardware": hardware,
        "kernel": lambda: peers.kernel(options.repeats),
        "accuracy": lambda: peers.accuracy(options.repeats, not options.print_only),
        "tones": lambda: tones.beside_ngsolve(options.repeats),
        "large-tones": lambda: tones.large(options.repeats),
        "schemes": lambda: own.schemes(options.repeats),
        "sizes": lambda: own.sizes(options.repeats, options.largest),
        "crowding": lambda: own.crowding(options.repeats),
        "kinds": lambda: own.kinds(options.repeats),
        "parts": lambda: own.parts(options.repeats),
        "limits": lambda: own.limits(options.repeats),
        "output": lambda: own.output_cost(options.repeats),
        "overset": lambda: own.overset_setup(options.repeats),
        "local-steps": lambda: geometry.local_steps(options.repeats),
        "close-bodies": lambda: geometry.close_bodies(options.repeats),
        "axis": lambda: geometry.axis_cost(options.repeats),
    }
    if unknown := set(options.sections) - set(sections):
        parser.error(f"no table is called {unknown.pop()}; there are {', '.join(sections)}")
    if os.getloadavg()[0] > 0.5 * CORES:
        print("The machine is not idle, so the figures will be poor.\n")
    names = options.sections or list(sections)
    if options.against:
        sections["against"] = lambda: own.against(options.against, options.repeats)
        names = [*options.sections, "against"]
    failed = []
    for name in names:
        start = time.perf_counter()
        try:
            text = sections[name]()
        except Exception:  # one table's failure should not cost the rest of a long run
            traceback.print_exc()
            failed.append(name)
            continue
        print(f"## {name}, measured in {time.perf_counter() - start:.0f} s\n\n{text}", flush=True)
        if not options.print_only and name != "against":
            replace_section(name, text)
    if failed:
        sys.exit(f"These failed, and were not written: {' '.join(failed)}")


if __name__ == "__main__":
    main()
