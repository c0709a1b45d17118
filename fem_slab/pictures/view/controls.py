"""The sliders and switches of a view."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from fem_slab.pictures.view.choices import LAYERS, Clip, field_names, has_layers, read_clip
from fem_slab.pictures.view.grid import default_field
from fem_slab.pictures.view.scene import Scene


def add_controls(scene: Scene) -> None:
    """Sliders for the field, the layer and the trial, and switches for the yield lines and the plane."""

    def setter(name: str, values: Sequence[Any]) -> Callable[[int], None]:
        def choose(index: int) -> None:
            if getattr(scene, name) != values[index]:
                setattr(scene, name, values[index])
                scene.draw()

        return choose

    fields = scene.snapshots[scene.snapshot].fields()
    names = list(dict.fromkeys([*field_names(fields), scene.field]))
    titles = [f"Field: {name.replace('_', ' ')}" for name in names]
    sliders = [(titles, names.index(scene.field), setter("field", names))]
    if has_layers(fields, default_field(fields)):
        titles = [f"Layer: {layer}" for layer in LAYERS]
        sliders.append((titles, LAYERS.index(scene.layer), setter("layer", LAYERS)))
    if (trials := len(scene.snapshots) - 1) > 0:
        noun = scene.snapshots[0].noun
        titles = [f"{noun} {number} of {trials}" for number in range(1, trials + 1)]
        titles.append(f"{noun}s: the result")
        sliders.append((titles, scene.snapshot, setter("snapshot", range(trials + 1))))
    for row, (titles, start, choose) in enumerate(sliders):
        _slider(scene.plotter, titles, start, choose, 0.85 - 0.1 * row)
    switches = [("Clipping plane", scene.clip is not None, _plane(scene))]
    if scene.lines:
        switches.append(("Yield lines", scene.show_lines, setter("show_lines", (False, True))))
    for row, (label, value, switch) in enumerate(switches):
        scene.plotter.add_checkbox_button_widget(
            switch, value=value, position=(170, 14 + 32 * row), size=22, border_size=2, color_on="#0072b2",
            color_off="w", background_color="grey",
        )  # fmt: skip
        scene.plotter.add_text(label, position=(200, 14 + 32 * row), font_size=8, color="k")


def _slider(
    plotter: Any, titles: list[str], start: int, choose: Callable[[int], None], height: float
) -> None:
    """A slider with a stop for each title. The title follows the knob, and the view follows on release."""

    def released(value: float, widget: Any) -> None:
        widget.GetRepresentation().SetValue(round(value))
        moved(widget)
        choose(round(value))

    def moved(widget: Any, *_: Any) -> None:
        knob = widget.GetRepresentation()
        knob.SetTitleText(titles[round(knob.GetValue())])

    widget = plotter.add_slider_widget(
        released, (0, len(titles) - 1), value=start, title=titles[start], pointa=(0.03, height),
        pointb=(0.22, height), color="k", pass_widget=True, title_height=0.021,
        slider_width=0.02, tube_width=0.004,
    )  # fmt: skip
    knob = widget.GetRepresentation()
    knob.ShowSliderLabelOff()
    knob.SetSliderLength(0.012)
    knob.SetEndCapLength(0)
    knob.GetSliderProperty().SetColor(0, 0.45, 0.7)
    knob.GetTitleProperty().BoldOff()
    knob.GetTitleProperty().ShadowOff()
    widget.AddObserver("InteractionEvent", moved)


def _plane(scene: Scene) -> Callable[[bool], None]:
    """Add a plane to drag, and return what switches it on and off."""

    def dragged(normal: Sequence[float], origin: Sequence[float]) -> None:
        scene.clip = Clip(tuple(np.add(origin, scene.shift)), tuple(normal))
        scene.draw()

    def switch(on: bool) -> None:
        widget.SetEnabled(on)
        if on:
            dragged(widget.GetNormal(), widget.GetOrigin())
        else:
            scene.clip = None
            scene.draw()

    start = scene.clip or read_clip("y", scene.plan)
    x0, y0, x1, y1 = np.subtract(scene.plan.outline.bounds, np.tile(scene.shift[:2], 2))
    widget = scene.plotter.add_plane_widget(
        dragged, normal=start.normal, origin=start.origin - scene.shift, color="grey", test_callback=False,
        bounds=(x0, x1, y0, y1, -0.2 * scene.plan.extent, 0.05 * scene.plan.extent), factor=1.05,
    )  # fmt: skip
    widget.SetEnabled(scene.clip is not None)
    return switch
