"""The one loop that refines a mesh, for every analysis."""

from collections.abc import Callable
from typing import TypeVar

from fem_slab.errors import SolverError

MeshLike = TypeVar("MeshLike")
Answer = TypeVar("Answer")
_MOST_MESHES = 40


def settle(
    answer: Answer,
    finer: Callable[[Answer], MeshLike | None],
    solve: Callable[[MeshLike, Answer], Answer],
    fits: Callable[[MeshLike], bool],
) -> tuple[Answer, bool]:
    """The last answer, from that on a first mesh, and whether the next mesh was too large.

    `finer` gives the mesh to try next, or None if the answer is good enough or no mesh would help. `solve`
    gives the answer on it, from the one before. If the solver gives up, the one before stands.
    """
    for _ in range(_MOST_MESHES - 1):
        if (mesh := finer(answer)) is None:
            break
        if not fits(mesh):
            return answer, True
        try:
            answer = solve(mesh, answer)
        except SolverError:
            break
    return answer, False
