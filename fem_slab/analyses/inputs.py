"""What an analysis asks of a slab before it starts."""

from collections.abc import Sequence

from fem_slab import units
from fem_slab.analytic.membrane import MembraneSlab
from fem_slab.assess.requirements import require_strength
from fem_slab.cautions import Caution
from fem_slab.checks.ductility import ductility_warnings
from fem_slab.errors import BadValueError, InputError, suggestion
from fem_slab.progress import Progress
from fem_slab.section.capacities import hand_moments
from fem_slab.slab.combinations import loadings
from fem_slab.slab.quantities import within
from fem_slab.slab.slab import Slab
from fem_slab.structure import FREE, XY, Plan, Rectangle, Support
from fem_slab.structure.stability import require_held


def quantity(name: str, value: object, dimension: units.Dimension, low: float, high: float) -> float:
    """A number in SI or a string with its unit, from `low` to `high`."""
    try:
        return within(dimension, low, high)(value)
    except ValueError as error:
        raise BadValueError(name, value, str(error)) from None


def element_limit(max_elements: int) -> int:
    """A limit on the number of elements."""
    if isinstance(max_elements, bool) or not isinstance(max_elements, int) or max_elements < 1:
        raise InputError(f"max_elements = {max_elements!r}: expected a whole number above zero.")
    return max_elements


def choice(name: str, value: object, words: Sequence[str]) -> str:
    """One of some words, in any letter case and with a hyphen or an underscore."""
    word = str(value).strip().lower().replace("_", "-")
    if word not in words:
        raise BadValueError(name, value, suggestion(word, list(words)))
    return word


def require_plain(plan: Plan, route: str, way_out: str = "Use collapse for this slab.") -> None:
    """Refuse supports that give way and bars at an angle, for a route that has neither."""
    if keys := [*plan.tied_down().support_keys, *["bars at an angle"] * plan.has_turned_bars]:
        raise InputError(f"{route} cannot take {' or '.join(keys)}. {way_out}")


def governing_combination(slab: Slab, progress: Progress) -> Slab:
    """The slab under the one loading that governs in bending, for a method that takes no more."""
    if slab.combination or not (slab.code or slab.moves):
        return slab
    # A plain hand calculation need not load these.
    from fem_slab.assess.limits import by_hand, governing, plastic_limits

    require_strength(slab)
    require_held(slab.plan_of_all_cases)
    if len(slab.load_cases) > 1:
        _ = slab.plan  # which asks for a choice
    slabs = loadings(slab)
    if len(slabs) == 1 and not slabs[0].has_placements:
        return slabs[0]
    combination = governing(plastic_limits(slabs, by_hand(), progress)).slab.combination
    assert combination
    return slabs[0].under(combination)


def require_still(slab: Slab, route: str) -> None:
    """Refuse loads that move."""
    if slab.moves:
        raise InputError(
            f"{route} cannot take {'a [[vehicle]]' if slab.vehicles else 'patterned loads'}. Use collapse "
            "for this slab."
        )


def require_rectangle(plan: Plan, method: str, way_out: str = "Use collapse for this slab.") -> Rectangle:
    """The plan's rectangle, or an InputError that says what keeps it from being one."""
    require_plain(plan, f"The {method} method", way_out)
    if plan.rectangle is not None:
        return plan.rectangle
    if any(map(Support.is_wall, plan.supports)):
        cause = "has a wall"
    elif any(map(Support.is_column, plan.supports)):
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


def arching_left_out(slab: Slab, subject: str = "this result") -> tuple[Caution, ...]:
    """A warning if the slab asks for arching."""
    key = "restrained" if slab.restrained else "arching"
    message = f"{key} = true has no effect on {subject}, which lets the edges slide and counts no arching."
    return (Caution("restraint-ignored", message),) if slab.arches else ()


def screened(slab: Slab, load_factor: float | None = None) -> tuple[Caution, ...]:
    """The warnings of a method for bending alone. With its `load_factor`, shear is looked at below that."""
    warnings = [*slab.plan_of_all_cases.warnings, *ductility_warnings(slab), *arching_left_out(slab)]
    if load_factor is not None and slab.given_by_bars:
        # A plain hand calculation need not load these.
        from fem_slab.assess.shear import bending_only
        from fem_slab.checks.punching import BendingStrength

        warnings += bending_only(slab, BendingStrength(load_factor, {}))
    return tuple(warnings)


def sheet_of(slab: Slab) -> MembraneSlab:
    """The slab as the equation sees it, or an InputError that says why it is outside the method."""
    require_strength(slab)
    rectangle = require_rectangle(slab.plan, "membrane")
    for edge, kind in rectangle.edges.items():
        if not kind.hinged:
            way_out = 'Set edges = "simple", which assumes that the top bars over the supports have broken'
            raise InputError(
                f"The membrane method is for four simple edges, and the {edge} edge is {kind.word}. "
                f"{way_out if FREE not in rectangle.edges.values() else 'Use collapse for this slab'}."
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
    force = XY(*(slab.strengths.fy * area for area in part.bottom.area))
    moment = XY(*hand_moments(part)[:2])
    return MembraneSlab(XY(rectangle.lx, rectangle.ly), moment, force, slab.strengths.fy / slab.steel.E)
