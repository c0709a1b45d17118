"""Checks that a slab lies in the range of a method for rectangles."""

from fem_slab.errors import Caution, InputError
from fem_slab.slab.plan import Plan, Rectangle
from fem_slab.slab.slab import Slab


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
    from fem_slab.analyses.screening import screen

    sliding = slab.replace(restrained=False) if slab.restrained else slab
    return (*screen(sliding).warnings, *arching_left_out(slab))
