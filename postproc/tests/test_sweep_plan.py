"""Which runs a sweep makes. The end-to-end tests run them."""

import pytest

from leeward_post import BadInput
from leeward_post.sweep import Sweep, parse_setting


@pytest.fixture
def case(tmp_path):
    (tmp_path / "case.yaml").touch()
    return tmp_path / "case.yaml"


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1, 2e-3,0.5*pi", ["1", "2e-3", "0.5*pi"]),
        ("[1,2],[3, 4]", ["[1,2]", "[3, 4]"]),
        ("wall,{type: impedance, mass: 1}", ["wall", "{type: impedance, mass: 1}"]),
        ("'0012',\"a,b\"", ["'0012'", '"a,b"']),
    ],
)
def test_values_stay_as_written(text, values):
    assert parse_setting(f"a.b={text}") == ("a.b", values)


@pytest.mark.parametrize("text", ["key", "key=", "=1", "key=[1,2", "key=1,,2", "key=1]: [2"])
def test_malformed_settings(text):
    with pytest.raises(BadInput, match="KEY=VALUE"):
        parse_setting(text)


def test_product_and_zip(case):
    def values(**options):
        return ["".join(run.values.values()) for run in Sweep(case, settings, **options).runs]

    settings = ["a=1,2", "b=x", "c=3,4"]
    assert values() == ["1x3", "1x4", "2x3", "2x4"]
    assert values(zipped=True) == ["1x3", "2x4"]
    with pytest.raises(BadInput, match="as long as"):
        Sweep(case, ["a=1,2", "b=1,2,3"], zipped=True)


def test_folders_depend_on_the_values_alone_and_stay_inside_the_sweep(case):
    short, long = Sweep(case, ["a=../../b", "c=1"]), Sweep(case, ["c=1", "a=.._.._b,../../b"])
    assert short.runs[0].folder == long.runs[1].folder != long.runs[0].folder
    assert short.runs[0].folder.parent == short.folder


def test_command_line_refusals(post, case):
    assert "runs 0 to 1" in post("sweep", case, "--set", "a=1,2", "--index", 2, status=2).err
    assert "each key once" in post("sweep", case, status=2).err
    assert "--leeward" in post("sweep", case, "--set", "a=1", "--leeward", case, status=2).err
