"""The sections on what the numbers rest on: the input, the materials, the assumptions and the version."""

import datetime
import platform
from collections.abc import Iterator
from importlib import metadata
from typing import Any

import fem_slab
from fem_slab.analyses.materials import CrossSection, materials
from fem_slab.analyses.plan import plan, zone_name
from fem_slab.display import Display, Kind
from fem_slab.errors import SlabError
from fem_slab.reporting import formulas
from fem_slab.reporting.blocks import Block, Text, picture
from fem_slab.reporting.calculation import attempt
from fem_slab.reporting.summaries.materials import section_items
from fem_slab.results import Table
from fem_slab.section.capacities import FACE_LABELS, hand_moments
from fem_slab.section.equivalent import layers
from fem_slab.slab.slab import Slab
from fem_slab.structure import Part

_BARS: tuple[Kind, ...] = ("bar area", "ratio", "depth", "depth")


def input_blocks(slab: Slab) -> Iterator[Block]:
    """The slab as the analyses took it, with every load case."""
    laid_out, show = plan(slab), slab.show
    yield picture(laid_out.plot, "The plan, with its supports and loads.", slab.plan_of_all_cases)
    yield from laid_out.summary().items
    if rows := [*_materials(slab, show), *_design_strengths(slab, show)]:
        yield Table(rows, title="Materials")
    if rows := list(_bars(slab, show)):
        yield Table(rows, ("", *map(show.heading, ("area", "ratio", "axis", "depth d"), _BARS)), "Bars")
    if ribs := slab.ribs:
        sizes = {"Spacing": ribs.spacing, "Width": ribs.width, "Depth": ribs.depths(slab.thickness or 0)}
        rows = [(name, *(show(size, "depth", 5) for size in pair)) for name, pair in sizes.items()]
        yield Table(rows, ("", "along x", "along y"), f"Ribs, under a {show(ribs.topping, 'depth')} topping")


def _materials(slab: Slab, show: Display) -> Iterator[tuple[str, ...]]:
    if concrete := slab.concrete:
        ft = show(concrete.tensile_strength, "stress") + (" by default" if concrete.ft is None else "")
        modulus = show(concrete.modulus, "modulus") + (" by default" if concrete.E is None else "")
        elastic = f"E = {modulus}, ν = {concrete.poisson:g}, {show(slab.density, 'density')}"
        yield "Concrete", f"fc = {show(concrete.strength, 'stress')}, ft = {ft}, {elastic}"
    if steel := slab.steel:
        elastic = (
            f"E = {show(steel.E, 'modulus')}, ν = {steel.poisson:g}, {show(steel.density, 'density', 5)}"
        )
        yield "Steel", f"fy = {show(steel.strength, 'stress')}, {elastic}"


def _design_strengths(slab: Slab, show: Display) -> Iterator[tuple[str, ...]]:
    if slab.code and slab.materials and slab.concrete and slab.steel:
        if grades := [each.grade for each in (slab.concrete, slab.steel) if each.grade]:
            yield "Grades", " and ".join(grades)
        values = (f"{name} = {show(value, 'stress')}" for name, value in slab.strengths._asdict().items())
        yield f"Design values by {slab.code.name}", ", ".join(values)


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
        yield Text("refusal", str(result))
        return
    yield (
        "The slab is a reinforced layer at each face, with its bars smeared, and a plain core. Equation "
        "numbers are those of the strength-reduction paper that the manual's theory follows. The numbers "
        "filled in are in mm and MPa, with moduli in GPa."
    )
    yield formulas.plain_concrete(slab)
    parts = slab.plan_of_all_cases.parts
    for each in result.sections:
        part = next(part for part in parts if _is_section(part, each))
        if len(result.sections) > 1:
            yield Text("heading", zone_name(part).capitalize())
        yield from formulas.section(part, each.shear_strength)
        yield from (item for item in section_items(each, slab.show) if isinstance(item, Table))


def _is_section(part: Part, section: CrossSection) -> bool:
    alike = layers(part) == section.layers and hand_moments(part) == section.hand_moment
    return alike and part.zone == section.zone


