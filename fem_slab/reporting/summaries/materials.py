"""The summary of the equivalent materials."""

from fem_slab.analyses.materials import CrossSection, MaterialsResult
from fem_slab.display import Display, Kind
from fem_slab.results import Summary, Table
from fem_slab.section.capacities import FACE_LABELS

# Each property of a layer: its symbol, and how it is shown.
_COLUMNS: dict[str, tuple[str, Kind | None]] = {
    "thickness": ("t", "depth"),
    "density": ("density", "density"),
    "E": ("E", "modulus"),
    "poisson": ("ν", None),
    "cohesion": ("c", "stress"),
    "tan_phi": ("tan φ", None),
    "fc": ("fc", "stress"),
    "ft": ("ft", "stress"),
}


def summary(result: MaterialsResult) -> Summary:
    """The first section's plastic moments, and then the tables of every section."""
    show = result.slab.show
    zone = result.sections[0].zone
    subject = "The slab" if zone is None else f"Zone {zone}"
    bottom_x, bottom_y, top_x, top_y = (show.number(moment, "moment") for moment in result.plastic_moment)
    items: list[Table | str] = [
        f"{subject} has plastic moments in x and y of {bottom_x} and {bottom_y} {show.unit('moment')} "
        f"sagging, and {top_x} and {top_y} {show.unit('moment')} hogging."
    ]
    for section in result.sections:
        items += section_items(section, show)
    return Summary(result._title("Equivalent materials"), items)


def section_items(section: CrossSection, show: Display) -> list[Table | str]:
    """A section's layers, its plastic moments and its shear strength."""
    header = ["Layer" if section.zone is None else f"Zone {section.zone}"]
    rows = [[layer.name] for layer in section.layers]
    for key, (symbol, kind) in _COLUMNS.items():
        header.append(show.heading(symbol, kind) if kind else symbol)
        for row, layer in zip(rows, section.layers, strict=True):
            value = getattr(layer, key)
            row.append(show.number(value, kind) if kind else f"{value:.2f}")
    moments = [
        ("strain compatibility", *(show.number(moment, "moment") for moment in section.plastic_moment)),
        ("hand formula", *(show.number(moment, "moment") for moment in section.hand_moment)),
    ]
    return [
        Table(rows, header),
        Table(moments, (show.heading("Plastic moment", "moment"), *FACE_LABELS)),
        f"The shear strength is {show(section.shear_strength, 'line load')}.",
    ]
