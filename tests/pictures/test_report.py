"""The calculation report, as text and in a browser."""

import math
import os
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest
from matplotlib import pyplot
from support import ROOT, case, run

import fem_slab as fs
from fem_slab.progress import silent
from fem_slab.reporting.blocks import Formulas
from fem_slab.reporting.calculation import calculate
from fem_slab.reporting.first_page import FirstPage
from fem_slab.reporting.given import material_blocks

NAME = "<img src=x>"
SECTIONS = [
    "Verdict", "Warnings", "Input and plan", "Equivalent materials", "The governing checks",
    "Collapse load", "Design", "Maps", "Hand method", "Proven bounds", "Assumptions", "Version", "Case file",
]  # fmt: skip
SQUARE = fs.Slab(size=(4, 4), edges="simple", bottom=fs.Bars(moment=10e3), top=fs.Bars(moment=10e3))
ROUGH = {"accuracy": "10%", "gap": "10%"}
MESH = {"accuracy": 0.1, "mesh_size": None, "max_elements": 1000}


class Page(HTMLParser):
    """The tags of a page, and the text under each of its headings."""

    def __init__(self, text):
        super().__init__()
        self.tags, self.sections, self._open = [], {"": ""}, None
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self._open = tag

    def handle_endtag(self, tag):
        self._open = None

    def handle_data(self, data):
        if self._open == "h2":
            self.sections[data] = ""
        elif self._open != "style":
            self.sections[next(reversed(self.sections))] += f" {data}"

    @property
    def images(self):
        return [attributes["src"] for tag, attributes in self.tags if tag == "img"]


@pytest.fixture(scope="module")
def karst(tmp_path_factory):
    """The report on the karst cover under a hostile name, and its path."""
    folder = tmp_path_factory.mktemp("report")
    text = run("example", "karst-cover").stdout.replace("[slab]", f'[slab] # </pre><script>\nname = "{NAME}"')
    (folder / "cover.toml").write_text(text)
    done = run("report", folder / "cover.toml", "--output", folder / "cover.html", "--accuracy", "5%")
    assert done.exit_code == 0
    assert "The slab fails: the utilisation is" in done.stdout
    return folder / "cover.html"


def test_report_has_its_sections_in_order_and_needs_no_other_file(karst):
    page = Page(karst.read_text("utf-8"))
    assert list(page.sections)[1:] == SECTIONS
    assert all(source.startswith("data:image/png;base64,") for source in page.images)
    assert all(attributes["href"].startswith("#") for _, attributes in page.tags if "href" in attributes)
    assert not {"script", "link", "iframe"} & {tag for tag, _ in page.tags}
    assert (karst.parent / "cover.toml").read_text() in page.sections["Case file"]
    assert "neutral axis" in page.sections["Warnings"]
    assert "leaves out shear" not in page.sections["Warnings"]
    assert fs.__version__ in page.sections["Version"]


def tool(name, *arguments):
    if shutil.which(name) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return subprocess.run(
        [name, *map(str, arguments)], capture_output=True, check=True, timeout=300
    ).stdout.decode()


def chromium(page, *options):
    offline = (
        "--host-resolver-rules=MAP * ~NOTFOUND",
        "--disable-background-networking",
        "--no-proxy-server",
    )
    plain = ("--headless", "--no-sandbox", "--disable-gpu", f"--user-data-dir={page.parent / 'profile'}")
    return tool("chromium", *plain, *offline, *options, page.as_uri())


def test_chromium_without_a_network_shows_the_figures_the_numbers_and_the_name_as_text(karst):
    page = Page(chromium(karst, "--dump-dom"))
    assert NAME in page.sections[""]
    assert "x" not in page.images

    printed = karst.with_suffix(".pdf")
    chromium(karst, "--no-pdf-header-footer", f"--print-to-pdf={printed}")
    rows = [line.split() for line in tool("pdfimages", "-list", printed).splitlines()[2:]]
    assert sum(row[2] == "image" and int(row[3]) > 600 for row in rows) == len(page.images) == 9
    text = " ".join(tool("pdftotext", "-layout", printed, "-").split())
    assert text.index(NAME) < text.index("Verdict") < text.index("Page 1 of")
    # The paper's table 1, and the load at which the shear strength of 651 kN/m is reached all round.
    assert all(f"{number} MPa" in text for number in ("28.59", "15.56", "35.98", "23.33"))
    assert float(re.search(r"at that factor ([\d.]+) kPa", text)[1]) == pytest.approx(619, rel=0.03)
    lines, loads, factor = re.search(r"lines / loads = (\S+) / (\S+) = (\S+)", text.replace(",", "")).groups()
    assert float(lines) / float(loads) == pytest.approx(float(factor), rel=1e-3)


def on_a_calculator(filled):
    for sign, python in {"×": "*", "−": "-", "^": "**", "²": "**2", "√": "sqrt"}.items():
        filled = filled.replace(sign, python)
    return eval(filled, {"sqrt": math.sqrt})


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"concrete": fs.Concrete(fc="30 MPa"), "top": None},
        {"bottom": fs.Bars(bars={"x": "20@100", "y": "12@200"}, cover={"x": "30 mm", "y": "50 mm"})},
        {"top": fs.Bars(ratio={"x": "6 %", "y": 0}, axis="200 mm")},
        {"zones": [fs.Zone(outline=[(0, 0), (2, 0), (2, 3), (0, 3)], thickness="300 mm")]},
    ],
)
def test_every_filled_in_formula_gives_its_value_on_a_calculator(changes):
    blocks = material_blocks(case("karst-cover").replace(**changes))
    rows = [row for block in blocks if isinstance(block, Formulas) for row in block.rows]
    assert len(rows) > 12
    for name, _, filled, value in rows:
        assert on_a_calculator(filled) == pytest.approx(float(value.split()[0]), rel=2e-3), name


