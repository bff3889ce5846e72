"""The folders of src/ depend on each other one way, in the order that the manual gives."""

import re

from driver import ROOT


def test_each_folder_uses_only_those_before_it():
    order = re.findall(r"^\| `(\w+)/` \|", (ROOT / "docs" / "architecture.md").read_text(), re.M)
    assert sorted(order) == sorted(folder.name for folder in (ROOT / "src").iterdir())
    for rank, folder in enumerate(order):
        for path in (ROOT / "src" / folder).rglob("*.[ch]"):
            text = path.read_text()
            assert set(re.findall(r'#include "(\w+)/', text)) <= set(order[: rank + 1]), path
            assert "<yaml.h>" not in text or folder == "case", path
            assert "<netcdf" not in text or folder in ("grid", "io"), path


def test_links_in_the_manual_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]:
        for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text()):
            assert (page.parent / link).exists(), (page.name, link)
