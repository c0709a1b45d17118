"""A study's cases from a spreadsheet."""

import datetime
import json
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pandas
import pytest
from support import run

import fem_slab as fs

CLEAN = (
    "name,size[0],thickness,loads[0].pressure,Remarks\nBay A,6.25,0.18,12.5 kPa,=first\n101,7,0.2,15 kPa,\n"
)
SAVED = [
    (
        "Slabs; March\n\nname;size[0] [m];Thickness (mm);loads[0].pressure [kPa];Remarks\nBay "
        "A;6,25;180;12,5;=first\n;;;;\n101;7;200;15;\n",
        "cp1252",
    ),
    (
        "sep=;\nname;size[0];thickness;loads[0].pressure;Remarks\nBay A;6,25;18 cm;12,5 "
        "kPa;=first\n101;7;0,2;15 kPa;\n",
        "utf-8-sig",
    ),
    (CLEAN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
]


def table(cases):
    with ThreadPoolExecutor(1) as executor:
        rows = fs.study("floor-panel", "yield-line", cases=cases, options={"check": False}, executor=executor)
    return rows.rename(columns=str.lower)


@pytest.fixture
def saved(tmp_path):
    def write(text, codec="utf-8"):
        (tmp_path / "cases.csv").write_bytes(text.encode(codec))
        return tmp_path / "cases.csv"

    return write


@pytest.fixture
def workbook(tmp_path):
    def write(*rows):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(tmp_path / "cases.xlsx")
        return tmp_path / "cases.xlsx"

    return write


@pytest.mark.parametrize(("text", "codec"), SAVED, ids=["semicolons", "sep", "tabs"])
def test_a_file_as_people_save_it_gives_the_clean_table(text, codec, saved):
    clean = table(saved(CLEAN))
    assert list(clean["thickness [m]"]) == [0.18, 0.2] and clean["remarks"][0] == "=first"
    pandas.testing.assert_frame_equal(table(saved(text, codec)), clean)


def test_a_workbook_gives_it_too(saved, workbook):
    path = workbook(
        ["Slabs"],
        [],
        [None, "name", "size[0]", "thickness [mm]", "loads[0].pressure (kPa)", "Remarks"],
        [None, "Bay A", 6.25, 180, 12.5, "first"],
        [],
        [None, 101, 7, 200, 15],
    )
    pandas.testing.assert_frame_equal(table(path), table(saved(CLEAN.replace("=", ""))))


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_studys_own_table_reads_back(suffix, saved, tmp_path):
    first = table(saved(CLEAN))
    fs.write_table(first, tmp_path / f"out.{suffix}")
    pandas.testing.assert_frame_equal(table(tmp_path / f"out.{suffix}"), first)


@pytest.mark.parametrize("through", [str, pandas.read_csv])
def test_a_blank_cell_shows_the_value_that_was_used(through, saved):
    found = table(through(saved("name,size[0],edges,Remarks\nA,,simple,span to follow\n,,,\nB,6,clamped,\n")))
    assert list(found["size[0] [m]"]) == [5, 6]
    assert ["blank-cell" in each for each in found["warning_codes"]] == [True, False]
    assert found["remarks"][0] == "span to follow"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("size[0],thicknes\n5,0.2\n", "did you mean thickness"),
        ("size[0],live load\n5,3 kPa\n", "live load.*begin its heading with Note"),
        ("size[0],thickness\n5,0,2\n", "row 2.*decimal comma"),
        ("size[0] [mm];thickness\n5.000;0,2\n", "row 2.*thousands"),
        ("thickness,thickness\n0.2,0.3\n", "two columns"),
        ("name,thickness\nA,0.2\nTotal,0.2\n", "row 3 sums up"),
        ("a,b\n1,2\n", "no row has a heading"),
        ("thickness\n\n", "no rows"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_cause(text, cause, saved):
    with pytest.raises(fs.InputError, match=f"cases.csv.*{cause}"):
        table(saved(text))


@pytest.mark.parametrize(
    ("cell", "cause"), [(datetime.date(2026, 2, 1), "a date"), ("=1/5", "A2 has no saved value")]
)
def test_what_a_workbook_hides_is_refused(cell, cause, workbook):
    with pytest.raises(fs.InputError, match=cause):
        table(workbook(["thickness"], [cell]))


def test_the_command_takes_a_table(saved):
    path = saved(CLEAN)
    ran = run(
        "study",
        "floor-panel",
        "--cases",
        path,
        "--analysis",
        "plan",
        "--no-store",
        "--workers",
        1,
        "--json",
    )
    assert [row["name"] for row in json.loads(ran.stdout)["rows"]] == ["Bay A", "101"]
    assert run("study", "floor-panel", "--cases", path, "--output", path).exit_code == 2
