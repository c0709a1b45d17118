"""What the collapse load counts on: supports that pull down, bars in the other face, and arching."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from fem_slab.cautions import Caution
from fem_slab.section.capacities import FACE_LABELS
from fem_slab.slab.slab import Slab
from fem_slab.structure import Rectangle

if TYPE_CHECKING:
    from fem_slab.mesh.slab_mesh import SlabMesh
    from fem_slab.models.mitc.strengths import MomentStrengths

_NOTICEABLE_LIFTING = 0.01
# The corners of an ordinary simply supported slab without top bars come to a few per cent.
_NOTICEABLE_BARE_FACE = 0.1
_NOTICEABLE_ARCHING = 0.03
_GAP = 2e-3


def lifting_warnings(slab: Slab, quick: bool) -> Iterator[Caution]:
    """A warning if the slab would carry less on simple edges, walls and points that it could lift off."""
    plan = slab.plan
    if all(support.clamps() for support in plan.supports):
        return
    if quick and plan.rectangle and plan.uniform_pressure:
        yield from unheld_corners(plan.rectangle)
    elif (loss := _thin_loss(slab, lifting=True)) > _NOTICEABLE_LIFTING:
        yield Caution(
            "hold-down",
            "The simple supports must hold the slab down. If it can lift off them, "
            f"a rough check finds that it carries {100 * loss:.0f} % less.",
        )


def unheld_corners(rectangle: Rectangle) -> Iterator[Caution]:
    """The same without a figure."""
    if rectangle.corners(lambda edge: edge.hinged):
        yield Caution(
            "hold-down", "The corners between simple edges must be held down, or the slab carries less."
        )


def bare_face_warnings(slab: Slab) -> Iterator[Caution]:
    """A warning if the layered section stretches a face without bars, and leans on the other face's."""
    areas = zip(*((*part.bottom.area, *part.top.area) for part in slab.plan.parts), strict=True)
    bare = [label for label, each in zip(FACE_LABELS, areas, strict=True) if not all(each)]
    if bare and slab.other_face and (loss := _thin_loss(slab, bare_faces_crack=True)) > _NOTICEABLE_BARE_FACE:
        yield Caution(
            "bare-face",
            f"The slab cracks in a face that has no bars (none at: {'; '.join(bare)}). About "
            f"{100 * loss:.0f} % of the load then hangs on the other face's bars, whose short lever arm "
            "depends on where they really lie, and the crack will be wide. Give that face its own bars.",
        )


def arching_warning(slab: Slab, without: float) -> Caution:
    """For a result that counts arching, and would have the load factor `without` it."""
    cause = "This result counts" if slab.arches else "The solid cannot leave out"
    return Caution(
        "arching",
        f"{cause} arching: parts of the slab push against each other in its plane. Design codes do not allow "
        f"that strength, and small-deflection theory overstates it. Without it the load factor is "
        f"{without:.4g}.",
        without,
    )


def arches_unasked(slab: Slab) -> bool:
    """Whether forces in the plane would add noticeably to the load."""
    from fem_slab.models.mitc.strengths import SlicedStrengths

    mesh = _coarse_mesh(slab)
    sliced = SlicedStrengths.of(mesh)
    return _loss(slab, replace(sliced, arching=True), replace(sliced, arching=False)) > _NOTICEABLE_ARCHING


def _thin_loss(slab: Slab, *, lifting: bool = False, bare_faces_crack: bool = False) -> float:
    from fem_slab.models.criterion import Criterion
    from fem_slab.models.mitc.strengths import MomentStrengths

    mesh = _coarse_mesh(slab)
    weaker = whole = Criterion.of(mesh.plan.parts).thin()
    if bare_faces_crack:
        weaker = replace(whole, moments=(Criterion.by_hand(mesh.plan.parts).moments > 0) * whole.moments)
    return _loss(slab, MomentStrengths(mesh, whole), MomentStrengths(mesh, weaker), lifting=lifting)


def _coarse_mesh(slab: Slab) -> "SlabMesh":
    from fem_slab.mesh.folding import Folding
    from fem_slab.mesh.triangulation import starting_size, triangulate

    folded = Folding.of(slab.plan.as_variable()).folded
    return triangulate(folded, starting_size(folded, across=5), spokes=16, max_elements=10**7)


def _loss(slab: Slab, whole: "MomentStrengths", weaker: "MomentStrengths", *, lifting: bool = False) -> float:
    """The share of the load that a weakness takes away, on a coarse mesh whose error cancels in the ratio."""
    from fem_slab.models.mitc.problem import build_plate
    from fem_slab.solvers import cone

    problem = build_plate(whole.mesh, whole).problem
    if not problem.load[~problem.held].any():
        return 0.0
    weakened = build_plate(whole.mesh, weaker, lifting=lifting).problem
    load, less = (cone.solve(each, gap=_GAP, balance=_GAP).load_factor for each in (problem, weakened))
    return 1 - less / load if load > 0 else 0.0
