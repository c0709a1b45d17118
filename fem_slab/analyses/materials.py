"""The equivalent materials of a slab's three layers, and the strengths that they give its section."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fem_slab.checks.ductility import ductility_warnings
from fem_slab.results import Result, Summary, Table
from fem_slab.section.capacities import FACE_LABELS, ByFace, hand_moments
from fem_slab.section.equivalent import Layer, layers
from fem_slab.section.layered import layered_sections
from fem_slab.section.plastic import plastic_moments
from fem_slab.slab.slab import Slab

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Each property: its heading, the factor from SI, and its decimals.
_COLUMNS = {
    "thickness": ("t, mm", 1e3, 0),
    "density": ("density, kg/m³", 1, 0),
    "E": ("E, GPa", 1e-9, 1),
    "poisson": ("ν", 1, 2),
    "cohesion": ("c, MPa", 1e-6, 2),
    "tan_phi": ("tan φ", 1, 2),
    "fc": ("fc, MPa", 1e-6, 2),
    "ft": ("ft, MPa", 1e-6, 2),
}


@dataclass(frozen=True)
class CrossSection:
    """The section of one zone, or of the slab outside its zones."""

    zone: int | None
    layers: tuple[Layer, Layer, Layer]
    plastic_moment: ByFace  # N·m/m, by strain compatibility, as collapse takes it
    hand_moment: ByFace  # N·m/m, from one face's bars alone
    shear_strength: float  # N/m

    def items(self) -> list[Table | str]:
        """For a summary."""
        place = "Layer" if self.zone is None else f"Zone {self.zone}"
        rows = [
            (
                layer.name,
                *(
                    f"{scale * getattr(layer, key):.{digits}f}"
                    for key, (_, scale, digits) in _COLUMNS.items()
                ),
            )
            for layer in self.layers
        ]
        moments = [
            (name, *(f"{moment / 1e3:.4g}" for moment in by_face))
            for name, by_face in (
                ("strain compatibility", self.plastic_moment),
                ("hand formula", self.hand_moment),
            )
        ]
        return [
            Table(rows, (place, *(heading for heading, _, _ in _COLUMNS.values()))),
            Table(moments, ("Plastic moment, kN·m/m", *FACE_LABELS)),
            f"The shear strength is {self.shear_strength / 1e3:.4g} kN/m.",
        ]

    def values(self) -> dict[str, Any]:
        """For JSON."""
        return {
            "layers": [{key: getattr(layer, key) for key in ("name", *_COLUMNS)} for layer in self.layers],
            "plastic_moment": self.plastic_moment._asdict(),
            "hand_moment": self.hand_moment._asdict(),
            "shear_strength": self.shear_strength,
        }


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class MaterialsResult(Result):
    """The slab's sections: its own first, unless zones cover all of it."""

    sections: tuple[CrossSection, ...]

    @property
    def layers(self) -> tuple[Layer, Layer, Layer]:
        """The bottom layer, the core and the top layer of the first section."""
        return self.sections[0].layers

    def summary(self) -> Summary:
        return Summary(
            self._title("Equivalent materials"), [item for each in self.sections for item in each.items()]
        )

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Each layer's strengths through the depth of the first section."""
        from fem_slab.pictures.layers import draw_layers

        return draw_layers(self.layers, self._title("Equivalent materials"), ax)

    def _values(self) -> dict[str, Any]:
        zones = [{"zone": each.zone, **each.values()} for each in self.sections if each.zone is not None]
        return self.sections[0].values() | {"zones": zones}


def materials(slab: Slab) -> MaterialsResult:
    """The equivalent materials of a slab that is given by its bars."""
    slab = slab.replace(loads=()) if len(slab.load_cases) > 1 else slab
    sections = []
    for part in slab.plan.parts:
        (layered,) = layered_sections(slab, (part,))
        plastic = ByFace(*plastic_moments(slab, part, layered)[0].ravel().tolist())
        hand = hand_moments(slab, part)
        sections.append(CrossSection(part.zone, layers(slab, part), plastic, hand, layered.shear_strength))
    warnings = (*slab.plan.warnings, *ductility_warnings(slab))
    return MaterialsResult(slab=slab, warnings=warnings, sections=tuple(dict.fromkeys(sections)))
