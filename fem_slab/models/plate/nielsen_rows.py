"""Nielsen's criterion as the rows of a general cone program, in which the strengths are unknowns too."""

from typing import Any

import clarabel
import numpy as np
from scipy import sparse

from fem_slab.models.plate.bare_edges import bare_edges
from fem_slab.models.plate.lower import POINTS
from fem_slab.models.plate.plate import Plate

# Takes a tensor (xx, yy, xy) into a second-order cone just when neither of its eigenvalues is negative.
_TO_CONE = np.array([[1.0, 1, 0], [1, -1, 0], [0, 0, 2]])


def nielsen_rows(plate: Plate) -> tuple[Any, Any, list[Any]]:
    """A, B and the cones that A·(control moments, fans' sizes) + B·strengths must lie in.

    Where the plate has no strength, none may be chosen, and its bare edges are treated as in the lower bound.
    """
    bare, part = bare_edges(plate), np.repeat(plate.mesh.part, POINTS)
    (element, face, _), count = bare.fans, len(part)
    sizes, strengths = 3 * len(element), plate.strengths.size

    # What each face has to spare at each control point: ∓(moments − fans) + its strengths.
    controls = (1 - 2 * face)[:, None, None, None] * bare.fan_controls()
    fan, point, size, component = np.indices(controls.shape)
    rows = 3 * (face[fan] * count + element[fan] * POINTS + point) + component
    fans = sparse.coo_array(
        (controls.ravel(), (rows.ravel(), (3 * fan + size).ravel())), shape=(6 * count, sizes)
    )
    picked = sparse.eye_array(strengths // 2, format="csr")[np.concatenate([2 * part, 2 * part + 1])]
    moments = sparse.kron([[-1.0], [1.0]], sparse.eye_array(3 * count))
    spare = sparse.hstack([moments, fans, sparse.kron(picked, np.eye(3, 2))], format="csr")

    # At a bare edge all that is spare is a multiple of t⊗t, which is its trace.
    pinched = np.ravel_multi_index(bare.places, (2, plate.mesh.elements, POINTS))
    x, y = bare.tangents.T
    across = np.stack([[y * y, x * x, -2 * x * y], [-x * y, x * y, x * x - y * y]]).transpose(2, 0, 1)
    across[~bare.tangents.any(axis=1)] = np.eye(2, 3)
    across = np.concatenate([across, np.zeros((len(x), 1, 3))], axis=1)
    across[~bare.tangents.any(axis=1), 2, 2] = 1
    vanishing = sparse.csr_array(sparse.block_diag([np.zeros((0, 0)), *across]))[across.any(axis=2).ravel()]
    single, regular = pinched[bare.tangents.any(axis=1)], np.setdiff1d(np.arange(2 * count), pinched)

    def at(points: Any) -> Any:
        return spare[(3 * points[:, None] + np.arange(3)).ravel()]

    own_sizes = sparse.eye_array(sizes, spare.shape[1], k=3 * count)
    tensors = sparse.vstack([at(regular), own_sizes])
    matrix = sparse.vstack(
        [
            vanishing @ at(pinched),
            spare[3 * single] + spare[3 * single + 1],
            sparse.kron(sparse.eye_array(tensors.shape[0] // 3), _TO_CONE, format="csr") @ tensors,
        ],
        format="csr",
    )
    cones = [clarabel.ZeroConeT(vanishing.shape[0]), clarabel.NonnegativeConeT(len(single))]
    cones += [clarabel.SecondOrderConeT(3)] * (tensors.shape[0] // 3)
    return matrix[:, :-strengths], matrix[:, -strengths:], cones
