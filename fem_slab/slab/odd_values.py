"""Warnings about input that is possible but probably not what was meant."""

import re
import unicodedata
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.cautions import Caution
from fem_slab.codes.gb50010 import GB50010
from fem_slab.slab.callouts import oddity
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.loads import Pressure, SelfWeight
from fem_slab.slab.quantities import LEAST_BARE_PRESSURE, Pascals
from fem_slab.structure import FACES, Part
from fem_slab.structure.sections import LIGHTWEIGHT
from fem_slab.structure.shapes import extent

# By key: the value in SI below which one load is odd, and below which the largest of all is.
_SMALL_LOADS = {
    "pressure": (200, 1000, "Pa", "kPa"),
    "line": (200, 200, "N/m", "kN/m"),
    "force": (500, 1000, "N", "kN"),
}
_HEAVY_RATIO = 0.04
SMALL = 1.5  # m. Few slabs are shorter.


def odd_values(slab: SlabKeys, outline: BaseGeometry, parts: tuple[Part, ...]) -> Iterator[Caution]:
    """The warnings that every result on this slab carries."""
    for message in (
        *_loads(slab),
        *_repeats(slab),
        *_sections(slab, parts, extent(outline)),
        *_sizes(slab, extent(outline)),
    ):
        yield Caution("odd-value", message)
    if slab.code and not slab.thickness and not any(isinstance(load, SelfWeight) for load in slab.loads):
        yield Caution(
            "load-left-out",
            "The slab has no thickness, so its own weight is not counted. Give its thickness or, if another "
            "load holds that weight, add a load with self_weight = false.",
        )
    for message in _odd_bars(slab):
        yield Caution("odd-value", message)
    if (pieces := shapely.get_num_geometries(outline)) > 1:
        yield Caution("separate-pieces", f"The slab is in {pieces} pieces that are not joined to each other.")
    elif slab.mesh or slab.drawing:
        yield from _slits(outline)


def doubtful_input(slab: SlabKeys, length: float) -> Iterator[str]:
    """The odd values that keep a slab from passing, each as a reason."""
    if _odd_bars(slab):
        yield "its bars are unlikely to be what was meant"
    if slab.drawing and slab.units is None and length < SMALL:
        yield "its drawing's unit is unlikely to be what was meant"


def _odd_bars(slab: SlabKeys) -> list[str]:
    """A sentence on each set of bars that leaves no room for concrete, or is too sparse to be a layer."""
    faces = [getattr(owner, face) for owner in (slab, *slab.zones) for face in FACES]
    callouts = dict.fromkeys(callout for bars in faces if bars for callout in bars.bars or ())
    return [message for message in map(oddity, callouts) if message]


def ambiguous_loads(slab: SlabKeys) -> Iterator[Caution]:
    """The loads that no analysis takes, since their plain reading would leave out most of what was meant."""
    for index, load in enumerate(slab.loads):
        if slab.given_by_bars and isinstance(load, Pressure) and _lacks_its_unit(load.pressure):
            yield Caution(
                "odd-value",
                f"The pressure of load {index} is the bare number {load.pressure:g}, which means Pa. Write "
                f'"{load.pressure:g} kPa", or "{load.pressure:g} Pa" if it is that small.',
            )
    yield from permanent_cases(slab)


def beyond_the_code(slab: SlabKeys) -> Iterator[Caution]:
    """What the slab's code has no rules for."""
    if isinstance(slab.rules, GB50010) and slab.density < LIGHTWEIGHT:
        yield Caution(
            "odd-value",
            f"Concrete with a density of {slab.show(slab.density, 'density')} is lightweight, which GB 50010 "
            "does not cover. Check it by EN 1992 or ACI 318.",
        )


def _lacks_its_unit(pressure: float) -> bool:
    return 0 < pressure < LEAST_BARE_PRESSURE and not isinstance(pressure, Pascals)


