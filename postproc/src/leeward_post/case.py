"""Typed access to the resolved case that a result stores."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import yaml


@dataclass(frozen=True)
class Section:
    """A mapping in a case. Keys are dotted, and an absent one gives the default."""

    entries: Mapping[str, Any]

    @classmethod
    def parse(cls, text: str) -> "Section":
        # Every scalar stays text: YAML 1.1 would take naca: 0012 for octal, and 1e-5 for a word.
        entries = yaml.load(text, Loader=yaml.BaseLoader)
        return cls(entries if isinstance(entries, dict) else {})

    def get(self, key: str) -> Any:
        value: Any = self.entries
        for part in key.split("."):
            value = value.get(part) if isinstance(value, Mapping) else None
        return None if value in ("auto", "null", "") else value

    def text(self, key: str, default: str = "") -> str:
        return str(self.get(key) or default)

    def flag(self, key: str) -> bool:
        return self.text(key) == "true"

    def number(self, key: str, default: float = 0.0) -> float:
        return float(self.get(key) or default)

    def numbers(self, key: str) -> list[float]:
        """One value or a list."""
        values = self.get(key) or []
        return [float(value) for value in ([values] if isinstance(values, str) else values)]

    def pair(self, key: str) -> tuple[float, float]:
        first, second = self.get(key) or (0, 0)
        return float(first), float(second)

    def pairs(self, key: str) -> list[tuple[float, float]]:
        return [(float(first), float(second)) for first, second in self.get(key) or []]

    def section(self, key: str) -> "Section":
        """A bare word, as in `inner: wall`, stands for {type: word}."""
        value = self.get(key) or {}
        return Section({"type": value} if isinstance(value, str) else value)

    def sections(self, key: str) -> list["Section"]:
        return [Section(entry) for entry in self.get(key) or []]

    def parts(self, key: str) -> list["Section"]:
        """Of a boundary, which may be one condition or a list of them."""
        if not (isinstance(value := self.get(key), list) and value):
            return [self.section(key)]
        return [Section({"type": each} if isinstance(each, str) else each) for each in value]

    def walls(self, kind: str) -> list["Section"]:
        """Every side, face, body's surface or part of one that has this type in a whole case."""
        names = self.section("boundaries").entries
        found = [part for name in names for part in self.parts(f"boundaries.{name}")]
        found += [part for body in self.sections("grid.bodies") for part in body.parts("boundary")]
        return [each for each in found if each.text("type") == kind]

    def incident(self) -> list["Section"]:
        """The incident wave of a whole case, if it has one."""
        return [self.section("incident")] if isinstance(self.get("incident"), Mapping) else []

    def signals(self) -> list["Section"]:
        """All that has a signal in a whole case."""
        return self.sections("sources") + self.walls("vibrating") + self.incident()

    @property
    def signal(self) -> str:
        return self.section("signal").text("type", "sine")

    def omegas(self) -> list[float]:
        """`omega` or `frequency`, one value or a list."""
        key, factor = ("omega", 1.0) if self.get("omega") else ("frequency", 2 * math.pi)
        return [factor * value for value in self.numbers(key)]
