"""The sections on what the user gave: the input, the plan and the equivalent materials."""

from collections.abc import Iterator

from fem_slab.analyses.calculation import attempt
from fem_slab.analyses.materials import CrossSection, materials
from fem_slab.analyses.plan import plan
from fem_slab.display import Display, Kind
from fem_slab.errors import SlabError
from fem_slab.reporting import formulas
from fem_slab.reporting.blocks import Block, Heading, Refusal, picture
from fem_slab.results import Table
from fem_slab.section.capacities import FACE_LABELS, hand_moments
from fem_slab.section.equivalent import layers
from fem_slab.slab.slab import Slab
from fem_slab.structure.labels import zone_name
from fem_slab.structure.sections import Part

_BARS: tuple[Kind, ...] = ("bar area", "ratio", "depth", "depth")


def input_blocks(slab: Slab) -> Iterator[Block]:
    """The slab as the analyses took it, with every load case."""
    laid_out, show = plan(slab), slab.plan_of_all_cases.show
    yield picture(laid_out.plot, "The plan, with its supports and loads.", slab.plan_of_all_cases)
    yield from laid_out.summary().items
    if rows := list(_materials(slab, show)):
        yield Table(rows, title="Materials")
    if rows := list(_bars(slab, show)):
        yield Table(rows, ("", *map(show.heading, ("area", "ratio", "axis", "depth d"), _BARS)), "Bars")
    if ribs := slab.ribs:
        sizes = {"Spacing": ribs.spacing, "Width": ribs.width, "Depth": ribs.depths(slab.thickness or 0)}
        rows = [(name, *(show(size, "depth", 5) for size in pair)) for name, pair in sizes.items()]
        yield Table(rows, ("", "along x", "along y"), f"Ribs, under a {show(ribs.topping, 'depth')} topping")


def _materials(slab: Slab, show: Display) -> Iterator[tuple[str, ...]]:
    if concrete := slab.concrete:
        yield (
            "Concrete",
            f"fc = {show(concrete.fc, 'stress')}, "
            f"ft = {show(concrete.tensile_strength, 'stress')}{' by default' * (concrete.ft is None)}, "
            f"E = {show(concrete.modulus, 'modulus')}{' by default' * (concrete.E is None)}, "
            f"ν = {concrete.poisson:g}, {show(concrete.density, 'density')}",
        )
    if steel := slab.steel:
        elastic = f"E = {show(steel.E, 'modulus')}, ν = {steel.poisson:g}"
        yield "Steel", f"fy = {show(steel.fy, 'stress')}, {elastic}, {show(steel.density, 'density', 5)}"


def _bars(slab: Slab, show: Display) -> Iterator[tuple[str, ...]]:
    parts = slab.plan_of_all_cases.parts
    for part in parts:
        areas, axes = (*part.bottom.area, *part.top.area), (*part.bottom.axis, *part.top.axis)
        for name, area, axis in zip(FACE_LABELS, areas, axes, strict=True):
            if area and part.thickness:
                cells = map(show.number, (area, area / part.thickness, axis, part.thickness - axis), _BARS)
                yield f"{zone_name(part)}, " * (len(parts) > 1) + name, *cells


def material_blocks(slab: Slab) -> Iterator[Block]:
    """Each section's layers, with their formulas filled in."""
    if slab.given_by_moments:
        yield "The slab is given by its plastic moments, so it has no layers, and its shear is not limited."
        return
    result = attempt(lambda: materials(slab))
    if isinstance(result, SlabError):
        yield Refusal(str(result))
        return
    yield (
        "The slab is a reinforced layer at each face, with its bars smeared, and a plain core. Equation "
        "numbers are those of the strength-reduction paper that the manual's theory follows. The numbers "
        "filled in are in mm and MPa, with moduli in GPa."
    )
    yield formulas.plain_concrete(slab)
    parts = slab.plan_of_all_cases.parts
    for each in result.sections:
        part = next(part for part in parts if _is_section(slab, part, each))
        if len(result.sections) > 1:
            yield Heading(zone_name(part).capitalize())
        yield from formulas.section(part, each.shear_strength)
        yield from (item for item in each.items(slab.plan_of_all_cases.show) if isinstance(item, Table))


def _is_section(slab: Slab, part: Part, section: CrossSection) -> bool:
    return (part.zone, layers(part), hand_moments(part)) == (
        section.zone,
        section.layers,
        section.hand_moment,
    )
