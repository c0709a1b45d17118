"""The lightest amounts, on a mesh that is refined until it stops saving steel."""

from dataclasses import dataclass, replace

import numpy as np

from fem_slab.analyses.layout.zoning import Zoning
from fem_slab.arrays import Floats, Indices
from fem_slab.errors import NoAnswerError, SolverError
from fem_slab.mesh.cutting import split
from fem_slab.mesh.refining import settle
from fem_slab.mesh.slab_mesh import SlabMesh
from fem_slab.mesh.symmetry import Symmetry
from fem_slab.models.criterion import Criterion
from fem_slab.models.plate.bracket import Bracket
from fem_slab.models.plate.first_mesh import first_mesh
from fem_slab.models.plate.lightest import Lightest, lightest
from fem_slab.models.plate.mechanism import Mechanism
from fem_slab.models.plate.plate import Plate
from fem_slab.models.plate.refinement import refine
from fem_slab.progress import Progress
from fem_slab.slab.slab import Slab
from fem_slab.structure import Plan

_SHARE = 0.7


def load_cases(slab: Slab) -> dict[str, Slab]:
    """The slab under each of its load cases. One without any has a single case, with no name."""
    return {name: slab.for_case(name) for name in slab.load_cases} or {"": slab}


@dataclass(frozen=True, eq=False)
class Optimum:
    """The amounts that carry `factor` times the loads on one mesh."""

    mesh: SlabMesh
    factor: float
    amounts: Floats  # (places, bottom and top, x and y)
    found: Lightest
    saved: float = 0.0  # the share of steel that the last refinement saved


class Optimiser:
    """A zoning with its limits and its symmetry."""

    def __init__(self, zoning: Zoning, least: Floats, most: Floats, progress: Progress) -> None:
        self._zoning, self._least, self._most, self._progress = zoning, least, most, progress
        self.mirrors, self._alike = zoning.symmetry()

    def settle(self, factor: float, gap: float, max_elements: int) -> Optimum:
        """The optimum on the finest mesh."""
        first = self._first(factor, max_elements)
        if self._zoning.total(first.amounts) <= (1 + gap / 10) * self._zoning.total(self._least):
            return first  # The minimum governs, and leaves nothing to save.

        def finer(optimum: Optimum) -> SlabMesh | None:
            mesh = self._refined(optimum) if optimum.saved > gap else optimum.mesh
            return mesh if mesh.elements > optimum.mesh.elements else None

        def solved(mesh: SlabMesh, coarse: Optimum) -> Optimum:
            fine = self.solve(mesh, factor, coarse.amounts)
            saved = abs(self._zoning.total(coarse.amounts) / self._zoning.total(fine.amounts) - 1)
            return replace(fine, saved=saved)

        first = replace(first, saved=np.inf)
        return settle(first, finer, solved, lambda mesh: mesh.elements <= max_elements)[0]

    def solve(self, mesh: SlabMesh, factor: float, weighing: Floats, alike: Indices | None = None) -> Optimum:
        """The optimum on a mesh, with the self-weight of the amounts `weighing`."""
        slab = self._zoning.slab
        if slab.includes_self_weight:
            slab = self._zoning.with_amounts(weighing)
        folded = Symmetry.of(slab.plan_of_all_cases, self.mirrors).folded
        numbers = self._zoning.numbering(self._alike if alike is None else alike)
        choices = self._zoning.choices(folded, numbers, self._least, self._most)
        plates = [
            Plate(replace(mesh, plan=plan), Criterion(choices.lever))
            for plan in _loadings(folded, slab.load_cases)
        ]
        found = lightest(plates, choices, factor)
        amounts = np.append(found.amounts, 0)[numbers]
        if alike is None:
            total = self._zoning.total(amounts) / self._zoning.given()
            self._progress(f"{mesh.elements:,} elements: {100 * total:.1f} % of the given steel")
        return Optimum(replace(mesh, plan=folded), factor, amounts, found)

    def uniform_total(self, optimum: Optimum) -> float | None:
        """The least steel if every zone had the same four amounts, or None if no such layout is found."""
        if not self._alike.any():
            return self._zoning.total(optimum.amounts)
        self._progress("The lightest uniform layout, to compare")
        try:
            return self._zoning.total(
                self.solve(optimum.mesh, optimum.factor, optimum.amounts, 0 * self._alike).amounts
            )
        except (NoAnswerError, SolverError):  # The figure is only for comparison.
            return None

    def _first(self, factor: float, max_elements: int) -> Optimum:
        mesh = first_mesh(Symmetry.of(self._zoning.slab.plan_of_all_cases, self.mirrors), max_elements)
        try:
            return self.solve(mesh, factor, self._least)
        except (NoAnswerError, SolverError):
            # A coarse mesh understates the strength, which matters where the steel is near its limit.
            if 4 * mesh.elements > max_elements:
                raise
        facets = np.arange(mesh.grid.nfacets)
        return self.solve(
            replace(mesh, grid=split(mesh.grid, facets, mesh.facet_lengths(facets))), factor, self._least
        )

    def _refined(self, optimum: Optimum) -> SlabMesh:
        """Cut where the mechanisms that decide the steel do more work than the mesh's moments can resist."""
        found = optimum.found
        plate = Plate(optimum.mesh, found.criterion)
        sizes, unsheared = np.abs(found.mechanisms).max(axis=(1, 2)), np.zeros((plate.mesh.elements, 3, 2))
        brackets = []
        for moments, deflection, size in zip(found.moments, found.mechanisms, sizes, strict=True):
            if size >= 0.01 * sizes.max():
                mechanism = Mechanism.joined(plate, deflection, unsheared)
                brackets.append(Bracket(plate, 1.0, mechanism, 1.0, moments, unsheared, np.zeros(0)))
        return refine(brackets, _SHARE)


def _loadings(plan: Plan, cases: tuple[str, ...]) -> list[Plan]:
    """Each load case, and its constant loads alone, which may be worse than the whole case."""
    loadings = {}
    for case in cases or (None,):
        whole = replace(plan, loads=tuple(load for load in plan.loads if load.case in (None, case)))
        for each in [whole] if whole.loads_grow_alike else [whole, whole.constant_alone()]:
            loadings[tuple((load.name, load.case) for load in each.loads)] = each
    return list(loadings.values())
