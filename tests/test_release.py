"""The promises to users, tested against the releases themselves, out of the repository's history.

A program for the last release keeps working, and what any release stored still opens.
"""

import io
import json
import os
import re
import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import interface
import pytest
from support import ROOT

import fem_slab as fs
from fem_slab.parametric.store import Store

FIRST = "8660802d16280bdf76b988e08ea6e647d5716af7"  # 0.1.0, which set both formats
LAST = "c597553e9266c06bd438c836e5c9d3dc6fff50b6"  # 0.2.3
PROGRAM = ROOT / "tests" / "stored" / "program-version-1.py"

pytestmark = pytest.mark.slow


def tree_of(commit, tmp_path_factory):
    try:
        command = ["git", "-C", ROOT, "archive", "--format=zip", commit]
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        reason = f"commit {commit[:7]} is not here: this needs git, and a clone with its whole history"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder := tmp_path_factory.mktemp("release"))
    return folder


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    """The last release's whole tree."""
    return tree_of(LAST, tmp_path_factory)


def run_program(tree, folder, *arguments):
    """What the program prints when it imports the package in `tree`."""
    ran = subprocess.run(
        [sys.executable, PROGRAM, *arguments],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(tree)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert ran.returncode == 0, ran.stderr
    printed = json.loads(ran.stdout)
    assert Path(printed.pop("package")).parent == tree / "fem_slab"
    return printed


def lost(before, now):
    """The entries of each list that are no longer there."""
    missing = {key: sorted(set(items) - set(now.get(key, ()))) for key, items in before.items()}
    return {key: items for key, items in missing.items() if items or key not in now}


@pytest.fixture(scope="module", params=[FIRST, LAST], ids=lambda commit: commit[:7])
def saved(request, tmp_path_factory):
    """The folder that a release wrote into, and what it says it wrote."""
    release = tree_of(request.param, tmp_path_factory)
    places = ("fem_slab/examples", "meshes", "tests/cases", "tests/stored/case-version-1")
    cases = [path for place in places for path in sorted((release / place).glob("*.toml"))]
    folder = tmp_path_factory.mktemp("saved")
    return folder, run_program(release, folder, "save", *cases)


def test_the_case_files_that_the_release_writes_open_as_the_same_slabs(saved):
    folder, written = saved
    assert len(written["slabs"]) > 20
    for name, values in written["slabs"].items():
        opened = fs.read_case(folder / f"{name}.toml").model_dump(exclude_defaults=True)
        opened = json.loads(json.dumps(opened, default=str))
        for key in values.keys() & {"mesh", "drawing"}:
            assert Path(opened.pop(key)).samefile(values.pop(key))
        assert opened == values, name


def test_the_store_that_the_release_writes_keeps_its_cases_and_takes_new_ones(saved):
    folder, written = saved
    path = folder / "study.sqlite"
    with closing(sqlite3.connect(path)) as file:
        keys = [key for (key,) in file.execute("SELECT key FROM cases ORDER BY rowid")]
    table = fs.study(fs.read_case("karst-cover"), "yield_line", store=path, workers=1)
    assert list(table["status"]) == ["ok"]
    with Store(path) as store:
        outcomes = [store.get(key) for key in keys]
    assert [each.status for each in outcomes] == [row["status"] for row in written["rows"]]
    assert {each.status for each in outcomes} == {"ok", "no answer"}
    loads = [row["load_factor"] for row in written["rows"]]
    assert [each.cells.get("load_factor") for each in outcomes] == pytest.approx(loads)


def test_no_released_name_argument_or_flag_is_lost(release):
    pinned, now = (
        json.loads((tree / "tests" / "stored" / "interface.json").read_text(encoding="utf-8"))
        for tree in (release, ROOT)
    )
    assert lost(pinned["python"], interface.python_names()) == {}
    assert lost(pinned["commands"], interface.flags()) == {}
    assert lost(pinned["json"], now["json"]) == {}


def test_a_program_for_the_release_finds_every_key_attribute_and_array(release, tmp_path):
    before, now = (run_program(tree, tmp_path, "use") for tree in (release, ROOT))
    # A result's attribute is public if the release's manual shows it as one, or if it is a JSON key too.
    manual = "".join(page.read_text(encoding="utf-8") for page in (release / "docs").glob("*.md"))
    shown = {*re.findall(r"[\w)]\.(\w+)", manual), *re.findall(r"`(\w+)\(", manual)}
    for key in [key for key in before if key.endswith("attributes")]:
        public = {*shown, *before[key.replace("attributes", "JSON")], "slab"}
        before[key] = [name for name in before[key] if name in public]
    assert "load_factor" in before["collapse: attributes"]
    assert any("plastic_strain_increment" in array for array in before["collapse: arrays"])
    assert lost(before, now) == {}
