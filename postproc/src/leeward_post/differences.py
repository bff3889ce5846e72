"""What `verify` and `compare` report: quantities beside their references."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .arrays import Complex, Field, Mask, Real


@dataclass(frozen=True)
class Difference:
    """`computed` and `reference` hold one row for each of `rows`; NaN marks what is left out.

    A row is a curve along `abscissa`, or a field if that holds points x + iy.
    """

    name: str
    computed: Field
    reference: Field
    abscissa: Real | Complex
    abscissa_label: str
    rows: Sequence[str]
    peak_by_row: bool = False  # each frequency is judged against its own peak

    @cached_property
    def compared(self) -> Mask:
        return np.asarray(np.isfinite(self.computed) & np.isfinite(self.reference))

    @cached_property
    def gaps(self) -> Real:
        return np.where(self.compared, np.abs(self.computed - self.reference), 0)

    @cached_property
    def peaks(self) -> Real:
        peaks = np.where(self.compared, np.abs(self.reference), 0).max(axis=1)
        return np.asarray(peaks if self.peak_by_row else np.full_like(peaks, peaks.max()))

    @cached_property
    def worst_row(self) -> int:
        return int(np.argmax(self.gaps.max(axis=1) / np.where(self.peaks > 0, self.peaks, np.inf)))

    @property
    def error(self) -> float | None:
        """The largest difference over the reference's peak; None if the reference is zero."""
        peak = self.peaks[self.worst_row]
        return float(self.gaps[self.worst_row].max() / peak) if peak else None

    def summary(self) -> dict[str, Any]:
        return {
            "error": self.error,
            "largest_difference": float(self.gaps.max()),
            "rms_difference": float(np.sqrt(np.mean(self.gaps[self.compared] ** 2))),
            "peak": float(self.peaks.max()),
            "values": int(self.compared.sum()),
        }


@dataclass(frozen=True, repr=False)
class Report:
    reference: str
    differences: Sequence[Difference]
    notes: Sequence[str] = ()

    def __getitem__(self, name: str) -> Difference:
        return {difference.name: difference for difference in self.differences}[name]

    @property
    def error(self) -> float:
        """The worst of the quantities' errors."""
        return max((difference.error or 0 for difference in self.differences), default=0)

    def summary(self) -> dict[str, Any]:
        return {
            "reference": self.reference,
            "error": self.error,
            "quantities": {each.name: each.summary() for each in self.differences},
            "notes": list(self.notes),
        }

    def __repr__(self) -> str:
        lines = [f"Reference: {self.reference}", ""]
        lines.append(f"{'quantity':<26}{'error/peak':>11}{'largest':>11}{'rms':>11}{'peak':>11}")
        for difference in self.differences:
            figures = list(difference.summary().values())[:4]
            cells = [f"{'-':>11}" if value is None else f"{value:11.2e}" for value in figures]
            lines.append(f"{difference.name:<26}{''.join(cells)}")
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])
