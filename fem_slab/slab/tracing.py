"""A slab's outline and named geometry in metres, whether they come from corners, a mesh or a drawing."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import shapely
from shapely.geometry.base import BaseGeometry

from fem_slab.arrays import Floats, Indices
from fem_slab.cautions import Caution
from fem_slab.errors import BadValueError, listing, suggestion
from fem_slab.files.groups import NamedShapes
from fem_slab.slab.keys import SlabKeys
from fem_slab.slab.quantities import MAX_CORNERS, MAX_SPAN
from fem_slab.slab.sources import metres_in
from fem_slab.structure import shapes
from fem_slab.structure.shapes import extent

LARGE = 100.0  # m. Few slabs are longer, and few are shorter than this many mm.


class Refusal(Caution):
    """A warning about input that no analysis takes."""


@dataclass
class Tracing:
    """What a plan is laid out from. It notes which names were asked for, so that none is lost unseen."""

    outline: BaseGeometry
    noun: str = ""  # "group" or "layer"
    names: list[str] = field(default_factory=list)
    read: Callable[[str], NamedShapes] = lambda _: NamedShapes()
    near: float = 0.0  # a line that is this close to the outline runs along it
    given_mesh: tuple[Floats, Indices] | None = None
    roles: dict[str, str] = field(default_factory=dict)  # what each layer of a drawing holds
    warnings: list[Caution] = field(default_factory=list)
    unused: list[str] = field(default_factory=list)
    read_axes: Callable[[str], Sequence[tuple[BaseGeometry, float]]] | None = None
    refusals: list[Caution] = field(default_factory=list)
    place_of_loop: Callable[[str, BaseGeometry], str | None] = lambda _name, _outline: None

    def note(self, cautions: Iterable[Caution]) -> None:
        """Keep each once, as a refusal or as a warning."""
        for caution in cautions:
            kept = self.refusals if isinstance(caution, Refusal) else self.warnings
            if caution not in kept:
                kept.append(caution)

    def group(self, key: str, name: str) -> NamedShapes:
        """The group or layer that a key names."""
        if not self.noun:
            raise BadValueError(key, name, "expected coordinates; only a mesh or a drawing has named groups")
        name = find_name(key, name, self.names, self.noun)
        self.unused = [other for other in self.unused if other != name]
        group = self.read(name)
        if self.noun == "group" and group.is_empty:
            reason = 'the name is there, but no element carries it; in Gmsh, save without "Save all elements"'
            raise BadValueError(key, name, reason)
        return group

    def area(self, key: str, given: shapes.Points | str) -> BaseGeometry:
        """The polygon with these corners, or the areas of this name."""
        if not isinstance(given, str):
            return shapes.polygon(key, given)
        area = self._filled(key, given, "areas")
        if self.noun != "layer":
            return area
        # An arc that follows part of the outline has other corners, and would leave slivers of the slab's
        # own steel just where a clamped edge yields.
        rest = self.outline.difference(area)
        wide = rest.buffer(-self.near / 2, join_style="mitre").buffer(0.501 * self.near, join_style="mitre")
        slivers = rest.difference(wide).intersection(area.buffer(self.near))
        if slivers.length < 20 * self.near:
            return area
        return shapes.areas(area.union(slivers.buffer(self.near / 10, join_style="mitre")))

    def line(self, key: str, given: shapes.Points | str) -> BaseGeometry:
        """The path through these points, or the lines of this name."""
        return self._filled(key, given, "lines") if isinstance(given, str) else shapely.LineString(given)

    def axes(self, key: str, given: shapes.Points | str) -> Sequence[tuple[BaseGeometry, float]]:
        """The same as the centre lines of walls or beams, each with any thickness that is drawn."""
        lines = self.line(key, given)
        if self.read_axes and isinstance(given, str):
            return self.read_axes(find_name(key, given, self.names, self.noun))
        return [(each, 0.0) for each in shapely.get_parts(lines)]

    def places(self, key: str, given: tuple[float, float] | str) -> list[BaseGeometry]:
        """This point, or the areas and points of this name, row by row from the south-west."""
        if not isinstance(given, str):
            return [shapely.Point(given)]
        group = self.group(key, given)
        areas = list(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(group.areas))))
        covered = shapely.union_all(areas)
        found = areas + [point for point in shapely.get_parts(group.points) if not covered.intersects(point)]
        if not found:
            raise BadValueError(key, given, f"this {self.noun} has no points and no closed shapes")
        return sorted(found, key=lambda shape: (round(shape.centroid.y, 2), round(shape.centroid.x, 2)))

    def _filled(self, key: str, name: str, kind: str) -> BaseGeometry:
        geometry = getattr(self.group(key, name), kind)
        if geometry.is_empty:
            wanted = "closed shapes" if (self.noun, kind) == ("layer", "areas") else kind
            raise BadValueError(key, name, f"this {self.noun} has no {wanted}")
        return geometry

    def about_unused(self, outline: BaseGeometry) -> Iterator[Caution]:
        """The warning about names that nothing asked for, and the refusal of any with a loop in the slab."""
        places = {name: self.place_of_loop(name, outline) for name in self.unused}
        if loops := [f"{name} through {place}" for name, place in places.items() if place]:
            yield Refusal(
                "unused-groups",
                "A closed loop inside the slab may be an opening, and nothing names its layer: "
                f'{listing(loops)}. In layers under [slab], set each to "openings", "columns", "walls" or '
                '"ignore", or add "*" = "ignore" to vouch for all the rest.',
            )
        if others := listing([name for name, place in places.items() if not place]):
            cure = (
                "layers, or set it to ignore there" if self.noun == "layer" else "edges, a wall or a column"
            )
            message = f"These {self.noun}s are not used: {others}. If one is a support, name it in {cure}."
            yield Caution("unused-groups", message)


def bare_name(layer: str) -> str:
    """Without the prefix of an external reference, as in "Level 2$0$S-COLS" or "Level 2|S-COLS"."""
    return re.split(r"\$\d+\$|\|", layer)[-1]


def find_name(key: str, name: str, names: list[str], noun: str) -> str:
    """The file's spelling of a name."""
    matches = [name] if name in names else [known for known in names if known.lower() == name.lower()]
    matches = matches or [known for known in names if bare_name(known).lower() == name.lower()]
    if len(matches) > 1:
        raise BadValueError(
            key, name, f"the file has several {noun}s of this name; use one of {listing(matches)}"
        )
    if not matches:
        hint = suggestion(name, names) if names else "it has none at all"
        raise BadValueError(key, name, f"the file has no {noun} of this name; {hint}")
    return matches[0]


