"""Checks beside every result, for what plastic theory takes for granted."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from fem_slab.cautions import Caution
from fem_slab.checks.ductility import ductility_warnings
from fem_slab.checks.shear import ShearCheck, by_strips, elastic_checks, shear_warnings
from fem_slab.slab.slab import Slab
from fem_slab.structure import Rectangle

if TYPE_CHECKING:
    from fem_slab.checks.brittle.demand import Demand
    from fem_slab.checks.brittle.findings import Finding
    from fem_slab.models.adaptive import Refinement

_BEAMS = Caution(
    "beam-shear",
    "The beams are taken to be strong enough in shear, and to carry the slab past the columns under them. "
    "Check their shear and their links.",
)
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


def screen(
    slab: Slab, proven: "Refinement | None" = None, *, quick: bool = True, shear: Screening | None = None
) -> Screening:
    """Screen a slab under its loads as given, beside its `proven` collapse and its `shear` if they are known.

    `quick` is for the methods that take the hand formula's moments, which give a bare face no strength. A
    rectangle under a uniform pressure then needs no finite elements, and its hold-down warning has no figure.
    """
    plan, shear = slab.plan, shear or screen_shear(slab)
    warnings = [*plan.warnings, *([_RESTRAINED] if slab.restrained else []), *shear.warnings]
    warnings += [] if slab.given_by_moments else ductility_warnings(slab)
    if quick and not proven and plan.rectangle and plan.uniform_pressure:
        return Screening((*warnings, *unheld_corners(plan.rectangle)), shear.checks)
    from fem_slab.checks.assumptions import bare_face_warnings, support_warnings

    warnings += [] if quick or slab.given_by_moments else bare_face_warnings(slab)
    return Screening((*warnings, *support_warnings(plan, proven, by_hand=quick)), shear.checks)


def screen_shear(
    slab: Slab,
    load_factor: float = 1.0,
    demand: "Demand | None" = None,
    findings: "Sequence[Finding] | None" = None,
) -> Screening:
    """Shear is named if it comes below the loads as given, or below the slab's `load_factor`.

    A slab with a code is judged by that alone, on these `findings` if they are known.
    """
    if slab.given_by_moments:
        return Screening((), ())
    beams = [_BEAMS] * bool(slab.beams)
    if not slab.code:
        checks = shear_checks(slab, demand)
        return Screening((*shear_warnings(checks, slab.show, load_factor), *beams), checks)
    from fem_slab.checks.brittle.demand import Demand
    from fem_slab.checks.brittle.failure import Brittle, second_opinion
    from fem_slab.checks.brittle.findings import finding_warnings
    from fem_slab.checks.brittle.punching import BendingStrength

    demand = demand or Demand.of(slab)
    if findings is None:
        findings = Brittle.of(slab, demand, BendingStrength(load_factor, {}), slab.rules).findings
    warnings = [*finding_warnings(findings, load_factor), *second_opinion(slab, demand), *beams]
    return Screening(tuple(warnings), shear_checks(slab, demand))


def unheld_corners(rectangle: Rectangle) -> Iterator[Caution]:
    """The hold-down warning without a figure."""
    if rectangle.corners(lambda edge: edge.hinged):
        yield Caution(
            "hold-down", "The corners between simple edges must be held down, or the slab carries less."
        )


def shear_checks(slab: Slab, demand: "Demand | None" = None) -> tuple[ShearCheck, ...]:
    """By strips for a plain rectangle, and from the elastic plate for any other slab."""
    plan = slab.plan
    plain = plan.rectangle and plan.uniform_pressure and len(plan.parts) == 1
    if plain and plan.rectangle and (check := by_strips(slab, plan.rectangle)):
        return (check,)
    from fem_slab.checks.brittle.demand import Demand

    return tuple(elastic_checks(slab, demand or Demand.of(slab)))
