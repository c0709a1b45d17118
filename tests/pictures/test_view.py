import os
import subprocess
import sys
import types

import matplotlib.image
import numpy as np
import pytest
import pyvista as pv
from support import CASES, case, run

import fem_slab as fs
from fem_slab.pictures.view.rendering import require_rendering

BLUE = np.array([0, 0x72, 0xB2]) / 255


@pytest.fixture(scope="module")
def renderer():
    try:
        require_rendering(window=False)
    except fs.SlabError as error:
        if os.environ.get("CI"):
            raise
        pytest.skip(str(error))


@pytest.fixture
def plotter(renderer):
    plotter = pv.Plotter(off_screen=True, window_size=[400, 300])
    yield plotter
    plotter.close()


@pytest.fixture(scope="module")
def design():
    return fs.design(case("rectangle-clamped"), mesh_size=0.7)


@pytest.fixture(scope="module")
def solid():
    return fs.collapse(case("karst-cover"), model="solid", mesh_size=1.5)


def shown(plotter, name="slab"):
    return plotter.actors[name].mapper.dataset


def slide(plotter, row, stop):
    widget = getattr(plotter, "widgets", plotter).slider_widgets[row]
    widget.GetRepresentation().SetValue(stop)
    widget.InvokeEvent("EndInteractionEvent")


def test_a_plate_becomes_a_grid_of_the_whole_slab_with_named_fields(design):
    grid = design.to_pyvista()
    assert isinstance(grid, pv.UnstructuredGrid)
    assert grid.area == pytest.approx(design.slab.plan.outline.area)
    assert grid.active_scalars_name == "plastic_strain_increment"
    assert (grid["plastic_work"].sum(), grid["deflection"].max()) == pytest.approx((1, 1), rel=0.05)
    grid["mx"][:] = 0
    assert design.fields.cell_data["mx"].any()


def test_a_solid_becomes_a_grid_with_the_volume_of_each_layer(solid):
    grid = solid.to_pyvista()
    volumes = np.bincount(grid["layer"].astype(int), grid.compute_cell_sizes()["Volume"])
    assert volumes == pytest.approx([18 * 0.09, 18 * 0.32, 18 * 0.09])


@pytest.mark.parametrize("name", ["design", "solid"])
def test_an_exported_file_opens_with_the_reader_that_paraview_uses(name, request, tmp_path):
    result = request.getfixturevalue(name)
    result.export(tmp_path / "fields.vtu")
    read, grid = pv.read(tmp_path / "fields.vtu"), result.to_pyvista()
    assert sorted(read.array_names) == sorted(grid.array_names)
    assert np.array_equal(read.cell_connectivity, grid.cell_connectivity)
    assert np.array_equal(read["plastic_strain_increment"], grid["plastic_strain_increment"])


def test_a_screenshot_shows_rigid_regions_and_strain_bands_under_the_yield_lines(renderer, tmp_path):
    def picture(*options):
        arguments = ["--analysis", "collapse", "--mesh-size", "0.3", "--screenshot", tmp_path / "view.png"]
        assert run("view", CASES / "square-simple.toml", *arguments, *options).exit_code == 0
        return matplotlib.image.imread(tmp_path / "view.png")[90:700, :, :3]  # without the captions

    lined, bare = picture(), picture("--no-yield-lines")
    on_lines = np.abs(lined - BLUE).max(axis=2) < 0.05
    red, green, blue = np.moveaxis(bare, 2, 0)
    rigid = (red > 0.75) & (green > 0.7) & (green - blue > 0.12)
    strained = (np.maximum(red, blue) - green > 0.15) | (green < 0.15)
    assert on_lines.sum() > 1000
    assert not (np.abs(bare - BLUE).max(axis=2) < 0.05).any()
    assert rigid.mean() > 0.1
    assert 0.01 < strained.mean() < rigid.mean()
    assert strained[on_lines].mean() > 0.8


def test_the_critical_sections_are_drawn_on_request(design, plotter):
    with pytest.raises(fs.InputError, match="given by bars"):
        design.view(shear=True, plotter=plotter)
    fs.collapse("floor-panel", accuracy="20%").view(shear=True, plotter=plotter)
    assert plotter.actors["checks"].mapper.dataset.n_points > 0


def test_the_slab_is_drawn_sagging_and_the_plane_cuts_it(design, plotter):
    assert design.view(clip="x = 2000 mm", plotter=plotter) is plotter
    x0, x1, _, _, low, high = shown(plotter).bounds
    assert (x0, x1, high) == pytest.approx((2, design.slab.size[0], 0), abs=1e-4)
    assert low < -0.3
    assert shown(plotter, "yield lines").bounds[0] == pytest.approx(2, abs=1e-4)


