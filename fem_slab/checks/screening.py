"""Checks beside every result, for what plastic theory takes for granted."""

from dataclasses import dataclass

from fem_slab.cautions import Caution
from fem_slab.checks.assumptions import bare_face_warnings, lifting_warnings
from fem_slab.checks.ductility import ductility_warnings
from fem_slab.checks.shear import ShearCheck, by_strips, shear_warnings
from fem_slab.slab.slab import Slab

_RESTRAINED = Caution(
    "restrained",
    "The clamped edges are held in their plane, so the slab arches. Small-deflection theory overstates "
    "arching, and supports are seldom this stiff: do not rely on it without proving the restraint.",
)


@dataclass(frozen=True)
class Screening:
    """The warnings about a slab, those about its input included, and the shear checks behind some of them."""

    warnings: tuple[Caution, ...]
    checks: tuple[ShearCheck, ...]


def screen(slab: Slab, *, quick: bool = True) -> Screening:
    """Screen a slab under its loads as given.

    `quick` is for the methods that take the hand formula's moments, which give a bare face no strength. A
    rectangle under a uniform pressure then needs no finite elements, and its hold-down warning has no figure.
    """
    warnings = [*slab.plan.warnings, *([_RESTRAINED] if slab.restrained else [])]
    checks: tuple[ShearCheck, ...] = ()
    if not slab.given_by_moments:
        checks = shear_checks(slab)
        warnings += [*shear_warnings(checks, slab.plan.show), *ductility_warnings(slab)]
        warnings += [] if quick else bare_face_warnings(slab)
    return Screening((*warnings, *lifting_warnings(slab, quick)), checks)


def shear_checks(slab: Slab) -> tuple[ShearCheck, ...]:
    """By strips for a plain rectangle, and from the elastic plate for any other slab."""
    plan = slab.plan
    plain = plan.rectangle and plan.uniform_pressure and len(plan.parts) == 1
    if plain and plan.rectangle and (check := by_strips(slab, plan.rectangle)):
        return (check,)
    from fem_slab.checks.elastic_shear import elastic_checks

    return tuple(elastic_checks(slab))
