"""What an editor, `help` and a wrong call tell somebody who has not read the manual."""

import ast
import doctest
import inspect
import os
import pydoc
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from support import ROOT

import fem_slab as fs

DESCRIPTIONS = [name for name in fs.__all__ if hasattr(getattr(fs, name), "model_fields")]
FUNCTIONS = [name for name in fs.__all__ if inspect.isfunction(getattr(fs, name))]


@pytest.mark.slow
@pytest.mark.parametrize("name", fs.__all__)
def test_a_public_name_has_an_example_that_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(getattr(fs, name).__doc__, {}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert attempted and not failed


@pytest.mark.parametrize("name", DESCRIPTIONS + FUNCTIONS)
def test_a_docstring_describes_every_parameter_and_no_other(name):
    thing = getattr(fs, name)
    section = inspect.getdoc(thing).partition("Parameters:\n")[2].partition("\n\n")[0]
    described = re.findall(r"\w+", " ".join(re.findall(r"^    (\w[\w, ]*):", section, re.MULTILINE)))
    assert sorted(described) == sorted(inspect.signature(thing).parameters)


@pytest.mark.parametrize("name", DESCRIPTIONS)
def test_a_type_checker_is_told_of_the_keys_that_a_class_really_has(name):
    thing = getattr(fs, name)
    tree = ast.parse(textwrap.dedent(inspect.getsource(thing)))
    (told,) = (node.args for node in ast.walk(tree) if getattr(node, "name", "") == "__init__")
    assert tuple(each.arg for each in told.args[1:]) == thing.positional
    assert {each.arg for each in told.args[1:] + told.kwonlyargs} == set(thing.model_fields)


def test_the_help_on_a_slab_fits_on_two_screens():
    lines = pydoc.render_doc(fs.Slab, renderer=pydoc.plaintext).splitlines()
    assert sum(1 + len(line) // 120 for line in lines) <= 100


@pytest.mark.slow
def test_mypy_knows_the_results_and_rejects_misspellings(tmp_path):
    script = """\
        import fem_slab as fs
        slab = fs.Slab(size=("5 m", 4), edges="simple", loads=[fs.Pressure("5 kPa")])
        reveal_type(fs.design(slab).area_with_margin)
        fs.colapse(slab)
        fs.collapse(slab, acuracy="5%")
        fs.Concrete(fck="30 MPa")
    """
    (tmp_path / "mine.py").write_text(textwrap.dedent(script))
    ran = subprocess.run(
        [sys.executable, "-m", "mypy", "mine.py"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
        check=False,
    )
    assert re.search(r"mine.py:3: note: Revealed type is .*float.*\| None", ran.stdout), ran.stdout
    assert re.findall(r"(\S+): error", ran.stdout) == ["mine.py:4", "mine.py:5", "mine.py:6"], ran.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("analysis", "case", "options"),
    [
        *((name, "floor-panel", {"accuracy": "20%"}) for name in ("collapse", "design", "check", "elastic")),
        *((name, "floor-panel", {"gap": "20%"}) for name in ("bounds", "layout", "report")),
        *((name, "floor-panel", {}) for name in ("plan", "materials", "yield_line")),
        ("design", "karst-cover", {"criterion": "first-yield", "accuracy": "20%"}),
        ("load_deflection", "floor-panel", {"accuracy": "20%"}),
        ("cutoff", "floor-panel", {"check": False}),
        ("membrane", fs.read_case("floor-panel").replace(edges="simple"), {"check": False}),
        ("waffle", "waffle-floor", {}),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_every_json_key_is_an_attribute(analysis, case, options):
    result = getattr(fs, analysis)(case, **options)
    values = result.to_dict()
    assert [key for key in values if not hasattr(result, key)] == []
    for key, value in values.items():
        assert not isinstance(value, float) or getattr(result, key) == value, key


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fs.collapse("floor-panel", acuracy="5%"), "no argument acuracy; did you mean accuracy"),
        (lambda: fs.collapse("floor-panel", "mitc7"), "Options go by keyword"),
        (lambda: fs.collapse({"size": (5, 5)}), "Expected a Slab.*not dict"),
        (lambda: fs.collapse("floor-pannel"), "no such file. The examples are.*floor-panel"),
        (lambda: fs.yield_line("floor-panel", search="no"), "True or False"),
        (lambda: fs.design("floor-panel", progress="yes"), "a function such as print"),
        (lambda: fs.write_case("floor-panel", 3), "the name of a file"),
        (lambda: fs.Slab((5, 5)), "by keyword"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(fs.InputError, match=message):
        call()


def test_an_analysis_takes_a_slab_a_path_or_a_name(tmp_path):
    fs.write_case("floor-panel", path := tmp_path / "panel.toml")
    cases = (fs.read_case("floor-panel"), path, str(path), "floor-panel")
    assert len({fs.yield_line(case, check=False).load_factor for case in cases}) == 1


@pytest.mark.slow
def test_on_a_real_kernel_a_result_has_a_picture_and_the_view_is_live(tmp_path, monkeypatch):
    try:
        import nbclient
        import nbformat
    except ImportError:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("this needs the docs extra, for its kernel")
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    code = (
        "import fem_slab as fs; result = fs.collapse('floor-panel', accuracy='20%'); result",
        "result.view()",
    )
    book = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(each) for each in code])
    summary, view = nbclient.execute(book, cwd=tmp_path, timeout=600).cells
    assert re.search("<img.*Plastic limit", summary.outputs[-1].data["text/html"], re.DOTALL)
    assert any("application/vnd.jupyter.widget-view+json" in each.get("data", {}) for each in view.outputs)
