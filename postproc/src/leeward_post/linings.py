"""The impedance of a wall, in whichever way its case gives it."""

import math
import re
from collections.abc import Iterable
from pathlib import Path

from .borders import IMPEDANCE_TERMS
from .case import Section
from .errors import NoExactSolution
from .exact import Impedance, ImpedanceTable, Porous
from .exact.materials import Law
from .result import Result

HEADINGS = (
    ("f", "freq", "frequency", "hz", "omega"),
    ("r", "re", "real", "res", "resistance", "theta"),
    ("x", "im", "imag", "imaginary", "react", "reactance", "chi"),
)
FREQUENCY_UNITS = {"kHz": 1e3, "MHz": 1e6}
SEPARATORS = (";", "\t", "|", ",", None)
COMMENTS = ("#", "%", "!", "//")


def _cells(line: str, separator: str | None) -> list[str]:
    return [cell.strip(' "') for cell in line.strip().rstrip(separator).split(separator)]


def _numbers(line: str, separator: str | None) -> list[float]:
    """None at all, unless every cell is one."""
    try:
        return [float(cell.replace(",", ".")) for cell in _cells(line, separator)]
    except ValueError:
        return []


def _columns(names: list[str], count: int) -> tuple[list[int], float]:
    """Those of the frequency, R and X, and the factor that makes omega of the first."""
    words = [re.split("[^a-z]", name.lower())[0] for name in names]
    named = [[n for n, word in enumerate(words) if word in known] for known in HEADINGS]
    if not all(named) and count != len(HEADINGS):
        raise ValueError("its columns are not plain")
    columns = [each[0] for each in named] if all(named) else [0, 1, 2]
    if names and words[columns[0]] == "omega":
        return columns, 1
    units = re.split(r"[ _/()\[\]]", names[columns[0]]) if names else []
    return columns, 2 * math.pi * math.prod(FREQUENCY_UNITS.get(unit, 1) for unit in units)


def _parse_table(text: str, sound_speed: float) -> ImpedanceTable:
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    content = [line for line in lines if not line.startswith(COMMENTS)]
    separators = [each for each in SEPARATORS if content and len(_numbers(content[-1], each)) > 2]
    if not separators:
        raise ValueError("it does not end in a row of numbers")
    separator = separators[0]
    first = next(line for line in content if len(_numbers(line, separator)) > 2)
    rows = [_numbers(line, separator) for line in content[content.index(first) :]]
    if len(set(map(len, rows))) > 1:
        raise ValueError("its rows differ in length")
    above = (_cells(line.lstrip("#%!/"), separator) for line in lines[: lines.index(first)])
    names = next((cells for cells in above if len(cells) == len(rows[0])), [])
    (frequency, resistance, reactance), factor = _columns(names, len(rows[0]))
    return ImpedanceTable(
        tuple(row[frequency] * factor / sound_speed for row in rows),
        tuple(complex(row[resistance], -row[reactance]) for row in rows),
    )


def read_table(path: Path, sound_speed: float = 1) -> ImpedanceTable:
    """A CSV file of frequency, R and X, over wavenumbers. A result holds only its path."""
    try:
        return _parse_table(path.read_text("utf-8-sig", errors="replace"), sound_speed)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise NoExactSolution(f"its impedance table {path} cannot be read ({cause})") from error


def oscillator(result: Result, resistance: float, mass: float, stiffness: float) -> Impedance:
    return Impedance(resistance, mass * result.sound_speed, stiffness / result.sound_speed)


def stated_lining(result: Result, boundary: Section) -> Law | None:
    """None for a wall that does not yield."""
    if boundary.text("type") != "impedance":
        return Impedance() if boundary.text("type") == "soft" else None
    if boundary.get("path"):
        return read_table(Path(boundary.text("path")), result.sound_speed)
    if resistivity := boundary.number("flow_resistivity"):
        return Porous(resistivity / result.sound_speed, boundary.number("thickness") or None)
    if boundary.get("reactance"):
        value = complex(boundary.number("resistance"), -boundary.number("reactance"))
        return ImpedanceTable((0,), (value,))
    return oscillator(result, *map(boundary.number, IMPEDANCE_TERMS))


def laws_without_terms(result: Result, boundaries: Iterable[Section]) -> set[Law | None]:
    """The linings that a result's borders cannot hold, since they are no oscillators."""
    laws = {stated_lining(result, boundary) for boundary in boundaries}
    return {law for law in laws if isinstance(law, ImpedanceTable | Porous)}
