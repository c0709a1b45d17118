"""The equivalent materials of a slab's three layers, and the strengths that they give its section."""

from dataclasses import dataclass

from fem_slab.arguments import public
from fem_slab.assess.requirements import require_strength
from fem_slab.checks.ductility import ductility_warnings
from fem_slab.errors import InputError
from fem_slab.results import Axes, Result, draw
from fem_slab.section.capacities import ByFace, hand_moments
from fem_slab.section.equivalent import Layer, layers
from fem_slab.section.layered import layered_sections
from fem_slab.section.plastic import plastic_moments
from fem_slab.slab.case import Case, analysable


@dataclass(frozen=True)
class CrossSection:
    """The section of one zone, or of the slab outside its zones."""

    zone: int | None
    layers: tuple[Layer, Layer, Layer]
    plastic_moment: ByFace  # N·m/m, by strain compatibility, as collapse takes it
    hand_moment: ByFace  # N·m/m, from one face's bars alone
    shear_strength: float  # N/m


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class MaterialsResult(Result):
    """The slab's sections: its own first, unless zones cover all of it.

    Examples:
        >>> import fem_slab as fs
        >>> fs.materials("floor-panel").plastic_moment.bottom_x > 0
        True
    """

    _keys = "layers plastic_moment hand_moment shear_strength zones"

    sections: tuple[CrossSection, ...]

    @property
    def layers(self) -> tuple[Layer, Layer, Layer]:
        """The bottom layer, the core and the top layer of the first section."""
        return self.sections[0].layers

    @property
    def plastic_moment(self) -> ByFace:
        """Those of the first section by strain compatibility, as `collapse` takes them, in N·m/m."""
        return self.sections[0].plastic_moment

    @property
    def hand_moment(self) -> ByFace:
        """The same from each face's own bars by the hand formula."""
        return self.sections[0].hand_moment

    @property
    def shear_strength(self) -> float:
        """That of the first section, in N/m."""
        return self.sections[0].shear_strength

    @property
    def zones(self) -> tuple[CrossSection, ...]:
        """The sections of the zones."""
        return tuple(section for section in self.sections if section.zone is not None)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Each layer's strengths through the depth of the first section."""
        title = self._title("Equivalent materials")
        return draw("pictures.layers:draw_layers", self.layers, title, self.slab.show, ax)


@public
def materials(slab: Case) -> MaterialsResult:
    """The equivalent materials of a slab that is given by its bars.

    Parameters:
        slab: A `Slab`, the path of a case file, or the name of a shipped example.

    Returns:
        A `MaterialsResult`.

    Examples:
        >>> import fem_slab as fs
        >>> bottom, core, top = fs.materials("karst-cover").layers
        >>> bottom.cohesion > core.cohesion
        True
    """
    slab = analysable(slab)
    slab = slab.replace(loads=(), vehicles=()) if len(slab.load_cases) > 1 or slab.vehicles else slab
    require_strength(slab)
    if slab.given_by_moments:
        raise InputError(
            "A slab given by plastic moments has no layers. Give its bars and materials instead."
        )
    sections = []
    for part in slab.plan.parts:
        (layered,) = layered_sections((part,))
        plastic = ByFace(*plastic_moments(part, layered)[0].ravel().tolist())
        hand = hand_moments(part)
        sections.append(CrossSection(part.zone, layers(part), plastic, hand, layered.shear_strength))
    warnings = (*slab.plan.warnings, *ductility_warnings(slab))
    return MaterialsResult(slab=slab, warnings=warnings, sections=tuple(dict.fromkeys(sections)))