def trace(slab: SlabKeys) -> Tracing:
    """The outline that a slab gives by its size, its corners or a mesh."""
    if slab.mesh is not None:
        return _trace_mesh(slab)
    outline = shapes.polygon("outline", corners(slab))
    if extent(outline) > MAX_SPAN:
        reason = (
            f"is {extent(outline):,.0f} m long, since a bare number is in m; "
            f'write "{extent(outline):g} mm" and so on'
        )
        raise BadValueError("outline", slab.outline, reason)
    return Tracing(outline)


def corners(slab: SlabKeys) -> list[tuple[float, float]]:
    """The corners of a slab that gives a size or an outline, each once."""
    if slab.size is not None:
        lx, ly = slab.size
        return [(0.0, 0.0), (lx, 0.0), (lx, ly), (0.0, ly)]
    assert slab.outline is not None
    return list(slab.outline[:-1] if slab.outline[0] == slab.outline[-1] else slab.outline)


def _trace_mesh(slab: SlabKeys) -> Tracing:
    assert slab.mesh is not None
    mesh = slab.mesh.content
    if slab.units is None and extent(mesh.outline) > LARGE:
        reason = (
            f"it is {extent(mesh.outline):g} long and states no unit; "
            'add units = "mm", or "m" if it is that large'
        )
        raise BadValueError("mesh", slab.mesh.path.name, reason)
    scale = metres_in(slab.units or "m")
    outline = NamedShapes(mesh.outline).scaled(scale).areas
    check_size("mesh", slab.mesh.path.name, outline, slab.units or "m")
    tracing = Tracing(outline, "group", list(mesh.groups), lambda name: mesh.groups[name].scaled(scale))
    tracing.near = 2e-4 * extent(outline)
    tracing.unused = [
        name
        for name, group in mesh.groups.items()
        if group.areas.is_empty and not group.is_empty and name not in mesh.aliases
    ]
    if mesh.skipped:
        message = f"The mesh has elements that are no part of a slab's plan ({listing(list(mesh.skipped))})."
        tracing.warnings.append(
            Caution("skipped-entities", f"{message} Give any load or support that they stand for.")
        )
    if mesh.triangles is not None:
        tracing.given_mesh = (scale * mesh.triangles[0], mesh.triangles[1])
    if mesh.repaired:
        message = "Some elements overlap, or meet without sharing nodes. They were joined and meshed afresh."
        tracing.warnings.append(Caution("mesh-repaired", message))
    return tracing


def check_size(key: str, file: str, outline: BaseGeometry, unit: str) -> None:
    """Refuse a file's outline that no slab has."""
    if not 0.05 <= extent(outline) <= MAX_SPAN:
        better = "mm" if extent(outline) > MAX_SPAN else "m"
        reason = (
            f"read in {unit}, the slab is {extent(outline):.4g} m long; "
            f'give its true unit, such as units = "{better}"'
        )
        raise BadValueError(key, file, reason)
    count = shapely.get_num_coordinates(outline) - len(shapely.get_rings(shapely.get_parts(outline)))
    if count > MAX_CORNERS:
        raise BadValueError(key, file, f"its outline has {count:,} corners, and the limit is {MAX_CORNERS:,}")
