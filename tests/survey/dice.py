"""Random choices that are the same on every machine and in every version of Python."""

import cmath
import math
import random
from collections.abc import Sequence
from typing import TypeVar

T = TypeVar("T")


class Dice:
    def __init__(self, seed: str) -> None:
        self._next = random.Random(seed).random  # the one method whose sequence is guaranteed

    def chance(self, probability: float) -> bool:
        return self._next() < probability

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self._next()

    def scale(self, low: float, high: float) -> float:
        """Evenly in the logarithm."""
        return low * math.exp(self.between(0, math.log(high / low)))

    def pick(self, choices: Sequence[T]) -> T:
        """A choice that is listed twice comes twice as often."""
        return choices[int(self.between(0, len(choices)))]

    def angle(self) -> int:
        return round(self.between(-180, 180))

    def direction(self) -> complex:
        return cmath.rect(1, self.between(0, 2 * math.pi))
