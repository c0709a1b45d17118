"""What both bounds need to know of a meshed slab: its geometry, strengths, supports and loads."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import shapely
from skfem import ElementTriP3, ElementTriP4
from skfem.assembly import Dofs

from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.mesh.members import Members
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.models.criterion import Criterion
from fem_slab.models.plate import bernstein
from fem_slab.models.plate.bernstein import OPPOSITE
from fem_slab.structure import Head, PlacedLoad, Support

# A Lagrange element has its nodes where a Bernstein form of its degree has its control points.
_LAGRANGE = {3: ElementTriP3(), 4: ElementTriP4()}
# Of the largest plastic moment. It is 0.3 of the yield residual that the check allows.
_TRACE = 2e-7


@dataclass(frozen=True, eq=False)
class Plate:
    """A mesh whose triangles list their corners in rising order, so that neighbours agree on each side."""

    mesh: SlabMesh
    criterion: Criterion

    @property
    def strengths(self) -> Floats:
        """(parts, bottom and top, x and y): the plastic moments, in N·m/m."""
        return self.criterion.moments

    @cached_property
    def eased(self) -> "Plate":
        """This plate with a trace of each strength that it lacks."""
        moments = np.maximum(self.strengths, _TRACE * self.strengths.max())
        return replace(self, criterion=replace(self.criterion, moments=moments))

    @property
    def thick(self) -> bool:
        """Whether shear is limited, so that the plate can also shear and slip."""
        return self.criterion.shear is not None

    @cached_property
    def shear(self) -> Floats:
        """(elements,): the limit on the shear force in N/m, or zero in a thin plate, where none does work."""
        limit = self.criterion.shear
        return np.zeros(self.mesh.elements) if limit is None else limit[self.mesh.part] * self.mesh.shear_gain

    @cached_property
    def gradients(self) -> Floats:
        """(elements, 3, 2): of the barycentric coordinates, in 1/m."""
        corners = self.mesh.corners
        last = np.linalg.inv(corners[:, 1:] - corners[:, :1]).mT
        return np.concatenate([-last.sum(axis=1, keepdims=True), last], axis=1)

    @cached_property
    def normals(self) -> Floats:
        """(elements, sides, 2): outward, of unit length."""
        inward = self.gradients[:, OPPOSITE]
        return np.asarray(-inward / np.linalg.norm(inward, axis=2, keepdims=True))

    @cached_property
    def across(self) -> Floats:
        """(elements, sides, 3): what mx, my and mxy each add to the moment across a side."""
        x, y = self.normals.transpose(2, 0, 1)
        return np.stack([x * x, y * y, 2 * x * y], axis=2)

    @cached_property
    def twisting(self) -> Floats:
        """The same for the twisting moment on a side."""
        x, y = self.normals.transpose(2, 0, 1)
        return np.stack([-x * y, x * y, x * x - y * y], axis=2)

    @cached_property
    def lengths(self) -> Floats:
        """(facets,), in m."""
        return self.mesh.facet_lengths(np.arange(self.mesh.grid.nfacets))

    @cached_property
    def beside(self) -> tuple[Indices, Indices]:
        """(2, facets): the triangles beside each facet, and which of their sides it is. A border repeats."""
        grid = self.mesh.grid
        element = np.where(grid.f2t >= 0, grid.f2t, grid.f2t[0])
        return element, (grid.t2f.T[element] == np.arange(grid.nfacets)[:, None]).argmax(axis=2)

    @cached_property
    def edge_moments(self) -> Floats:
        """(facets,): the most that a support takes across each one of the border, in N·m/m.

        More than the slab's own strength counts as no limit, and so does a column's head.
        """
        mesh, limits = self.mesh, np.zeros(self.mesh.grid.nfacets)
        edges = {each.restraint.moment for each in mesh.plan.supports if each.footprint is None}
        for limit in sorted(edges - {0, np.inf}):
            limits[mesh.facets(partial(_takes, limit))] = limit
        limits[mesh.along(Support.holds_slope, Support.tilts) | (limits >= self.strongest)] = np.inf
        return np.where(mesh.grid.f2t[1] < 0, limits, 0.0)

    @cached_property
    def strongest(self) -> float:
        """No moment in the slab is larger, in N·m/m."""
        return float(self.strengths.sum(axis=2).max())

    @cached_property
    def clamped(self) -> Flags:
        """The boundary facets that can hold a moment across them."""
        return self.edge_moments > 0

    @cached_property
    def fixed(self) -> Flags:
        """Those of them whose support cannot turn."""
        return np.asarray((self.edge_moments == np.inf) & ~self.mesh.along(Support.tilts))

    @cached_property
    def limited(self) -> Indices:
        """Those whose support yields before the slab does."""
        return np.flatnonzero(self.clamped & (self.edge_moments < np.inf))

    @cached_property
    def twist_held(self) -> Flags:
        """Those that hold a twisting moment too: a column's faces, and clamps on bars that run one way.

        The moment in such bars has a twisting part on any edge that is not square to them.
        """
        one_way = self.criterion.one_way[self.mesh.part[self.mesh.grid.f2t[0]]]
        return np.asarray(self.clamped & (self.mesh.along(Support.takes_twist) | one_way))

    @cached_property
    def held(self) -> tuple[Flags, Flags]:
        """The facets that can move neither down nor up, and the vertices on such point supports."""
        return self.mesh.on(Support.holds)

    @cached_property
    def resting(self) -> tuple[Flags, Flags]:
        """The same for those that can only lift."""
        facets, vertices = self.mesh.on(Support.rests)
        return facets & ~self.held[0] & ~self.mesh.along(Support.tilts), vertices

    @cached_property
    def pushed(self) -> Indices:
        """The vertices at which such a support may put a force. In a thick plate only a beam can take one."""
        (facets, vertices), ends = self.resting, self.mesh.grid.facets
        pushed = vertices | np.isin(np.arange(len(vertices)), ends[:, facets])
        pushed[ends[:, self.held[0] | self.mesh.along(Support.tilts)]] = pushed[self.held[1]] = False
        return np.flatnonzero(pushed & (self.beams.touched | (not self.thick)))

    @cached_property
    def borne(self) -> tuple[Flags, Flags]:
        """The same for any support or beam."""
        facets, vertices = self.mesh.on(Support.bears)
        facets[self.beams.facets] = True
        return facets, vertices | self.beams.touched

    @cached_property
    def beams(self) -> Members:
        """The facets that beams follow."""
        return Members.of(self.mesh)

    @cached_property
    def heads(self) -> list[tuple[Head, Indices]]:
        """Each column that tilts, and the facets on its faces."""
        found = [(head, self.mesh.facets_on(head.support.geometry)) for head in Head.tilting(self.mesh.plan)]
        return [(head, facets[~self.held[0][facets]]) for head, facets in found]

    @cached_property
    def head_loads(self) -> Floats:
        """(heads, variable and constant, 3): the work of the loads on each part of a head's plane."""
        return np.reshape([head.loads for head, _ in self.heads], (-1, 2, 3))

    @cached_property
    def outward(self) -> Floats:
        """(facets, 2): the normal that leaves the first triangle beside each."""
        return np.asarray(self.normals[self.beside[0][0], self.beside[1][0]])

    def curvatures(self, degree: int) -> Floats:
        """(elements, control points, 3, coefficients): κx, κy and 2κxy of a deflection, sagging positive."""
        second = np.einsum("iab,jbc->ijac", bernstein.derivative(degree - 1), bernstein.derivative(degree))
        x, y = self.gradients.transpose(2, 0, 1)
        pairs = np.stack([a[:, :, None] * b[:, None, :] for a, b in ((x, x), (y, y), (2 * x, y))], axis=1)
        return np.asarray(-np.tensordot(pairs, second, 2).transpose(0, 2, 1, 3))

    def slopes(self, degree: int) -> Floats:
        """(elements, sides, control points of a side, 2, coefficients): the gradient of a deflection."""
        on_sides = bernstein.derivative(degree)[:, bernstein.along_sides(degree - 1)]
        return np.tensordot(self.gradients, on_sides, (1, 0)).transpose(0, 2, 3, 1, 4)

    @cached_property
    def loads(self) -> tuple[Floats, Floats, Floats]:
        """The force on each element, facet and vertex: a row of variable ones, and a row of constant."""
        return self.forces_of(self.mesh.plan.loads)

    def forces_of(self, loads: Sequence[PlacedLoad]) -> tuple[Floats, Floats, Floats]:
        """The same for any loads that the mesh follows."""
        mesh, grid = self.mesh, self.mesh.grid
        areas, lines, points = (
            np.zeros((2, count)) for count in (grid.nelements, grid.nfacets, grid.nvertices)
        )
        for load in loads:
            row = int(load.constant)
            if load.kind == "area":
                areas[row] += load.intensity * mesh.areas * mesh.elements_in(load.geometry)
            elif load.kind == "line":
                facets = mesh.facets_on(load.geometry)
                lines[row, facets] += load.intensity * self.lengths[facets]
            else:
                points[row, vertex_under(mesh, load.geometry)] += load.intensity
        return areas, lines, points

    def continuous(self, degree: int) -> "Deflections":
        """The continuous deflections of one degree."""
        grid = self.mesh.grid
        numbers = Dofs(grid, _LAGRANGE[degree])
        vertices = numbers.nodal_dofs[0]
        lines = np.column_stack([vertices[grid.facets[0]], *numbers.facet_dofs, vertices[grid.facets[1]]])
        dofs = np.full((grid.nelements, len(bernstein.exponents(degree))), -1)
        dofs[:, bernstein.along_sides(degree)] = lines[grid.t2f.T]
        dofs[dofs < 0] = numbers.interior_dofs.T.ravel()
        return self.deflections(dofs, lines, vertices)

    def deflections(self, dofs: Indices, lines: Indices, vertices: Indices) -> "Deflections":
        """The deflections with this numbering in the triangles, on the facets and at the vertices."""
        held = np.zeros(max(dofs.max(), lines.max()) + 1, dtype=bool)
        held[lines[self.held[0]]] = held[vertices[self.held[1]]] = True
        points, (start, end) = np.zeros((len(held), 2)), self.mesh.grid.p.T[self.mesh.grid.facets]
        points[lines] = np.linspace(start, end, lines.shape[1], axis=1)
        return Deflections(dofs, lines, vertices, held, points, self.loads)


