"""Warnings for a slab that is more than the thin plate in bending which the bounds are about."""

from collections.abc import Iterator, Sequence

from fem_slab.cautions import Caution
from fem_slab.checks.screening import screen, screen_shear
from fem_slab.checks.shear import ShearCheck
from fem_slab.mesh.linework import bare_points
from fem_slab.models.adaptive import Refinement
from fem_slab.slab.slab import Slab

# As·fy/(fc·d). Twisting compresses each face for the bars of both directions, and Nielsen's criterion counts
# only one. The lever arm is then too long by about half this figure, or 5 %.
_HEAVY = 0.1

_RESTRAINED = Caution(
    "restrained",
    "The bounds leave out arching and the restraint of the edges. Those can only add strength, so the lower "
    "bound stands, but the slab may carry more than the upper one.",
)


def statement(slab: Slab) -> str:
    """What a bound proves."""
    moments = "given" if slab.given_by_moments else "hand method's"
    return (
        "Proven for a thin, perfectly plastic slab in bending, under Nielsen's criterion with the "
        f"{moments} plastic moments, on its supports as they are given. "
        "Shear, punching and arching are not covered."
    )


def scope_warnings(slab: Slab, load_factor: float, proven: Refinement | None = None) -> Iterator[Caution]:
    """The screening, and whatever else may matter below this load factor."""
    screening = screen(slab, proven, shear=screen_shear(slab, load_factor))
    yield from (each for each in screening.warnings if each.code != "restrained")
    if slab.arches:
        yield _RESTRAINED
    if not slab.given_by_moments:
        yield from _shear_first(slab, screening.checks, load_factor)
        yield from _heavy_steel(slab)


def _shear_first(slab: Slab, checks: Sequence[ShearCheck], load_factor: float) -> Iterator[Caution]:
    worst = min(checks, key=lambda check: check.load_factor, default=None)
    if len(points := bare_points(slab.plan)):
        reason = f"The force or column at {slab.plan.show.point(points[0])} has no size, so it would punch."
    elif worst is None:
        reason = "No check of shear fits this slab."
    elif worst.load_factor < load_factor:
        reason = f"The {worst.kind} check at {worst.place} fails at a load factor of {worst.load_factor:.3g}."
    else:
        return
    yield Caution(
        "bending-only", f"The bounds prove nothing about shear. {reason} Collapse takes shear into account."
    )


def _heavy_steel(slab: Slab) -> Iterator[Caution]:
    degrees = [
        min(area / (part.thickness - axis) for area, axis in zip(face.area, face.axis, strict=True))
        for part in slab.plan.parts
        for face in (part.bottom, part.top)
        if part.thickness
    ]
    if (heaviest := max(degrees) * slab.strengths.fy / slab.strengths.fc) > _HEAVY:
        yield Caution(
            "heavy-steel",
            f"With As·fy/(fc·d) = {heaviest:.2f} both ways, above {_HEAVY}, Nielsen's criterion "
            "overstates the strength in twisting, so the real slab may carry less than the lower bound. "
            "Collapse weakens its criterion in twisting to match the layered section.",
        )
