"""Checks that a slab lies in the range of a method for rectangles."""

from fem_slab.analytic.membrane import MembraneSlab
from fem_slab.errors import Caution, InputError
from fem_slab.section.capacities import hand_moments, require_strength
from fem_slab.slab.quantities import XY
from fem_slab.slab.slab import Slab
from fem_slab.structure.plan import Plan, Rectangle


def require_rectangle(plan: Plan, method: str, way_out: str = "Use collapse for this slab.") -> Rectangle:
    """The plan's rectangle, or an InputError that says what keeps it from being one."""
    if plan.rectangle is not None:
        return plan.rectangle
    kinds = {support.kind for support in plan.supports}
    if "wall" in kinds:
        cause = "has a wall"
    elif kinds & {"column", "point"}:
        cause = "has columns"
    elif plan.outline.envelope.area > (1 + 1e-6) * plan.outline.area:
        cause = "has another outline or an opening"
    else:
        cause = "has an edge whose support changes along it"
    raise InputError(
        f"The {method} method is for a rectangle along x and y with one support on each edge, "
        f"and this slab {cause}. {way_out}"
    )


def require_uniform_load(plan: Plan, method: str) -> tuple[float, float]:
    """The variable and the constant pressure, or an InputError if any load covers less than the slab."""
    if plan.uniform_pressure is None:
        raise InputError(
            f"The {method} method is for a uniform pressure, and this slab has a force, a line load "
            "or a patch. Use collapse for this slab."
        )
    return plan.uniform_pressure


def arching_left_out(slab: Slab) -> tuple[Caution, ...]:
    """A warning if the slab asks for arching."""
    key = "restrained" if slab.restrained else "arching"
    message = f"{key} = true has no effect here: this method lets the edges slide, and counts no arching."
    return (Caution("restraint-ignored", message),) if slab.arches else ()


def screened(slab: Slab) -> tuple[Caution, ...]:
    """The screening of a slab, for a method that lets its edges slide."""
    from fem_slab.checks.screening import screen

    sliding = slab.replace(restrained=False) if slab.restrained else slab
    return (*screen(sliding).warnings, *arching_left_out(slab))


def sheet_of(slab: Slab) -> MembraneSlab:
    """The slab as the equation sees it, or an InputError that says why it is outside the method."""
    require_strength(slab)
    rectangle = require_rectangle(slab.plan, "membrane")
    for edge, kind in rectangle.edges.items():
        if kind != "simple":
            way_out = 'Set edges = "simple", which assumes that the top bars over the supports have broken'
            raise InputError(
                f"The membrane method is for four simple edges, and the {edge} edge is {kind}. "
                f"{way_out if 'free' not in rectangle.edges.values() else 'Use collapse for this slab'}."
            )
    part, *others = slab.plan.parts
    if any((other.thickness, other.bottom) != (part.thickness, part.bottom) for other in others):
        raise InputError(
            "The membrane method needs one thickness and the same bottom bars throughout, and a [[zone]] "
            "changes them. Remove the zone, or use collapse."
        )
    if slab.given_by_moments or slab.steel is None or not all(part.bottom.area):
        raise InputError(
            "The membrane method needs the yield force of bottom bars in both x and y, which a moment "
            "does not give. Give [reinforcement.bottom] a ratio, an area or bars above zero in each "
            "direction."
        )
    force = XY(*(slab.steel.fy * area for area in part.bottom.area))
    moment = XY(*hand_moments(slab, part)[:2])
    return MembraneSlab(XY(rectangle.lx, rectangle.ly), moment, force, slab.steel.fy / slab.steel.E)
