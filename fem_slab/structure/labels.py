"""The pieces of a plan in engineering units, for tables and pictures."""

from fem_slab.display import Display, Kind
from fem_slab.structure.loading import PlacedLoad
from fem_slab.structure.sections import Face, Part


def zone_name(part: Part) -> str:
    """The zone that a part lies in."""
    return "slab" if part.zone is None else f"zone {part.zone}"


def steel_amount(face: Face, show: Display) -> str:
    """The steel of a face, as x / y where they differ."""
    kind: Kind = "moment" if any(face.moment) else "bar area"
    amounts = face.moment if any(face.moment) else face.area
    if not any(amounts):
        return "none"
    return " / ".join(dict.fromkeys(show.number(amount, kind) for amount in amounts)) + f" {show.unit(kind)}"


def load_intensity(load: PlacedLoad, show: Display) -> str:
    """A pressure, a force per length or a force."""
    return show(
        load.intensity, "pressure" if load.kind == "area" else "line load" if load.kind == "line" else "force"
    )
