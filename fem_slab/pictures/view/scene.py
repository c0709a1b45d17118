"""The deformed slab with its supports and yield lines, redrawn whenever a choice changes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from fem_slab.analyses.viewable import Panel, Snapshot
from fem_slab.analytic.yield_lines.work import Line
from fem_slab.arrays import Floats
from fem_slab.models.fields import Fields
from fem_slab.models.surface import Surface
from fem_slab.pictures.shear import scale
from fem_slab.pictures.view.choices import LAYERS, PLATE_LAYERS, Clip, has_layers
from fem_slab.pictures.view.colours import colouring, scalar_bar
from fem_slab.pictures.view.grid import balls, bar, ground, merged, polylines, supports, to_grid
from fem_slab.structure import BeamHinge, Plan

_DEEPEST = 0.13  # The largest displacement is drawn as this share of the slab's width.
_UTILISATION = "utilisation in shear"
_MATTE = {"ambient": 0.35, "diffuse": 0.7}
_STYLES: dict[str, dict[str, Any]] = {
    "slab": {"scalars": "shown", "ambient": 0.45, "diffuse": 0.6},
    "rim": {"color": "#333333", "line_width": 1.5},
    "supports": {"color": "#9aa0a8", **_MATTE},
    "beams": {"color": "#5c636e", **_MATTE},
    "hinges": {"color": "#009e73", **_MATTE},
    "ground": {"color": "#c9a877", **_MATTE},
    "yield lines": {"color": "#0072b2", "line_width": 3.5, "lighting": False},
}


@dataclass
class Scene:
    """What a plotter shows. Set any of the choices and call `draw`."""

    plotter: Any
    plan: Plan
    snapshots: Sequence[Snapshot]
    beside: Sequence[Panel]  # what stands to the right of the last snapshot's plastic strains
    lines: Sequence[Line]
    field: str
    layer: str
    snapshot: int
    clip: Clip | None
    show_lines: bool = True

    def __post_init__(self) -> None:
        # A graphics card has seven digits, so survey coordinates are drawn from a corner of the slab.
        corner = np.array([*self.plan.outline.bounds[:2], 0.0])
        self.shift = corner if np.abs(corner).max() > 100 * self.plan.extent else np.zeros(3)
        self._bar: str | None = None
        self._body: Any = None  # PyVista loses the values of a mesh that only its actor refers to.

    def draw(self) -> None:
        """Replace the actors with those of the present choices. The camera stays."""
        snapshot = self.snapshots[self.snapshot]
        for title in {self._bar, _UTILISATION} & set(self.plotter.scalar_bars.keys()):
            self.plotter.remove_scalar_bar(title, render=False)
        actors, style = self._actors(snapshot.fields(), snapshot.hinges)
        self._body = actors["slab"]
        self._bar = style["scalar_bar_args"]["title"]
        self._put_all(actors, style)
        self._put_checks(snapshot)
        self._put_labels(snapshot)
        caption, second = snapshot.caption, {name: polylines([]) for name in actors}
        if self.beside and snapshot is self.snapshots[-1] and self.field == "plastic_strain_increment":
            x0, _, x1, _ = self.plan.outline.bounds
            step = (x1 - x0 + 0.15 * self.plan.extent, 0, 0)
            second = {
                name: mesh.translate(step) for name, mesh in self._actors(self.beside[0].fields)[0].items()
            }
            caption += f"\n\nOn the right. {self.beside[0].note}"
        self._put_all(second, style | {"show_scalar_bar": False}, "second ")
        self._label("caption", caption, (0.02, 0.97), 11)
        key = "Blue: the hand method's yield lines,\nsagging solid and hogging dashed"
        self._label("key", key if actors["yield lines"].n_cells else "", (0.98, 0.97), 8)
        self.plotter.render()

    def _actors(
        self, fields: Fields, hinges: Sequence[BeamHinge] = ()
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        """The meshes that show some fields, and the slab's colours."""
        layer = self.layer if has_layers(fields, self.field) else "all"
        field, chosen = self.field, np.ones(len(fields.cells), dtype=bool)
        if layer != "all" and "layer" in fields.cell_data:
            chosen = fields.cell_data["layer"] == LAYERS.index(layer) - 1
        elif layer != "all":
            field = PLATE_LAYERS[layer]
        moved = self._deformed(fields)
        body = to_grid(replace(fields, points=moved)).extract_cells(chosen)
        values, style = colouring(body, field, None if layer == "all" else layer, self.plan.show)
        body.clear_data()
        body.point_data["shown"] = values
        levels = fields.points[fields.cells[chosen], 2]
        surface = Surface.of(fields, chosen)
        places = surface.at(np.array([hinge.at for hinge in hinges]), moved) if hinges else np.empty((0, 3))
        meshes = {
            "slab": body,
            "beams": merged([self._tube(beam.line, 0.01, surface, moved) for beam in self.plan.beams]),
            "hinges": balls(places, 0.016 * self.plan.extent),
            "ground": ground(self.plan, float(moved[:, 2].min()), self.shift),
            "rim": body.extract_feature_edges(
                60, non_manifold_edges=False, manifold_edges=False, clear_data=True
            ),
            "supports": supports(self.plan, float(levels.max()), float(levels.min()), self.shift),
            "yield lines": self._draped(surface, moved) if self.show_lines else polylines([]),
        }
        return {name: self._clipped(mesh) for name, mesh in meshes.items()}, style

    def _put_all(self, meshes: dict[str, Any], colours: dict[str, Any], prefix: str = "") -> None:
        for name, mesh in meshes.items():
            self._put(prefix + name, mesh, **_STYLES[name], **(colours if name == "slab" else {}))

    def _deformed(self, fields: Fields) -> Floats:
        moves = fields.point_data["displacement"]
        x0, y0, x1, y1 = self.plan.outline.bounds
        width = max(min(x1 - x0, y1 - y0), self.plan.extent / 3)
        return np.asarray(
            fields.points - self.shift + moves * _DEEPEST * width / (np.abs(moves).max() or 1.0)
        )

    def _draped(self, surface: Surface, moved: Floats) -> Any:
        """The yield lines, laid on the deformed upper face and lifted just clear of it."""
        pieces, step = [], self.plan.extent / 200
        for line in self.lines:
            places = shapely.get_coordinates(shapely.LineString([line.start, line.end]).segmentize(step))
            ends = np.stack([places[:-1], places[1:]], axis=1)
            pieces.append(ends if line.sign == "sagging" else ends[np.arange(len(ends)) % 6 < 4])
        if not pieces:
            return polylines([])
        draped = surface.at(np.concatenate(pieces).reshape(-1, 2), moved).reshape(-1, 2, 3)
        draped[..., 2] += 0.002 * self.plan.extent
        return polylines(draped[~np.isnan(draped).any(axis=(1, 2))])

    def _put_checks(self, snapshot: Snapshot) -> None:
        """The perimeters and sections, as tubes with a scale of their own."""
        tubes = []
        if snapshot.findings:
            fields = snapshot.fields()
            surface = Surface.of(fields, np.ones(len(fields.cells), dtype=bool))
            moved = self._deformed(fields)
            for finding in snapshot.findings:
                for line in shapely.get_parts(shapely.line_merge(finding.geometry)):
                    tube = self._tube(line, 0.004, surface, moved)
                    tube.point_data[_UTILISATION] = np.full(tube.n_points, min(finding.utilisation, 2))
                    tubes.append(tube)
        colours = scale()[0]
        style = {"cmap": colours, "clim": (0, 1), "above_color": colours.get_over()[:3].tolist()}
        style["scalar_bar_args"] = scalar_bar(_UTILISATION, 0.15, 0.3) | {"above_label": "fails"}
        self._put("checks", self._clipped(merged(tubes)), scalars=_UTILISATION, lighting=False, **style)

    def _put_labels(self, snapshot: Snapshot) -> None:
        if not snapshot.labels:
            return
        fields = snapshot.fields()
        places, texts = zip(*snapshot.labels, strict=True)
        nearest = np.linalg.norm(fields.points[:, None, :2] - places, axis=2).argmin(axis=0)
        style = {"font_size": 14, "shape_color": "white", "text_color": "black", "always_visible": True}
        self.plotter.add_point_labels(
            self._deformed(fields)[nearest], texts, name="labels", render=False, **style
        )

    def _tube(self, line: shapely.LineString, size: float, surface: Surface, moved: Floats) -> Any:
        """A square bar that bends with the slab. Its size is a share of the slab's."""
        path = surface.at(shapely.get_coordinates(line.segmentize(self.plan.extent / 100)), moved)
        return bar(path[~np.isnan(path).any(axis=1)], size * self.plan.extent)

    def _clipped(self, mesh: Any) -> Any:
        if self.clip is None or mesh.n_cells == 0:
            return mesh
        return mesh.clip(normal=self.clip.normal, origin=self.clip.origin - self.shift)

    def _put(self, name: str, mesh: Any, **style: Any) -> None:
        if mesh.n_cells:
            self.plotter.add_mesh(mesh, name=name, reset_camera=False, render=False, **style)
        else:
            self.plotter.remove_actor(name, reset_camera=False, render=False)

    def _label(self, name: str, text: str, corner: tuple[float, float], size: int) -> None:
        # VTK reads $...$ as a formula and | as a column break.
        plain = text.replace("$", r"\$").replace("|", "/")
        label = self.plotter.add_text(
            plain, position=corner, viewport=True, font_size=size, color="k", name=name, render=False
        )
        label.prop.justification_vertical = "top"
        label.prop.justification_horizontal = "left" if corner[0] < 0.5 else "right"
        label.prop.SetLineSpacing(1.3)
