"""Beams: as the user gives them, and as straight runs with their plastic moments."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any, Self

import numpy as np
import shapely
from pydantic import BeforeValidator, PlainValidator, model_validator
from shapely.geometry.base import BaseGeometry

from fem_slab import units
from fem_slab.errors import BadValueError
from fem_slab.section.plastic import ultimate_moment
from fem_slab.slab.bars import MOST_LINKS
from fem_slab.slab.base import Description
from fem_slab.slab.callouts import read_callout
from fem_slab.slab.given import Keys, Points, Quantity
from fem_slab.slab.quantities import MAX_RATIO, Depth, PathOrName, Thickness, WholeMoment, Width, within
from fem_slab.structure import BarSteel, BeamBars, BeamRun, Links, Part, PlainConcrete, shapes
from fem_slab.structure.supports import USUAL_DEPTH

_CALLOUT = re.compile(r"(\d{1,3})\s*([φΦϕøØ⌀∅x×]|[-x×]?\s*#)\s*(\d+\.?\d*)")
_LINKS = re.compile(r"(\d{1,2})\s*[-x×]?\s*(\D.*|(?<=[x×]).*)")
_USUAL_DIAMETER = 0.02  # m, of bars that are given as an area
_DEEP = 1.5  # thicknesses of the slab. A shallower beam does not spare the slab beside it any section
_DUCTILE = 0.1  # M/(fc·b·d²) of a beam that is given by its moment alone: about 1 % of steel


def _area_and_diameter(bars: Any) -> tuple[float, float]:
    """In m² and m, of "3φ20", of "3#6" or of an area."""
    if match := _CALLOUT.fullmatch(str(bars).strip()):
        if match[2].endswith("#"):
            bar = read_callout(f"#{match[3]}@12")
            return int(match[1]) * bar.bar_area, bar.diameter
        diameter = float(match[3]) / 1000
        return int(match[1]) * math.pi * diameter**2 / 4, diameter
    try:
        return within(units.AREA, 0, 1)(bars), _USUAL_DIAMETER
    except ValueError as error:
        raise ValueError(f'{error}; or give a count and a size, such as "3φ20" or "3#6"') from None


def read_beam_links(text: Any, width: float) -> tuple[Links, int]:
    """Those of a web of this width, and their legs, from "2φ8@150" or "2#3@6"."""
    match = _LINKS.fullmatch(str(text).strip())
    if match is None or not int(match[1]) or match[2][0] in "@/":
        raise ValueError('expected the legs, their size and their spacing, such as "2φ8@150" or "2#3@6"')
    leg = read_callout(match[2])
    return Links(int(match[1]) * leg.area / width, leg.diameter, leg.spacing), int(match[1])


def _links(value: Any) -> str:
    read_beam_links(value, 1.0)
    return str(value).strip()


def _bars(value: Any) -> str | float:
    area = _area_and_diameter(value)[0]
    return str(value).strip() if _CALLOUT.fullmatch(str(value).strip()) else area


class BeamMoments(Description):
    """A beam's plastic moments."""

    sagging: WholeMoment
    hogging: WholeMoment


def _both_ways(value: Any) -> Any:
    return value if isinstance(value, Mapping | BeamMoments) else {"sagging": value, "hogging": value}


_Bars = Annotated[str | float, PlainValidator(_bars, json_schema_input_type=str | float)]