def permanent_cases(slab: SlabKeys) -> Iterator[Caution]:
    """Cases of permanent loads are true alternatives only if all the imposed loads belong to every case."""
    actions: list[Any] = [*slab.named_loads.values(), *slab.vehicles]
    with_imposed = {action.case for action in actions if action.kind == "imposed"}
    if not slab.code or len(slab.given_cases) < 2 or with_imposed == {None}:
        return
    for case in slab.given_cases:
        if case not in with_imposed:
            yield Caution(
                "load-left-out",
                f'The load case "{case}" holds permanent loads alone. Load cases are alternatives, and are '
                "never added together. Take `case` off the permanent loads, so that they act in every case.",
            )


def _loads(slab: SlabKeys) -> Iterator[str]:
    for key, (small, small_alone, si, usual) in _SMALL_LOADS.items():
        values = [getattr(load, key, 0) for load in slab.loads]
        for index, value in enumerate(values):
            if key == "pressure" and slab.given_by_bars and value < LEAST_BARE_PRESSURE:
                continue  # It is refused, unless it has its unit.
            if 0 < value <= small or 0 < value == max(values) < small_alone:
                yield (
                    f"The {key} of load {index} is only {value:g} {si}. "
                    f'For {usual}, write "{value:g} {usual}".'
                )


def _repeats(slab: SlabKeys) -> Iterator[str]:
    weights = [load.case for load in slab.named_loads.values() if isinstance(load, SelfWeight)]
    if len(weights) > 1 and (None in weights or len(set(weights)) < len(weights)):
        yield "Self-weight is listed more than once, and counts each time."
    alike: dict[str, str] = {}
    for name in slab.given_cases:
        if (
            other := alike.setdefault(
                re.sub(r"[\s_.,:;'-]", "", unicodedata.normalize("NFKC", name).lower()), name
            )
        ) != name:
            yield f'The load cases "{other}" and "{name}" are two, though their names are nearly alike.'


def _sections(slab: SlabKeys, parts: tuple[Part, ...], length: float) -> Iterator[str]:
    moments = [moment for part in parts for moment in (*part.bottom.moment, *part.top.moment) if moment]
    if moments and (max(moments) < 1000 or min(moments) < max(moments) / 200):
        moment = max(moments) if max(moments) < 1000 else min(moments)
        if moment < 1000:
            yield f'A plastic moment is only {moment:g} N·m/m. For kN·m/m, write "{moment:g} kN*m/m".'
    solid = [(part, part.thickness) for part in parts if part.thickness]
    ratio = max((max(*part.bottom.area, *part.top.area) / depth for part, depth in solid), default=0)
    if ratio > _HEAVY_RATIO:
        yield (
            f"One layer of bars is {100 * ratio:.3g} % of the section. "
            "A bare ratio is a fraction, so 0.05 is 5 %."
        )
    if (depth := max((depth for _, depth in solid), default=0)) > length / 3:
        yield f"The slab is {depth:g} m thick and only {length:.4g} m long. A bare number is in m."


def _sizes(slab: SlabKeys, length: float) -> Iterator[str]:
    if length > 200 and not (slab.mesh or slab.drawing):
        yield f'The slab is {length:.4g} m long. For mm, write "{length:.4g} mm".'
    for name, given in slab.geometries.items():
        if (
            not isinstance(given, str)
            and (reach := np.ptp(np.reshape(given, (-1, 2)), axis=0).max()) > 50 * length
        ):
            yield f"The {name} is {reach:,.0f} m long, on a slab of {length:.4g} m. A bare number is in m."


def _slits(outline: BaseGeometry) -> Iterator[Caution]:
    width = 2e-3 * extent(outline)
    closed = outline.buffer(width / 2, join_style="mitre").buffer(-width / 2, join_style="mitre")
    if outline.length - closed.length > 20 * width:
        at = max(
            shapely.get_parts(closed.difference(outline)), key=lambda gap: gap.area
        ).representative_point()
        yield Caution(
            "narrow-gap",
            f"The slab has a slit near ({at.x:.6g}, {at.y:.6g}), across which nothing is carried. "
            "Close it in the file unless it is a joint.",
        )
