"""Checked values of options."""

import argparse
import math


def positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not a positive number")
    return float(text)


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not a positive whole number")
    return int(text)


def finite(text: str) -> float:
    if not math.isfinite(float(text)):
        raise argparse.ArgumentTypeError(f"{text} is not a finite number")
    return float(text)


def resolution(text: str) -> float:
    if not 20 <= float(text) <= 1200:
        raise argparse.ArgumentTypeError(f"{text} is not between 20 and 1200")
    return float(text)


def sample_rate(text: str) -> int:
    if not 1000 <= int(text) <= 768000:
        raise argparse.ArgumentTypeError(f"{text} is not between 1000 and 768000")
    return int(text)


def declare_incident_angle(parser: argparse.ArgumentParser, meaning: str) -> None:
    parser.add_argument("--incident-angle", type=finite, metavar="DEGREES", help=meaning)


def frequency(text: str) -> float:
    """As omega."""
    return 2 * math.pi * positive(text)
