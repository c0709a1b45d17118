import json
import pickle
import tomllib

import jsonschema
import pytest
from random_slabs import random_slab
from support import CASES, ROOT, run

import fem_slab as fs
from fem_slab.slab.case import case_text, examples
from fem_slab.structure.supports import Support

STORED = ROOT / "tests" / "stored" / "case-version-1"
FILES = sorted([*CASES.glob("*.toml"), *(ROOT / "meshes").glob("*.toml"), *STORED.glob("*.toml")])
PANEL = examples()["floor-panel"]
BARS = 'area = "300 mm^2/m"'


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "floor-panel.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return fs.read_case(path)

    return read


@pytest.mark.parametrize("name", [*FILES, *examples()], ids=lambda name: getattr(name, "name", name))
def test_a_case_survives_writing_pickling_and_copying(name, tmp_path):
    slab = fs.read_case(name)
    fs.write_case(slab, tmp_path / "copy.toml")
    assert fs.read_case(tmp_path / "copy.toml") == slab == pickle.loads(pickle.dumps(slab)) == slab.replace()


@pytest.mark.parametrize("seed", range(8))
def test_a_random_slab_survives_writing(seed, tmp_path):
    slab = random_slab(seed, by_moments=seed % 2 == 0).replace(name='a "quoted" 板')
    fs.write_case(slab, tmp_path / "copy.toml")
    assert fs.read_case(tmp_path / "copy.toml") == slab


