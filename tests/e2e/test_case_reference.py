"""The generated reference and schema, and the resolved case as other programs read it."""

import json
import re

import jsonschema
import pytest
import yaml

from driver import CASES, ROOT

DOCS = ROOT / "docs"
BOX = {"grid": {"x": [0, 1], "y": [0, 1], "spacing": 0.05}}


@pytest.fixture(scope="module")
def validator():
    schema = json.loads((DOCS / "case.schema.json").read_text(encoding="utf-8"))
    jsonschema.Draft7Validator.check_schema(schema)
    return jsonschema.Draft7Validator(schema)


@pytest.mark.parametrize(
    ("name", "options"), [("case-reference.md", []), ("case.schema.json", ["--schema"])]
)
def test_the_committed_documents_are_current(leeward, name, options):
    printed = leeward("reference", *options, encoding="utf-8").stdout
    command = " ".join(["build/leeward reference", *options, f"> docs/{name}"])
    assert printed == (DOCS / name).read_text(encoding="utf-8"), f"run: {command}"


def test_the_schema_accepts_every_shipped_case(validator):
    paths = sorted(CASES.rglob("*.yaml"))
    assert paths
    for path in paths:
        case = yaml.safe_load(path.read_text(encoding="utf-8"))
        assert [f"{path}: {error.message}" for error in validator.iter_errors(case)] == []


@pytest.mark.parametrize(
    "change",
    [
        {"ouptut": {}},
        {"grid": {"type": "cylinder", "x": [0, 1]}},
        {"grid": {"type": "ellipse", "spacing": 1}},
        {"initial": [{"center": [0, 0]}]},
        {"initial": [{"half_width": 0}]},
        {"initial": [{"half_width": "wide"}]},
        {"scheme": {"stencil": "drp8"}},
        {"absorber": {"cells": 2.5}},
        {"boundaries": {"top": {"type": "wall", "mass": 1}}},
        {"boundaries": {"top": {"type": "impedance", "mass": -1}}},
        {"incident": {"angle": 3}},
        {"incident": {"omega": {"from": 1, "to": 2}}},
    ],
    ids=str,
)
def test_the_schema_and_the_program_refuse_alike(leeward, validator, change):
    assert validator.is_valid(BOX)
    assert not validator.is_valid(BOX | change)
    assert re.search(r"case\.yaml:\d+:\d+: ", leeward.refusal(BOX | change))


def test_the_examples_in_the_reference_work(leeward, validator):
    page = (DOCS / "case-reference.md").read_text(encoding="utf-8")
    case = re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1]
    assert validator.is_valid(yaml.safe_load(case))
    assignments = re.findall(r"^\| `--set '?(.*?)'?`", page, re.MULTILINE)
    assert assignments
    assert leeward.check(case, dict(text.split("=") for text in assignments))["points"] > 0


def test_the_stored_case_is_plain_yaml_that_runs_again(leeward, validator):
    case = """
        title: 'no: "1e3" # é'
        grid: {x: [0, 1], y: [0, 1], spacing: 1/20}
        sources: [{center: [0.5, 0.5], half_width: 0.15, frequency: 1, amplitude: 1e-5}]
        time: {end: 0.1}
    """
    first = leeward.run(case)
    stored = yaml.safe_load(first.attrs["case"])
    assert validator.is_valid(stored)
    assert stored["title"] == 'no: "1e3" # é'
    assert "sound_speed" not in stored["medium"]
    source = stored["sources"][0]
    assert (source["type"], source["amplitude"]) == ("monopole", 1e-5)
    assert source["omega"] == 6.283185307179586
    second = leeward.run(first.attrs["case"])
    assert second.attrs["case"] == first.attrs["case"]
    assert abs(first.p).max() > 0
    assert (second.p == first.p).all()
