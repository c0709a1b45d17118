"""Checks, before any analysis, that a slab is held up and has a load to carry."""

import numpy as np
import shapely

from fem_slab.errors import InputError, NoAnswerError
from fem_slab.structure.plan import Plan


def require_held(plan: Plan) -> None:
    """Raise NoAnswerError, saying which part can move and how, unless every piece is held as a rigid body."""
    pieces = shapely.get_parts(plan.region)
    for piece in pieces:
        inside = piece.representative_point()
        subject = "the slab" if len(pieces) == 1 else f"the piece round ({inside.x:g}, {inside.y:g})"
        near = piece.buffer(plan.tolerance)
        touching = [(support.kind, support.geometry.intersection(near)) for support in plan.supports]
        if any(
            kind in ("clamped", "column") and held.length > 10 * plan.tolerance for kind, held in touching
        ):
            continue
        points = shapely.get_coordinates([held for _, held in touching])
        if len(points) == 0:
            raise NoAnswerError(f"Nothing holds {subject} up. Support an edge, or add columns or walls.")
        centred = points - points.mean(axis=0)
        along, across = np.linalg.eigh(centred.T @ centred)[1].T[::-1]
        if np.ptp(centred @ across) > 10 * plan.tolerance:
            continue
        start, end = (
            "({:g}, {:g})".format(*points[pick(centred @ along)]) for pick in (np.argmin, np.argmax)
        )
        axis = f"the point {start}" if start == end else f"the line from {start} to {end}"
        raise NoAnswerError(
            f"Nothing stops {subject} from turning about {axis}, where all its supports lie. "
            "Clamp an edge, or add a support elsewhere."
        )


def require_load(plan: Plan) -> None:
    """Raise InputError unless there is a load for the load factor to multiply."""
    if not any(load.total > 0 for load in plan.loads if not load.constant):
        raise InputError(
            "The slab has no load for the load factor to multiply. Add a [[load]] "
            'that is above zero and not constant, such as pressure = "10 kPa".'
        )
