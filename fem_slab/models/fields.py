"""Named fields on a mesh, as the pictures, PyVista and ParaView receive them."""

from dataclasses import dataclass, field, replace

import numpy as np

from fem_slab.arrays import Floats, Indices
from fem_slab.display import Kind
from fem_slab.files.writing import FilePath, replacing
from fem_slab.mesh.symmetry import Mirror

QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]  # of a six-node triangle
# The node order that turns a mirrored cell the right way out again.
_REVERSED = {
    "triangle": [0, 2, 1],
    "triangle6": [0, 2, 1, 5, 4, 3],
    "quad": [0, 3, 2, 1],
    "hexahedron": [4, 5, 6, 7, 0, 1, 2, 3],
    "hexahedron20": [4, 5, 6, 7, 0, 1, 2, 3, 12, 13, 14, 15, 8, 9, 10, 11, 16, 17, 18, 19],
}


_KINDS: dict[tuple[str, ...], Kind] = {
    ("mx", "my"): "moment",
    ("nx", "ny", "vx", "vy"): "line load",
    ("stress", "largest", "bar_stress"): "stress",
    ("thickness", "crack_width", "initial_deflection"): "depth",
}


def kind_of(field: str) -> Kind | None:
    """What a field measures, unless it is a ratio or belongs to a mechanism, which has no size."""
    return next((kind for starts, kind in _KINDS.items() if field.startswith(starts)), None)


@dataclass(frozen=True, eq=False, repr=False)
class Fields:
    """Scalars, and vectors of three components, on the points and cells of one mesh. z points up."""

    points: Floats  # (points, 3), in m
    cells: Indices  # (cells, nodes), in VTK's order
    cell_type: str  # meshio's name for it
    point_data: dict[str, Floats]
    cell_data: dict[str, Floats]
    odd: dict[str, tuple[int, ...]] = field(default_factory=dict)
    """For each scalar that changes sign in a mirror, the axes of those mirrors: (0, 1) for mxy."""

    def unfolded(self, mirrors: tuple[Mirror, ...]) -> "Fields":
        """The fields of the whole slab, from those of the part that was analysed."""
        whole = self
        for mirror in mirrors:
            whole = whole._doubled(mirror)
        shares = {
            name: values / 2 ** len(mirrors)
            for name, values in whole.cell_data.items()
            if name.startswith("plastic_work")
        }
        return replace(whole, cell_data=whole.cell_data | shares)

    def moved(self, origin: Floats) -> "Fields":
        """The same fields, with their (0, 0) put at this place in the plan."""
        return replace(self, points=self.points + np.append(origin, 0))

    def export(self, path: FilePath) -> None:
        """Write a .vtu file, which ParaView opens."""
        import meshio

        cell_data = {name: [values] for name, values in self.cell_data.items()}
        mesh = meshio.Mesh(self.points, [(self.cell_type, self.cells)], self.point_data, cell_data)
        with replacing(path, (".vtu",)) as draft:
            meshio.write(draft, mesh, file_format="vtu")

    def _doubled(self, mirror: Mirror) -> "Fields":
        def image(name: str, values: Floats) -> Floats:
            if values.ndim == 2:
                return Mirror(mirror.axis, 0.0).reflect(values)
            return -values if mirror.axis in self.odd.get(name, ()) else values

        count = len(self.points)
        new = np.abs(self.points[:, mirror.axis] - mirror.at) > 4e-6 * np.ptp(self.points, axis=0).max()
        twin = np.where(new, count + np.cumsum(new) - 1, np.arange(count))
        return replace(
            self,
            points=np.vstack([self.points, mirror.reflect(self.points[new])]),
            cells=np.vstack([self.cells, twin[self.cells[:, _REVERSED[self.cell_type]]]]),
            point_data={
                name: np.concatenate([values, image(name, values[new])])
                for name, values in self.point_data.items()
            },
            cell_data={
                name: np.concatenate([values, image(name, values)]) for name, values in self.cell_data.items()
            },
        )

    def __repr__(self) -> str:
        return f"Fields({len(self.cells)} cells: {', '.join([*self.point_data, *self.cell_data])})"
