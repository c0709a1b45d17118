"""The pieces of a plan in engineering units, for tables and pictures."""

from fem_slab.slab.bars import Face
from fem_slab.structure.plan import Part, PlacedLoad


def zone_name(part: Part) -> str:
    """The zone that a part lies in."""
    return "slab" if part.zone is None else f"zone {part.zone}"


def steel_amount(face: Face) -> str:
    """The steel of a face, as x / y where they differ."""
    amounts, scale, unit = (face.moment, 1e-3, "kN·m/m") if any(face.moment) else (face.area, 1e6, "mm²/m")
    if not any(amounts):
        return "none"
    return " / ".join(dict.fromkeys(_rounded(scale * amount) for amount in amounts)) + f" {unit}"


def load_intensity(load: PlacedLoad) -> str:
    """A pressure, a force per length or a force."""
    unit = {"area": "kPa", "line": "kN/m", "point": "kN"}[load.kind]
    return f"{_rounded(load.intensity / 1e3)} {unit}"


def _rounded(value: float) -> str:
    return f"{float(f'{value:.4g}'):,.10g}"
