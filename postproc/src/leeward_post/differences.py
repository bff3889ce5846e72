"""What `verify` and `compare` report: quantities beside their references."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from .arrays import Complex, Field, Mask, Real
from .finiteness import Flaw


def _for_json(figure: float | None) -> float | None:
    """JSON has neither infinity nor NaN."""
    return figure if figure is not None and math.isfinite(figure) else None


@dataclass(frozen=True)
class Difference:
    """`computed` and `reference` hold one row for each of `rows`.

    NaN in `reference` marks what is left out. Anywhere else, a computed value must be finite.
    A row is a curve along `abscissa`, or a field if that holds points x + iy.
    """

    name: str
    computed: Field
    reference: Field
    abscissa: Real | Complex
    abscissa_label: str
    rows: Sequence[str]
    peak_by_row: bool = False  # each frequency is judged against its own peak
    least_peaks: Real | float = 0.0  # by row, for a reference that may be zero

    @cached_property
    def compared(self) -> Mask:
        return np.asarray(np.isfinite(self.computed) & np.isfinite(self.reference))

    @cached_property
    def lost(self) -> Mask:
        """Where there is a reference, but no finite value to set beside it."""
        return np.asarray(np.isfinite(self.reference) & ~self.compared)

    @property
    def has_reference(self) -> bool:
        return bool(np.isfinite(self.reference).any())

    @cached_property
    def gaps(self) -> Real:
        return np.where(self.compared, np.abs(self.computed - self.reference), 0)

    @cached_property
    def peaks(self) -> Real:
        peaks = np.where(self.compared, np.abs(self.reference), 0).max(axis=1)
        peaks = np.maximum(peaks, self.least_peaks)
        return np.asarray(peaks if self.peak_by_row else np.full_like(peaks, peaks.max()))

    @cached_property
    def worst_row(self) -> int:
        if self.lost.any():
            return int(np.argmax(self.lost.any(axis=1)))
        return int(np.argmax(self.gaps.max(axis=1) / np.where(self.peaks > 0, self.peaks, np.inf)))

    @property
    def error(self) -> float | None:
        """The largest difference over the reference's peak; None if the reference is zero.

        It is infinite if a value is lost.
        """
        if self.lost.any():
            return math.inf
        peak = self.peaks[self.worst_row]
        return float(self.gaps[self.worst_row].max() / peak) if peak else None

    def figures(self) -> dict[str, float | None]:
        gaps = np.where(self.lost, np.inf, self.gaps)[self.compared | self.lost]
        return {
            "error": self.error,
            "largest_difference": float(gaps.max()),
            "rms_difference": float(np.sqrt(np.mean(gaps**2))),
            "peak": float(self.peaks.max()),
        }

    def summary(self) -> dict[str, Any]:
        return {
            **{name: _for_json(figure) for name, figure in self.figures().items()},
            "values": int(self.compared.sum()),
            "not_finite": int(self.lost.sum()),
        }


def stack(parts: Sequence[Difference], labels: Sequence[str]) -> Difference:
    """The rows of all, named by their parts' labels. Each is still judged by its own peak."""
    return replace(
        parts[0],
        computed=np.concatenate([part.computed for part in parts]),
        reference=np.concatenate([part.reference for part in parts]),
        rows=[
            f"{row}, {label}"
            for part, label in zip(parts, labels, strict=True)
            for row in part.rows
        ],
        peak_by_row=True,
        least_peaks=np.concatenate([part.peaks for part in parts]),
    )


@dataclass(frozen=True, repr=False)
class Report:
    reference: str
    differences: Sequence[Difference]
    notes: Sequence[str] = ()
    flaws: Sequence[Flaw] = ()

    def __getitem__(self, name: str) -> Difference:
        return {difference.name: difference for difference in self.differences}[name]

    @property
    def error(self) -> float:
        """The worst of the quantities' errors.

        It is infinite if a value is not finite, or if the references are all zero and the result
        is not.
        """
        errors = [each.error for each in self.differences if each.error is not None]
        differs = any(each.gaps.any() for each in self.differences)
        return math.inf if self.flaws else max(errors, default=math.inf if differs else 0)

    def summary(self) -> dict[str, Any]:
        return {
            "reference": self.reference,
            "error": _for_json(self.error),
            "not_finite": [asdict(flaw) for flaw in self.flaws],
            "quantities": {each.name: each.summary() for each in self.differences},
            "notes": list(self.notes),
        }

    def __repr__(self) -> str:
        lines = [f"Reference: {self.reference}", ""]
        lines.append(f"{'quantity':<26}{'error/peak':>11}{'largest':>11}{'rms':>11}{'peak':>11}")
        for difference in self.differences:
            figures = difference.figures().values()
            cells = [f"{'-':>11}" if value is None else f"{value:11.2e}" for value in figures]
            lines.append(f"{difference.name:<26}{''.join(cells)}")
        lines += [f"Failed: {flaw}" for flaw in self.flaws]
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])
