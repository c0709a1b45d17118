"""A slab's elastic response by finite elements, refined until its readings settle."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from fem_slab.analyses.elastic.panels import Floor, alternating, unclamped
from fem_slab.analyses.elastic.readings import BeamMoments, Readings, fields, highest, landmarks, lowest, read
from fem_slab.arrays import Flags, Floats, Indices
from fem_slab.mesh.corners import chords, singular_points
from fem_slab.mesh.members import Members
from fem_slab.mesh.refining import settle
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.symmetry import Mirror
from fem_slab.mesh.triangulation import starting_size, triangulate
from fem_slab.models.elastic.averaging import Averaged
from fem_slab.models.elastic.forms import ElasticSpace
from fem_slab.models.elastic.plate import Bending, bend
from fem_slab.models.fields import QUARTERS, Fields
from fem_slab.models.mitc.problem import supported_nodes
from fem_slab.models.statics import statics
from fem_slab.progress import Progress
from fem_slab.section.rigidity import Rigidity
from fem_slab.structure import Plan, Support

# Halving the elements removes three quarters of a smooth field's error. With three more halvings at the
# sharpest singularities, it removes over two thirds of theirs, so the change is taken one and a half times.
_MARGIN = 1.5
_TIP_HALVINGS = 3
_NEAR_PEAK = 30  # how much more an element's error counts where a reading is taken
_SMALLEST = 30  # the least element size, in plan tolerances


@dataclass(frozen=True, eq=False)
class Settled:
    """The readings on the last mesh, and how good they are."""

    readings: Readings
    before: Readings  # on the mesh before
    coarse: Bending  # likewise
    fields: Fields
    error_estimate: float
    elements: int  # of the part that was analysed


@dataclass(frozen=True, eq=False)
class PlateProblem:
    """An elastic slab, ready to be solved on any mesh."""

    whole: Plan
    folded: Plan
    mirrors: tuple[Mirror, ...]
    rigidities: list[Rigidity]  # of the folded plan's parts
    floor: Floor | None
    max_elements: int
    modulus: float = 0.0  # of the beams and the columns

    @cached_property
    def averaging_length(self) -> float:
        """The diameter of the discs round singular points: the thickness, or else a usual one."""
        span = starting_size(self.whole, across=1)
        return min(span / 5, *(part.thickness or span / 25 for part in self.whole.parts))

    @cached_property
    def first_mesh(self) -> SlabMesh:
        """Twelve elements across the span, and no fans: an elastic slab does not fold into a cone."""
        size = starting_size(self.folded, across=12 if self.mirrors else 9)
        return triangulate(self.folded, size, spokes=8, max_elements=self.max_elements)

    @cached_property
    def singular(self) -> Floats:
        """(points, 2) on the folded plan."""
        section = np.array([self.rigidities.index(each) for each in self.rigidities])
        return singular_points(self.first_mesh, section[self.first_mesh.part], self.rigidities[0].stretch)

    def solve(self, mesh: SlabMesh, shear: Floats | None = None) -> Bending:
        """The response on a mesh: a thin plate's, unless each part has a `shear` stiffness."""
        space = ElasticSpace(mesh)
        bent = partial(
            bend, rigidities=self.rigidities, shear=shear, modulus=self.modulus, twists=shear is not None
        )
        dead, live = space.loads(constant=True), space.loads(constant=False)
        if self.floor is None:
            return bent(space, forces=(dead + live)[:, None])
        if len(self.floor.panels) > 1:
            forces = np.column_stack([dead, self.floor.share_out(space, live)])
            return bent(space, forces=forces)
        level = bent(space, forces=np.column_stack([dead, live]))
        loose = ElasticSpace(replace(mesh, plan=unclamped(mesh.plan)))
        turning = bent(loose, forces=live[:, None])
        values = alternating(level.values[..., 0], level.values[..., 1], turning.values[..., 0])
        return replace(level, values=values, error=level.error + turning.error)

    def reactions(self, *, rough: bool = False) -> dict[str, float]:
        """The whole upward force at each support in N, under all the loads. `rough` takes the first mesh."""
        mesh = self.first_mesh if rough else self._graded(self.first_mesh)
        space = ElasticSpace(mesh)
        nodes = np.flatnonzero(supported_nodes(space, Support.bears))
        forces = replace(self, floor=None).solve(mesh).reactions[nodes, 0]
        return statics(self.whole, space.nodes[nodes], forces, self.mirrors, 1.0).reactions

    def deflection_with_shear(self) -> float:
        """The largest deflection of the Mindlin plate, whose shear stiffness is ⅚·G·h."""
        shear = [
            5 * (each.H - each.D1) / (part.thickness or np.nan) ** 2
            for each, part in zip(self.rigidities, self.folded.parts, strict=True)
        ]
        return float(highest(self.solve(self.first_mesh, np.array(shear)).values[:, 0]).max())

    def settle(self, accuracy: float, progress: Progress) -> Settled:
        """Refine until the estimate is within `accuracy`, or until the next mesh would be too large."""
        coarse = self.solve(self._graded(self.first_mesh))
        sharpened = self._sharpened(coarse.mesh, coarse)
        if coarse.mesh.elements < sharpened.elements < self.max_elements / 5:
            coarse = self.solve(sharpened)
        if (halved := self._halved(coarse)).elements > self.max_elements:
            # One mesh alone says nothing of its error, so it is compared with the first.
            return self._compared(self.solve(self.first_mesh), coarse, alone=True)

        def solved(pair: tuple[Bending, SlabMesh], _: Settled | None) -> Settled:
            progress(f"Elastic plate: {pair[1].elements:,} elements")
            return self._compared(pair[0], self.solve(pair[1]))

        def finer(last: Settled) -> tuple[Bending, SlabMesh] | None:
            if last.error_estimate <= accuracy:
                return None
            count, growth = (
                last.coarse.mesh.elements,
                float(np.clip(1.3 * last.error_estimate / accuracy, 1.5, 3)),
            )
            extremes = last.readings.unsettled_extremes(last.before, accuracy / _MARGIN / 2)
            adapted = self._adapted(
                last.coarse, extremes, growth * count, 0.9 * self.max_elements * count / last.elements
            )
            return None if adapted is last.coarse else (adapted, self._halved(adapted))

        return settle(
            solved((coarse, halved), None), finer, solved, lambda pair: pair[1].elements <= self.max_elements
        )[0]

    def _compared(self, coarse: Bending, fine: Bending, alone: bool = False) -> Settled:
        before = self._read(coarse)
        readings = self._read(fine)
        estimate = 1.0 if alone and fine.mesh is self.first_mesh else _MARGIN * readings.difference(before)
        whole = fields(fine.points, fine.cells[:, QUARTERS].reshape(-1, 3), fine.values, readings)
        elements = fine.mesh.elements
        return Settled(readings, before, coarse, whole.unfolded(self.mirrors), estimate, elements)

    def _read(self, bending: Bending) -> Readings:
        averaged = Averaged(bending, self.singular, self.averaging_length / 2, self.mirrors, self._by_chords)
        at = {name: averaged.at(place) for name, place in landmarks(self.whole).items()}
        readings = read(bending.values, averaged.samples(), at)
        return replace(readings, beam_moments=self._beam_moments(bending))

    def _beam_moments(self, bending: Bending) -> dict[str, BeamMoments]:
        """Each run of the whole slab has those of its image in the folded one."""
        found: dict[str, BeamMoments] = {}
        lines = [run.line for run in self.folded.beams]
        runs = Members.of(bending.mesh).run
        for beam in self.whole.beams:
            places = np.linspace(beam.ends[0], beam.ends[1], 6)[1:3]
            for mirror in self.mirrors:
                places[:, mirror.axis] = mirror.at - np.abs(places[:, mirror.axis] - mirror.at)
            run = int(shapely.distance(lines, shapely.points(places)[:, None]).sum(axis=0).argmin())
            size = self.folded.beams[run].size
            assert beam.size and size
            moments = np.append(
                bending.members[runs == run, :, 0, 0] * beam.size[0] / size[0], found.get(beam.name, [0])
            )
            found[beam.name] = BeamMoments(float(moments.max()), float(moments.min()))
        return found

    @cached_property
    def _by_chords(self) -> BaseGeometry:
        """The strip along a curved simple edge, where moments ripple between the points that hold it."""
        lines = shapely.linestrings(chords(self.folded))
        simple = self.folded.held_along(Support.is_hinged_edge)
        lines = lines[shapely.dwithin(simple, shapely.centroid(lines), self.folded.tolerance)]
        return shapely.union_all(shapely.buffer(lines, shapely.length(lines) / 2, quad_segs=2))

    def _graded(self, mesh: SlabMesh) -> SlabMesh:
        """Elements of a quarter of the averaging length in each disc, growing away from it."""
        while True:
            distance = KDTree(self.singular).query(mesh.centres)[0]
            marked = np.flatnonzero(mesh.sizes > np.maximum(self.averaging_length / 4, 0.6 * distance))
            if not len(marked) or (finer := mesh.refined(marked)).elements > self.max_elements:
                return mesh
            mesh = finer

    def _adapted(self, bending: Bending, extremes: Floats, wanted: float, most: float) -> Bending:
        while bending.mesh.elements < wanted:
            error = bending.error * (bending.mesh.sizes > _SMALLEST * self.whole.tolerance)
            error *= np.where(self.near_peak(bending, extremes), _NEAR_PEAK, 1)
            finer = bending.mesh.refined(np.argsort(-error)[: len(error) // 8 + 1])
            if finer.elements > most:
                break
            bending = self.solve(finer)
        return bending

    def near_peak(self, bending: Bending, extremes: Floats) -> Flags:
        """Which elements outside the discs come close to one of the `extremes` that is not zero."""
        envelopes = np.hstack([highest(bending.values)[:, 1:], lowest(bending.values)[:, 1:]])
        close = (envelopes * extremes > 0.8 * extremes**2).any(axis=1)
        outside = KDTree(self.singular).query(bending.points)[0] > 0.4 * self.averaging_length
        return np.asarray((close & outside)[bending.cells].any(axis=1))

    def _halved(self, bending: Bending) -> SlabMesh:
        return self._sharpened(bending.mesh.refined(), bending)

    def _sharpened(self, mesh: SlabMesh, bending: Bending) -> SlabMesh:
        """The mesh, halved again and again at the singular points where the error is still large."""
        rough = bending.mesh.corners[bending.error > 4 * bending.error.mean()].reshape(-1, 2)
        tips = KDTree(self.singular[KDTree(rough).query(self.singular)[0] < 4 * self.whole.tolerance])
        for _ in range(_TIP_HALVINGS if tips.n else 0):
            mesh = mesh.refined(self._touching(mesh, tips))
        return mesh

    def _touching(self, mesh: SlabMesh, tips: KDTree) -> Indices:
        at_tip = tips.query(mesh.grid.p.T)[0] < 4 * self.whole.tolerance
        return np.flatnonzero(
            at_tip[mesh.grid.t].any(axis=0) & (mesh.sizes > _SMALLEST * self.whole.tolerance)
        )
