import re
from pathlib import Path

import pytest

from docs.generate import pages

ROOT = Path(__file__).parents[1]


@pytest.mark.parametrize("name", ["tables.md", "settings.md"])
def test_the_reference_pages_match_the_schemas(name):
    assert (ROOT / "docs" / name).read_text("utf-8") == pages()[name], "Run `python -m docs.generate`."


def test_every_link_in_the_manual_leads_to_a_file():
    links = [
        (page.parent / target).resolve()
        for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    ]
    assert links
    assert [link for link in links if not link.exists()] == []
