"""What a study saves, and when it may use that again."""

import functools
import importlib
import shutil
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pandas
import pytest
from support import ROOT

import fem_slab as fs
from fem_slab.parametric.fingerprint import fingerprint
from fem_slab.parametric.store import Store

SQUARE = fs.Slab(size=(4, 4), edges="simple", bottom=fs.Bars(moment=10e3), loads=[fs.Pressure("10 kPa")])


def study(slab, analysis, **keys):
    """The table, and how many of its cases were computed. Yield lines go unchecked, to be quick."""
    lines = []
    if analysis in ("yield_line", fs.yield_line):
        keys["options"] = {"check": False} | keys.get("options", {})
    with ThreadPoolExecutor(1) as executor:
        table = fs.study(slab, analysis, executor=executor, progress=lines.append, **keys)
    return table, sum("from the store" not in line for line in lines)


def test_edited_study_computes_only_what_changed(tmp_path, monkeypatch):
    run = functools.partial(study, store=tmp_path / "s.sqlite")
    first, computed = run(SQUARE, "yield_line", vary={"size[0]": [4, 5], "edges": ["simple", "free"]})
    again, repeated = run(SQUARE, fs.yield_line, vary={"size[0]": [4, 5], "edges": ["simple", "free"]})
    assert (computed, repeated) == (4, 0)
    pandas.testing.assert_frame_equal(first, again, check_exact=True)
    assert run(SQUARE, "yield_line", vary={"size[0]": ["5000 mm", 6, 4]})[1] == 1
    assert run(SQUARE.replace(top=fs.Bars(moment=1)), "yield_line", vary={"size[0]": [4]})[1] == 1
    assert run(SQUARE, "yield_line", options={"simplify": 0.1})[1] == 1
    assert run(SQUARE, "plan")[1] == 1
    assert run(SQUARE, "yield_line")[1] == 0
    monkeypatch.setattr(fs, "__version__", "99")
    assert run(SQUARE, "yield_line")[1] == 1


def test_drawing_counts_by_its_content_and_not_by_its_folder(tmp_path):
    for folder in ("a", "b"):
        shutil.copytree(ROOT / "tests" / "stored" / "case-version-1", tmp_path / folder)

    def computed(folder):
        return study(fs.read_case(tmp_path / folder / "mesh.toml"), "plan", store=tmp_path / "s.sqlite")[1]

    assert (computed("a"), computed("b")) == (1, 0)
    with (tmp_path / "b" / "strip.inp").open("a") as file:
        file.write("\n** edited\n")
    assert computed("b") == 1


def defined(source):
    names = {"__name__": "__main__"}
    exec(compile(source, "script.py", "exec"), names)
    return fingerprint(names["f"])


@pytest.mark.parametrize(
    "source",
    [
        "def f(slab): return {}",
        "def f(slab, k={}): return k",
        "K = {}\ndef f(slab): return [K for _ in 'ab']",
        "def g(): return {}\ndef f(slab): return g() + f(slab)",
        "def make(k): return lambda slab: k\nf = make({})",
        "import functools\nf = functools.partial(lambda slab, k: k, k={})",
        "import functools\n@functools.cache\ndef g(): return {}\ndef f(slab): return g()",
        "class C:\n def __call__(self, slab): return {}\nf = C()",
        "class C:\n def m(self, slab): return self.k\nc = C(); c.k = {}; f = c.m",
        "import dataclasses\n@dataclasses.dataclass\nclass C:\n k: int = {}\ndef f(slab): return C().k",
        "import numpy\nA = numpy.full(9999, 5.0); A[5000] = {}\ndef f(slab): return A.sum()",
        "import pandas\nT = pandas.DataFrame([{}])\ndef f(slab): return T[0][0]",
        "import fem_slab as fs\nB = fs.Bars(moment={})\ndef f(slab): return slab.replace(top=B)",
    ],
)
def test_function_counts_with_all_it_refers_to_but_not_with_its_comments(source):
    assert defined(source.format(1)) == defined("# A comment\n\nunused = 3\n" + source.format(1))
    assert defined(source.format(1)) != defined(source.format(2))


@pytest.mark.parametrize(
    "source", ["import prices\ndef f(slab): return prices.STEEL", "def f(slab): import prices"]
)
def test_edit_to_a_users_module_is_noticed(source, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    keys = []
    for price in ("1", "1", "200"):
        (tmp_path / "prices.py").write_text(f"STEEL = {price}")
        importlib.reload(importlib.import_module("prices"))
        keys.append(defined(source))
    assert keys[0] == keys[1] != keys[2]


def test_case_that_met_a_fault_of_the_machine_is_tried_again(tmp_path):
    def read(slab):
        return (tmp_path / "data").read_text()

    assert "FileNotFoundError" in study(SQUARE, read, store=tmp_path / "s.sqlite")[0]["error"][0]
    (tmp_path / "data").write_text("here")
    assert study(SQUARE, read, store=tmp_path / "s.sqlite")[0]["value"][0] == "here"


def test_store_survives_a_kill_in_the_middle_of_a_write(tmp_path):
    vary = {"size[0]": [4, 5, 6]}
    first, _ = study(SQUARE, "yield_line", vary=vary, store=tmp_path / "s.sqlite")
    with closing(sqlite3.connect(tmp_path / "s.sqlite")) as file:
        # With so small a cache the half-made change reaches the disk, where it is copied as a kill leaves it.
        file.execute("PRAGMA cache_size = 1")
        file.execute("UPDATE cases SET outcome = zeroblob(100000)")
        for ending in ("", "-journal"):
            shutil.copy(tmp_path / f"s.sqlite{ending}", tmp_path / f"killed.sqlite{ending}")
    assert (tmp_path / "killed.sqlite").stat().st_size > 100_000
    again, computed = study(SQUARE, "yield_line", vary=vary, store=tmp_path / "killed.sqlite")
    assert computed == 0
    pandas.testing.assert_frame_equal(first, again)


def test_store_of_version_1_still_opens_and_takes_new_cases(tmp_path):
    path = shutil.copy(ROOT / "tests" / "stored" / "study-version-1" / "squares.sqlite", tmp_path)
    assert study(SQUARE.replace(size=(7, 7)), "yield_line", store=path)[1] == 1
    with closing(sqlite3.connect(path)) as file:
        keys = [key for (key,) in file.execute("SELECT key FROM cases ORDER BY rowid")]
    with Store(path) as store:
        simple, free, new = map(store.get, keys)
    assert (simple.cells["load_factor"], new.cells["load_factor"]) == pytest.approx((24 / 16, 24 / 49))
    assert "upper-bound" in [warning.code for warning in simple.warnings]
    assert (free.status, free.cells) == ("no answer", {})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"[slab]\nsize = [1, 2]\n", "not a database"),
        (b"x", "not a database"),
        ("CREATE TABLE invoices (sum)", "another program"),
        ("PRAGMA application_id = 1936482658; PRAGMA user_version = 2", "version 2"),
    ],
)
def test_foreign_or_newer_file_is_refused_and_left_as_it_is(content, message, tmp_path):
    path = tmp_path / "s.sqlite"
    if isinstance(content, bytes):
        path.write_bytes(content)
    else:
        with closing(sqlite3.connect(path)) as file:
            file.executescript(content)
    before = path.read_bytes()
    with pytest.raises(fs.InputError, match=message):
        study(SQUARE, "yield_line", store=path)
    assert path.read_bytes() == before