@pytest.mark.parametrize(
    "content",
    [
        *(PANEL.encode(codec) for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("# 楼板配筋\n" + PANEL.replace("10 kPa", "10 kN/㎡")).encode("gb18030"),
        ("# Decke über Küche\n" + PANEL.replace("mm^2", "mm²")).encode("cp1252"),
        PANEL.replace("\n", "\r\n"),
        PANEL.replace("\n", "\r"),
        PANEL.upper(),
        PANEL.replace(" = ", "\u00a0=\u3000"),
        b"# \xff\n# \xc2\xb0\n" + PANEL.replace("mm^2", "mm²").encode(),
        PANEL.replace("[reinforcement.top]", "[Reinforcement.Top]"),
        PANEL.replace("clamped", "Fixed").replace("30 MPa", "30N/mm2").replace("150 mm", "15cm"),
        PANEL.replace("[[load]]", "[load]") + "constant = False\n",
        "version = 1\n" + PANEL,
    ],
    ids=range(16),
)
def test_a_case_reads_alike_however_it_was_saved_or_spelled(content, read):
    assert read(content) == fs.read_case("floor-panel")


@pytest.mark.parametrize(("codec", "callout"), [("gb18030", "φ12@150"), ("cp1252", "Ø12@150")])
def test_a_bar_sign_in_a_legacy_encoding_is_read(codec, callout, read):
    assert read(PANEL.replace(BARS, f'bars = "{callout}"').encode(codec)).bottom.bars.x == callout


def test_a_middle_dot_in_windows_1252_is_not_taken_for_chinese(read):
    text = (CASES / "square-simple.toml").read_text().replace("kN*m", "kN·m")
    assert read(text.encode("cp1252")).bottom == fs.read_case(CASES / "square-simple.toml").bottom


@pytest.mark.parametrize(
    ("old", "new", "parts"),
    [
        ('"30 MPa"', "30", ["concrete.fc = 30", "30 Pa", '"30 MPa"']),
        ('"30 MPa"', '"30"', ["concrete.fc", '"30 MPa"']),
        ('"30 MPa"', "4000", ["concrete.fc", '"4000 psi"']),
        ('"30 GPa"', "30000", ["concrete.E", '"30000 MPa"']),
        ('"150 mm"', "150", ["slab.thickness = 150", "150 m;", '"150 mm"']),
        (BARS, "ratio = 1.5", ["reinforcement.bottom.ratio = 1.5", "150 %", '"1.5 %"']),
        (BARS, "area = { x = 300, y = 0 }", ["reinforcement.bottom.area.x = 300", '"300 mm^2/m"']),
        ('["5 m", "5 m"]', "[5000, 5000]", ["slab.size[0] = 5000", '"5000 mm"']),
        ('size = ["5 m", "5 m"]', "outline = [[0, 0], [5000, 0], [0, 5000]]", ["slab.outline", '"5000 mm"']),
        ("thickness", "thicknes", ["slab.thicknes", "did you mean thickness?"]),
        ("[[load]]", "[[loads]]", ["loads", "did you mean load?"]),
        ("clamped", "clampd", ['slab.edges = "clampd"', "did you mean clamped?"]),
        ('"clamped"', '["free", "simple"]', ["slab.edges", "2 words for 4 sides"]),
        ('"clamped"', '{ south = "simple" }', ["slab.edges", "east and north and west"]),
        ('"150 mm"', '"150 MPa"', ['slab.thickness = "150 MPa"', "not a unit of length"]),
        ('"150 mm"', "nan", ["slab.thickness = nan", "finite"]),
        ('"150 mm"', '"1,500 mm"', ['slab.thickness = "1,500 mm"', "ambiguous"]),
        ('"25 mm"', '"160 mm"', ['reinforcement.bottom.axis = "160 mm"', "outside a slab 150 mm thick"]),
        ('axis = "25 mm"', "", ["reinforcement.bottom", "give axis, or cover and diameter"]),
        (BARS, f'{BARS}\nratio = "1 %"', ["reinforcement.bottom", "not ratio and area"]),
        (
            'size = ["5 m", "5 m"]',
            "outline = [[0, 0], [4, 4], [4, 0], [0, 4]]",
            ["crosses itself near (2, 2)"],
        ),
        ('size = ["5 m", "5 m"]', "", ["exactly one of size, outline, mesh, drawing"]),
        ("[[load]]", "[[column]]\nat = [9, 1]\n[[load]]", ["column[0].at = [9.0, 1.0]", "off the slab"]),
        ("[[load]]", "[[wall]]\nalong = [[9, 1], [9, 2]]\n[[load]]", ["wall[0].along", "off the slab"]),
        ("[[load]]", '[[zone]]\noutline = "core"\n[[load]]', ["zone[0].outline", "only a mesh or a drawing"]),
        ('"10 kPa"', '"-10 kPa"', ['load[0].pressure = "-10 kPa"', "acts downward"]),
        ('"10 kPa"', '"10 kPa"\nconstant = "yes"', ["load[0].constant", "true or false"]),
        ('pressure = "10 kPa"', 'self_weight = "no"', ["load[0].self_weight", "true or false"]),
        ('fy = "500 MPa"', "", ["steel.fy", "required"]),
        ("[slab]", '[slab]\nunits = "mm"', ["slab.units", "for a mesh or a drawing"]),
        ('"150 mm"', "150 mm", ["line 4", "thickness = 150 mm", "in quotes"]),
        ('"clamped"', "clamped", ["line 5", "in quotes"]),
        ('"clamped"', "“clamped”", ["line 5", "straight quotes"]),
        ('"150 mm"', "0,15", ["line 4", "decimal point"]),
        ("[steel]", "[concrete]", ["line 12", "given twice"]),
        ("[slab]", "version = 2\n[[shell]]\n[slab]", ["version = 2", "up to version 1", "install a newer"]),
        ("[slab]", 'version = "one"\n[slab]', ["version", "whole number"]),
        ("[slab]", "deep = " + "[" * 5000 + "\n[slab]", ["nested too deeply"]),
        ("[slab]", "#" * 1_000_000 + "\n[slab]", ["limit of 1 MB"]),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_input_names_the_file_the_key_the_value_and_the_way_out(old, new, parts, tmp_path):
    (tmp_path / "bad.toml").write_text(PANEL.replace(old, new), "utf-8")
    done = run("plan", tmp_path / "bad.toml", "--plot", tmp_path / "plan.png")
    assert (done.exit_code, done.stdout) == (2, "")
    assert [part for part in ["bad.toml", *parts] if part not in done.stderr] == [], done.stderr
    assert not (tmp_path / "plan.png").exists()


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("karst-cove", "no such file. The examples are .*karst-cover"),
        (ROOT / "meshes", "cannot be read"),
        (ROOT / "meshes" / "floor.dxf", 'drawing = "floor.dxf"'),
    ],
)
def test_what_is_no_case_file_is_refused(path, cause):
    with pytest.raises(fs.InputError, match=cause):
        fs.read_case(path)


@pytest.mark.parametrize(
    ("content", "cause"), [(b"", "empty"), (b"\x89PNG\r\n\x1a\n\0" + b"x" * 99, "not a text")]
)
def test_an_empty_or_binary_file_is_refused(content, cause, read):
    with pytest.raises(fs.InputError, match=cause):
        read(content)


def test_example_lists_the_shipped_cases_and_prints_one_that_reads_back(read):
    assert [line.split()[0] for line in run("example").stdout.splitlines()] == list(examples())
    assert read(run("example", "floor-panel").stdout) == fs.read_case("floor-panel")
    missing = run("example", "karst")
    assert missing.exit_code == 2
    assert "karst-cover" in missing.stderr


@pytest.mark.parametrize("name", ["by-hand", "written"])
def test_a_stored_version_1_file_with_every_kind_of_key_keeps_its_meaning(name):
    slab = fs.read_case(STORED / f"{name}.toml")
    plan = slab.for_case("crowd").plan
    assert plan.outline.area == pytest.approx(12 * 8 - 2)
    assert [s.kind for s in plan.supports] == ["clamped", "simple", "simple", "column", "column", "wall"]
    assert [load.total for load in plan.loads[2:]] == pytest.approx([5e3 * 94, 2e3 * 4, 8e3 * 6, 4e4])
    assert [load.constant for load in plan.loads] == [True, True, False, False, False, False]
    assert [(part.thickness, part.top.area.y) for part in plan.parts] == [(0.2, 4e-4), (0.3, 1.5e-3)]
    assert (slab.restrained, slab.concrete.fc, slab.stiffness.Dy) == (True, 30e6, 1.5e7)


@pytest.mark.parametrize("name", ["mesh", "drawing"])
def test_a_stored_version_1_file_that_names_groups_keeps_its_meaning(name):
    plan = fs.read_case(STORED / f"{name}.toml").plan
    assert (plan.outline.area, plan.held_along(Support.is_clamped_edge).length) == pytest.approx((8, 2))
    assert plan.loads[0].total == pytest.approx(4e4)


@pytest.fixture(scope="module")
def schema():
    printed = json.loads(run("schema").stdout)
    jsonschema.Draft202012Validator.check_schema(printed)
    return jsonschema.Draft202012Validator(printed)


def test_the_schema_accepts_every_sample_as_written_by_people_and_by_write_case(schema):
    texts = [*examples().values(), *(path.read_text("utf-8") for path in FILES)]
    for text in [*texts, *(case_text(fs.read_case(path)) for path in FILES)]:
        assert [error.message for error in schema.iter_errors(tomllib.loads(text))] == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("thickness", "thicknes"),
        ("clamped", "glued"),
        ('fc = "30 MPa"', ""),
        ('"150 mm"', "true"),
        (BARS, "area = { x = 1 }"),
        ("pressure", "force"),
        ("[slab]", '[slab]\nmesh = "a.msh"'),
        ("[slab]", "version = 2\n[slab]"),
    ],
)
def test_the_schema_flags_a_mistake(old, new, schema):
    assert not schema.is_valid(tomllib.loads(PANEL.replace(old, new)))
