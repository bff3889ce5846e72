"""The survey's own parts: its draw, its criterion for growth and its verdicts."""

import json
import shlex
from collections import Counter

import numpy as np
import pytest

import growth
import survey
import variants
from drawing import Ticket, deal, write_case
from driver import PROGRAM, Leeward
from families import FAMILIES, Family
from trial import Settings, try_case

T = np.linspace(0, 1, growth.SNAPSHOTS + 1)[:, None]
TINY = {
    "grid": {"type": "box", "x": [-1.25, 1.25], "y": [-1.25, 1.25]},
    "initial": [{"type": "pulse", "half_width": 0.25}],
    "time": {"end": 1.5},
    "output": {"probes": {"points": [[1.0, 0.0]]}},
}


def text(ticket, folder):
    return write_case(ticket.draw(), folder / "case.yaml").read_text()


def test_a_case_depends_only_on_its_seed_family_and_number(tmp_path, monkeypatch):
    before = {ticket: text(ticket, tmp_path) for ticket in deal(3, list(FAMILIES), 0, 40)}
    assert len(set(before.values())) == 40
    monkeypatch.setitem(FAMILIES, "new", Family(lambda _: TINY, 3))
    after = deal(3, sorted(FAMILIES), 0, 90)
    assert set(before) <= set(after)
    assert {ticket: text(ticket, tmp_path) for ticket in reversed(before)} == before
    assert text(Ticket(4, "strip", 0), tmp_path) != before[Ticket(3, "strip", 0)]


def test_cases_are_dealt_by_the_families_shares():
    shares = {name: family.share for name, family in FAMILIES.items()}
    tickets = deal(1, list(FAMILIES), 0, sum(shares.values()))
    assert Counter(ticket.family for ticket in tickets) == shares
    assert deal(1, ["strip"], 7, 2) == [Ticket(1, "strip", 7), Ticket(1, "strip", 8)]


@pytest.mark.parametrize("family", FAMILIES)
def test_drawn_cases_are_accepted_and_keep_their_choices_from_noise(tmp_path, family):
    marches = FAMILIES[family].marches
    leeward = Leeward(tmp_path, "time" if marches else "frequency")
    for number in range(2):
        case = Ticket(1, family, number).draw()
        if case["grid"]["type"] == "overset":  # valid if some spacing resolves its gaps
            case["grid"]["spacing"] = float(np.ptp(case["grid"]["x"])) / 280
        plan = leeward.check(write_case(case, tmp_path / "case.yaml"))
        if marches:
            noisy = write_case(variants.from_noise(case, plan, 2000), tmp_path / "noise.yaml")
            assert variants.changed_choices(plan, leeward.check(noisy)) == []


def noise_and(field=None, size=0 * T, turns=0.0):
    """Sound that leaves, vortices that stay, and in one field a mode of the given size."""
    random = np.random.default_rng(1)
    fields = {name: random.normal(size=(len(T), 400)) / (1 + 1e3 * T) for name in growth.FIELDS}
    fields["u"] += random.normal(size=400)
    fields["v"] += random.normal(size=400)
    if field:
        fields[field] += size * np.cos(2 * np.pi * turns * T) * random.normal(size=400)
    return fields


def test_steady_vortices_and_a_mode_that_rings_on_are_not_growth():
    assert growth.find_rise(noise_and()) is None
    assert growth.find_rise(noise_and("p", 0.1 + 0 * T, turns=7.3)) is None


@pytest.mark.parametrize(
    ("field", "size", "turns"),
    [
        ("p", 0.01 * 1.2**T, 0),  # by a tenth over the last half
        ("rho", 0.01 * T, 0),
        ("p", 1e-5 * 1e3**T, 7.3),
        ("v", 1e-5 * 1e3**T, 7.3),  # a hundredth of the vortices at the end
        ("u", 0.1 * np.exp(80 * (T - 1)), 20),
        ("p", np.where(T < 1, 0, np.nan), 0),
    ],
)
def test_made_up_growth_is_found(field, size, turns):
    assert growth.find_rise(noise_and(field, size, turns)).series.endswith(field)


@pytest.mark.parametrize(
    ("change", "failures"),
    [
        ({}, []),
        ({"scheme": {"stencil": "central4"}, "grid": TINY["grid"] | {"spacing": 0.2}}, []),
        ({"time": {"end": 100.0, "step": 50.0}}, ["diverges", "from noise, diverges"]),
        ({"grid": {"type": "box"}}, ["is refused"]),
    ],
    ids=["right", "wrong but warned", "unstable", "refused"],
)
def test_verdicts(tmp_path, monkeypatch, change, failures):
    monkeypatch.setitem(FAMILIES, "tiny", Family(None, 1))
    monkeypatch.setattr(Ticket, "draw", lambda *_: TINY | change)
    outcome = try_case(Ticket(1, "tiny", 0), Settings(str(PROGRAM), tmp_path, crossings=200))
    assert len(outcome.failures) == len(failures), outcome
    assert all(word in found for word, found in zip(failures, outcome.failures, strict=True))
    assert (tmp_path / "tiny-1-0.yaml").exists() == bool(failures)
    if not failures:
        assert (outcome.error > 1e-3) == bool(outcome.warnings) == bool(change)


def test_an_error_over_the_tolerance_fails_without_a_warning(tmp_path, monkeypatch):
    monkeypatch.setitem(FAMILIES, "tiny", Family(None, 1))
    monkeypatch.setattr(Ticket, "draw", lambda *_: TINY)
    monkeypatch.setattr("trial.TOLERANCE", 1e-9)
    outcome = try_case(Ticket(1, "tiny", 0), Settings(str(PROGRAM), tmp_path, crossings=200))
    (failure,) = outcome.failures
    assert failure.startswith(f"is {outcome.error:.1e} off")


def test_a_failing_case_is_kept_with_the_command_that_repeats_it(tmp_path, capsys):
    refuser = tmp_path / "refuser"
    refuser.write_text("#!/bin/sh\necho no >&2\nexit 2\n")
    refuser.chmod(0o755)
    common = ["--leeward", str(refuser), "--jobs", "1", "--json", "-o"]
    assert survey.main([*common, str(tmp_path / "all"), "--seed", "5", "--count", "18"]) == 1
    assert json.loads(capsys.readouterr().out)["families"]["all"]["failures"] == 18
    kept = (tmp_path / "all" / "strip-5-0.yaml").read_text()
    assert survey.main([*common, str(tmp_path / "one"), *shlex.split(kept.split('"')[1])]) == 1
    assert [path.read_text() for path in (tmp_path / "one").iterdir()] == [kept]