_LIBRARIES = ("numpy", "scipy", "scikit-fem", "numba", "shapely")
_SUPPORTS = (
    "They are rigid up to any limit that is given. Unless the case vouches for more, walls and columns "
    "cannot pull, columns are pins in the plastic limit, and an edge that would pull as a whole is let go. "
    "Shear takes the forces of the elastic slab, in which columns bend and the ground is Winkler's."
)
_NOT_CHECKED = (
    "bar spacing, cover, anchorage, link detailing, fire, fatigue, wind, earthquake and the supports"
)


def assumptions(slab: Slab) -> Iterator[tuple[str, str]]:
    """Those that apply to a slab as it was checked."""
    yield "Factors", _factors(slab)
    if slab.moves or any(load.patterned for load in slab.plan_of_all_cases.loads):
        yield "Placement", "A search finds the worst place for each load that moves. The bounds hold there."
    yield "Plasticity", "The slab is perfectly plastic, and ductile enough for a mechanism to form."
    yield "Section", _section(slab)
    yield "Deflections", "They are small, so there is no tensile membrane action."
    yield "Supports", _SUPPORTS
    if slab.restrained:
        yield "Arching", "Clamped edges are held in their plane, so the slab arches."
    elif slab.arching:
        yield "Arching", "Edges slide in their plane, but parts of the slab arch against each other."
    else:
        yield "Arching", "Edges slide in their plane, and the slab does not arch."
    if slab.beams:
        yield (
            "Beams",
            "They bend and do not twist. Their moments add to the slab's.",
        )
    if slab.ground:
        yield "Ground", "It pushes with any pressure up to its bearing, and never pulls. It has no friction."
    if slab.accept:
        yield "Accepted", f"The engineer vouches for: {', '.join(slab.accept)}."
    yield "Clamped edges", "They fail at the slab's own plastic moment."
    yield "Signs", "Loads act downward. Tension and sagging are positive. Bars along x resist mx."
    yield "Errors", "The load factor is on the safe side. Upper bounds and yield lines overstate the load."
    least_steel = "" if slab.code and not slab.given_by_moments else "minimum steel, "
    in_service = "Deflection, cracking, vibration" if least_steel else "Vibration"
    yield "Not checked", f"{in_service}, {least_steel}{_NOT_CHECKED}."


def _section(slab: Slab) -> str:
    if slab.given_by_moments:
        return "The moments obey Nielsen's criterion. Shear and punching are not checked."
    bars = "both faces' bars" if slab.counts_other_face else "each face's own bars"
    strain = "Plastic moments follow from strain compatibility, with crushing at 3.5 ‰."
    if slab.arches:
        strain = "Every bar may yield."
    return (
        f"The verdict counts {bars}. {strain} In bending concrete has no tensile strength, and bars and "
        "links are fully anchored."
    )


def _factors(slab: Slab) -> str:
    if not (slab.code and slab.rules):
        return "Strengths and loads are used as given. No partial factor has been applied to them here."
    values = ", ".join(
        f"{key} = {value:g}"
        for key, value in vars(slab.rules).items()
        if key in type(slab.code).model_fields and value is not None
    )
    steel = " Bars are taken to be of class B or C, unless their grade says otherwise." * bool(
        slab.rules.support_ratio
    )
    return (
        f"Strengths and loads are characteristic values, and take the factors of {slab.code.name}: "
        f"{values}. Moments and bearing pressures that are given are design values.{steel}"
    )


def version_blocks(slab: Slab, options: dict[str, Any]) -> Iterator[Block]:
    """What it takes to get the same numbers again."""
    libraries = ", ".join(f"{name} {metadata.version(name)}" for name in _LIBRARIES)
    chosen = ", ".join(f"{name.replace('_', ' ')} {value}" for name, value in options.items() if value)
    rows = [
        ("Program", f"fem-slab {fem_slab.__version__}"),
        ("Runs on", f"Python {platform.python_version()} on {platform.system()}, with {libraries}"),
        ("Options", chosen),
        ("Date", datetime.date.today().isoformat()),
    ]
    if source := slab.mesh or slab.drawing:
        rows.append(("Plan file", f"{source.path.name}, with the CRC-32 checksum {source.checksum:08x}"))
    yield Table(rows)


def case_blocks(text: str, as_written: bool) -> Iterator[Block]:
    """The user's own file, or one that gives the same slab."""
    if not as_written:
        yield "The slab was described in Python. This case file gives the same slab, in SI."
    yield Text("listing", text)
