"""From a seed, a family and a number to a case file in a user's units."""

import math
from dataclasses import dataclass
from itertools import count, islice
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
import yaml

from dice import Dice
from families import FAMILIES
from ingredients import Case

# The powers of length and of time in each key that has a dimension.
PLACES = ["x", "y", "center", "path", "points", "from", "to", "outer_radius", "vertices"]
SIZES = ["radius", "semi_axes", "chord", "trailing_edge_radius", "half_width", "spacing"]
DIMENSIONS = dict.fromkeys(PLACES + SIZES, (1, 0))
DIMENSIONS |= dict.fromkeys(["end", "every", "mass"], (0, 1))
DIMENSIONS |= dict.fromkeys(["omega", "stiffness"], (0, -1))
DIMENSIONS |= dict.fromkeys(["u", "v", "sound_speed"], (1, -1))
MEDIA = [{"sound_speed": 343, "density": 1.2}] * 3 + [{"sound_speed": 1480, "density": 1000}]


def _in_units(value: Any, length: float, time: float, hertz: bool, key: str = "") -> Any:
    """Floats are scaled, and rounded as a user would. Integers are counts and angles."""
    if isinstance(value, dict):
        renamed = {"omega": "frequency"} if hertz else {}
        return {
            renamed.get(name, name): _in_units(entry, length, time, hertz, name)
            for name, entry in value.items()
        }
    if isinstance(value, list):
        return [_in_units(entry, length, time, hertz, key) for entry in value]
    powers = DIMENSIONS.get(key, (0, 0))
    factor = length ** powers[0] * time ** powers[1]
    if hertz and key == "omega":
        factor /= 2 * math.pi
    if isinstance(value, float):
        return float(f"{value * factor:.{2 if key in ('every', 'end') else 4}g}")
    return value * factor if isinstance(value, np.ndarray) else value


@dataclass(frozen=True)
class Ticket:
    """Names one case. Each family has its own sequence, which no other family disturbs."""

    seed: int
    family: str
    number: int

    def __str__(self) -> str:
        return f"{self.family}-{self.seed}-{self.number}"

    def draw(self, attempt: int = 0) -> Case:
        """A later `attempt` stands in for a case that would cost too much."""
        dice = Dice(f"{self}/{attempt}")
        case, length, speed = FAMILIES[self.family].draw(dice), dice.scale(0.2, 20), 1.0
        if si := dice.chance(0.3):
            case = {"medium": dice.pick(MEDIA)} | case
            length, speed = length / 10, case["medium"]["sound_speed"]
        return dict(_in_units(case, length, length / speed, hertz=si))


def deal(seed: int, families: list[str], first: int, total: int) -> list[Ticket]:
    """Cases dealt round the families by their shares. Each family counts up from `first`."""
    numbers = {name: count(first) for name in families}
    most = max(FAMILIES[name].share for name in families)
    turns = (name for turn in count() for name in families if turn % most < FAMILIES[name].share)
    return [Ticket(seed, name, next(numbers[name])) for name in islice(turns, total)]


def write_case(case: Case, path: Path) -> Path:
    """A mesh goes beside the case, in Plot3D's format, and a flow in netCDF."""
    if isinstance(mesh := case["grid"].get("path"), np.ndarray | list):
        blocks = mesh if isinstance(mesh, list) else [mesh]
        values = np.concatenate([part for z in blocks for part in (z.real, z.imag)], axis=None)
        heading = "\n".join([str(len(blocks)), *(f"{z.shape[1]} {z.shape[0]}" for z in blocks)])
        np.savetxt(path.with_suffix(".xyz"), values, header=heading, comments="")
        case = case | {"grid": case["grid"] | {"path": path.with_suffix(".xyz").name}}
    if isinstance(cloud := case.get("flow", {}).get("path"), dict):
        variables = {name: ("point", values) for name, values in cloud.items()}
        xr.Dataset(variables).to_netcdf(path.with_suffix(".nc"))
        case = case | {"flow": case["flow"] | {"path": path.with_suffix(".nc").name}}
    path.write_text(yaml.safe_dump(case, sort_keys=False, default_flow_style=None, width=100))
    return path