@dataclass(frozen=True)
class Deflections:
    """The numbering of a deflection's coefficients, and the work that the loads do on each."""

    dofs: Indices  # (elements, control points)
    lines: Indices  # (facets, control points of a side), which the supports hold and line loads stand on
    vertices: Indices  # (vertices,), likewise for points
    held: Flags  # (dofs,)
    places: Floats  # (dofs, 2): where those of the lines stand
    forces: tuple[Floats, Floats, Floats]  # as in `Plate.loads`

    @cached_property
    def load(self) -> Floats:
        """(dofs,), in N."""
        return self.work_of([each[0] for each in self.forces])

    @cached_property
    def constant_load(self) -> Floats:
        """The same."""
        return self.work_of([each[1] for each in self.forces])

    def work_of(self, forces: Sequence[Floats]) -> Floats:
        """(dofs,), for forces on the elements, the facets and the vertices."""
        work = np.zeros(len(self.held))
        # Every Bernstein function of one degree has the same integral.
        for own, places in zip(forces, (self.dofs, self.lines, self.vertices[:, None]), strict=True):
            work += np.bincount(places.ravel(), np.repeat(own / places.shape[1], places.shape[1]), len(work))
        return work


def _takes(moment: float, support: Support) -> bool:
    return support.footprint is None and support.restraint.moment == moment


def vertex_under(mesh: SlabMesh, point: shapely.Point) -> Indices:
    """The one vertex at a point, or none where the point lies on a column."""
    distance = np.linalg.norm(mesh.grid.p.T - point.coords[0], axis=1)
    return np.flatnonzero(distance <= min(distance.min(), 2 * mesh.plan.tolerance))[:1]