@pytest.mark.parametrize(
    ("pressure", "outcomes"), [(10e3, {"carries"}), (15.02e3, {"doubtful", "fails"}), (20e3, {"fails"})]
)
def test_verdict_follows_the_exact_load_of_15_kpa(pressure, outcomes):
    slab = SQUARE.replace(loads=[fs.Pressure(pressure, constant=True)])
    assert calculate(slab, None, MESH, 0.1, silent).verdict.outcome in outcomes


def test_check_and_the_report_give_one_verdict_and_without_a_code_it_holds_no_safety_factors():
    """The cantilever would carry its load only with the help of its bottom bars."""
    slab = case("other-face")
    checked = fs.check(slab, accuracy=0.1)
    calculation = calculate(slab, None, MESH, 0.1, silent)
    page = FirstPage.of(calculation)
    assert (
        page.outcome == checked.verdict == calculation.collapse.verdict == calculation.hand.verdict == "fails"
    )
    assert page.headline == checked.summary().items[0]
    assert "no safety factors" in page.headline


def test_every_section_of_a_report_gives_the_same_load_factor(karst):
    sections = {
        title: " ".join(text.split()) for title, text in Page(karst.read_text("utf-8")).sections.items()
    }
    carried = re.search(r"Load factor (\S+)", sections["Verdict"])[1]
    assert f"carries only {carried} times" in sections["Verdict"]
    assert f"carries only {carried} times" in sections["Collapse load"]
    assert f"carry {carried} times" in sections["Hand method"]
    utilisation = float(re.search(r"utilisation is (\S+) in shear", sections["Verdict"])[1])
    assert utilisation == pytest.approx(1 / float(carried), abs=2e-3)
    upper = re.search(r"Plastic limit \S+ to (\S+),", sections["Verdict"])[1]
    assert f"its upper bound is {upper} " in sections["Collapse load"]


@pytest.mark.slow
def test_the_steel_to_provide_carries_in_its_own_report():
    options = {"accuracy": 0.02, "mesh_size": None, "max_elements": 50_000}
    slab = case("two-sections").replace(loads=[fs.Pressure("24 kPa")])
    given = calculate(slab, None, options, 0.02, silent)
    assert given.verdict.outcome == "fails"
    assert given.collapse.lower <= given.bounds.upper
    provided = calculate(given.design.designed_with_margin, None, options, 0.02, silent)
    assert provided.verdict.outcome == "carries"


@pytest.mark.slow
@pytest.mark.parametrize("name", ["floor-panel", "punching-face", "waffle-floor"])
def test_a_report_under_the_eurocode_shows_no_figure_of_the_chinese_code(name):
    loads = [fs.SelfWeight(), fs.Pressure("12 kPa", kind="imposed")]
    page = Page(fs.report(case(name).replace(code="EN 1992", loads=loads), **ROUGH).html)
    assert "EN 1992" in page.sections["Verdict"]
    assert [title for title, text in page.sections.items() if "GB 50010" in text] == []


@pytest.mark.slow
def test_each_load_case_has_its_verdict_and_a_section_without_an_answer_says_why():
    loads = [fs.Pressure(5e3), fs.Pressure(1e3, case=NAME), fs.Pressure(20e3, constant=True, case="snow")]
    result = fs.report(SQUARE.replace(loads=loads), **ROUGH)
    page = Page(result.html)
    assert result.verdict == "fails"
    assert f"Load case {NAME}: The slab passes in bending" in page.sections["Verdict"]
    assert "Load case snow: The slab fails" in page.sections["Verdict"]
    assert "constant loads alone break the slab" in page.sections["Collapse load"]
    assert "stands" in page.sections["Design"].partition("Load case snow")[2]
    assert "no layers" in page.sections["Equivalent materials"]
    assert "x" not in page.images
    assert not pyplot.get_fignums()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "section", "words"),
    [
        ("l-shape", "Hand method", "Work in the lines"),
        (ROOT / "meshes" / "floor-drawing.toml", "Version", "floor.dxf"),
        ("waffle-floor", "Proven bounds", "for solid slabs"),
    ],
)
def test_any_slab_gets_a_whole_report(path, section, words):
    page = Page(fs.report(path, **ROUGH).html)
    assert list(page.sections)[1:] == SECTIONS
    assert words in page.sections[section]
    assert "Load factor" in page.sections["Verdict"]


@pytest.mark.parametrize(
    ("edges", "options", "status", "words"),
    [
        ("free", ["--output", "r.html"], 3, "Nothing holds"),
        ("simple", ["--output", "r.html", "--gap", "wide"], 2, "gap"),
        ("simple", ["--output", "r.pdf"], 2, "must end in .html"),
    ],
)
def test_report_that_cannot_be_made_leaves_the_old_one(edges, options, status, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fs.write_case(SQUARE.replace(edges=edges, loads=[fs.Pressure(1e4)]), "slab.toml")
    (tmp_path / "r.html").write_text("old")
    done = run("report", "slab.toml", *options)
    assert (done.exit_code, (tmp_path / "r.html").read_text()) == (status, "old")
    assert words in done.stderr


def test_notebook_shows_a_result_with_its_warnings_first_and_its_picture():
    result = fs.yield_line(SQUARE.replace(name=NAME, loads=[fs.Pressure(1e4)]), check=False)
    page = Page(result._repr_html_())
    text = page.sections[""]
    assert text.index(NAME) < text.index(result.warnings[0].message) < text.index("Load factor")
    assert [source[:10] for source in page.images] == ["data:image"]
    assert not pyplot.get_fignums()
