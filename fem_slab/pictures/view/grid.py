"""Fields, supports and lines as PyVista shapes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyvista as pv
import shapely

from fem_slab.arrays import Floats
from fem_slab.models.fields import Fields
from fem_slab.pictures.view.rendering import require_rendering
from fem_slab.structure import Plan, Support

_CELL_TYPES = {
    "triangle": pv.CellType.TRIANGLE,
    "triangle6": pv.CellType.QUADRATIC_TRIANGLE,
    "quad": pv.CellType.QUAD,
    "hexahedron": pv.CellType.HEXAHEDRON,
    "hexahedron20": pv.CellType.QUADRATIC_HEXAHEDRON,
}


class SlabGrid(pv.UnstructuredGrid):
    """An unstructured grid whose `plot` raises an error where PyVista's own would end the process."""

    def plot(self, **options: Any) -> Any:
        """See `pyvista.plot`."""
        require_rendering(window=False)
        return pv.plot(self, **options)


def to_grid(fields: Fields) -> SlabGrid:
    """A copy of the mesh and of every field."""
    grid = SlabGrid({_CELL_TYPES[fields.cell_type]: fields.cells.copy()}, fields.points.astype(float))
    for data, arrays in ((grid.point_data, fields.point_data), (grid.cell_data, fields.cell_data)):
        for name, values in arrays.items():
            data.set_array(values, name, deep_copy=True)
    grid.set_active_scalars(default_field(fields))
    if "displacement" in fields.point_data:
        grid.set_active_vectors("displacement")
    return grid


def default_field(fields: Fields) -> str:
    """What colours a view unless the user chooses."""
    known = (
        name for name in ("plastic_strain_increment", "tension_over_strength") if name in fields.cell_data
    )
    return next(known, "deflection")


def polylines(pieces: Floats | Sequence[Floats]) -> Any:
    """Straight (pieces, 2 ends, 3)."""
    return pv.line_segments_from_points(np.reshape(pieces, (-1, 3))) if len(pieces) else pv.PolyData()


def supports(plan: Plan, top: float, underside: float, shift: Floats) -> Any:
    """Thin walls under simple edges, blocks beside clamped ones, columns, and cones under points."""
    height, width = 0.04 * plan.extent, 0.012 * plan.extent
    shapes = [pv.PolyData()]
    for which in (Support.is_hinged_edge, Support.is_wall, Support.is_clamped_edge):
        lines = shapely.line_merge(plan.held_along(which))
        reach = 1.5 * width if which is Support.is_clamped_edge else width / 2
        strip = lines.buffer(reach, cap_style="flat", join_style="mitre")
        # A wall under a sagging slab would show through it, so an edge's wall stands just outside.
        if which is not Support.is_wall:
            strip = strip.difference(plan.outline)
        level = top if which is Support.is_clamped_edge else underside - 0.002 * plan.extent
        shapes.append(_prism(strip, level, underside - height, shift))
    for support in plan.supports:
        if support.footprint is not None:
            shapes.append(_prism(support.footprint, top, underside - 4 * height, shift))
        elif support.is_point():
            centre = np.array([*support.geometry.coords[0], underside - height / 2]) - shift
            shapes.append(
                pv.Cone(center=centre, direction=(0, 0, 1), height=height, radius=height / 3, resolution=24)
            )
    return merged(shapes)


def ground(plan: Plan, level: float, shift: Floats) -> Any:
    """A bed under the ground, just below this level."""
    return merged([_prism(each.area, level, level - 0.05 * plan.extent, shift) for each in plan.ground])


def bar(path: Floats, radius: float) -> Any:
    """A bar along some (points, 3)."""
    return pv.lines_from_points(path).tube(radius=radius, n_sides=4) if len(path) > 1 else pv.PolyData()


def balls(centres: Floats, radius: float) -> Any:
    """One at each of some (points, 3)."""
    return merged([pv.Sphere(radius, center=centre) for centre in centres[~np.isnan(centres).any(axis=1)]])


def merged(shapes: Sequence[Any]) -> Any:
    """All of them as one, which may be empty."""
    return pv.merge([shape for shape in shapes if shape.n_cells] or [pv.PolyData()], merge_points=False)


def _prism(area: Any, top: float, bottom: float, shift: Floats) -> Any:
    if area.is_empty:
        return pv.PolyData()
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(area))
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3] - shift[:2]
    levels = [np.pad(corners, [(0, 0), (0, 0), (0, 1)], constant_values=z) for z in (bottom, top)]
    points = np.concatenate(levels, axis=1).reshape(-1, 3)
    return pv.UnstructuredGrid({pv.CellType.WEDGE: np.arange(len(points)).reshape(-1, 6)}, points)
