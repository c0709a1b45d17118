"""fem-slab study, and the spreadsheets that it writes."""

import csv
import json
import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import openpyxl
import pandas
import pytest
from support import ROOT, run

import fem_slab as fs
from fem_slab.parametric.study import read_study

SLAB = """
[slab]
size = ["4 m", "4 m"]
edges = "simple"
[reinforcement.bottom]
moment = "10 kN*m/m"
[[load]]
pressure = "10 kPa"
"""
STUDY = """
[study]
analysis = "yield-line"
options.check = false
[study.vary]
reinforcement.bottom.moment = ["10 kN*m/m", "20 kN*m/m"]
"load[0].pressure" = { from = "5 kPa", to = "10 kPa", count = 2 }
[[study.case]]
name = "=1+1"
[[study.case]]
edges = "free"
"""
HOSTILE = ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=A1", " =A1", "a;=A1", "#N/A", "007", "bell\x07", "楼板"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_command_writes_the_table_and_a_second_run_computes_nothing(folder, monkeypatch):
    (folder / "squares.toml").write_text(SLAB + STUDY)
    first = run("study", "squares.toml", "--output", "table.csv", "--workers", 1)
    assert first.exit_code == 0
    assert "4 of 8 cases ended without an answer" in first.stderr
    assert "kPa" in first.stdout
    assert "Verdict" not in first.stdout
    table = pandas.read_csv("table.csv")
    assert list(table["load_factor"][:4]) == pytest.approx([3, 1.5, 6, 3])
    monkeypatch.setattr("fem_slab.progress.is_watched", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    second = run("study", "squares.toml", "--output", "table.xlsx", "--json")
    assert "8 from the store" in second.stderr
    assert list(pandas.read_excel("table.xlsx")["load[0].pressure [Pa]"]) == [5e3, 10e3] * 4
    printed = json.loads(second.stdout)
    assert [row["load_factor"] for row in printed["rows"]] == pytest.approx([3, 1.5, 6, 3, *[None] * 4])
    assert printed["warnings"][0]["code"] == "cases-failed"
    assert run("yield-line", "squares.toml", "--no-check").exit_code == 0


def test_the_printed_table_has_the_verdict_of_each_case(folder, monkeypatch):
    """With no top steel the square carries about 22·m/L², which is 14 kPa."""
    monkeypatch.setattr(fs, "study", partial(fs.study, executor=ThreadPoolExecutor(1)))
    study = '[study]\noptions.accuracy = "10%"\nvary."load[0].pressure" = ["10 kPa", "20 kPa"]'
    (folder / "squares.toml").write_text(SLAB + study)
    for analysis in ("collapse", "check"):
        printed = run("study", "squares.toml", "--analysis", analysis, "--no-store").stdout
        assert re.search(r"Verdict.*\n.*\n +0 +10 .*carries.*\n +1 +20 .*fails", printed)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("", "nothing to vary"),
        ("[study]\nvari = {}", "study.vari = {}: unknown key; did you mean vary?"),
        ("[study]\nanalysis = 'desing'\nvary.thickness = [0.2]", "did you mean design?"),
        ("[study.vary]\nthickness = [150, 200]", 'write "150 mm"'),
        ("[study.vary]\nthickness = '0.2 m'", "expected a list"),
    ],
)
def test_bad_study_is_refused_and_leaves_the_old_table(table, message, folder):
    (folder / "bad.toml").write_text(SLAB + table)
    (folder / "table.csv").write_text("old")
    result = run("study", "bad.toml", "--output", "table.csv")
    assert result.exit_code == 2
    assert "bad.toml" in result.stderr
    assert message in result.stderr
    assert (folder / "table.csv").read_text() == "old"


def test_varied_files_start_from_the_case_files_folder(folder):
    shutil.copytree(ROOT / "tests" / "stored" / "case-version-1", folder / "in")
    with (folder / "in" / "mesh.toml").open("a") as file:
        file.write('\n[study.vary]\nmesh = ["strip.inp"]\n')
    assert read_study("in/mesh.toml")["vary"]["mesh"][0].is_file()


def test_text_stays_text_in_excel():
    fs.write_table(pandas.DataFrame({"=name": HOSTILE, "number": -1.5}), "table.xlsx")
    names, numbers = openpyxl.load_workbook("table.xlsx").active.columns
    assert [cell.value for cell in names] == ["=name", *(text.replace("\x07", "\ufffd") for text in HOSTILE)]
    assert {cell.data_type for cell in names} == {"s"}
    assert {cell.value for cell in numbers[1:]} == {-1.5}


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_no_csv_cell_starts_a_formula_whatever_the_separator(separator, folder):
    fs.write_table(pandas.DataFrame({"=name": HOSTILE}), "table.csv")
    with (folder / "table.csv").open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter=separator) for cell in row]
    assert "楼板" in cells
    assert not [cell for cell in cells if cell.strip().startswith(("=", "+", "-", "@"))]


def test_csv_keeps_every_digit_and_the_sign_of_numbers(folder):
    fs.write_table(pandas.DataFrame({"a": [-1 / 3, None, 1e-20], "b": 1}), "table.csv")
    assert (folder / "table.csv").read_text("utf-8-sig").split() == ["a,b", f"{-1 / 3},1", ",1", "1e-20,1"]
