"""Measures the tables of docs/boundaries.md, and prints them or writes them there."""

import argparse
import importlib
import re
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MANUAL = ROOT / "docs" / "boundaries.md"


def replace_table(name: str, text: str) -> None:
    before, marker, rest = MANUAL.read_text().partition(f"<!-- {name} -->\n")
    MANUAL.write_text(before + marker + text + re.sub(r"\A(\|.*\n)*", "", rest))


def main() -> None:
    sys.path.insert(0, str(ROOT / "tests" / "e2e"))  # the tests make the same measurements
    tables = importlib.import_module("boundary_tables").TABLES
    program = importlib.import_module("driver").Leeward
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE", help=f"{', '.join(tables)}, or all")
    parser.add_argument("--write", action="store_true", help="replace the tables in the manual")
    options = parser.parse_args()
    names = list(tables) if options.tables == ["all"] else options.tables or ["reflection"]
    if unknown := set(names) - set(tables):
        parser.error(f"no table is called {unknown.pop()}")
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            text = tables[name](program(Path(folder)))
        print(text, flush=True)
        if options.write:
            replace_table(name, text)


if __name__ == "__main__":
    main()
