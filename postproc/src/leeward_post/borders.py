"""The boundary of a grid of elements or of joined blocks, as the result lists it side by side."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from scipy import spatial

from .arrays import Complex, Mask, Real, cross, dot, points, real
from .elements import Indices, cardinals, smooth_lines
from .result import read

SOLID = ("wall", "impedance", "soft", "vibrating")
IMPEDANCE_TERMS = ("resistance", "mass", "stiffness")
SHARP = 0.01  # radians of turn
SAME_PLACE = 1e-13  # of the coordinates


@dataclass(frozen=True)
class Borders:
    """Each side runs through its Lobatto nodes with the fluid on its left."""

    lines: Complex  # (side, node)
    kinds: NDArray[np.str_]  # the words of a case's `boundaries`
    linings: Real  # resistance, mass and stiffness; the first is NaN under another law

    @classmethod
    def of(cls, data: xr.Dataset) -> "Borders | None":
        if "border_type" not in data:
            return None
        flags = data["border_type"].attrs
        words = dict(zip(flags["flag_values"], flags["flag_meanings"].split(), strict=True))
        return cls(
            points(read(data, "border_x"), read(data, "border_y")),
            np.array([words[value] for value in data["border_type"].values]),
            np.column_stack([read(data, f"border_{term}") for term in IMPEDANCE_TERMS]),
        )

    def only(self, chosen: Mask) -> "Borders":
        return Borders(self.lines[chosen], self.kinds[chosen], self.linings[chosen])

    @property
    def solid(self) -> Mask:
        return np.isin(self.kinds, SOLID)

    @cached_property
    def slack(self) -> float:
        return SAME_PLACE * float(np.abs(self.lines).max())

    @cached_property
    def extent(self) -> Real:
        """Over (axis, end)."""
        return np.array([[part.min(), part.max()] for part in (self.lines.real, self.lines.imag)])

    def along_edge(self, axis: int, end: int) -> Mask:
        """The sides that lie on one edge of the extent."""
        across = self.lines.imag if axis else self.lines.real
        on_line = (np.abs(across - self.extent[axis, end]) <= 100 * self.slack).all(axis=1)
        # The least of a cylinder's graded sides may touch the edge, but no fluid lies beyond it.
        inward = 1j * (self.lines[:, -1] - self.lines[:, 0])
        return np.asarray(on_line & ((inward.imag if axis else inward.real) * (0.5 - end) > 0))

    @cached_property
    def on_edge(self) -> Mask:
        return np.asarray(np.any([self.along_edge(a, e) for a in (0, 1) for e in (0, 1)], axis=0))

    @cached_property
    def two_faced(self) -> Mask:
        """The sides of plates: those whose middles lie on a side that runs the other way.

        The two faces need not be divided alike, so either of two such sides marks both.
        """
        start, chord = self.lines[:, 0], self.lines[:, -1] - self.lines[:, 0]
        middles = (start + chord / 2).view(np.float64).reshape(-1, 2)
        lists = spatial.cKDTree(middles).query_ball_point(middles, np.abs(chord) / 2)
        own = np.repeat(np.arange(len(lists)), [len(each) for each in lists])
        other = np.concatenate(lists.tolist())
        aside = np.abs(cross(chord[own], (start + chord / 2)[other] - start[own]))
        twins = (aside < self.slack * np.abs(chord[own])) & (dot(chord[own], chord[other]) < 0)
        return np.isin(np.arange(len(lists)), [own[twins], other[twins]])

    def meet(self, first: int, second: int) -> bool:
        """Whether the second side starts where the first ends."""
        shorter = np.abs(self.lines[[first, second], -1] - self.lines[[first, second], 0]).min()
        return bool(abs(self.lines[first, -1] - self.lines[second, 0]) < 1e-3 * shorter)

    def _successors(self, sides: list[int]) -> dict[int, int]:
        """Two sides start at each vertex of a plate, and there the next in the list comes first."""
        starts, ends = (self.lines[sides, n].view(np.float64).reshape(-1, 2) for n in (0, -1))
        nearest = spatial.cKDTree(starts).query(ends, k=[1, 2])[1]
        pairs = list(pairwise(sides))
        pairs += [
            (sides[m], sides[n]) for m, row in enumerate(nearest) for n in row if n < len(sides)
        ]
        following: dict[int, int] = {}
        taken = set()
        for side, other in pairs:
            if side not in following and other not in taken and self.meet(side, other):
                following[side] = other
                taken.add(other)
        return following

    def runs(self, chosen: Mask) -> list[Indices]:
        """The chosen sides, strung end to end as far as they go."""
        sides = np.flatnonzero(chosen).tolist()
        following = self._successors(sides)
        runs, left, taken = [], set(sides), set(following.values())
        for side in sorted(sides, key=taken.__contains__):  # the open runs first, from their starts
            run = []
            while side in left:
                left.remove(side)
                run.append(side)
                side = following.get(side, -1)
            runs += [np.array(run)] * bool(run)
        return runs

    def singular_corners(self) -> Complex:
        """Where the fluid turns round a corner or an edge, and its velocity is infinite."""
        following = self._successors(np.flatnonzero(self.solid).tolist())
        sides, others = list(following), list(following.values())
        slopes = (self.lines - self.lines[:, :1]) @ cardinals(
            self.lines.shape[1], real([-1, 1]), 1
        ).T
        turns = np.angle(slopes[others, 0] * np.conj(slopes[sides, 1]))
        return np.asarray(self.lines[others, 0][(turns < -SHARP) | (turns > np.pi - SHARP)])

    def line(self, run: Indices) -> Complex:
        """Through a run, smooth enough to draw."""
        smooth = smooth_lines(self.lines[run])
        return np.append(smooth[:, :-1], smooth[-1, -1])
