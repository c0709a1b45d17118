"""The sections on what the user gave: the input, the plan and the equivalent materials."""

from collections.abc import Iterator

from fem_slab.analyses.calculation import attempt
from fem_slab.analyses.materials import CrossSection, materials
from fem_slab.analyses.plan import plan
from fem_slab.errors import SlabError
from fem_slab.reporting import formulas
from fem_slab.reporting.blocks import Block, Heading, Refusal, picture
from fem_slab.results import Table
from fem_slab.section.capacities import FACE_LABELS, hand_moments
from fem_slab.section.equivalent import layers
from fem_slab.slab.slab import Slab
from fem_slab.structure.labels import zone_name
from fem_slab.structure.plan import Part


def input_blocks(slab: Slab) -> Iterator[Block]:
    """The slab as the analyses took it, with every load case."""
    laid_out = plan(slab)
    yield picture(laid_out.plot, "The plan, with its supports and loads.", slab.plan_of_all_cases)
    yield from laid_out.summary().items
    if rows := list(_materials(slab)):
        yield Table(rows, title="Materials")
    if rows := list(_bars(slab)):
        yield Table(rows, ("", "area, mm²/m", "ratio, %", "axis, mm", "depth d, mm"), "Bars")
    if ribs := slab.ribs:
        sizes = {"Spacing": ribs.spacing, "Width": ribs.width, "Depth": ribs.depths(slab.thickness or 0)}
        rows = [(name, *(f"{1e3 * size:.5g}" for size in pair)) for name, pair in sizes.items()]
        yield Table(
            rows, ("", "along x, mm", "along y, mm"), f"Ribs, under a {1e3 * ribs.topping:g} mm topping"
        )


def _materials(slab: Slab) -> Iterator[tuple[str, ...]]:
    if concrete := slab.concrete:
        yield (
            "Concrete",
            f"fc = {concrete.fc / 1e6:.4g} MPa, "
            f"ft = {concrete.tensile_strength / 1e6:.4g} MPa{' by default' * (concrete.ft is None)}, "
            f"E = {concrete.modulus / 1e9:.4g} GPa{' by default' * (concrete.E is None)}, "
            f"ν = {concrete.poisson:g}, {concrete.density:.4g} kg/m³",
        )
    if steel := slab.steel:
        elastic = f"E = {steel.E / 1e9:.4g} GPa, ν = {steel.poisson:g}"
        yield "Steel", f"fy = {steel.fy / 1e6:.4g} MPa, {elastic}, {steel.density:.5g} kg/m³"


def _bars(slab: Slab) -> Iterator[tuple[str, ...]]:
    parts = slab.plan_of_all_cases.parts
    for part in parts:
        areas, axes = (*part.bottom.area, *part.top.area), (*part.bottom.axis, *part.top.axis)
        for name, area, axis in zip(FACE_LABELS, areas, axes, strict=True):
            if area and part.thickness:
                values = (1e6 * area, 100 * area / part.thickness, 1e3 * axis, 1e3 * (part.thickness - axis))
                yield f"{zone_name(part)}, " * (len(parts) > 1) + name, *(f"{value:,.5g}" for value in values)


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
        yield from formulas.section(slab, part, each.shear_strength)
        yield from (item for item in each.items() if isinstance(item, Table))


def _is_section(slab: Slab, part: Part, section: CrossSection) -> bool:
    return (part.zone, layers(slab, part), hand_moments(slab, part)) == (
        section.zone,
        section.layers,
        section.hand_moment,
    )
