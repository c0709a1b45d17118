"""Checks, before any analysis, that a slab is held up and has a load to carry."""

import numpy as np
import shapely

from fem_slab.display import rounded_down, rounded_up
from fem_slab.errors import InputError, NoAnswerError
from fem_slab.structure.plan import Plan
from fem_slab.structure.tipping import pieces_of, rigid_motion


def require_held(plan: Plan) -> None:
    """Raise NoAnswerError, saying which part can move and how, unless every piece is held as a rigid body."""
    for piece, subject in pieces_of(plan):
        near = piece.buffer(plan.tolerance)
        touching = [(support, support.geometry.intersection(near)) for support in plan.supports]
        if any(each.restraint.clamps and held.length > 10 * plan.tolerance for each, held in touching):
            continue
        pins = [each.footprint.centroid for each, held in touching if each.footprint and not held.is_empty]
        lines = [held for each, held in touching if not each.footprint]
        points = shapely.get_coordinates(
            [*pins, *lines, *(each.area.intersection(piece) for each in plan.ground if each.bearing)]
        )
        if len(points) == 0:
            raise NoAnswerError(f"Nothing holds {subject} up. Support an edge, or add columns or walls.")
        centred = points - points.mean(axis=0)
        along, across = np.linalg.eigh(centred.T @ centred)[1].T[::-1]
        if np.ptp(centred @ across) > 10 * plan.tolerance:
            continue
        start, end = (plan.show.point(points[pick(centred @ along)]) for pick in (np.argmin, np.argmax))
        axis = f"the point {start}" if start == end else f"the line from {start} to {end}"
        raise NoAnswerError(
            f"Nothing stops {subject} from turning about {axis}, where all its supports lie. "
            "Clamp an edge, give a column the moment that it takes, or add a support elsewhere."
        )


def require_stable(plan: Plan, *, as_given: bool = False) -> None:
    """Raise NoAnswerError if the slab tips or sinks under its constant loads, or under any other at all.

    With `as_given`, it must not do so under the whole of its loads either.
    """
    if not plan.support_keys:
        return
    for loaded, loads in ((plan.constant_alone(), "its constant loads"), (plan.as_variable(), "its loads")):
        if (motion := rigid_motion(loaded)) and motion.load_factor < 1 - 1e-6:
            share = rounded_down(100 * motion.load_factor, ".3g")
            when = f"{share} % of {loads}" if motion.load_factor > 1e-6 else f"{loads}, however small"
            raise RigidMotionError(f"{motion.words} under {when}. {motion.way_out}")
        if not as_given:
            break
    if (motion := rigid_motion(plan)) and motion.load_factor <= 1e-9:
        raise RigidMotionError(f"{motion.words} under its loads, however small. {motion.way_out}")


class RigidMotionError(NoAnswerError):
    """The slab tips or sinks in one piece, however strong it is."""


def require_load(plan: Plan) -> None:
    """Raise InputError unless there is a load for the load factor to multiply."""
    if not plan.variable_share:
        raise InputError(
            "The slab has no load for the load factor to multiply. Add a [[load]] "
            'that is above zero and not constant, such as pressure = "10 kPa".'
        )


class OverloadedError(NoAnswerError):
    """The constant loads alone are not shown to be carried. Its arguments are two bounds on their factor."""

    @property
    def may_stand(self) -> bool:
        """Whether they are not shown to be too much either."""
        return bool(self.args[1] >= 1)

    @property
    def carried(self) -> float:
        """The bound that is below 1, or the nearer if both are."""
        return float(self.args[0 if self.may_stand else 1])

    def reason(self) -> str:
        low, high = (
            rounded_down(100 * self.args[0], ".3g"),
            rounded_up(100 * self.args[1], ".4g" if self.may_stand else ".3g"),
        )
        verb, share = ("may break", f"from {low} % to") if self.may_stand else ("break", "at most")
        return (
            f"The constant loads alone {verb} the slab: it carries {share} {high} % of them. "
            "Add steel or thickness, or ask design how much is needed."
        )
