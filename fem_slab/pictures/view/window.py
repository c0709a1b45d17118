"""Showing a scene: in a window, in a notebook, in a picture file or on the user's own plotter."""

import importlib.util
import os
import sys
from collections.abc import Sequence
from typing import Any

import pyvista as pv

from fem_slab.analyses.viewable import Panel, Snapshot
from fem_slab.analytic.yield_lines.work import Line
from fem_slab.errors import BadValueError
from fem_slab.files.writing import FilePath, check_writable, replacing
from fem_slab.pictures.view.choices import has_layers, read_clip, read_field, read_layer
from fem_slab.pictures.view.controls import add_controls
from fem_slab.pictures.view.grid import default_field
from fem_slab.pictures.view.rendering import SCREENSHOT_SUFFIXES, require_rendering
from fem_slab.pictures.view.scene import Scene
from fem_slab.progress import in_notebook
from fem_slab.structure import Plan

_SIZE = (1280, 800)


def show(
    plan: Plan,
    snapshots: Sequence[Snapshot],
    beside: Sequence[Panel],
    lines: Sequence[Line],
    *,
    field: str | None,
    layer: str,
    clip: str | None,
    trial: int | None,
    screenshot: FilePath | None,
    plotter: Any,
) -> Any:
    """See `Viewable.view`. The last snapshot is the result, and those before it are its trials."""
    fields, trials = snapshots[-1].fields(), len(snapshots) - 1
    field, layer = read_field(field or default_field(fields), fields), read_layer(layer)
    if layer != "all" and not has_layers(fields, field):
        reason = f"{field} is not known by layer; leave the layer out, or use the solid model"
        raise BadValueError("layer", layer, reason)
    if trial is not None and trial not in range(1, trials + 1):
        raise BadValueError(
            "trial", trial, f"expected 1 to {trials}" if trials else "only a design has trials"
        )
    plane = None if clip is None else read_clip(clip, plan)
    if screenshot is not None:
        check_writable(screenshot, SCREENSHOT_SUFFIXES)
    own, notebook = plotter is None, screenshot is None and in_notebook()
    opens = own and screenshot is None and not notebook and not pv.OFF_SCREEN
    require_rendering(window=opens)
    if own:
        plotter = pv.Plotter(
            off_screen=not opens, notebook=notebook, window_size=list(_SIZE), title="fem-slab"
        )
        plotter.set_background("white")
    first = trials if trial is None else int(trial) - 1
    scene = Scene(plotter, plan, snapshots, beside, lines, field, layer, first, plane)
    scene.draw()
    _look(plotter)
    live = notebook and _is_live()
    if screenshot is not None:
        with replacing(screenshot) as draft:
            plotter.screenshot(draft)
    elif opens or live or not (own or notebook):
        add_controls(scene)
    if not own:
        return plotter
    if screenshot is None:
        # Only a picture that the kernel renders has working sliders.
        plotter.show(**({"jupyter_backend": "server" if live else "static"} if notebook else {}))
    if not live:
        plotter.close()
    return None


def _is_live() -> bool:
    """Whether a notebook's view can be turned. PyVista's own setting may ask for a still picture."""
    if os.environ.get("PYVISTA_JUPYTER_BACKEND") == "static":
        return False
    if not (found := importlib.util.find_spec("trame") is not None):
        print(
            "This is a still picture. To turn it, install fem-slab with its notebook extra.", file=sys.stderr
        )
    return found


def _look(plotter: Any) -> None:
    """From above the south-west, so that x runs to the right as it does on the plan."""
    plotter.add_axes(color="k", viewport=(0, 0, 0.13, 0.2))
    plotter.view_vector((-0.4, -1.0, 0.95), viewup=(0, 0, 1))
    plotter.reset_camera()
    plotter.renderer.ResetCameraScreenSpace(0.85)
    plotter.camera_set = True