def test_the_sliders_choose_the_field_the_layer_and_the_trial(design, plotter):
    def strain_in_the_middle():
        body = shown(plotter)
        return body["shown"][np.argmin(body.points[:, 2])]

    design.view(plotter=plotter)
    assert strain_in_the_middle() > 0.2
    slide(plotter, 1, 3)
    assert list(plotter.scalar_bars.keys()) == ["plastic strain increment, top layer (relative)\n"]
    assert strain_in_the_middle() < 0.02
    slide(plotter, 0, 4)
    assert list(plotter.scalar_bars.keys()) == ["my (kN·m/m)\n"]
    assert shown(plotter)["shown"].max() == pytest.approx(design.moment.bottom_y / 1e3, rel=0.05)
    slide(plotter, 2, 0)
    first = design.trials[0]
    assert f"Ft = {first.factor:.4g}: " in plotter.actors["caption"].input
    assert shown(plotter).n_cells == len(first.fields.cells)
    assert shown(plotter)["shown"].max() == pytest.approx(
        design.slab.bottom.moment.y / first.factor / 1e3, rel=0.05
    )


def test_a_layer_of_the_solid_is_shown_alone(solid, plotter):
    solid.view(layer="core", field="stress_xz", plotter=plotter)
    assert shown(plotter).n_cells == np.sum(solid.fields.cell_data["layer"] == 1) < len(solid.fields.cells)
    assert list(plotter.scalar_bars.keys()) == ["stress xz, core layer (MPa)\n"]


def test_a_slab_on_points_at_survey_coordinates_keeps_its_shape(plotter):
    corners = np.array([(0, 0), (5, 0), (5, 5), (0, 5)]) + 4e6 + 0.3
    far = case("on-corners").replace(size=None, outline=corners, columns=[fs.Column(at=at) for at in corners])
    fs.collapse(far, mesh_size=1.5).view(clip="y", plotter=plotter)
    assert shown(plotter).bounds[:4] == pytest.approx((0, 5, 2.5, 5), abs=1e-4)


def test_in_a_notebook_the_view_appears_in_the_cell(design, renderer, monkeypatch):
    calls = []
    kernel = types.SimpleNamespace(kernel=None)
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: kernel))
    monkeypatch.setattr(pv.Plotter, "show", lambda self, **options: calls.append((self.notebook, options)))
    design.view()
    assert calls in ([(True, {"jupyter_backend": backend})] for backend in ("static", "server"))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"field": "plastic_strain"}, "did you mean plastic_"),
        ({"layer": "middle"}, "bottom, core, top"),
        ({"layer": "top", "field": "mx"}, "not known by layer"),
        ({"clip": "z"}, "use one of x, y"),
        ({"clip": "x=99"}, "clip = "),
        ({"trial": 99}, "expected 1 to"),
        ({"screenshot": "view.pdf"}, "must end in .png"),
    ],
)
def test_a_bad_choice_is_refused_with_its_cause(options, cause, design):
    with pytest.raises(fs.InputError, match=cause):
        design.view(**options)


def without_a_display(arguments, **variables):
    kept = {
        k: v for k, v in os.environ.items() if "DISPLAY" not in k and not k.startswith(("VTK_", "PYVISTA_"))
    }
    return subprocess.run(
        [sys.executable, *map(str, arguments)], env=kept | variables, capture_output=True, text=True
    )


# With no vendor library EGL has no driver, and VTK ends the process that tries to render.
NO_EGL = {"__EGL_VENDOR_LIBRARY_FILENAMES": os.devnull, "VTK_DEFAULT_OPENGL_WINDOW": "vtkEGLRenderWindow"}
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


@linux_only
def test_with_no_display_and_no_egl_the_command_says_what_to_install(tmp_path):
    done = without_a_display(
        ["-m", "fem_slab", "view", "karst-cover", "--screenshot", tmp_path / "a.png"], **NO_EGL
    )
    assert (done.returncode, done.stdout, list(tmp_path.iterdir())) == (3, "", [])
    assert done.stderr.startswith("Error: This machine cannot render")
    assert "apt-get install libegl1 libgl1-mesa-dri" in done.stderr


@linux_only
def test_with_no_display_and_no_egl_a_grid_raises_and_does_not_crash():
    script = (
        "from fem_slab.pictures.view.grid import SlabGrid, pv; "
        "SlabGrid(pv.Cube().cast_to_unstructured_grid()).plot()"
    )
    done = without_a_display(["-c", script], **NO_EGL)
    assert done.returncode == 1
    assert "SlabError: This machine cannot render" in done.stderr


@linux_only
def test_with_no_display_a_window_is_refused_in_favour_of_a_screenshot(renderer):
    done = without_a_display(["-m", "fem_slab", "view", "karst-cover"])
    assert done.returncode == 3
    assert "--screenshot FILE.png" in done.stderr or "cannot render" in done.stderr
