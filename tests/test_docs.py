"""Every code block in the manual runs, and every link leads somewhere."""

import re
import runpy

import pytest
from manual import BLOCK, PAGES, run_page
from support import ROOT

from fem_slab.cautions import meanings


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_the_code_on_a_page_runs_in_an_empty_folder(page, tmp_path):
    run_page(page, tmp_path)


def test_every_link_and_picture_exists_and_the_readme_lists_every_page():
    linked = set()
    for page in PAGES:
        for target in re.findall(
            r"\]\((?!https?:|#)([^)#]+)", BLOCK.sub("", page.read_text(encoding="utf-8"))
        ):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
            if page == PAGES[0] or not target.endswith(".md"):
                linked.add((page.parent / target).resolve())
    kept = {
        path.resolve()
        for path in (ROOT / "docs").rglob("*.*")
        if path.suffix in (".md", ".ipynb", ".png", ".jpg")
    }
    assert kept <= linked


def test_the_table_of_warnings_has_every_code_and_no_other_and_the_manual_is_made_from_it():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "fem_slab").rglob("*.py"))
    computed = {"cases-failed"}
    assert set(re.findall(r'Caution\(\s*"([a-z-]+)"', source)) | computed == set(meanings())
    made = runpy.run_path(str(ROOT / "studies" / "validation" / "warnings_page.py"))["page"]()
    assert (ROOT / "docs" / "warnings.md").read_text(encoding="utf-8") == made


def test_ci_runs_the_readmes_test_command():
    (command,) = re.findall(
        r"^python3 -m venv.*pytest.*$", PAGES[0].read_text(encoding="utf-8"), re.MULTILINE
    )
    assert command in (ROOT / ".ci" / "run").read_text()