class Beam(Description):
    """A beam that bends with the slab and does not twist. Its strength adds to the slab's.

    Give its `moment`, or its size, its bars and their cover. Beside a moment, the size gives it a weight and
    an elastic stiffness.

    Parameters:
        along: Two or more points, in m.
        moment: Its plastic moment in N·m, or {"sagging": ..., "hogging": ...}.
        width, depth: In m. The depth includes the slab.
        bottom, top: Its bars, such as "3φ20" or "3#6", or their area in m².
        cover: To those bars, in m.
        links: Their legs, size and spacing, such as "2φ8@150" or "2#3@6".

    Examples:
        >>> import fem_slab as fs
        >>> fs.Beam(along=[(0, 0), (6, 0)], moment="120 kN*m").moment.sagging
        120000.0
    """

    along: PathOrName
    moment: (
        Annotated[BeamMoments, BeforeValidator(_both_ways, json_schema_input_type=BeamMoments | WholeMoment)]
        | None
    ) = None
    width: Width | None = None
    depth: Thickness | None = None
    bottom: _Bars | None = None
    top: _Bars | None = None
    cover: Depth | None = None
    links: Annotated[str, PlainValidator(_links, json_schema_input_type=str)] | None = None

    if TYPE_CHECKING:

        def __init__(
            self,
            *,
            along: Points,
            moment: Quantity | Keys | None = None,
            width: Quantity | None = None,
            depth: Quantity | None = None,
            bottom: Quantity | None = None,
            top: Quantity | None = None,
            cover: Quantity | None = None,
            links: str | None = None,
        ) -> None: ...

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        faces = {face: bars for face in ("bottom", "top") if (bars := getattr(self, face)) is not None}
        if bool(self.moment) == bool(faces) or (self.moment and self.cover is not None):
            raise BadValueError("", None, "give either moment, or bottom and top bars with their cover")
        required = ["width", "depth"] if faces or self.width or self.depth or self.links else []
        if faces:
            required.append("cover")
        for key in required:
            if getattr(self, key) is None:
                raise BadValueError(key, None, "this key is required")
        if self.links and self.width and read_beam_links(self.links, self.width)[0].ratio > MOST_LINKS:
            raise BadValueError("links", self.links, "this much steel does not fit in the beam's width")
        for face, bars in faces.items():
            assert self.width and self.depth and self.cover is not None
            area, diameter = _area_and_diameter(bars)
            if 2 * self.cover + diameter >= self.depth:
                raise BadValueError("cover", self.cover, "leaves the bars no room in the beam's depth")
            if area > MAX_RATIO * self.width * self.depth:
                raise BadValueError(
                    face, bars, 'this much steel does not fit; a bare number is in m², so write "900 mm2"'
                )
        return self

    def _moments(self, key: str, materials: tuple[PlainConcrete, BarSteel] | None) -> tuple[float, float]:
        """Those of a rectangular section with each face's own bars, by strain compatibility."""
        if self.moment:
            return self.moment.sagging, self.moment.hogging
        if materials is None:
            raise BadValueError(key, None, "a beam that is given by its bars needs [concrete] and [steel]")
        bars = self._bars(materials)
        assert self.width and bars
        sagging, hogging = (
            ultimate_moment(np.array([area / self.width]), np.array([depth]), materials[0].fc, materials[1])
            for area, depth in zip(bars.areas, bars.depths, strict=True)
        )
        return self.width * sagging[0], self.width * hogging[0]

    def _bars(self, materials: tuple[PlainConcrete, BarSteel] | None) -> BeamBars | None:
        """A beam that has a moment and links is taken to have the bars that give that moment."""
        if not (materials and self.width and self.depth) or (self.moment and not self.links):
            return None
        links, legs = read_beam_links(self.links, self.width) if self.links else (Links(), 0)
        if self.moment:
            depth = USUAL_DEPTH * self.depth
            per_area = USUAL_DEPTH * depth * materials[1].fy
            areas = (self.moment.sagging / per_area, self.moment.hogging / per_area)
            return BeamBars(areas, (depth, depth), links, legs)
        assert self.cover is not None
        bottom, lower_size = _area_and_diameter(self.bottom or 0)
        top, upper_size = _area_and_diameter(self.top or 0)
        inside = self.depth - self.cover
        depths = (inside - lower_size / 2, inside - upper_size / 2)
        diameters = (lower_size * isinstance(self.bottom, str), upper_size * isinstance(self.top, str))
        return BeamBars((bottom, top), depths, links, legs, diameters)


def beam_runs(
    beam: Beam,
    index: int,
    lines: BaseGeometry,
    outline: BaseGeometry,
    materials: tuple[PlainConcrete, BarSteel] | None,
) -> list[BeamRun]:
    """The straight runs of a beam's `lines`. With no twisting, no moment passes round a bend."""
    key, near = f"beams[{index}]", shapes.tolerance(outline)
    on_slab = shapes.clip_line(lines, outline)
    if on_slab.is_empty or lines.length - on_slab.length > 100 * near:
        reason = (
            "lies off the slab or has no length"
            if on_slab.is_empty
            else "leaves the slab or crosses an opening; end it at the edge"
        )
        raise BadValueError(f"{key}.along", beam.along, f"the beam {reason}")
    size = (beam.width, beam.depth) if beam.width and beam.depth else None
    moments = beam._moments(key, materials)
    pieces = shapes.segments(shapely.line_merge(lines).simplify(near))
    return [
        BeamRun(f"beam {index}", line, *moments, size, beam._bars(materials))
        for line in shapely.linestrings(pieces)
        if line.length > near
    ]


def with_flange(run: BeamRun, outline: BaseGeometry, parts: Sequence[Part]) -> BeamRun:
    """The run with the stiffness that it adds to the slab, as a T or an L.

    The flange reaches as far as the web hangs below the slab, and four thicknesses at the most, as in
    ACI 318-19 clause 8.4.1.8. A beam without a size is given the usual one for its moment.
    """
    part = parts[int(shapely.distance([each.region for each in parts], run.line.centroid).argmin())]
    if run.size:
        width, depth = run.size
    elif part.materials:
        depth = (2 * max(run.sagging, run.hogging) / (_DUCTILE * part.concrete.fc)) ** (1 / 3) / USUAL_DEPTH
        width = USUAL_DEPTH * depth / 2
    else:
        return run
    thickness = part.thickness or 0.0
    if depth <= thickness:
        return run

    def slab_within(reach: float) -> float:
        return float(run.line.buffer(reach, cap_style="flat").intersection(outline).area / run.line.length)

    slab = slab_within(width / 2 + min(depth - thickness, 4 * thickness))
    areas = np.array([width * depth, (slab - slab_within(width / 2)) * thickness])
    heights = np.array([depth, thickness])
    centre = areas @ heights / 2 / areas.sum()
    inertia = areas @ (heights**2 / 12 + (heights / 2 - centre) ** 2)
    added = float(inertia - slab * thickness**3 / 12)
    web = width * (depth - thickness)
    return replace(
        run,
        inertia=added,
        web=web,
        width=width,
        is_deep=depth >= _DEEP * thickness,
        depth=depth,
        flange=max(slab, width),
        slab_thickness=thickness,
        centroid=float(centre),
    )
